"""What each part of a strategy adds: python benchmarks/ablation.py [GROUP]...

A group runs a strategy as it is, and then with one part changed at a time. Every run has one core.
"""

import argparse
from dataclasses import asdict
from typing import NamedTuple

import numpy as np
from common import DATA, REFERENCE, RESULTS, SAMPLE, print_table, standard_error, values
from peer_stages import start_file
from scipy import sparse

import relaxfix
from relaxfix.stages import Anneal

KNOWN = values(REFERENCE.name, "reference") | values("plants-reference.csv", "reference")
KNOWN |= values("multilevel-published.csv", "best_known_without_carryover")
TUNED = {"stages": ["peer_stages:Tuned"]}


class Group(NamedTuple):
    instances: list
    seconds: float
    changes: dict  # by name, to the options of the stage
    strategy: str | dict = TUNED  # the changes are to its last stage

    @property
    def variants(self):
        return {"as it is": {}} | self.changes


def files(folder, *names):
    return [relaxfix.read(DATA / folder / name) for name in names]


def side_by_side(instance, copies):
    """One plant of several copies, whose best cost is as many times the instance's."""
    rows = "demand", "capacity", "holding_cost", "setup_cost", "overtime_cost"
    rows += "initial_stock", "final_stock"
    tables = {key: np.concatenate([getattr(instance, key)] * copies) for key in rows}
    for key in ("bom", "unit_time", "setup_time"):
        tables[key] = sparse.block_diag([getattr(instance, key)] * copies).toarray()
    name = f"{copies}x{instance.name}"
    KNOWN[name] = copies * KNOWN[instance.name]
    return relaxfix.Instance(**tables, carryover=instance.carryover, name=name)


def store_starts(instances):
    for instance in instances:
        if not (path := start_file(instance)).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            too_hard = instance.rules or instance.demand.size > 1000
            strategy, limit = ("anneal", 1) if too_hard else ("relax-fix", 4)
            relaxfix.solve(instance, strategy, time_limit=limit).save(path)


def only(*neighbourhoods):
    return {"neighbourhoods": list(neighbourhoods)}


def constants(**values):
    return {"constants": values}


TUNED_ON = [*map(relaxfix.read, SAMPLE)]
FULL = files("datab", "test0033", "test0058")
FULL += files("stadtler", "Bplus_G512142", "Bplus_G522141", "Bplus_K511131", "Bplus_K521142")
DEEP = files("stadtler", "D_G012142")
FORTY = files("stadtler", "D_G512232", "D_G041540")
SINGLE_LEVEL = files("trigeiro", "G57.DAT", "X31429C.DAT")
PLANTS = files("plants", "plant-20-1.json", "plant-20-2.json")
LARGE_PLANTS = files("plants", "pharma-set5.json", "plant-100-1.json")
MEDIUM = [
    relaxfix.generate(items=items, periods=periods, resources=6, utilisation=full)
    for items, periods, full in ((100, 24, 0.8), (60, 52, 0.8), (50, 24, 0.95))
]
LARGE = [
    relaxfix.generate(items=items, periods=52, resources=15, utilisation=full)
    for items, full in ((300, 0.8), (200, 0.95))
]
DEEPEST = relaxfix.read(DATA / "miplib" / "dg012142").replace(carryover=False)
LARGE_DEEP = [side_by_side(DEEPEST, 2), side_by_side(DEEP[0], 4), side_by_side(DEEP[0], 10)]
MIXED = FULL[::2] + FORTY + SINGLE_LEVEL + PLANTS

RELIEF = {
    "one reopening only": constants(PATIENCE=1, LEAST_RELIEF=1, REOPENING_ODDS=0),
    "without after_relief": {"after_relief.moves": 1},
    "without both": constants(DEEP_OVERTIME=1e9),
}
NO_OVERTIME = only("time-window", "item")
NEIGHBOURHOODS = {
    "without time-window": only("item"),
    "without item": only("time-window"),
    "with resource": only("time-window", "item", "resource"),
}
IMPROVING = {"stages": ["peer_stages:stored_start", {"use": "fix-optimize", **NO_OVERTIME}]}
COUNTED = TUNED | {"max_subproblems": 3}  # so a seed's runs part only at the change
USUAL = asdict(Anneal.usual)
GROUPS = {
    "quench": Group(TUNED_ON, 10, {"without quench": constants(QUENCH_ODDS=0)}, COUNTED),
    "finish": Group(MEDIUM, 30, {"without finish": constants(LP_SECONDS={"backward": 1e9})}),
    "long-run": Group(LARGE, 10, {"usual": {"long_run": USUAL}}),
    "deep-overtime": Group(DEEP, 10, RELIEF),
    "large-overtime": Group(LARGE_DEEP, 20, {"without relief": constants(RELIEF_SHARE=0)}),
    "neighbourhoods": Group(MIXED, 4, NEIGHBOURHOODS, IMPROVING),
    "large-neighbourhoods": Group(
        [MEDIUM[0], LARGE[1], *LARGE_PLANTS], 10, NEIGHBOURHOODS, IMPROVING
    ),
    "overtime": Group(DEEP, 10, {"without overtime": NO_OVERTIME}, "relax-fix-optimize"),
}


def costs_of(name, seeds):
    """By variant, instance and seed."""
    instances, limit, _, strategy = group = GROUPS[name]
    variants, stage = group.variants, f"stages.{0 if strategy in (TUNED, COUNTED) else 1}"
    if strategy == IMPROVING:
        store_starts(instances)
    strategies = [
        {"name": variant, "use": strategy, "set": {f"{stage}.{k}": v for k, v in options.items()}}
        for variant, options in variants.items()
    ]
    folder = RESULTS / f"ablation-{name}"
    runs = relaxfix.compare(instances, strategies, folder, time_limit=limit, seeds=seeds)
    cost = {(run["strategy"], run["instance"], run["seed"]): run["objective"] for run in runs}
    return np.array(
        [[[cost[v, i.name, seed] for seed in range(seeds)] for i in instances] for v in variants]
    )


def measure(name, seeds):
    """An instance without a reference has its gaps to the group's best run."""
    group, costs = GROUPS[name], costs_of(name, seeds)
    best = [KNOWN.get(i.name, least) for i, least in zip(group.instances, costs.min(axis=(0, 2)))]
    gaps = 100 * (costs / np.array(best)[:, None] - 1)
    for n, variant in enumerate(group.variants):
        changes = gaps[n] - gaps[0]
        error = standard_error(changes)
        change = f"{changes.mean():+.2f} ± {error:.2f}"
        each = " ".join(f"{gap:.2f}" for gap in gaps[n].mean(axis=1))
        yield [name, variant, f"{gaps[n].mean():.2f}", change if n else "", each]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=[*GROUPS])
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    for group in given.groups:
        header = ["group", "variant", "mean gap (%)", "change ± standard error", "per instance"]
        print_table(header, [*measure(group, given.seeds)])

import json

import numpy as np
import pytest

import relaxfix
from relaxfix import Plan
from relaxfix.lotsizing.replanning import Change, LastPlan
from tests.support import cli, random_plant, two_items

QUICK = {"jobs": 1, "settings": {"max_subproblems": 1}}


def plan_of(lots, items, periods):
    return Plan(lots, np.array(lots) > 0, np.zeros_like(lots), tuple(items), tuple(periods))


def test_eight_weeks_each_from_the_last_with_two_periods_frozen():
    year = relaxfix.generate(items=5, periods=13, resources=2, rules=["lot-multiples"], seed=3)
    rng, stock, owed, last = np.random.default_rng(0), np.zeros(5), 0, None
    for week in range(8):
        ahead = slice(week, week + 6)
        demand = year.demand[:, ahead] * rng.uniform(0.8, 1.2, (5, 6))
        instance = relaxfix.Instance(
            **{key: getattr(year, key) for key in ("bom", "unit_time", "setup_time")},
            **{key: getattr(year, key)[:, 0] for key in ("capacity", "holding_cost", "setup_cost")},
            lot_multiple=year.lot_multiple[:, 0], backlog_cost=20, initial_stock=stock,
            demand=demand.round() + owed * (np.arange(6) == 0),
            periods=year.periods[ahead],
        )  # fmt: skip
        result = relaxfix.solve(instance, "anneal", start=last, freeze=2 * (week > 0), **QUICK)
        evaluation = relaxfix.check(instance, result.plan)
        assert evaluation.feasible
        if last is not None:
            assert result.plan.production[:, :2] == pytest.approx(last.production[:, 1:3])
            touched = {period for c in result.changes for period in (c.period, c.old_period)}
            assert touched.isdisjoint(instance.periods[:2])
        last, stock, owed = result.plan, evaluation.stock[:, 0].clip(0), evaluation.backlog[:, :1]


@pytest.mark.parametrize("strategy", ["anneal", "mip"])
def test_with_unchanged_data_a_lot_changes_only_for_a_lower_cost(strategy):
    """A is free to hold and to set up, so any lots are as good. B's two setups are one too many."""
    instance = two_items(bom=None, holding_cost=[0, 1], setup_cost=[0, 30], carryover=False)
    start = plan_of([[13, 4, 3], [2, 3, 0]], instance.items, instance.periods)
    result = relaxfix.solve(instance, strategy, start=start, **QUICK)
    assert result.plan.production.tolist() == [[13, 4, 3], [0, 5, 0]]
    assert [(c.kind, c.item) for c in result.changes] == [("dropped", "B"), ("resized", "B")]
    assert relaxfix.solve(instance, strategy, start=result.plan, **QUICK).changes == ()


def test_the_changes_by_name():
    old = plan_of([[9, 0, 7], [1, 2, 0], [5, 10, 10]], ["Gone", "B", "A"], ["Dec", "Jan", "Feb"])
    new = plan_of([[12, 10, 4], [0, 5, 0]], "AB", ["Jan", "Feb", "Mar"])
    assert LastPlan(two_items(), old).changes(new) == (
        Change("resized", "A", "Jan", 10, "Jan", 12),
        Change("added", "A", None, None, "Mar", 4),
        Change("moved", "B", "Jan", 2, "Feb", 5),
        Change("dropped", "Gone", "Feb", 7),
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_is_repaired_where_no_limit_is_in_the_way(seed):
    plant, rng = random_plant(seed, (4, 5)), np.random.default_rng(seed)
    plant = plant.replace(
        overtime_limit=np.inf, lead_time=0, max_lot=None, firm=None, max_stock=None
    )
    shape = plant.demand.shape
    start = Plan(rng.choice([0, 0, 3, 20], shape), *rng.integers(2, size=(2, *shape)))
    assert relaxfix.check(plant, LastPlan(plant, start).repaired(plant)).violations == ()


def test_a_plan_for_other_periods_is_refused():
    start = plan_of(np.zeros((2, 3)), "AB", ["Jul", "Aug", "Sep"])
    with pytest.raises(relaxfix.InputError, match="none of the periods Jan to Mar, but Jul to Sep"):
        relaxfix.solve(two_items(), start=start)


def test_from_the_command_line(tmp_path):
    relaxfix.write(two_items(), tmp_path / "old.json")
    new = two_items(
        periods=["Feb", "Mar", "Apr"], demand=[[0, 10, 9], [0, 0, 0]], initial_stock=[0, 20]
    )
    relaxfix.write(new, tmp_path / "new.json")
    relaxfix.write(new.replace(demand=2 * new.demand), tmp_path / "more.json")

    def solve(name, *flags):
        return cli("solve", f"{name}.json", "--strategy", "mip", *flags, cwd=tmp_path)

    old = json.loads(solve("old", "--json", "--out", "last.json").stdout)
    done = solve("new", "--start", "last.json", "--freeze", 2, "--out", "next.json")
    assert "Orders against the start plan:" in done.stdout
    lots = json.loads((tmp_path / "next.json").read_text())["production"]
    assert [row[:2] for row in lots] == [row[1:] for row in old["production"]]
    done = solve("more", "--start", "last.json", "--freeze", 2)
    assert (done.returncode, "try a smaller --freeze" in done.stderr) == (1, True)

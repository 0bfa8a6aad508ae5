"""Seeded instances, made from the factors that Stadtler's test sets vary."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError, unknown
from relaxfix.plant.bom import explode, roll_up
from relaxfix.plant.instance import Instance
from relaxfix.plant.limits import check_size
from relaxfix.plant.rules.catalogue import RULES

STRUCTURES = ("serial", "assembly", "general")


def from_factors(
    *,
    bom: sparse.csr_array,
    mean_demand: np.ndarray,
    echelon_cost: np.ndarray,
    tbo: np.ndarray,
    utilisation: np.ndarray,
    unit_time: np.ndarray,
    setup_time: np.ndarray,
    **rest: Any,
) -> Instance:
    """The instance whose costs and capacities follow from Stadtler's factors.

    D_j  = mean demand_j + Σ_k r_jk D_k       the nominal mean, not that of the series
    h_j  = e_j + Σ_i r_ij h_i
    sc_j = 0.5 e_j D_j TBO_j²
    C_m  = Σ_j (a_mj D_j + st_mj) / u_m       one setup per item and period
    """
    total = explode(bom, mean_demand)
    return Instance(
        bom=bom,
        holding_cost=roll_up(bom, echelon_cost),
        setup_cost=0.5 * echelon_cost * total * tbo**2,
        capacity=(unit_time @ total + setup_time.sum(axis=1)) / utilisation,
        unit_time=unit_time,
        setup_time=setup_time,
        **rest,
    )


def generate(
    *,
    items: int = 10,
    periods: int = 24,
    resources: int = 3,
    structure: str = "general",
    utilisation: float = 0.8,
    tbo: float = 3.0,
    setup_time: float = 0.1,
    variation: float = 0.2,
    season: float = 0.3,
    seed: int = 0,
    rules: Iterable[str] | str = (),
) -> Instance:
    """A random instance; the same arguments give the same one.

    Args:
        structure: "serial" (chains), "assembly" (one parent each) or "general" (shared parts).
        utilisation: the share of capacity that mean demand takes, with a setup in every period.
        tbo: the mean time between orders, which sets the setup costs.
        setup_time: a setup's mean time, as a share of the time for a period's mean demand.
        variation: the coefficient of variation of demand.
        season: the amplitude of a yearly wave that starts in its trough, as a share of the mean.
        rules: plant rules that some of the items get, such as "backlog" or "lot-limits"; or "all".
    """
    if structure not in STRUCTURES:
        raise InputError(unknown("structure", structure, STRUCTURES))
    for key, value, valid, wanted in (
        ("items", items, items >= 1, "1 or more"),
        ("periods", periods, periods >= 1, "1 or more"),
        ("resources", resources, 1 <= resources <= items, "from 1 to the number of items"),
        ("utilisation", utilisation, 0 < utilisation <= 2, "above 0 and at most 2"),
        ("tbo", tbo, 0 < tbo <= 1000, "above 0 and at most 1000"),
        ("setup time", setup_time, 0 <= setup_time <= 100, "from 0 to 100"),
        ("variation", variation, 0 <= variation <= 10, "from 0 to 10"),
        ("season", season, 0 <= season <= 1, "from 0 to 1"),
        ("seed", seed, seed >= 0, "0 or more"),
    ):
        if not valid:
            raise InputError(f"{key} is {value}; expected {wanted}")
    known = {rule.name.replace(" ", "-"): rule for rule in RULES if "example" in vars(rule)}
    names = [rules] if isinstance(rules, str) else rules
    chosen = {name.strip().replace(" ", "-") for name in names}
    for name in chosen - {*known, "all"}:
        raise InputError(unknown("rule", name, [*known, "all"]))
    check_size("generate", items, periods, resources)
    rng = np.random.default_rng(seed)
    bom = _structure(items, structure, rng)
    mean = np.where(np.diff(bom.indptr) == 0, rng.integers(3, 11, items) * 10.0, 0.0)
    wave = 1 - season * np.cos(2 * np.pi * np.arange(periods) / periods)
    noise = np.maximum(1 + variation * rng.standard_normal((items, periods)), 0)
    # Items are numbered level by level, so a resource serves one or two neighbouring levels.
    runs_on = np.arange(items) * resources // items == np.arange(resources)[:, None]
    setups = np.round(setup_time * explode(bom, mean) * rng.uniform(0.5, 1.5, items))
    instance = from_factors(
        bom=bom,
        mean_demand=mean,
        echelon_cost=np.ones(items),
        tbo=np.round(tbo * rng.uniform(0.7, 1.3, items), 1),
        utilisation=np.full(resources, utilisation),
        unit_time=runs_on * 1.0,
        setup_time=runs_on * setups,
        demand=np.round(mean[:, None] * wave * noise),
        name=f"{structure}-{items}x{periods}x{resources}-seed{seed}",
    )
    for name, rule in known.items():
        if chosen & {name, "all"}:
            instance = instance.replace(**rule(instance).example(explode(bom, mean), rng))
    return instance


def _structure(items: int, structure: str, rng: np.random.Generator) -> sparse.csr_array:
    depth = min(items, 3 if items <= 20 else 5)
    if structure == "assembly":  # widens towards the parts
        extra = np.arange(1, depth + 1).cumsum()[:-1] * (items - depth) // sum(range(depth + 1))
        tiers = np.split(np.arange(items), np.arange(1, depth) + extra)
    else:
        tiers = np.array_split(np.arange(items), depth)
    bom = sparse.dok_array((items, items))
    for parents, components in zip(tiers, tiers[1:]):  # noqa: RUF007
        for position, component in enumerate(components):
            bom[component, parents[position % len(parents)]] = 1
            if structure == "general" and (position == 0 or rng.random() < 0.6):
                bom[component, parents[(position + rng.integers(1, 3)) % len(parents)]] = 1
    return sparse.csr_array(bom)

"""The same plant has the same optimum in any units. RELAXFIX_UNIT_CASES sets how many are tried."""

import os

import numpy as np
import pytest

import relaxfix
from tests.support import DATA, enumerated, in_other_units, random_instance

CASES = int(os.environ.get("RELAXFIX_UNIT_CASES", 24))


def rescaled(seed):
    """`random_instance(seed)` in units from 1e-6 to 1e10, and the unit of its money."""
    rng, instance = np.random.default_rng([1, seed]), random_instance(seed)
    time, money, *quantity = 10.0 ** rng.integers(-6, 11, 2 + instance.n_items)
    return in_other_units(instance, quantity, time, money), money


@pytest.mark.parametrize("seed", range(CASES))
def test_the_enumerated_optimum_is_found_and_proven(seed):
    (instance, money), optimum = rescaled(seed), enumerated(seed)
    for strategy in ("mip", "hybrid"):
        if optimum == np.inf:
            with pytest.raises(relaxfix.NoPlanError, match="proven"):
                relaxfix.solve(instance, strategy, jobs=1, time_limit=60)
            continue
        seen = []
        result = relaxfix.solve(instance, strategy, jobs=1, time_limit=60, on_progress=seen.append)
        assert result.objective / money == pytest.approx(optimum, rel=1e-6, abs=1e-8)
        bounds = [progress.bound / money for progress in seen if progress.bound is not None]
        assert max(bounds) <= optimum * (1 + 1e-6) + 1e-8
        assert (result.status, result.warnings) == ("optimal", ())
        assert relaxfix.check(instance, result.plan).feasible


@pytest.mark.parametrize("strategy", ["mip", "hybrid"])
@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        ("hundreds-of-millions", 2693.12),
        ("tiny-bom-quantity", 2418.56),
        ("tonnes-and-grams", 2961.15),
    ],
)
def test_the_cases_beside_the_data(case, optimum, strategy):
    if not (folder := DATA.parent / "cases" / case / "input").exists():
        pytest.skip("the cases are not beside the data")
    result = relaxfix.solve(relaxfix.read(folder), strategy, jobs=1, time_limit=60)
    assert (result.objective, result.status) == (pytest.approx(optimum, abs=0.005), "optimal")


@pytest.mark.parametrize(("quantity", "time", "money"), [(1e9, 1e-6, 1e-6), (1e-6, 1e9, 1e10)])
def test_the_annealer_alone_finds_the_optimum_in_any_units(small, quantity, time, money):
    plain, other = (
        relaxfix.solve(each, "anneal", jobs=1, settings={"max_subproblems": 3}).objective
        for each in (small, in_other_units(small, quantity, time, money))
    )
    assert other / money == pytest.approx(plain, rel=1e-6)

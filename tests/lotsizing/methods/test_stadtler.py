import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.methods.stadtler import estimate_setup_times
from tests.support import enumerated, random_instance

# One item with a time between orders of √(2 · 80 / (1 · 10)) = 4 periods.
STEADY = relaxfix.Instance(
    demand=[[10] * 8], capacity=60, holding_cost=1, setup_cost=80, setup_time=8
)


def run(instance, **options):
    settings = {f"stadtler.{key}": value for key, value in options.items()}
    return relaxfix.solve(instance, "stadtler", jobs=1, settings=settings)


def test_which_setups_are_fixed_binary_relaxed_and_dropped(roles):
    run(STEADY)
    assert roles() == [["IIRR----"], ["FFIIRR--"], ["FFFFIIII"]]


@pytest.mark.parametrize(("bonus", "expected"), [(True, [80, 60, 40, 20]), (False, [80] * 4)])
def test_setup_costs_in_the_window(subproblems, bonus, expected):
    run(STEADY, bonus=bonus)
    model, first = subproblems[0]
    assert model.variables["S"].table(first.cost)[0, :4] == pytest.approx(expected)


@pytest.mark.parametrize(("which", "time"), [("least", 2), ("mean", 5), ("greatest", 8)])
def test_capacity_after_the_window_is_less_the_estimate(subproblems, which, time):
    assert estimate_setup_times(STEADY, which) == pytest.approx(np.full((1, 8), time))
    run(STEADY, setup_time=which)
    model, first = subproblems[0]
    left = model.constraints["capacity"].table(first.row_upper)
    assert left[0] == pytest.approx([60, 60, 60 - 8 / 5, 60 - 8 / 5] + [60 - time] * 4)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_one_window_gives_the_optimum(seed):
    assert run(random_instance(seed), length=9).objective == pytest.approx(enumerated(seed))

import pytest

import relaxfix
from relaxfix.lotsizing.annealing.hybrid import integer_share
from tests.support import two_items


@pytest.mark.parametrize(("strong_bound", "last_variable"), [(0.01, "Y"), (2, "S")])
def test_a_strong_bound_ends_the_run_on_the_basic_model(
    small, subproblems, strong_bound, last_variable
):
    stages = [
        {"use": "bound", "method": "lp", "share": 0.2},
        {"use": "hybrid", "strong_bound": strong_bound},
    ]
    strategy = {"formulation": "extended", "stages": stages, "max_subproblems": 10}
    result = relaxfix.solve(small, strategy, jobs=1)
    assert "S" in subproblems[0][0].variables
    assert last_variable in subproblems[-1][0].variables
    assert result.lower_bound <= relaxfix.check(small, result.plan).objective == result.objective


def test_only_items_with_a_setup_or_a_rounded_lot_count_as_decisions():
    free = {"setup_cost": 0, "setup_time": 0, "carryover": False, "safety_stock": 1}
    assert integer_share(two_items()) == 1
    assert integer_share(two_items(**free)) == 0
    assert integer_share(two_items(**free, lot_multiple=[5, 0])) == 0.5


def test_recombine_can_still_be_chosen(medium, subproblems):
    settings = {"hybrid.activities": ["splice", "recombine"], "max_subproblems": 12}
    relaxfix.solve(medium, jobs=1, settings=settings | {"hybrid.splice_floor.early": 0.1})
    assert "recombine" in {subproblem.name for _, subproblem in subproblems}

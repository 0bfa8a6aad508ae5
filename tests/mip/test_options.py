import pytest

import relaxfix
from tests.support import solved_whole, three_periods


@pytest.mark.parametrize(
    "name", ["user_objective_scale", "user_bound_scale", "objective_bound", "Cutoff", "nomip"]
)
def test_an_option_that_changes_what_a_bound_means_is_refused(name):
    with pytest.raises(relaxfix.InputError, match=f"solver_options.{name}: changes what"):
        solved_whole(three_periods(), solver_options={name: 3})


@pytest.mark.parametrize(("tolerance", "status"), [(1e-2, "feasible"), (1e-8, "optimal")])
def test_a_loose_tolerance_gives_no_proof(tolerance, status):
    options = {"mip_feasibility_tolerance": tolerance}
    result = solved_whole(three_periods(), solver_options=options)
    assert (result.status, len(result.warnings)) == (status, status == "feasible")


def test_the_solvers_own_gap_is_no_proof(small):
    optimum = relaxfix.solve(small, "mip", jobs=1).objective
    result = relaxfix.solve(small, "mip", jobs=1, settings={"solver_options.mip_rel_gap": 0.9})
    assert result.bound <= optimum
    assert result.status == "feasible"

import highspy
import numpy as np
import pytest

import relaxfix
from relaxfix.errors import SolverError
from relaxfix.mip.compiling import compile_model
from relaxfix.mip.highs import Highs
from relaxfix.mip.subproblem import Subproblem
from tests.support import three_periods


def test_the_count_of_threads_may_change_within_a_process(small):
    results = [
        relaxfix.solve(small, "mip", jobs=1, settings=settings)
        for settings in ({}, {"solver_options.threads": 2}, {})
    ]
    assert [(result.status, result.warnings) for result in results] == [("optimal", ())] * 3
    assert [result.objective for result in results] == pytest.approx([results[0].objective] * 3)


def test_a_failed_run_is_an_error(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(SolverError, match="HiGHS ended"):
        Highs({}).solve(compile_model(three_periods())[0], None, Subproblem(), 10, None)


@pytest.mark.parametrize("options", [{}, {"first": True}, {"nodes": 1}, {"dives": 3}], ids=str)
@pytest.mark.parametrize("start", ["fractional", "partial", "out of bounds"])
def test_no_start_makes_a_bound_false(start, options):
    def from_the_lp(search, budget):
        x = search.relax(budget).x
        values = {
            "fractional": x,
            "partial": np.where(x == x.round(), x, np.nan),
            "out of bounds": np.where(x == x.round(), x, 2),
        }[start]
        search.solve(Subproblem(values=values, warm=True, **options), budget, live=True)

    instance = relaxfix.generate(items=3, periods=4, resources=1, seed=12)
    optimum = relaxfix.solve(instance, "mip", jobs=1).objective
    result = relaxfix.solve(instance, [from_the_lp], jobs=1)
    assert optimum == pytest.approx(2848, abs=0.5)
    assert result.bound <= optimum * (1 + 1e-6)
    if result.status == "optimal" or not options:
        assert result.objective == pytest.approx(optimum, rel=1e-4)
    assert not result.warnings  # as of a bound that was found to lie above a plan

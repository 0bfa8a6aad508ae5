import highspy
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

import numpy as np
import pytest

import relaxfix
from tests.support import enumerated, one_setup_a_period, random_instance


def run(instance, **options):
    return relaxfix.solve(instance, {"stages": [{"use": "relax-fix", **options}]}, jobs=1)


@pytest.mark.parametrize(
    ("windows", "expected"),
    [
        ({"use": "forward", "length": 3, "step": 2}, ["IIIRR-", "FFIIIR", "FFFFII"]),
        ({"use": "backward", "length": 4, "step": 1}, ["RRIIII", "RIIIIF", "IIIIFF"]),
    ],
)
def test_time_windows(small, roles, windows, expected):
    run(small, windows=windows)
    assert roles() == [[step] * 4 for step in expected]


@pytest.mark.parametrize(
    ("windows", "expected"),
    [
        ("items", ["IRRR", "FIRR", "FFIR", "FFFI"]),
        ("resources", ["IIRR", "FFII"]),
        ("levels", ["IIRR", "FFIR", "FFFI"]),
    ],
)
def test_windows_over_items(small, roles, windows, expected):
    run(small, windows=windows)
    assert roles() == [[letter * 6 for letter in step] for step in expected]


def test_setup_time_is_reserved_ahead_of_the_window_only(small, subproblems):
    run(small, reserve=0.1, tail_reserve=0.6)
    model, first = subproblems[0]
    taken = small.capacity - model.constraints["capacity"].table(first.row_upper)
    shares = [0, 0.1, 0.1, 0.6, 0.6, 0.6]
    assert taken == pytest.approx(np.outer(small.setup_time.sum(axis=1), shares))


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_one_window_gives_the_optimum(seed):
    result = run(random_instance(seed), windows={"use": "forward", "length": 9})
    assert result.objective == pytest.approx(enumerated(seed))


def test_a_window_that_finds_nothing_does_not_end_the_run(small, monkeypatch):
    solve, calls = relaxfix.Search.solve, []

    def failing(*arguments, **options):
        calls.append(None)
        return relaxfix.Outcome("stopped") if len(calls) in (2, 3) else solve(*arguments, **options)

    monkeypatch.setattr(relaxfix.Search, "solve", failing)
    result = run(small, windows={"use": "forward", "length": 1})
    assert result.stage == "relax-fix: 4 of 6 windows, and the rest filled in"
    assert result.fallback


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_small_instance_gets_its_optimum_by_default(small, jobs):
    result = relaxfix.solve(small, "relax-fix", jobs=jobs, time_limit=300)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(relaxfix.solve(small, "mip").objective)


def test_more_work_goes_into_wider_windows(small, roles):
    settings = {"relax-fix.small": 0, "relax-fix.passes": 3, "max_subproblems": 200}
    relaxfix.solve(small, "relax-fix", jobs=1, settings=settings)
    firsts = [step[0] for step in roles() if "F" not in step[0]]
    assert firsts[0] == "IRR---"
    assert {"IRRR--", "IIRRR-"} <= set(firsts)


def test_a_stage_that_follows_gets_the_time_after_one_pass_per_job(small):
    stages = [{"use": "relax-fix", "small": 0, "share": 0.9}, "lot-for-lot"]
    result = relaxfix.solve(small, {"stages": stages, "max_subproblems": 200}, jobs=1)
    assert result.statistics["passes"] == 1


def test_without_a_look_ahead_each_pass_has_a_longer_window(subproblems):
    model = one_setup_a_period(3)
    strategy = {"stages": [{"use": "relax-fix", "small": 0}], "max_subproblems": 500}
    relaxfix.solve_model(model, strategy, periods=model.T, jobs=1)
    firsts = [part.name for _, part in subproblems if part.fixed is None]
    assert firsts == [f"window on periods 1 to {last}" for last in (1, 2, 3)]

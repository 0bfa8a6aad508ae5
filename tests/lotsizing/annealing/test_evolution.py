import pytest

import relaxfix
from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.requirements import busy_periods

# With two setups of 10, the load runs 10, 30, 60, 50, 30 and 10 ahead of the capacity.
SEASON = relaxfix.Instance(
    demand=[[20, 25, 30, 10, 5, 5]] * 2,
    capacity=50,
    setup_time=10,
    holding_cost=1,
    setup_cost=[30, 40],
    carryover=False,
)


def test_the_busy_periods_end_one_after_the_peak():
    assert busy_periods(SEASON) == 4
    assert busy_periods(SEASON.replace(capacity=80)) == 6  # never behind
    assert busy_periods(SEASON.replace(capacity=20)) == 6  # ever further behind


@pytest.mark.parametrize(("capacity", "trials"), [(50, True), (200, False)])
def test_deep_overtime_brings_trials_in_the_busy_periods(monkeypatch, capacity, trials):
    runs, cool = set(), Annealer.cool

    def recording(annealer, start, schedule, budget, moves=None, periods=None, on_best=None):
        runs.add((schedule, periods))
        return cool(annealer, start, schedule, budget, moves, periods, on_best)

    monkeypatch.setattr(Annealer, "cool", recording)
    instance = SEASON.replace(capacity=capacity)
    result = relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 1})
    assert ((relaxfix.stages.Anneal.trial, (0, 4)) in runs) == trials
    assert result.objective == pytest.approx(relaxfix.solve(instance, "mip").objective)

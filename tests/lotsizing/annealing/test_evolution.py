import pytest

import relaxfix
from relaxfix.lotsizing.analysis.requirements import busy_periods
from relaxfix.lotsizing.annealing import evolution
from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.population import Population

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
    assert busy_periods(SEASON.plant) == 4
    assert busy_periods(SEASON.replace(capacity=80).plant) == 6  # never behind
    assert busy_periods(SEASON.replace(capacity=20).plant) == 6  # ever further behind


@pytest.mark.parametrize(
    "rules", [{}, {"safety_stock": 1, "backlog_cost": 1e6, "safety_stock_cost": 2e6}]
)
@pytest.mark.parametrize(("capacity", "deep"), [(50, True), (200, False)])
def test_deep_overtime_is_relieved_in_the_busy_periods(monkeypatch, capacity, deep, rules):
    """Under the LP, and under MRP, which alone takes that safety stock."""
    runs, cool = set(), Annealer.cool

    def recording(annealer, start, schedule, budget, moves=None, periods=None, on_best=None):
        runs.add((schedule, periods))
        return cool(annealer, start, schedule, budget, moves, periods, on_best)

    monkeypatch.setattr(Annealer, "cool", recording)
    instance = SEASON.replace(capacity=capacity, **rules)
    result = relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 1})
    ends = [periods[1] for kind, periods in runs if kind == relaxfix.stages.Anneal.reopening]
    assert bool(ends) == deep
    assert max(ends, default=0) <= 4
    assert result.objective == pytest.approx(relaxfix.solve(instance, "mip").objective)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    "rules", [{}, {"safety_stock": 1, "backlog_cost": 1e6, "safety_stock_cost": 2e6}]
)
@pytest.mark.parametrize(
    ("capacity", "gain", "relieved"), [(50, -1, True), (50, 1, False), (200, -1, False)]
)
def test_a_long_run_in_deep_overtime_is_relieved_if_the_trial_pays(
    monkeypatch, capacity, gain, relieved, rules, jobs
):
    """The trial always pays with a gain of -1, and never with one of 1."""
    schedules, stretches, cool, stretch = set(), set(), Annealer.cool, Annealer.cool_a_stretch

    def recording(seen, method):
        return lambda me, start, schedule, *rest: (
            seen.add(schedule) or method(me, start, schedule, *rest)
        )

    monkeypatch.setattr(Annealer, "cool", recording(schedules, cool))
    monkeypatch.setattr(Annealer, "cool_a_stretch", recording(stretches, stretch))
    monkeypatch.setattr(evolution, "POPULATION_CELLS", 5)
    monkeypatch.setattr(evolution, "TRIAL_GAIN", gain)
    instance, usual = SEASON.replace(capacity=capacity, **rules), relaxfix.stages.Anneal
    result = relaxfix.solve(instance, "anneal", jobs=jobs, settings={"max_subproblems": 1})
    assert (usual.reopening in schedules) == relieved
    assert {schedule.hot == usual.after_relief.hot for schedule in stretches} == {relieved}
    assert result.objective == pytest.approx(relaxfix.solve(instance, "mip").objective)


def test_the_best_member_is_quenched_only_late_and_over_the_whole_horizon(monkeypatch, medium):
    runs, cool = [], Annealer.cool

    def recording(annealer, start, schedule, budget, moves=None, periods=None, on_best=None):
        child = cool(annealer, start, schedule, budget, moves, periods, on_best)
        runs.append((schedule, budget.progress, periods, start.cost, child.cost))
        return child

    monkeypatch.setattr(Annealer, "cool", recording)
    monkeypatch.setattr(evolution, "CONVERGED_AT", 0.7)
    monkeypatch.setattr(evolution, "QUENCH_ODDS", 1)
    relaxfix.solve(medium, "anneal", jobs=1, settings={"max_subproblems": 3})
    first = [run[0] for run in runs].index(relaxfix.stages.Anneal.quench)
    _, progress, periods, before, after = runs[first]
    assert progress >= 0.7
    assert periods is None
    assert before == pytest.approx(min(run[-1] for run in runs[:first]))
    assert after <= before * (1 + 1e-9)


def test_every_founder_under_mrp_starts_from_mrp_and_not_from_the_pilots_plan(monkeypatch):
    starts, cool = [], Annealer.cool

    def recording(annealer, start, schedule, *others):
        if schedule == relaxfix.stages.Anneal.usual_with_rules:
            starts.append(start.decoded.cells["made"].tolist())
        return cool(annealer, start, schedule, *others)

    monkeypatch.setattr(Annealer, "cool", recording)
    instance = relaxfix.generate(items=5, periods=8, rules="all", utilisation=0.4)
    instance = instance.replace(safety_stock_cost=1e4, safety_stock=1)  # which no LP can price
    relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 2})
    assert len(starts) > 2
    assert all(start == starts[0] for start in starts)


def test_members_converge_once_over_all_phases(monkeypatch, medium):
    radii, admit = [], Population.admit

    def recording(population, child, radius):
        radii.append((population, radius))
        return admit(population, child, radius)

    monkeypatch.setattr(Population, "admit", recording)
    instance = medium.replace(lot_multiple=50)
    relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 5})
    populations, radii = zip(*radii)
    assert len(set(populations)) > 2
    assert list(radii) == sorted(radii, reverse=True)
    assert radii[0] > radii[-1] == 0


def test_with_coarse_multiples_both_mrp_and_the_lp_make_founders(monkeypatch, medium):
    founding, cool = set(), Annealer.cool

    def recording(annealer, start, schedule, budget, moves=None, *others):
        if schedule == annealer.sizer.usual and moves is None:
            founding.add(annealer.sizer.name)
        return cool(annealer, start, schedule, budget, moves, *others)

    monkeypatch.setattr(Annealer, "cool", recording)
    instance = medium.replace(lot_multiple=50)
    relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 3})
    assert founding == {"mrp", "lp"}

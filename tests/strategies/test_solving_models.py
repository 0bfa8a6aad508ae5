"""`solve_model` on users' own Pyomo models, on each back end."""

import itertools

import pyomo.environ as pyo
import pytest

import relaxfix
from tests.support import BACKENDS, enumerated, in_other_units, random_instance

pytestmark = pytest.mark.parametrize("backend", BACKENDS)
VALUE, WEIGHT = [5, 4, 7, 3], [4, 3, 6, 2]
ONE_BY_ONE = {"use": "relax-fix", "windows": {"use": "forward", "length": 1}}


def knapsack():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), domain=pyo.NonNegativeIntegers, bounds=(0, 3))
    m.room = pyo.Constraint(expr=sum(w * m.x[t] for t, w in enumerate(WEIGHT)) <= 17)
    m.value = pyo.Objective(
        expr=100 + sum(v * m.x[t] for t, v in enumerate(VALUE)), sense=pyo.maximize
    )
    for t in m.x:
        relaxfix.label(m.x[t], period=t)
    return m


def best_load(allowed=lambda x: True):
    loads = (x for x in itertools.product(range(4), repeat=4) if allowed(x))
    fitting = (x for x in loads if sum(map(int.__mul__, x, WEIGHT)) <= 17)
    return 100 + max(sum(map(int.__mul__, x, VALUE)) for x in fitting)


def parity(total):
    """The relaxed tail can always make up the sum; whole numbers can only if it is even."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), domain=pyo.Binary)
    m.sum = pyo.Constraint(expr=total[0] * m.x[0] + 2 * m.x[1] + 2 * m.x[2] == total[1])
    m.cost = pyo.Objective(expr=-10 * m.x[0] + m.x[1] + m.x[2])
    for t in m.x:
        relaxfix.label(m.x[t], period=t)
    return m


def solved(model, backend, stages=None):
    strategy = {"stages": stages} if stages else "relax-fix-optimize"
    settings = {"backend": backend, "max_subproblems": 25}
    return relaxfix.solve_model(model, strategy, jobs=1, settings=settings)


def test_maximising_over_general_integers(backend):
    model = knapsack()
    result = solved(model, backend)
    assert result.objective == pyo.value(model.value) == best_load()
    assert result.bound >= best_load() - 1e-6


def test_a_fixed_variable_stays_fixed(backend):
    model = knapsack()
    model.x[2].fix(2)
    assert solved(model, backend).objective == best_load(lambda x: x[2] == 2)
    assert (model.x[2].fixed, model.x[2].value) == (True, 2)


def test_an_infeasible_window_steps_back(backend):
    model = parity((1, 2))
    assert solved(model, backend, [ONE_BY_ONE]).objective == 1
    assert model.x[0].value == 0


def test_an_infeasible_model_is_said_to_be(backend):
    with pytest.raises(relaxfix.NoPlanError, match="no solution exists"):
        solved(parity((2, 3)), backend, [ONE_BY_ONE])


def test_a_nonlinear_model_is_refused(backend):
    model = knapsack()
    model.curve = pyo.Constraint(expr=model.x[0] * model.x[1] <= 2)
    with pytest.raises(relaxfix.InputError, match=r"linear models only.*curve"):
        solved(model, backend)


@pytest.mark.parametrize("strategy", ["mip", "relax-fix-optimize"])
def test_lot_sizing_reaches_the_enumerated_optimum(backend, strategy):
    for seed in (0, 1, 2):
        settings = {"backend": backend, "max_subproblems": 20}
        result = relaxfix.solve(random_instance(seed), strategy, jobs=1, settings=settings)
        assert result.objective == pytest.approx(enumerated(seed))


def loading(block):
    """The knapsack without labels."""
    block.T = pyo.RangeSet(0, 3)
    block.x = pyo.Var(block.T, domain=pyo.NonNegativeIntegers, bounds=(0, 3))
    block.room = pyo.Constraint(expr=pyo.sum_product(WEIGHT, block.x, index=block.T) <= 17)
    value = 100 + pyo.sum_product(VALUE, block.x, index=block.T)
    block.value = pyo.Objective(expr=value, sense=pyo.maximize)


@pytest.mark.parametrize("strategy", ["relax-fix-optimize", "mip"])
def test_one_block_by_its_periods_with_progress(backend, strategy):
    m, seen = pyo.ConcreteModel(), []
    m.ours, m.other = pyo.Block(rule=loading), pyo.Block(rule=loading)
    result = relaxfix.solve_model(
        m.ours,
        strategy,
        periods=None if strategy == "mip" else m.ours.T,
        jobs=1,
        settings={"backend": backend, "max_subproblems": 25},
        on_progress=seen.append,
    )
    assert result.objective == pyo.value(m.ours.value) == best_load()
    assert (seen[-1].objective, seen[-1].bound) == (best_load(), pytest.approx(best_load()))
    assert m.other.x[0].value is None


def test_lots_of_more_than_eight_digits_pass_the_checker(backend):
    # 30,000 / 7 fit into a period, so the rest is made a period early: two setups, and that stock.
    instance = relaxfix.Instance(
        demand=[[0, 6000]], unit_time=7, capacity=30_000, overtime_limit=0, holding_cost=1,
        setup_cost=10, carryover=False,
    )  # fmt: skip
    for quantity in (1, 1e7):
        scaled = in_other_units(instance, quantity)
        result = relaxfix.solve(scaled, "mip", jobs=1, settings={"backend": backend})
        assert result.objective == pytest.approx(20 + 12_000 / 7, rel=1e-11)
        assert result.status == "optimal"


@pytest.mark.parametrize(("total", "verdict"), [(3, "no solution exists"), (2, "is unbounded")])
def test_infeasible_is_told_from_unbounded(backend, total, verdict):
    model = parity((2, total))
    model.gain = pyo.Var(domain=pyo.NonNegativeReals)
    model.least = pyo.Constraint(expr=model.gain >= model.x[1])
    model.cost.expr -= model.gain
    with pytest.raises((relaxfix.NoPlanError, relaxfix.InputError), match=verdict):
        solved(model, backend, ["mip"])

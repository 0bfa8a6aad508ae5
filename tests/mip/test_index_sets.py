"""`periods=`: labels from a model's index sets."""

import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix.mip.compiling import compile_model

MONTHS = ["Nov", "Dec", "Jan"]


def base():
    m = pyo.ConcreteModel()
    m.T, m.P = pyo.Set(initialize=MONTHS), pyo.Set(initialize=["b", "a"])
    m.cost = pyo.Objective(expr=0)
    return m


def cells(m, periods=None):
    """Each variable's item and period."""
    model, variables = compile_model(m, m.T if periods is None else periods)
    return {v.name: c for v, *c in zip(variables, model.labels.item, model.labels.period)}


def test_time_may_be_any_index_and_keeps_the_order_of_its_set():
    m = base()
    m.x, m.y = pyo.Var(m.P, m.T, domain=pyo.Binary), pyo.Var(m.T, m.P, domain=pyo.Binary)
    found = cells(m)
    assert found["x[b,Nov]"] == found["y[Nov,b]"] == [0, 0]
    assert found["x[a,Jan]"] == found["y[Jan,a]"] == [1, 2]


def test_a_flow_of_other_things_is_placed_in_time_alone():
    m = base()
    m.x, m.flow = pyo.Var(m.P, m.T, domain=pyo.Binary), pyo.Var(range(5), m.T)
    assert cells(m)["flow[4,Dec]"] == [-1, 1]


def test_subsets_and_sparse_sets_of_time():
    m = base()
    m.later = pyo.Set(within=m.T, initialize=MONTHS[1:])
    m.pairs = pyo.Set(within=m.P * m.T, initialize=[("b", "Nov"), ("a", "Jan")])
    m.x, m.y = pyo.Var(m.pairs, domain=pyo.Binary), pyo.Var(m.P, m.later, domain=pyo.Binary)
    found = cells(m)
    assert (found["x[a,Jan]"], found["y[b,Dec]"]) == ([1, 2], [0, 1])


def test_a_block_per_period():
    m = base()

    @m.Block(m.T)
    def month(block, _):
        block.on = pyo.Var(m.P, domain=pyo.Binary)

    assert cells(m)["month[Dec].on[a]"] == [1, 1]


def test_an_equal_set_is_not_taken_for_time():
    m = base()
    m.T2, m.J = pyo.RangeSet(3), pyo.RangeSet(3)
    m.x = pyo.Var(m.J, m.T2, domain=pyo.Binary)
    assert cells(m, m.T2)["x[1,3]"] == [0, 2]


def test_integers_without_a_period_are_told_of(caplog):
    m = base()
    m.x, m.build = pyo.Var(m.T, domain=pyo.Binary), pyo.Var(m.P, domain=pyo.Binary)
    assert cells(m)["build[a]"] == [-1, -1]
    assert "integer in every subproblem: build" in caplog.text


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        (lambda m: None, "say which set is time"),
        (lambda m: MONTHS, "expected one of the model's sets"),
        (lambda m: m.unused, "no integer is indexed by unused"),
    ],
)
def test_without_a_set_that_is_time_the_sets_are_named(periods, message):
    m = base()
    m.x, m.unused = pyo.Var(m.P, m.T, domain=pyo.Binary), pyo.RangeSet(3)
    with pytest.raises(relaxfix.InputError, match=rf"{message}.*P \(2 members\), T \(3 members\)"):
        relaxfix.solve_model(m, periods=periods(m))

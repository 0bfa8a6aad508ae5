import math

import pyomo.environ as pyo
import pyomo.kernel
import pytest

import relaxfix
from relaxfix import InputError
from tests.support import solved_whole, three_periods


@pytest.mark.parametrize(
    "domain", [lambda: pyo.RangeSet(0, 400, 100), lambda: pyo.Set(initialize=[0, 10, 25])]
)
def test_a_domain_with_gaps_is_refused_where_it_matters(domain):
    m = three_periods()
    m.sizes = domain()
    m.lot = pyo.Var(domain=m.sizes)
    assert solved_whole(m).objective == pytest.approx(51)
    m.in_lots = pyo.Constraint(expr=m.make[1] == m.lot)
    with pytest.raises(InputError, match="the variable lot: its domain"):
        solved_whole(m)


def test_a_range_of_whole_numbers_is_an_integer():
    m = three_periods()
    m.pallets = pyo.Var(domain=pyo.RangeSet(0, 9))
    m.in_pallets = pyo.Constraint(expr=m.make[1] == 11 * m.pallets)
    assert solved_whole(m).objective == pytest.approx(51 + 3)  # one more is held for three periods


def with_fixed_sum(a, b, total):
    m = three_periods()
    m.given = pyo.Var(range(2), initialize={0: a, 1: b})
    m.given.fix()
    m.adds_up = pyo.Constraint(expr=m.given[0] + m.given[1] == total)
    return m


@pytest.mark.parametrize("unit", [1e-12, 1, 2**40])
def test_fixed_variables_may_be_off_by_rounding_and_no_more(unit):
    m = with_fixed_sum(0.1 * unit, 0.2 * unit, 0.3 * unit)
    assert solved_whole(m).objective == pytest.approx(51)
    assert m.adds_up.active
    with pytest.raises(relaxfix.NoPlanError, match="adds_up has no free variable"):
        solved_whole(with_fixed_sum(0.1 * unit, 0.2 * unit, 0.31 * unit))


@pytest.mark.parametrize(
    "expression",
    [
        lambda m: math.nan * m.make[1] <= 30,
        lambda m: m.make[2] + math.nan * m.make[1] <= 30,
        lambda m: m.make[2] + math.inf * m.make[1] >= 0,
        lambda m: m.make[1] + math.nan == 30,
        lambda m: m.make[1] <= m.unknown,
        lambda m: m.unknown * m.make[1] <= 30,
    ],
)
def test_a_nan_names_its_row(expression):
    m = three_periods()
    m.unknown = pyo.Param(mutable=True, initialize=math.nan)
    m.wrong = pyo.Constraint(expr=expression(m))
    with pytest.raises(InputError, match="the constraint wrong"):
        solved_whole(m)


def test_a_nan_in_the_objective_or_in_a_bound():
    m = three_periods()
    m.cost.expr += math.nan * m.make[2]
    with pytest.raises(InputError, match="the objective cost"):
        solved_whole(m)
    (m := three_periods()).make[2].setub(math.nan)
    with pytest.raises(InputError, match=r"the variable make\[2\]: a bound"):
        solved_whole(m)


@pytest.mark.parametrize("name", ["make", "stock", "setup"])
def test_a_variable_that_is_fixed_without_a_value(name):
    (m := three_periods()).component(name)[2].fix()
    with pytest.raises(InputError, match=rf"{name}\[2\] is fixed, but its value is None"):
        solved_whole(m)


def test_a_kernel_model_is_refused():
    m = pyomo.kernel.block()
    m.x = pyomo.kernel.variable(lb=0)
    m.cost = pyomo.kernel.objective(m.x)
    with pytest.raises(InputError, match="kernel"):
        solved_whole(m)


def test_the_refusal_of_piecewise_names_a_representation_that_works():
    def with_discount(**representation):
        m = three_periods()
        m.make[1].setub(30)
        m.price = pyo.Var()
        m.curve = pyo.Piecewise(
            m.price, m.make[1], pw_pts=[0, 10, 30], f_rule=[0, 5, 7], pw_constr_type="EQ",
            **representation,
        )  # fmt: skip
        m.cost.expr += m.price
        return m

    with pytest.raises(InputError, match='pw_repn="INC"'):
        solved_whole(with_discount())
    assert solved_whole(with_discount(pw_repn="INC")).objective == pytest.approx(51 + 5 + 1.1)

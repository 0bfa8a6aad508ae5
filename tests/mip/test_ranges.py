import pyomo.environ as pyo
import pytest

import relaxfix
from tests.support import CBC, GLPK, solved_whole, three_periods


def test_a_dropped_coefficient_gives_the_plan_and_no_proof(caplog):
    m = three_periods()
    m.dust = pyo.Constraint(expr=m.make[1] + 1e-13 * m.make[2] <= 50)
    result = solved_whole(m)
    assert (result.objective, result.status, result.bound) == (pytest.approx(51), "feasible", None)
    (warning,) = result.warnings
    assert "in dust, the coefficient 1e-13 of make[2] is so small" in warning
    assert warning in caplog.text


def test_costs_that_lie_too_far_apart_give_no_proof():
    m = three_periods()
    m.cost.expr += 1e17 * m.stock[3]
    result = solved_whole(m)
    assert result.bound is None
    assert "and of stock[3] lie too far apart" in result.warnings[0]


def test_infeasible_is_not_believed_either():
    m = three_periods()
    m.dust = pyo.Constraint(expr=m.make[1] + 1e-13 * m.make[2] <= 1)
    with pytest.raises(relaxfix.NoPlanError, match=r"(?s)may still exist.*1e-13") as raised:
        solved_whole(m)
    assert not raised.value.proven


@pytest.mark.parametrize("backend", ["highs", GLPK, CBC])
@pytest.mark.parametrize("big_m", [1e7, 1e9])
def test_a_big_m_is_told_and_lets_nothing_through(big_m, backend):
    result = solved_whole(m := three_periods(big_m), backend=backend)
    assert any("room[1] has a big M" in warning for warning in result.warnings)
    assert all(m.setup[t].value == 1 for t in m.T if m.make[t].value > 0)
    assert result.objective >= 51 - 1e-6
    assert result.status == "feasible" or result.objective == pytest.approx(51)

import numpy as np
import pytest

from relaxfix.mip.compiling import compile_model
from tests.support import solved_whole, three_periods


@pytest.mark.parametrize("money", [1e-9, 1, 1e12])
@pytest.mark.parametrize("unit", [1e-9, 1e-4, 1, 1e9, 1e12])
def test_a_users_model_has_its_optimum_in_any_units(unit, money):
    model = three_periods(100 * unit, 7 * unit)
    model.cost.expr *= money
    result = solved_whole(model)
    assert (result.status, result.warnings) == ("optimal", ())
    assert result.objective == pytest.approx(51 * money, rel=1e-6, abs=0)
    assert model.make[1].value == pytest.approx(21 * unit, rel=1e-6, abs=0)


def test_ordinary_numbers_reach_the_solver_as_they_are():
    model, _ = compile_model(three_periods())
    assert model.scaled() == (model, 1)


def test_scaling_changes_no_digit():
    model, _ = compile_model(three_periods(1e11 / 3, 1e10 / 7))
    scaled, _ = model.scaled()
    assert np.abs(scaled.coefficients.data).max() < 1e5
    assert (np.frexp(scaled.coefficients.data)[0] == np.frexp(model.coefficients.data)[0]).all()


def test_a_large_m_does_not_hide_a_small_demand():
    result = solved_whole(model := three_periods(big_m=1000, demand=7e-7))
    assert result.objective == pytest.approx(51)
    assert model.make[1].value == pytest.approx(21e-7, rel=1e-6, abs=0)

import highspy
import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix.formulations import Basic
from tests.support import enumerated, random_instance, two_items


def optimum(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_the_written_model_has_the_optimum(tmp_path, name):
    relaxfix.write_model(random_instance(0), tmp_path / name)
    assert optimum(tmp_path / name) == pytest.approx(enumerated(0))


def test_a_subproblem_keeps_the_other_setups(tmp_path):
    instance = two_items(carryover=False)
    start = relaxfix.solve(instance, "lot-for-lot")
    relaxfix.write_model(instance, tmp_path / "part.lp", plan=start.plan, items=[1], periods=[1])
    # Only B's setup in February can go: 30 saved, for holding 5 units one period.
    assert optimum(tmp_path / "part.lp") == pytest.approx(start.objective - 30 + 5)


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_variables_may_be_named_like_the_formats_own_words(tmp_path, ending):
    names = ["end", "bin", "Bounds", "free", "st", "min", "max", "gen", "general", "inf"]
    names += ["infinity", "nan", "e1", "sos", "RHS", "1st", "ü"]
    m = pyo.ConcreteModel()
    for name in names:
        m.add_component(name, pyo.Var(domain=pyo.Integers, bounds=(1, 3)))
    total = sum(m.component(name) for name in names)
    m.room = pyo.Constraint(expr=total <= 99)
    m.cost = pyo.Objective(expr=total)
    relaxfix.write_model(m, path := tmp_path / f"model.{ending}")
    assert optimum(path) == len(names)


def test_a_formulation_that_would_leave_out_a_rule_is_refused(small, tmp_path):
    class Mine:
        build, values, plan = Basic.build, Basic.values, Basic.plan

    with pytest.raises(relaxfix.InputError, match="cannot take the rule 'safety stock'"):
        relaxfix.write_model(small.replace(safety_stock=1), tmp_path / "m.lp", formulation=Mine())

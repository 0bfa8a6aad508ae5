import runpy

import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix.experiments.study import Study, strategies_of
from tests.support import EXAMPLES


def test_a_neighbourhood_from_yaml(small):
    result = relaxfix.solve(small, EXAMPLES / "costly_items.yaml", settings={"max_subproblems": 6})
    assert result.history[-1].stage == "fix-optimize"


def test_unit_commitment_is_near_its_optimum():
    build = runpy.run_path(EXAMPLES / "unit_commitment.py")["build"]
    model, whole = build(5, 16), build(5, 16)
    result = relaxfix.solve_model(model, settings={"max_subproblems": 30})
    pyo.SolverFactory("highs").solve(whole)
    assert result.objective == pytest.approx(pyo.value(model.cost))
    assert result.objective == pytest.approx(pyo.value(whole.cost), rel=0.01)


def test_the_study_file_sweeps():
    assert list(strategies_of(Study.of(EXAMPLES / "study.yaml", {})))[1:4] == [
        "costly_items",
        "relax-fix length=2 step=1",
        "relax-fix length=2 step=2",
    ]

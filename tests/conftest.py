import numpy as np
import pytest

import relaxfix
from relaxfix.search.model import Model


@pytest.fixture
def subproblems(monkeypatch):
    """Every subproblem of a run, with its model."""
    seen, solve = [], Model.solve

    def recording(model, subproblem, *arguments, **options):
        seen.append((model, subproblem))
        return solve(model, subproblem, *arguments, **options)

    monkeypatch.setattr(Model, "solve", recording)
    return seen


@pytest.fixture
def roles(subproblems):
    """Per MIP subproblem, a string per item: each setup is Fixed, Integer or Relaxed."""

    def described():
        steps = []
        for model, subproblem in subproblems:
            matrix, block = subproblem.applied_to(model.matrix), model.compiled.columns["S"]
            code = np.where(matrix.lower == matrix.upper, 0, np.where(matrix.integer, 1, 2))
            table = block.gather(code, model.labels.shape).astype(int)
            if matrix.integer.any():
                steps.append(["".join("FIR"[n] for n in row) for row in table])
        return steps

    return described


@pytest.fixture(scope="session")
def small():
    return relaxfix.generate(items=4, periods=6, resources=2, seed=1)


@pytest.fixture(scope="session")
def medium():
    return relaxfix.generate(seed=1)

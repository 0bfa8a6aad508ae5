import ctypes
import os
import sys

import numpy as np
import pytest

import relaxfix

if sys.platform == "win32":
    # Wine starts its desktop on first use. Started by a command, it would hold that one's pipes.
    ctypes.windll.user32.GetDesktopWindow()


def pytest_sessionstart():
    """With an empty cache, the test processes share the compiling of the sizers."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        from relaxfix.lotsizing.annealing import compiling
        from relaxfix.lotsizing.annealing.backward.sizer import Backward
        from relaxfix.lotsizing.annealing.lp.sizer import Lp
        from relaxfix.lotsizing.annealing.mrp.sizer import Mrp

        first, step = int(worker.removeprefix("gw")), int(os.environ["PYTEST_XDIST_WORKER_COUNT"])
        for sizer in (Mrp, Lp, Backward)[first::step]:
            compiling.kernels(sizer)


@pytest.fixture
def no_figures(monkeypatch):
    """Studies skip their report, whose figures take seconds."""
    monkeypatch.setattr("relaxfix.experiments.report.write_report", lambda *_: None)


@pytest.fixture
def subproblems(monkeypatch):
    """Every subproblem of a run, with its model."""
    seen, solve = [], relaxfix.Search.solve

    def recording(search, subproblem, budget, *arguments, **options):
        seen.append((search.model(budget), subproblem))
        return solve(search, subproblem, budget, *arguments, **options)

    monkeypatch.setattr(relaxfix.Search, "solve", recording)
    return seen


@pytest.fixture
def roles(subproblems):
    """Per MIP subproblem, a string per item: each setup is Fixed, Integer, Relaxed or dropped."""

    def described():
        steps = []
        for model, subproblem in subproblems:
            posed = subproblem.applied_to(model)
            code = np.where(posed.lower == posed.upper, 0, np.where(posed.integer, 1, 2))
            if subproblem.dropped is not None:
                code[subproblem.dropped] = 3
            table = model.variables["S"].table(code).astype(int)
            if posed.integer.any():
                steps.append(["".join("FIR-"[n] for n in row) for row in table])
        return steps

    return described


@pytest.fixture(scope="session")
def small():
    return relaxfix.generate(items=4, periods=6, resources=2, seed=1)


@pytest.fixture(scope="session")
def medium():
    return relaxfix.generate(seed=1)

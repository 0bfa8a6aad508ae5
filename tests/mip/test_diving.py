"""Dives, against enumeration of small random programs."""

import itertools

import numpy as np
import pytest
from scipy import sparse

from relaxfix.mip.matrix import Matrix
from relaxfix.mip.scaling import Scale
from relaxfix.mip.solver import BackendChoice, Solver
from relaxfix.mip.subproblem import Subproblem

N = 10
POINTS = np.array(list(itertools.product((0.0, 1.0), repeat=N)))


def program(seed):
    """A knapsack with three limits and a constant; every fourth must hit one of them exactly."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 30, (3, N)).astype(float)
    most = np.floor(weights.sum(axis=1) * rng.uniform(0.1, 0.6))
    least = np.array([most[0] if seed % 4 == 0 else -np.inf, -np.inf, -np.inf])
    cost, loads = -rng.integers(1, 50, N).astype(float), POINTS @ weights.T
    columns = np.zeros(N), np.ones(N), np.ones(N, dtype=bool)
    scale = Scale(np.ones(N), np.ones(N), np.ones(3))
    matrix = Matrix(cost, 700.0, *columns, sparse.csc_array(weights), least, most, scale)
    valid = POINTS[((least <= loads) & (loads <= most)).all(axis=1)]
    return matrix, valid[np.argsort(valid @ cost)]


def dived(matrix, dives, **options):
    return Solver(matrix, BackendChoice()).solve(Subproblem(dives=dives, **options), 100)


@pytest.mark.parametrize("dives", [1, 3, 10_000])
def test_the_bound_and_the_status_are_true(dives):
    statuses = set()
    for seed in range(40):
        matrix, valid = program(seed)
        outcome = dived(matrix, dives)
        statuses.add(outcome.status)
        if not len(valid):
            assert (outcome.status, outcome.x) == ("infeasible", None)
            continue
        optimum = matrix.objective(valid[0])
        assert (valid == outcome.x).all(axis=1).any()
        assert outcome.bound <= optimum + 1e-6 <= outcome.objective + 2e-6
        assert outcome.status == "stopped" or outcome.objective == optimum
    assert statuses - {"infeasible"} == ({"optimal"} if dives > 3 else {"optimal", "stopped"})


def test_a_start_is_never_made_worse():
    for seed in range(1, 40, 2):
        matrix, valid = program(seed)
        outcome = dived(matrix, 1, values=valid[0], warm=True)
        assert outcome.objective == matrix.objective(valid[0])
        assert outcome.bound <= outcome.objective + 1e-6

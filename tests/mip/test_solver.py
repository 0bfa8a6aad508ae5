import numpy as np
import pytest

from relaxfix.lotsizing.formulations.extended import Extended
from relaxfix.mip.compiling import compile_model
from relaxfix.mip.highs import Highs
from relaxfix.mip.solver import BackendChoice, Solver
from relaxfix.mip.subproblem import Subproblem


def test_a_restricted_program_has_the_optimum_of_the_whole_one(small):
    matrix, _ = compile_model(Extended().build(small))
    solver = Solver(matrix, BackendChoice())
    dear = solver.solve(Subproblem(cost=np.where(matrix.integer, 0, matrix.cost)), 100).x
    cells = np.zeros((4, 6), dtype=bool)
    cells[:, 2:4] = True
    part = Subproblem(values=dear, fixed=~matrix.columns_in(cells))
    assert part.fixed.mean() > 0.5
    carried_whole = Highs({}).solve(part.applied_to(matrix), None, part, 100, None).x
    found = solver.solve(part, 100).x
    assert matrix.admits(found)
    assert matrix.objective(found) == pytest.approx(matrix.objective(carried_whole))
    assert matrix.objective(found) < matrix.objective(dear)


def test_only_a_subproblem_that_changes_nothing_bounds_the_model():
    some = np.array([True, False])
    assert Subproblem(relaxed=some).bounds_the_model
    assert not Subproblem(values=np.zeros(2), fixed=some).bounds_the_model
    assert not Subproblem(row_upper=np.zeros(2)).bounds_the_model

"""What a user's stage can do through `Search`, on public names alone."""

import logging

import numpy as np
import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix import Row, Subproblem
from tests.support import CBC, GLPK


def two_products():
    """Most of 5a + 4b, with 6a + 4b ≤ 24 and a + 2b ≤ 6. The LP has a = 3 and b = 1.5."""
    m = pyo.ConcreteModel()
    m.T = pyo.RangeSet(0, 1)
    m.x = pyo.Var(m.T, domain=pyo.NonNegativeIntegers, bounds=(0, 10))
    m.wood = pyo.Constraint(expr=6 * m.x[0] + 4 * m.x[1] <= 24)
    m.glue = pyo.Constraint(expr=m.x[0] + 2 * m.x[1] <= 6)
    m.cost = pyo.Objective(expr=-5 * m.x[0] - 4 * m.x[1])
    return m


def run(stage, backend="highs"):
    m = two_products()
    return relaxfix.solve_model(m, stage, periods=m.T, jobs=1, settings={"backend": backend})


@pytest.mark.parametrize("backend", ["highs", GLPK, CBC])
def test_subproblems_worked_by_hand(backend):
    found = {}

    def stage(search, budget):
        model, first = search.model(budget), np.array([True, False])
        for name, subproblem in {
            "relaxed": Subproblem(relaxed=model.integer),
            "fixed": Subproblem(values=np.array([1.0, 0.0]), fixed=first),
            "row": Subproblem(rows=[Row(np.array([1, 0]), upper=3)]),
            "relaxed row": Subproblem(rows=[Row(np.array([1, 0]), upper=1)], relaxed=model.integer),
            "cost": Subproblem(cost=np.array([-1.0, -10.0])),
            "dropped": Subproblem(dropped=first, kept_rows=model.rows("wood")),
            "infeasible": Subproblem(rows=[Row(np.array([1, 1]), lower=5)]),
        }.items():
            found[name] = search.solve(subproblem, budget)
        search.offer(found["row"].x)

    result = run(stage, backend)
    assert found.pop("infeasible").status == "infeasible"
    assert {name: [*o.x, o.objective, o.bound] for name, o in found.items()} == {
        "relaxed": pytest.approx([3, 1.5, -21, -21]),
        "fixed": pytest.approx([1, 2, -13, -13]),
        "row": pytest.approx([3, 1, -19, -19]),
        "relaxed row": pytest.approx([1, 2.5, -15, -15]),
        "cost": pytest.approx([0, 3, -30, -30]),
        "dropped": pytest.approx([0, 6, -24, -24]),
    }
    assert found["relaxed"].duals == pytest.approx([-0.75, -0.5])
    assert found["relaxed row"].duals == pytest.approx([0, -2, -3])
    # Only the relaxation says anything about the whole model.
    assert (result.objective, result.bound, result.stage) == (-19, pytest.approx(-21), "stage")


def test_an_offer_is_checked_and_the_log_says_why_it_was_refused(caplog):
    verdicts = []

    def stage(search, budget):
        offers = ([4, 1], [0.5, 0], [np.nan, 0], [3, 1], [1, 1])
        verdicts.extend(search.offer(np.array(x, dtype=float)) for x in offers)
        search.solve(Subproblem(name="mine"), budget)

    with caplog.at_level(logging.DEBUG, "relaxfix"):
        assert run(stage).objective == -19
    assert verdicts == [False, False, False, True, False]
    for text in (
        "refused: it breaks the constraint wood",
        "refused: x[0] cannot be 0.5",
        "refused: a column has no value",
        "-9.00 refused: no better than the best",
        "mine: 2 columns, 2 integer; optimal",
    ):
        assert text in caplog.text


def test_a_stage_cannot_change_a_solution_after_it_was_checked():
    def stage(search, budget):
        search.offer(x := np.array([1.0, 1.0]))
        x[0] = 9
        search.incumbent(budget)[0] = 9

    with pytest.raises(ValueError, match="read-only"):
        run(stage)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed": np.array([True, False])}, "values: needed"),
        ({"relaxed": np.array([0, 1])}, "relaxed: expected an array of 2 booleans"),
        ({"cost": np.ones(3)}, "cost: expected an array of 2 numbers"),
        ({"cost": np.array([1, np.nan])}, "cost: holds NaN"),
        ({"rows": [np.ones(2)]}, "rows: expected a list of relaxfix.Row"),
    ],
)
def test_a_malformed_subproblem_names_its_stage(options, message):
    def careless(search, budget):
        search.solve(Subproblem(**options), budget)

    with pytest.raises(relaxfix.InputError, match=f"the stage .*careless: Subproblem.{message}"):
        run(careless)

"""The kernels run as plain Python here."""

import numpy as np
import pytest

from relaxfix.lotsizing.annealing.backward import edits, loop
from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.kernel import NOBODY
from relaxfix.lotsizing.annealing.params import AnnealParams
from tests.support import two_items


def decoded(instance, setups, last=(NOBODY,) * 3):
    tables = Backward(instance, AnnealParams())
    state = tables.new_state(0)
    state.now.cells["setup"] = np.array(setups).T
    state.now.slots["last"][:, 0] = last
    return state, loop.rebuild(state)


def lots(state):
    return np.diff(state.now.before, axis=0).T.tolist()


def test_lots_are_made_as_late_as_setups_allow():
    state, cost = decoded(two_items(carryover=False), [[1, 0, 1], [1, 1, 0]])
    assert lots(state) == [[10, 0, 10], [20, 25, 0]]
    assert cost == 2 * 40 + 2 * 30 + 20


def test_what_does_not_fit_is_made_earlier_and_at_last_on_overtime():
    state, cost = decoded(two_items(carryover=False, capacity=25), [[1, 0, 1], [1, 0, 1]])
    assert lots(state) == [[10, 0, 10], [35, 0, 10]]
    assert cost == pytest.approx(140 + 15 + 10 + 100 * 25)


def test_the_last_setup_is_carried_through_periods_without_one():
    state, _ = decoded(two_items(), [[1, 0, 0], [1, 0, 0]], last=(1, NOBODY, NOBODY))
    assert state.now.cells["active"].T.tolist() == [[1, 0, 0], [1, 1, 1]]
    edits.change_setup(state, 0, 0, True, True)
    assert state.now.cells["active"].T.tolist() == [[1, 1, 1], [1, 0, 0]]


def test_parents_stay_ahead_when_the_order_changes():
    instance = two_items(
        items="ABC", demand=np.ones((3, 3)), bom=[[0, 0, 0], [0, 0, 0], [0, 1, 0]],
        holding_cost=[9, 2, 1], setup_cost=1, setup_time=0,
    )  # fmt: skip
    state, _ = decoded(instance, np.ones((3, 3)))
    edits.reorder(state, 1, 2, True)
    assert state.now.cells["served"][1].tolist() == [1, 2, 0]
    edits.reorder(state, 1, 1, False)
    assert state.now.cells["served"][1].tolist() == [0, 1, 2]

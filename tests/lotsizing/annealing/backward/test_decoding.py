"""The kernels run as plain Python here."""

import numpy as np
import pytest

from relaxfix import Plan, check
from relaxfix.lotsizing.annealing import edits
from relaxfix.lotsizing.annealing.backward import decoding, loop
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.changes import note_change
from relaxfix.lotsizing.annealing.params import AnnealParams
from tests.support import two_items

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # of the random stream


def decoded(instance, setups, lots=0):
    sizer, zeros = Backward(instance.plant, AnnealParams()), np.zeros(instance.demand.shape)
    state = sizer.new_state(0)
    state.now.cells[:] = sizer.pattern_of(Plan(zeros + lots, setups, zeros)).decoded.cells
    return state, loop.rebuild(state)


def lots(state):
    return state.now.cells["lot"][:, :-1].tolist()


def rivals():
    """Both want period 3, which has room for 15. A is the dearer one to hold."""
    return two_items(
        bom=None, demand=[[0, 0, 10], [0, 0, 10]], capacity=15, setup_time=0, carryover=False
    )


def test_lots_are_made_as_late_as_setups_allow():
    state, cost = decoded(two_items(carryover=False), [[1, 0, 1], [1, 1, 0]])
    assert lots(state) == [[10, 0, 10], [20, 25, 0]]
    assert cost == 2 * 40 + 2 * 30 + 20


def test_what_does_not_fit_is_made_earlier_and_at_last_on_overtime():
    state, cost = decoded(two_items(carryover=False, capacity=25), [[1, 0, 1], [1, 0, 1]])
    assert lots(state) == [[10, 0, 10], [35, 0, 10]]
    assert cost == pytest.approx(140 + 15 + 10 + 100 * 25)


def test_a_plan_keeps_its_own_share_of_a_shortage():
    plan = Plan([[0, 2, 8], [0, 3, 7]], [[0, 1, 1], [0, 1, 1]], np.zeros((2, 3)))
    state, cost = decoded(rivals(), plan.setup, plan.production)
    assert lots(state) == plan.production.tolist()
    assert cost == check(rivals(), plan).objective


def test_a_lot_that_pushes_in_makes_a_cheaper_rival_give_way():
    state, _ = decoded(rivals(), [[0, 1, 1], [0, 1, 1]], [[0, 2, 8], [0, 3, 7]])
    note_change(state, 0, 2, 3)
    decoding.decode(state, decoding.PUSH)
    assert lots(state) == [[0, 0, 10], [0, 5, 5]]


def test_a_rival_takes_the_room_that_a_lot_leaves():
    state, _ = decoded(rivals(), [[0, 1, 1], [0, 1, 1]], [[0, 2, 8], [0, 3, 7]])
    edits.change_setup(state, 2, 1, False, False)
    decoding.decode(state, decoding.AS_BEFORE)
    assert lots(state) == [[0, 0, 10], [0, 10, 0]]


def test_a_move_touches_only_its_item_and_the_components():
    bom = np.zeros((50, 50))
    bom[7, 3] = 1
    instance = two_items(
        items=range(50), demand=np.ones((50, 3)), bom=bom, holding_cost=1, setup_cost=1,
        setup_time=0, capacity=1000, carryover=False,
    )  # fmt: skip
    state, _ = decoded(instance, np.ones((50, 3)))
    place = Backward(instance.plant, AnnealParams()).position
    edits.change_setup(state, 2, place[3], False, False)
    decoding.decode(state, decoding.AS_BEFORE)
    touched = state.changes.items[: state.changes.counts["n_items"][0]]
    assert sorted(touched) == sorted(place[[3, 7]])

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing import edits
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.moves import CHANGE_LAST, EXCHANGE, FLIP
from relaxfix.lotsizing.annealing.params import AnnealParams
from tests.support import random_instance, two_items

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # of the random stream


def blank(instance):
    return Backward(instance.plant, AnnealParams()).new_state(0)


def test_the_last_setup_is_carried_through_periods_without_one():
    state = blank(two_items())
    state.now.cells["setup"][:, 0], state.now.cells["rank"][:, 0] = True, [0, 1]
    edits.settle_setups(state)
    assert state.now.cells["active"][:, :3].tolist() == [[1, 0, 0], [1, 1, 1]]
    edits.change_setup(state, 0, 0, True, True)
    assert state.now.cells["active"][:, :3].tolist() == [[1, 1, 1], [1, 0, 0]]


def test_the_run_before_a_dropped_last_one_becomes_the_last():
    state = blank(relaxfix.generate(items=4, periods=2, resources=1))
    for j in (2, 0, 3):
        edits.change_setup(state, 0, j, True, True)
    lasts = []
    for j in (3, 0, 2):
        lasts.append(state.now.slots["held"][1, 0])
        edits.change_setup(state, 0, j, False, False)
    assert lasts == [3, 0, 2]


@pytest.mark.parametrize("seed", range(12))
def test_the_ranks_alone_give_the_states_that_the_edits_have_left(seed):
    state, rng = (
        blank(random_instance(seed, (5, 3)).replace(carryover=True)),
        np.random.default_rng(seed),
    )
    edits.settle_setups(state)
    for t, j, kind in rng.integers([3, 5, 3], size=(150, 3)).tolist():
        edits.change_setup(state, t, j, kind != edits.DROP, kind == edits.MAKE_LAST)
        before = state.now.slots[["last", "held"]].tolist(), state.now.cells["active"].tolist()
        edits.settle_setups(state)
        assert (
            state.now.slots[["last", "held"]].tolist(),
            state.now.cells["active"].tolist(),
        ) == before


def test_a_move_that_does_not_suit_the_plant_is_not_drawn():
    assert {CHANGE_LAST, EXCHANGE} < set(blank(two_items()).kinds)
    assert CHANGE_LAST not in blank(two_items(carryover=False)).kinds
    one_period = relaxfix.generate(items=1, periods=1, resources=1).replace(carryover=False)
    assert set(blank(one_period).kinds) == {FLIP}

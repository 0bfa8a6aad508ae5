from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.setups import edits
from tests.support import two_items


def test_the_last_setup_is_carried_through_periods_without_one():
    state = Backward(two_items(), AnnealParams()).new_state(0)
    state.now.cells["setup"][:, 0], state.now.slots["last"][0] = True, 1
    edits.settle_setups(state)
    assert state.now.cells["active"][:, :3].tolist() == [[1, 0, 0], [1, 1, 1]]
    edits.change_setup(state, 0, 0, True, True)
    assert state.now.cells["active"][:, :3].tolist() == [[1, 1, 1], [1, 0, 0]]

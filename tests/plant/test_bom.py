import numpy as np
import pytest
from scipy import sparse

from relaxfix.plant.bom import CycleError, explode, levels, roll_up


@pytest.mark.parametrize("width", [1, 3, 30])
@pytest.mark.parametrize("shape", [(), (5,)])
def test_totals_solve_the_linear_system_on_narrow_and_wide_levels(width, shape):
    rng = np.random.default_rng(width)
    level = rng.permutation(np.repeat(np.arange(4), width))
    may_go_into = level[:, None] > level
    bom = rng.uniform(0.5, 2, may_go_into.shape) * may_go_into
    bom *= rng.random(bom.shape) < 0.7
    own, system = rng.random((len(level), *shape)), np.eye(len(level)) - bom
    assert explode(sparse.csr_array(bom), own) == pytest.approx(np.linalg.solve(system, own))
    assert roll_up(sparse.csr_array(bom), own) == pytest.approx(np.linalg.solve(system.T, own))


def test_a_cycle_is_named_from_each_component_to_its_parent():
    bom = np.zeros((4, 4))
    bom[[1, 2, 3, 1], [2, 3, 1, 0]] = 1
    with pytest.raises(CycleError) as caught:
        levels(sparse.csr_array(bom))
    cycle = caught.value.cycle
    assert sorted(cycle) == [1, 2, 3]
    assert bom[cycle, np.roll(cycle, -1)].all()

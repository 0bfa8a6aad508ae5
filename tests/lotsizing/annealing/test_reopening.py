import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.reopening import reopened


@pytest.mark.parametrize("busy", [1, 3, 8, 12])
def test_a_block_is_a_few_periods_or_a_resource_within_what_is_annealed(busy):
    instance = relaxfix.generate(items=6, periods=12, resources=2)
    sizer, rng = Backward(instance.plant, AnnealParams()), np.random.default_rng(0)
    closed, visits = sizer.start(), np.zeros((12, 6))
    closed.setups[:] = False
    for _ in range(100):
        child, (first, end) = reopened(closed, sizer, busy, rng)
        periods, items = (np.flatnonzero(child.setups.any(axis=axis)) for axis in (1, 0))
        assert child.setups.sum() == len(periods) * len(items)
        assert 0 <= first <= periods[0] <= periods[-1] < end <= busy
        if len(items) == 6:
            assert len(periods) == periods[-1] - periods[0] + 1 <= 4
        else:
            assert sorted(sizer.order[items]) in ([0, 1, 2], [3, 4, 5])
        visits += child.setups
    assert visits[:busy].all()
    assert not closed.setups.any()

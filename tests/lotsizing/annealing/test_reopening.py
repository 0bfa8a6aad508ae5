from types import SimpleNamespace

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing import reopening
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.reopening import Relief, reopened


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


@pytest.mark.parametrize(
    ("costs", "size", "best", "runs"),
    [
        ([99.9, 120, 99.8, 50], 13.4, 99.8, 3),  # a patience of three, and no gain that counts
        ([120, 120, 90, 120, 120, 120, 50], 13.4, 90, 6),  # a gain starts the count anew
        ([120, 50], 1000, 100, 1),  # even the largest plant gets one
        ([90, 5, 4], 1, 5, 2),  # no longer deep
    ],
)
def test_relief_ends_when_it_no_longer_pays(monkeypatch, costs, size, best, runs):
    monkeypatch.setattr(reopening, "is_deep", lambda pattern, _: pattern.cost > 10)
    relief, left = Relief(SimpleNamespace(over=False), size), list(costs)
    relief.offer(SimpleNamespace(cost=100))
    assert relief.work(None, lambda *_: SimpleNamespace(cost=left.pop(0))).cost == best
    assert len(costs) - len(left) == runs

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.splicing import seams, splice_range, varied


@pytest.mark.parametrize(
    ("first", "end", "expected"),
    [
        (0, 10, [(5, 15)]),
        (22, 24, [(17, 24)]),
        (6, 9, [(1, 14)]),
        (2, 18, [(0, 7), (13, 23)]),
    ],
)
def test_only_the_periods_around_a_cut_are_annealed(first, end, expected):
    assert seams(first, end, 24) == expected


def test_a_range_takes_some_of_the_donors_differences_but_not_all():
    sizer = Backward(relaxfix.generate(items=3, periods=12).plant, AnnealParams())
    host, donor, rng = sizer.start(), sizer.start(), np.random.default_rng(0)
    donor.setups[[2, 9], 0] = False
    ranges = [splice_range(host, donor, rng) for _ in range(200)]
    assert all(0 <= first <= end <= 12 for first, end in ranges)
    taken = [(first <= 2 < end) + (first <= 9 < end) for first, end in ranges]
    assert taken.count(1) > 180  # five tries, of which each has more than even odds


def test_reheats_vary_around_their_schedule_and_the_hotter_ones_last_longer():
    reheat, rng = Schedule(hot=0.2, cold=0.05, moves=100), np.random.default_rng(0)
    drawn = [varied(reheat, rng) for _ in range(400)]
    hot = np.array([each.hot for each in drawn])
    assert hot.min() < 0.13 and hot.max() > 0.27
    assert hot.mean() == pytest.approx(0.2, abs=0.01)
    assert all(each.moves == round(500 * each.hot) and each.cold == 0.05 for each in drawn)

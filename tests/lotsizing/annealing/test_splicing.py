import pytest

from relaxfix.lotsizing.annealing.splicing import seams


@pytest.mark.parametrize(
    ("first", "end", "expected"),
    [
        (0, 10, [(6, 14)]),
        (22, 24, [(18, 24)]),
        (6, 9, [(2, 13)]),
        (2, 18, [(0, 6), (14, 22)]),
    ],
)
def test_only_the_periods_around_a_cut_are_annealed(first, end, expected):
    assert seams(first, end, 24, seam=4) == expected

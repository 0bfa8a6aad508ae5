import pytest

from relaxfix.formats.planner.calendar.ordering import in_time_order


@pytest.mark.parametrize(
    ("runs", "order"),
    [
        (["W1 W10 W2"], "W1 W2 W10"),
        (["W52 W1", "W51 W52"], "W51 W52 W1"),
        (["2027-02 2026-12"], "2026-12 2027-02"),
        (["Feb-2027", "Dec-2026"], "Dec-2026 Feb-2027"),
        (["early mid", "mid late"], "early mid late"),
        (["early late", "mid late"], None),
    ],
)
def test_the_order_of_periods(runs, order):
    assert in_time_order(run.split() for run in runs) == (order and order.split())

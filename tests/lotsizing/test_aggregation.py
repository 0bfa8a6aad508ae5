import numpy as np
import pytest

from relaxfix import InputError, Instance
from relaxfix.lotsizing.aggregation import aggregate


def numbered(count):
    n = np.arange(1.0, count + 1)
    return Instance(
        demand=np.column_stack([n, 10 * n]), capacity=99, holding_cost=n, setup_cost=100 * n,
        unit_time=n / 10, setup_time=2 * n,
    )  # fmt: skip


def test_ten_items_worked_by_hand():
    merged = aggregate(numbered(10))
    assert merged.demand.tolist() == [[10, 100], [26, 260], [9, 90], [10, 100]]
    assert merged.setup_cost[:, 0].tolist() == [1000, 2600, 900, 1000]
    assert merged.setup_time.tolist() == [[20, 52, 18, 20]]
    assert merged.holding_cost[:, 0].tolist() == [2.5, 6.5, 9, 10]
    assert merged.unit_time[0] == pytest.approx([0.25, 0.65, 0.9, 1])
    assert merged.capacity.tolist() == [[99, 99]]


def test_twenty_and_thirty_items():
    assert aggregate(numbered(20)).demand[:, 0].tolist() == [36, 100, 17, 18, 19, 20]
    assert aggregate(numbered(30)).demand[:, 0].tolist() == [55, 155, 66, 75, 27, 28, 29, 30]


def test_other_sizes_are_refused():
    with pytest.raises(InputError, match="10, 20 or 30"):
        aggregate(numbered(6))

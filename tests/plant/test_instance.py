import dataclasses

import numpy as np
import pytest
from scipy import sparse

import relaxfix
from relaxfix import InputError
from tests.support import two_items


def test_an_instance_is_frozen_and_owns_its_arrays():
    demand = np.ones((2, 3))
    instance = two_items(demand=demand)
    demand[0, 0] = 9
    assert instance.demand[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.demand[0, 0] = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.carryover = False


def test_equality_sees_data_and_names_but_not_the_title():
    assert two_items(name="x") == two_items(name="y")
    assert two_items() != two_items(bom=[[0, 0], [3, 0]])
    assert two_items() != two_items(items=["A", "C"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [[1, -2, 3], [0, 0, 0]]}, "demand of item A, period Feb is -2"),
        ({"capacity": np.nan}, "capacity of resource Mill, period Jan is nan"),
        ({"holding_cost": [1, 2, 3]}, "holding_cost: expected items × periods"),
        ({"bom": [[0, 1], [1, 0]]}, "A → B → A"),
        ({"lead_time": [0, 0.5]}, "whole number"),
        ({"items": ["A", "A"]}, "used twice"),
        ({"initial_setup": [1, 1]}, "Mill cannot start set up for both A and B"),
    ],
)
def test_wrong_data_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        two_items(**changes)


def chain(length, quantity):
    return relaxfix.Instance(
        demand=np.eye(length, 1), bom=quantity * sparse.eye_array(length, k=-1), capacity=1e4,
        holding_cost=1, setup_cost=1,
    )  # fmt: skip


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("quantity", "item"), [(2, 120), (0.5, 1881)])
def test_quantities_that_multiply_out_of_range_are_refused(quantity, item):
    # 2¹²⁰ − 1 is the first sum of powers of two above 10³⁶.
    with pytest.raises(InputError, match=f"multiply past the limit at item {item}, .*1e\\+36"):
        chain(2000, quantity)


def test_depth_alone_is_no_limit():
    assert relaxfix.solve(chain(2000, 1), "lot-for-lot").objective == 2000

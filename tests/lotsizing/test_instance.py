import dataclasses

import numpy as np
import pytest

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

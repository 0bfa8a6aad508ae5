import math

from relaxfix.lotsizing.feasibility import obstacles
from tests.support import enumerated, random_instance, two_items


def test_a_shortage_is_told_by_resource_period_and_amount():
    (reason,) = obstacles(two_items(capacity=30, overtime_limit=1))
    assert reason.startswith("resource Mill is short by 4 by period Jan")


def test_a_lead_time_needs_initial_stock():
    assert "item B is short by 20 before period Jan" in obstacles(two_items(lead_time=[0, 1]))[0]


def test_no_instance_with_a_plan_is_called_impossible():
    blocked = [seed for seed in range(60) if obstacles(random_instance(seed))]
    assert blocked
    assert all(enumerated(seed) == math.inf for seed in blocked)

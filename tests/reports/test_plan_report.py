import numpy as np
import pytest

from relaxfix import Instance, Plan
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.plant.instance import Reading
from relaxfix.reports.plan_report import PlanReport
from tests.reports.shop import PLAN, REPORT, SHOP
from tests.support import random_plant


def test_what_needs_attention():
    assert [concern[:4] for concern in REPORT.concerns] == [
        ("late order", "007", "W2", 3),
        ("overtime", "<u>Mill", "W2", 7),
        *(("below safety stock", "Seal", week, 3) for week in SHOP.periods),
    ]


def test_the_saving_against_lot_for_lot():
    # Seven setups of 50, two orders of seals at 5, and their safety stock of 3 for three weeks.
    assert REPORT.saving.baseline == 350 + 2 * 5 + 9
    assert REPORT.saving.amount == pytest.approx(369 - REPORT.evaluation.objective)


def test_no_saving_is_claimed_against_a_plan_that_is_not_valid():
    early = SHOP.replace(initial_stock=0)
    assert PlanReport(early, PLAN).saving[:2] == (None, None)


@pytest.mark.parametrize(
    ("overtime", "saving", "remark"),
    [
        ({"overtime_limit": 0, "overtime_cost": 7}, None, "does not keep the plant's limits"),
        ({}, None, "overtime at the default price"),
        ({"overtime_cost": 7}, 50 * 7 - 50, "pays 350.00 more for overtime"),
    ],
)
def test_a_saving_counts_only_overtime_that_the_plant_allows_and_prices(overtime, saving, remark):
    plant = Instance(demand=[[20, 150]], capacity=100, holding_cost=1, setup_cost=5, **overtime)
    report = PlanReport(plant, Plan([[70, 100]], [[1, 1]], [[0, 0]]))
    assert (report.saving.amount, remark in report.saving.remark) == (saving, True)


def test_minutes_are_shown_as_hours():
    report = PlanReport(SHOP.replace(reading=Reading((), "minutes")), PLAN)
    assert (report.time_name, report.hours(90), report.notes) == ("hours", 1.5, [])


def test_the_mrp_view_of_a_bought_part():
    assert {name: REPORT.mrp[name][3].tolist() for name in REPORT.mrp_rows(3)} == {
        "requirements": [20, 40, 0, 0],
        "receipts": [0, 15, 0, 0],
        "lots": [0, 20, 0, 0],
        "projected stock": [5, 0, 0, 0],
        "safety stock": [0, 3, 3, 3],
    }


@pytest.mark.parametrize("seed", range(40))
def test_the_mrp_view_balances(seed):
    plant = random_plant(seed, (4, 5))
    report = PlanReport(plant, lot_for_lot(plant.plant))
    rows = report.mrp
    flow = np.cumsum(rows["lots"] + rows["receipts"] - rows["requirements"], axis=1)
    expected = plant.initial_stock[:, None] + flow
    valid = ~np.isin(plant.items, [violation.item for violation in report.evaluation.violations])
    assert (rows["projected stock"] - rows["backlog"])[valid] == pytest.approx(expected[valid])

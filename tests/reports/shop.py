"""A plan that is small enough to work out by hand, with names that are markup and formulas."""

import relaxfix
from relaxfix.lotsizing.lateness import late_orders
from relaxfix.reports.plan_report import PlanReport

PUMP, VALVE, BODY, SEAL = ITEMS = "=1+1", "007", "</script><b>", "Seal"
SHOP = relaxfix.Instance(
    name="<i>shop",
    items=ITEMS,
    periods=["W1", "W2", "W3"],
    resources=["<u>Mill"],
    descriptions={PUMP: "Öl pump, large", VALVE: "<img src=x onerror=alert(1)>"},
    demand=[[10, 10, 10], [0, 8, 0], [0, 0, 0], [0, 0, 0]],
    bom=[[0, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0], [2, 0, 0, 0]],
    unit_time=[1, 1, 0.5, 0],
    setup_time=[2, 3, 4, 0],
    capacity=[[40, 35, 40]],
    overtime_cost=2,
    holding_cost=1,
    setup_cost=[50, 50, 50, 5],
    lead_time=[0, 0, 0, 1],
    initial_stock=[0, 0, 0, 25],
    receipts=[[0] * 3, [0] * 3, [0] * 3, [0, 15, 0]],
    safety_stock=[0, 0, 0, 3],
    backlog_cost=[None, 4, None, None],
)
PLAN = relaxfix.Plan(
    production=[[10, 20, 0], [0, 5, 3], [10, 20, 0], [20, 0, 0]],
    setup=[[1, 0, 0], [0, 1, 0], [1, 1, 0], [1, 0, 0]],
    carryover=[[0, 1, 0], [0, 0, 1], [0, 0, 0], [0, 0, 0]],
)
REPORT = PlanReport(SHOP, PLAN, {"status": "feasible"}, late_orders(SHOP, PLAN))

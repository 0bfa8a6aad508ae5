"""A plan as one page that works offline. Its script draws long lists piece by piece."""

from typing import Any

import numpy as np

from relaxfix.formats.text import encodable
from relaxfix.reports.orders import orders, purchases
from relaxfix.reports.pages import page
from relaxfix.reports.plan_report import ATTENTION, PlanReport, money


def plan_page(report: PlanReport) -> str:
    counts = {kind: sum(c.kind == kind for c in report.concerns) for kind in ATTENTION}
    values = {"report": report, "counts": counts, "money": money, "data": _data(report)}
    return encodable(page("plan.html", title=report.instance.name, **values))


def _short(value: Any) -> Any:
    """To nine digits, and whole numbers without a point: this halves the page."""
    if isinstance(value, np.ndarray):
        return _short(value.tolist())
    if isinstance(value, list | tuple):
        return [_short(each) for each in value]
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(f"{value:.9g}")
    return value


def _data(report: PlanReport) -> dict[str, Any]:
    instance, hours = report.instance, report.hours
    listed = [
        order._replace(time=hours(order.time), setup_time=hours(order.setup_time))
        for order in orders(instance, report.plan)
    ]
    bought = [(*order, report.period(order.arrival)) for order in purchases(instance, report.plan)]
    return {
        "items": instance.items,
        "descriptions": [instance.descriptions.get(item, "") for item in instance.items],
        "periods": instance.periods,
        "resources": instance.resources,
        "timeName": report.time_name,
        "load": _short(hours(report.evaluation.load)),
        "capacity": _short(hours(instance.capacity)),
        "overloaded": report.evaluation.overloaded.astype(int).tolist(),
        "orders": _short(listed),
        "purchases": _short(bought),
        "concerns": _short(report.concerns),
        "changes": _short([list(vars(change).values()) for change in report.changes or ()]),
        "leadTimes": instance.lead_time.tolist(),
        "initialStock": _short(instance.initial_stock),
        "mrp": [
            [[name, _short(report.mrp[name][j])] for name in report.mrp_rows(j)]
            for j in range(instance.n_items)
        ],
    }

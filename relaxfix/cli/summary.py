"""Instances and plans, as the terminal shows them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len

from relaxfix.cli.terminal import alert, console, say, show_table
from relaxfix.formats.text import counted
from relaxfix.lotsizing.analysis.requirements import net_demand
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.replanning import KINDS, Change
from relaxfix.plant.checker import Evaluation
from relaxfix.plant.instance import Instance
from relaxfix.reports.orders import lots_of
from relaxfix.reports.plan_report import PlanReport, amount, money, size_of

# What is shown must fit on a screen. The files of --out have everything.
MOST_RESOURCES = 6
MOST_ITEMS = 12
MOST_ORDERS = 5
WIDEST = 132


def show_instance(instance: Instance) -> None:
    say(f"{instance.name}: {size_of(instance)}")
    say(f"Periods: {instance.periods[0]} to {instance.periods[-1]}")
    levels = counted(instance.level.max() + 1, "level")
    say(f"Bill of materials: {levels}, {counted(instance.bom.nnz, 'row')}")
    say(f"Total demand: {amount(instance.demand.sum())}")
    costs = (instance.holding_cost, instance.setup_cost, instance.overtime_cost)
    features = {
        "carry-over": instance.carryover,
        "setup times": instance.setup_time.any(),
        "initial stock": instance.initial_stock.any(),
        "final stock": instance.final_stock.any(),
        "lead times": instance.lead_time.any(),
        "a setup state at the start": instance.initial_setup.any(),
        "overtime limits": np.isfinite(instance.overtime_limit).any(),
        "costs that vary by period": any(np.ptp(cost, axis=1).any() for cost in costs),
        **{rule.name: True for rule in instance.rules},
    }
    say(f"Has: {', '.join(name for name, present in features.items() if present) or 'no extras'}\n")
    lots = net_demand(instance.plant)
    load = (instance.unit_time @ lots).sum(axis=1)
    with_setups = load + (instance.setup_time @ (lots > 0)).sum(axis=1)
    total = instance.capacity.sum(axis=1)
    rows = [
        [
            name,
            str(items.sum()),
            amount(whole / instance.n_periods),
            _share(bare, whole),
            _share(full, whole),
        ]
        for name, items, whole, bare, full in zip(
            instance.resources, instance.runs_on, total, load, with_setups
        )
    ]
    header = ["resource", "items", "mean capacity", "use without setups", "use with lot-for-lot"]
    _show_fullest(header, rows, load / np.where(total > 0, total, np.inf), 2 * MOST_RESOURCES)


def _show_fullest(header: list[str], rows: list[list[str]], use: np.ndarray, most: int) -> None:
    if len(rows) > most:
        say(f"The {most} fullest of {len(rows):,} resources")
        rows = [rows[m] for m in np.argsort(-use, kind="stable")[:most]]
    show_table(header, rows)


def show_costs(evaluation: Evaluation) -> None:
    total = evaluation.objective
    costs = {name: cost.sum() for name, cost in evaluation.costs.items()} | {"total": total}
    rows = ([name, money(cost), _share(cost, total)] for name, cost in costs.items())
    show_table(["cost", "amount", "share"], rows)


def show_plan(report: PlanReport) -> None:
    show_costs(report.evaluation)
    _show_resources(report)
    has_lists = bool(report.late or report.changes)
    if report.instance.n_items <= MOST_ITEMS // (1 + has_lists):
        _show_lots(report)
    else:
        say("--out PLAN.xlsx or PLAN.html has the orders, and each item's lots and stock.")
    show_late(report.late)
    show_changes(report.changes)


def _show_resources(report: PlanReport) -> None:
    instance, plan, evaluation, rows = report.instance, report.plan, report.evaluation, []
    for m, name in enumerate(instance.resources):
        load, capacity, items = evaluation.load[m], instance.capacity[m], instance.runs_on[m]
        peak = (load / np.where(capacity > 0, capacity, np.inf)).max()
        counts = (str(int(table[items].sum())) for table in (plan.setup, plan.carryover))
        overtime = amount(evaluation.overtime[m][evaluation.overloaded[m]].sum())
        rows.append([name, _share(load.sum(), capacity.sum()), f"{peak:.0%}", *counts, overtime])
    use = evaluation.load.sum(axis=1) / np.maximum(instance.capacity.sum(axis=1), 1e-300)
    header = ["resource", "use", "peak", "setups", "carry-overs", "overtime"]
    _show_fullest(header, rows, use + evaluation.overloaded.any(axis=1), MOST_RESOURCES)


def _show_lots(report: PlanReport) -> None:
    instance, plan = report.instance, report.plan
    rows = [["item", *instance.periods]] + [
        [item, *(">" * int(w) + (amount(x) if x else ".") for x, w in zip(lots, links))]
        for item, lots, links in zip(instance.items, lots_of(instance, plan), plan.carryover)
    ]
    ends = np.cumsum([max(map(cell_len, column)) + 2 for column in zip(*rows)])
    count = max(int((ends <= min(console().width, WIDEST)).sum()) - 1, 1)
    part = f" in the first {count} of {instance.n_periods} periods" * (count < instance.n_periods)
    say(f"Lot sizes{part} (> marks a setup carried over)")
    show_table(rows[0][: count + 1], (row[: count + 1] for row in rows[1:]))


def show_late(orders: Sequence[LateOrder], most: int = MOST_ORDERS) -> None:
    if orders:
        say("Late orders")
        rows = [
            [o.item, o.period, amount(o.ordered), amount(o.quantity)]
            + (
                ["not in this plan", "-"]
                if o.complete is None
                else [o.complete, str(o.periods_late)]
            )
            for o in orders
        ]
        _show_some(["item", "due", "ordered", "late", "complete in", "periods late"], rows, most)


def show_changes(changes: Sequence[Change] | None) -> None:
    def order(period: str | None, quantity: float | None) -> str:
        return "-" if quantity is None else f"{amount(quantity)} in {period}"

    if changes is not None:
        counts = Counter[str](change.kind for change in changes)
        say("Orders against the start plan: " + ", ".join(f"{counts[k]} {k}" for k in KINDS))
        rows = [
            [c.item, c.kind, order(c.old_period, c.old_quantity), order(c.period, c.quantity)]
            for c in changes
        ]
        _show_some(["item", "change", "was", "is"], rows, MOST_ORDERS)


def _show_some(header: list[str], rows: list[list[str]], most: int) -> None:
    if rows:
        show_table(header, rows[:most])
    if len(rows) > most:
        say(f"... and {len(rows) - most:,} more; solve --out PLAN.xlsx lists them all.")


def warn_of_lateness(orders: Sequence[LateOrder]) -> None:
    if orders:
        never = sum(order.complete is None for order in orders)
        unmet = f", and {never:,} of them not complete within the horizon" if never else ""
        alert(
            "warning",
            f"{counted(len(orders), 'order')} {'is' if len(orders) == 1 else 'are'} late{unmet}",
        )


def warn_of_overtime(instance: Instance, evaluation: Evaluation) -> None:
    if slots := np.argwhere(evaluation.overloaded).tolist():
        where = [
            f"{amount(evaluation.overtime[m, t])} on {instance.resources[m]} "
            f"in period {instance.periods[t]}"
            for m, t in slots[:5]
        ]
        more = f", and in {len(slots) - 5} more places" if len(slots) > 5 else ""
        cost = money(evaluation.overtime_cost)
        alert("warning", f"the plan uses overtime that costs {cost}: {'; '.join(where)}{more}")


def _share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole > 0 else "-"

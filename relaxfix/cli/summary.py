"""Instances and plans, as the terminal shows them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from relaxfix.cli.terminal import alert, say, show_table
from relaxfix.lotsizing.checker import Evaluation
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.replanning import KINDS, Change
from relaxfix.lotsizing.requirements import net_demand
from relaxfix.lotsizing.rules.catalogue import rules_of

MOST_LOTS = 2_500  # a larger table of lots belongs in a file
MOST_ORDERS = 30


def amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 else f"{value + 0:.2g}"


def money(value: float) -> str:
    """In cents, unless those would hide it."""
    return f"{value:,.2f}" if abs(value) >= 1 or value == round(value, 2) else f"{value:.4g}"


def size_of(instance: Instance) -> str:
    sizes = {
        "item": instance.n_items,
        "period": instance.n_periods,
        "resource": instance.n_resources,
    }
    return " × ".join(f"{count} {word}{'s' * (count != 1)}" for word, count in sizes.items())


def show_instance(instance: Instance) -> None:
    say(f"{instance.name}: {size_of(instance)}")
    say(f"Periods: {instance.periods[0]} to {instance.periods[-1]}")
    say(f"Bill of materials: {instance.level.max() + 1} level(s), {instance.bom.nnz} rows")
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
        **{rule.name: True for rule in rules_of(instance)},
    }
    say(f"Has: {', '.join(name for name, present in features.items() if present) or 'no extras'}\n")
    lots = net_demand(instance)
    load = (instance.unit_time @ lots).sum(axis=1)
    with_setups = load + (instance.setup_time @ (lots > 0)).sum(axis=1)
    show_table(
        ["resource", "items", "mean capacity", "use without setups", "use with lot-for-lot"],
        (
            [
                name,
                str(items.sum()),
                amount(row.mean()),
                _share(bare, row.sum()),
                _share(full, row.sum()),
            ]
            for name, items, row, bare, full in zip(
                instance.resources, instance.runs_on, instance.capacity, load, with_setups
            )
        ),
    )


def show_costs(result: Evaluation) -> None:
    costs = {name: cost.sum() for name, cost in result.costs.items()} | {"total": result.objective}
    rows = ([k, money(cost), _share(cost, result.objective)] for k, cost in costs.items())
    show_table(["cost", "amount", "share"], rows)


def show_plan(instance: Instance, plan: Plan, result: Evaluation) -> None:
    show_costs(result)
    rows = []
    for m, name in enumerate(instance.resources):
        load, capacity, items = result.load[m], instance.capacity[m], instance.runs_on[m]
        peak = (load / np.where(capacity > 0, capacity, np.inf)).max()
        counts = (str(int(table[items].sum())) for table in (plan.setup, plan.carryover))
        overtime = amount(result.overtime[m][result.overloaded[m]].sum())
        rows.append([name, _share(load.sum(), capacity.sum()), f"{peak:.0%}", *counts, overtime])
    show_table(["resource", "use", "peak", "setups", "carry-overs", "overtime"], rows)
    if plan.production.size > MOST_LOTS:
        say("The lot sizes are too many to show; --out PLAN.xlsx writes them.")
        return
    shown = plan.production * (plan.production > magnitudes(instance).quantity_tolerance)
    say("Lot sizes (> marks a setup carried over from the period before)")
    show_table(
        ["item", *instance.periods],
        (
            [
                item,
                *(">" * int(w) + (amount(x) if x else ".") for x, w in zip(lots, links)),
            ]
            for item, lots, links in zip(instance.items, shown, plan.carryover)
        ),
    )


def show_late(orders: Sequence[LateOrder]) -> None:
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
        _show_some(["item", "due", "ordered", "late", "complete in", "periods late"], rows)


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
        _show_some(["item", "change", "was", "is"], rows)


def _show_some(header: list[str], rows: list[list[str]]) -> None:
    if rows:
        show_table(header, rows[:MOST_ORDERS])
    if len(rows) > MOST_ORDERS:
        say(f"... and {len(rows) - MOST_ORDERS:,} more; solve --out PLAN.xlsx lists them all.\n")


def warn_of_lateness(orders: Sequence[LateOrder]) -> None:
    if orders:
        never = sum(order.complete is None for order in orders)
        unmet = f", and {never:,} of them not complete within the horizon" if never else ""
        alert("warning", f"{len(orders):,} order(s) are late{unmet}")


def warn_of_overtime(instance: Instance, result: Evaluation) -> None:
    if slots := np.argwhere(result.overloaded).tolist():
        where = [
            f"{amount(result.overtime[m, t])} on {instance.resources[m]} "
            f"in period {instance.periods[t]}"
            for m, t in slots[:5]
        ]
        more = f", and in {len(slots) - 5} more places" if len(slots) > 5 else ""
        cost = money(result.overtime_cost)
        alert("warning", f"the plan uses overtime that costs {cost}: {'; '.join(where)}{more}")


def _share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole > 0 else "-"

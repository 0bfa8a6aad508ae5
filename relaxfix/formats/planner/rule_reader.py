"""The plant rules in the planner's tables, as arguments of `Instance`."""

from fractions import Fraction
from typing import Any

import numpy as np

from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.frame import Frame
from relaxfix.formats.planner.layout import MEASURES, NO_LIMIT, ORDERS, RULE_COLUMNS
from relaxfix.formats.planner.measures import Measures
from relaxfix.formats.planner.record import Record
from relaxfix.formats.text import counted, shown
from relaxfix.lotsizing.instance import UNRULED


def plant_rules(frame: Frame, measures: Measures) -> dict[str, Any]:
    rules: dict[str, Any] = _columns(frame, measures)
    rules |= {name: _orders(frame, measures, name) for name in ORDERS}
    if frame.export.settings.whole_units:  # the least whole multiple: 5 for 2.5
        steps, at = np.unique(rules["lot_multiple"], return_inverse=True)
        whole = [Fraction(step).limit_denominator(10**6).numerator or 1 for step in steps]
        rules["lot_multiple"] = np.array(whole)[at].reshape(rules["lot_multiple"].shape)
    return rules | {"families": _families(frame, measures)}


def _columns(frame: Frame, measures: Measures) -> dict[str, np.ndarray]:
    """From `items` for all periods, and from `costs` for one."""
    rules = {column.key: np.full(frame.shape, UNRULED[column.key]) for column in RULE_COLUMNS}

    def read(name: str, table: Table, r: int, j: int, t: int | slice) -> None:
        for key, header, _ in (column for column in RULE_COLUMNS if column.header in table.columns):
            measured = measures.money if MEASURES[header] == "money" else measures.quantity
            if name_of(table.cell(r, header)).casefold() in NO_LIMIT:
                rules[key][j, t] = UNRULED[key]
            elif np.min(value := measured(name, r, header, j, -1.0)) >= 0:
                rules[key][j, t] = np.broadcast_to(value, len(frame.periods))[t]
        if np.any((rules["min_lot"][j, t] > (most := rules["max_lot"][j, t])) & (most > 0)):
            table.fault(r, "min lot", "is above the max lot")

    for j, (table, r) in enumerate(frame.export.rows("items")):
        read("items", table, r, j, slice(None))
    _mind_the_zeros(frame.record, rules)
    for row in frame.dated_rows("costs"):
        read("costs", *row)
    return rules


def _mind_the_zeros(record: Record, rules: dict[str, np.ndarray]) -> None:
    """Systems export 0 for a field that nobody has filled in."""
    if count := (unlimited := rules["max_lot"] == 0)[:, :1].sum():
        rules["max_lot"][unlimited] = np.inf
        record.note(f"A max lot of 0 is taken as no limit, for {counted(count, 'item')}")
    if count := (rules["backlog_cost"][:, :1] == 0).sum():
        record.note(
            f"A backlog cost of 0 lets {counted(count, 'item')} be late for free; "
            "an empty cell forbids it"
        )


def _orders(frame: Frame, measures: Measures, name: str) -> np.ndarray:
    """Several orders for one item and period add up."""
    amounts = np.full(frame.shape, np.nan)
    for table, r, j, t in frame.dated_rows(name, overdue=name == "receipts"):
        amount = measures.quantity(name, r, "quantity", j, None)
        if not np.isnan(amounts[j, t]):
            frame.record.rows("Summed with an earlier row", table, [r])
            amount += amounts[j, t]
        amounts[j, t] = amount
    return amounts


def _families(frame: Frame, measures: Measures) -> list[dict[str, Any]]:
    """A row gives a member, the cost, the time on a resource, or several of these."""
    names, members, first_rows = list(frame.items), _members_in_items(frame), dict[str, int]()
    costs: dict[str, float] = {}
    times: dict[tuple[str, int], float] = {}
    for table, r in frame.export.rows("families"):
        if (family := table.name(r, "family")) is None:
            continue
        first_rows.setdefault(family, r)
        own = members.setdefault(family, [])
        if name_of(table.cell(r, "item")):
            own += [j for j in [frame.items.at(table, r, "item")] if j is not None]
        cost = float(measures.money("families", r, "setup cost", None, -1.0))
        time = measures.time("families", r, "setup time", -1.0)
        _same_as_above(table, r, "setup cost", cost, costs, family)
        if name_of(table.cell(r, "resource")):
            m = frame.resources.at(table, r, "resource")
            _same_as_above(table, r, "setup time", time, times, (family, m))
        elif time > 0:
            table.fault(r, "setup time", "needs the resource that it is spent on")
    for family in [family for family in first_rows if not members[family]]:
        cause = f"no item is in the family {shown(family)}; name it in the column family of items"
        frame.export.tables["families"].fault(first_rows[family], "family", cause)
    if unlisted := [family for family in members if family not in first_rows]:
        frame.record.note("These have no row in a table 'families', so no setup", *unlisted)
    return [
        {
            "name": family,
            "items": [names[j] for j in members[family]],
            "setup_cost": costs.get(family, 0.0),
            "setup_time": [times.get((family, m), 0.0) for m in frame.resources.values()],
        }
        for family in first_rows
    ]


def _members_in_items(frame: Frame) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    for table, r in (
        frame.export.rows("items") if "family" in frame.export.tables["items"].columns else ()
    ):
        j = frame.items.get(name_of(table.cell(r, "item")))
        if (family := name_of(table.cell(r, "family"))) and j is not None:
            members.setdefault(family, []).append(j)
    return members


def _same_as_above(
    table: Table, r: int, column: str, value: float, known: dict[Any, float], key: Any
) -> None:
    if value >= 0 and known.setdefault(key, value) != value:
        table.fault(r, column, f"is {known[key]:g} in a row above; a family has one {column}")

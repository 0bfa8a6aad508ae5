"""The plant rules in the planner's tables, as arguments of `Instance`."""

import logging
from fractions import Fraction
from typing import Any

import numpy as np

from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.frame import Frame
from relaxfix.formats.planner.layout import NO_LIMIT, ORDERS, RULE_COLUMNS
from relaxfix.formats.text import shown
from relaxfix.lotsizing.instance import UNRULED

log = logging.getLogger(__name__)


def plant_rules(frame: Frame, whole_units: bool) -> dict[str, Any]:
    rules: dict[str, Any] = _columns(frame) | {name: _orders(frame, name) for name in ORDERS}
    if whole_units:  # the least whole number that is a multiple too: 5 for 2.5
        steps, at = np.unique(rules["lot_multiple"], return_inverse=True)
        whole = [Fraction(step).limit_denominator(10**6).numerator or 1 for step in steps]
        rules["lot_multiple"] = np.array(whole)[at].reshape(rules["lot_multiple"].shape)
    return rules | {"families": _families(frame)}


def _columns(frame: Frame) -> dict[str, np.ndarray]:
    """From `items` for all periods, and from `costs` for one."""
    shape = len(frame.items), len(frame.periods)
    rules = {column.key: np.full(shape, UNRULED[column.key]) for column in RULE_COLUMNS}
    for name in ("items", "costs"):
        present = frame.tables[name].columns if name in frame.tables else {}
        columns = [column for column in RULE_COLUMNS if column.header in present]
        for table, r in frame.rows(name) if columns else ():
            j = table.lookup(r, "item", frame.items, "item")
            t = frame.period(table, r, "period") if name == "costs" else slice(None)
            if j is None or t is None:
                continue
            for key, header, _ in columns:
                if (word := name_of(table.cell(r, header)).casefold()) in NO_LIMIT:
                    rules[key][j, t] = UNRULED[key]
                elif word and (value := table.number(r, header, -1.0)) >= 0:
                    rules[key][j, t] = value
            if np.any((rules["min_lot"][j, t] > (most := rules["max_lot"][j, t])) & (most > 0)):
                table.fault(r, "min lot", "is above the max lot")
        if name == "items" and columns:
            _mind_the_zeros(frame.tables[name], rules)
    return rules


def _mind_the_zeros(table: Table, rules: dict[str, np.ndarray]) -> None:
    """Systems export 0 for a field that nobody has filled in."""
    if count := (unlimited := rules["max_lot"] == 0)[:, :1].sum():
        rules["max_lot"][unlimited] = np.inf
        log.warning("%s: a max lot of 0 is taken as no limit, for %d item(s)", table.place, count)
    if count := (rules["backlog_cost"][:, :1] == 0).sum():
        text = "with a backlog cost of 0, %d item(s) may be late for free; an empty cell forbids it"
        log.warning("%s: " + text, table.place, count)


def _orders(frame: Frame, name: str) -> np.ndarray:
    """Several orders for one item and period add up."""
    amounts = np.full((len(frame.items), len(frame.periods)), np.nan)
    for table, r in frame.rows(name):
        at = table.lookup(r, "item", frame.items, "item"), frame.period(table, r, "period")
        amount = table.number(r, "quantity")
        if None not in at:
            amounts[at] = np.nan_to_num(amounts[at]) + amount
    return amounts


def _families(frame: Frame) -> list[dict[str, Any]]:
    """A row gives a member, the cost, the time on a resource, or several of these."""
    names, members, first_rows = list(frame.items), _members_in_items(frame), dict[str, int]()
    costs: dict[str, float] = {}
    times: dict[tuple[str, int], float] = {}
    for table, r in frame.rows("families"):
        if (family := table.name(r, "family")) is None:
            continue
        first_rows.setdefault(family, r)
        own = members.setdefault(family, [])
        if name_of(table.cell(r, "item")):
            own += [j for j in [table.lookup(r, "item", frame.items, "item")] if j is not None]
        _same_as_above(table, r, "setup cost", costs, family)
        if name_of(table.cell(r, "resource")):
            m = table.lookup(r, "resource", frame.resources, "resource")
            _same_as_above(table, r, "setup time", times, (family, m))
        elif table.number(r, "setup time", 0.0):
            table.fault(r, "setup time", "needs the resource that it is spent on")
    for family in [family for family in first_rows if not members[family]]:
        cause = f"no item is in the family {shown(family)}; name it in the column family of items"
        frame.tables["families"].fault(first_rows[family], "family", cause)
    if unlisted := [family for family in members if family not in first_rows]:
        text = "%s: %d of its families, such as %s, have no row in a table 'families', so no setup"
        log.warning(text, frame.tables["items"].place, len(unlisted), shown(unlisted[0]))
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
    for table, r in frame.rows("items") if "family" in frame.tables["items"].columns else ():
        j = frame.items.get(name_of(table.cell(r, "item")))
        if (family := name_of(table.cell(r, "family"))) and j is not None:
            members.setdefault(family, []).append(j)
    return members


def _same_as_above(table: Table, r: int, column: str, known: dict[Any, float], key: Any) -> None:
    if (value := table.number(r, column, -1.0)) >= 0 and known.setdefault(key, value) != value:
        table.fault(r, column, f"is {known[key]:g} in a row above; a family has one {column}")

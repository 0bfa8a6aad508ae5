"""The plant rules in the planner's tables, as arguments of `Instance`."""

from fractions import Fraction
from typing import Any

import numpy as np

from relaxfix.formats.planner.layout import RULES
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.tables.costs import dated_costs
from relaxfix.formats.planner.units.measures import Measures
from relaxfix.formats.text import counted, shown


def plant_rules(frame: Frame, measures: Measures) -> dict[str, Any]:
    """Read the rules' columns: from `items` for all periods, and from `costs` for one."""
    export, end = frame.export, len(frame.periods)
    rules = {field.key: np.full(frame.shape, field.none) for field in RULES.values()}

    def read(header: str, table: KnownTable, r: int, j: int, t: int | slice) -> None:
        key, field = RULES[header].key, RULES[header]
        if table.is_unlimited(r, header):
            rules[key][j, t] = field.none
        elif table.read(r, header):
            measured = measures.money if field.measure == "money" else measures.quantity
            rules[key][j, t] = np.broadcast_to(measured(table, r, header, j, None), end)[t]
        given = rules[key][j, t]
        if header == "max lot" and np.any((rules["min_lot"][j, t] > given) & (given > 0)):
            table.fault(r, "min lot" if table.has(r, "min lot") else header, "is above the max lot")

    for header in RULES:
        for table, r, j in export.item_cells(header):
            read(header, table, r, j, slice(None))
    for header, field in RULES.items():
        if field.zero_is_none and (count := (unlimited := rules[field.key] == 0)[:, 0].sum()):
            rules[field.key][unlimited] = field.none
            frame.record.note(f"A {header} of 0 is taken as no limit, for {counted(count, 'item')}")
    if count := (rules["backlog_cost"][:, 0] == 0).sum():
        cause = f"A backlog cost of 0 lets {counted(count, 'item')} be late for free"
        frame.record.note(f"{cause}; an empty cell forbids it")
    batches = _batches(frame, measures, rules["lot_multiple"])
    for table, r, j, t in dated_costs(frame):
        for header in (header for header in RULES if header in table.columns):
            read(header, table, r, j, t)
    says = export.settings.whole_units
    whole = sorted(measures.whole) if says is None else list(range(len(export.items))) * says
    steps, at = np.unique(rules["lot_multiple"][whole], return_inverse=True)
    least = [Fraction(step).limit_denominator(10**6).numerator or 1 for step in steps]  # 5 for 2.5
    rules["lot_multiple"][whole] = np.array(least)[at].reshape(-1, end)
    return {**rules, "max_batch": batches}


def _batches(frame: Frame, measures: Measures, multiple: np.ndarray) -> dict[str, float]:
    """The largest order of each item that has one. A fixed lot size is that, and its multiple."""
    names, largest = list(frame.export.items), {}
    for key in ("max batch", "fixed lot"):
        for table, r, j in frame.export.item_cells(key):
            is_free = table.is_unlimited(r, key)
            if not is_free and (size := measures.quantity(table, r, key, j, 0.0)):
                largest[names[j]] = size
                multiple[j] = size if key == "fixed lot" else multiple[j]
    return largest


def families(frame: Frame, measures: Measures) -> list[dict[str, Any]]:
    """The setup families. A row gives any of a member, the cost and the time on a resource."""
    export, names = frame.export, list(frame.export.items)
    members: dict[str, list[int]] = {}
    for table, r, j in export.item_cells("family"):
        members.setdefault(table.text(r, "family"), []).append(j)
    first_rows: dict[str, tuple[KnownTable, int]] = {}
    known: dict[tuple[str, int | None], float] = {}  # its cost, and its time on each resource
    for table, r in export.rows("families"):
        if (family := table.name_in(r, "family")) is None:
            continue
        first_rows.setdefault(family, (table, r))
        own = members.setdefault(family, [])
        if table.text(r, "item"):
            own += [j for j in [export.items.at(table, r, "item")] if j is not None]
        time = measures.time(table, r, "setup time", -1.0)
        given = [("setup cost", None, float(measures.money(table, r, "setup cost", None, -1.0)))]
        if table.text(r, "resource"):
            given.append(("setup time", export.resources.at(table, r, "resource") or 0, time))  # type: ignore[arg-type]
        elif time > 0:
            table.fault(r, "setup time", "needs the resource that it is spent on")
        for key, m, value in given:
            if value >= 0 and known.setdefault((family, m), value) != value:
                cause = f"is {known[family, m]:g} in a row above; a family has one {key}"
                table.fault(r, key, cause)
    for family, (table, r) in first_rows.items():
        if not members[family]:
            cause = (
                f"no item is in the family {shown(family)}; name it in the column family of items"
            )
            table.fault(r, "family", cause)
    if unlisted := [family for family in members if family not in first_rows]:
        frame.record.note("These have no row in a table 'families', so no setup", *unlisted)
    return [
        {
            "name": family,
            "items": [names[j] for j in members[family]],
            "setup_cost": known.get((family, None), 0.0),
            "setup_time": [known.get((family, m), 0.0) for m in export.resources.values()],
        }
        for family in first_rows
    ]

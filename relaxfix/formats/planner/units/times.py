"""The plant's one unit of time, which is that of its capacity."""

from collections.abc import Iterator

from relaxfix.formats.cells.tables import Column
from relaxfix.formats.planner.layout import TIMES
from relaxfix.formats.planner.units.amounts import MeasuredTable
from relaxfix.formats.planner.units.parsing import SECONDS, Unit
from relaxfix.formats.planner.vocabulary import pattern, plain

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "day": "days", "shift": "shifts"}
MOST_HOURS = 200  # a capacity up to this is more likely in hours than in minutes


def times(tables: list[MeasuredTable]) -> Iterator[tuple[MeasuredTable, Column, float, Unit]]:
    """Each time that is not 0, with its table and column. The capacities come first."""
    for table in sorted(tables, key=lambda table: table.name != "capacity"):
        columns: list[Column] = [*table.period_columns] if table.name == "capacity" else []
        columns += [key for key in TIMES if key in table.columns]
        for r in table.body if columns else ():
            for column in columns:
                if (
                    not table.is_unlimited(r, column)
                    and (found := table.read(r, column))
                    and found[0]
                ):
                    yield table, column, *found


def time_unit(tables: list[MeasuredTable]) -> tuple[str, str]:
    """The unit, which is empty if no header names one, and a line for the record."""
    stated: dict[str, dict[tuple[MeasuredTable, str], Column]] = {}
    most = 0.0
    for table, column, value, unit in times(tables):
        key = table.key(column)
        of = unit.per if unit.is_rate and key == "unit time" else unit.of
        most = max(most, value * (key == "capacity"))
        if of or key != "overtime limit":  # that goes with the capacity
            stated.setdefault(of, {}).setdefault((table, key), column)
    bare = stated.pop("", {})
    names, bare_keys = [UNIT_NAMES.get(unit, unit) for unit in stated], [key for _, key in bare]
    is_odd = "capacity" in bare_keys and most <= MOST_HOURS and bool({"min", "s"} & {*stated})
    minutes = pattern("mentions", "often minutes")  # in the systems that have such headers
    is_odd |= "h" in stated and any(
        minutes.search(plain(t.header(c))) for (t, _), c in bare.items()
    )
    for (table, key), column in bare.items() if len(stated) > 1 or is_odd else ():
        meaning = key if column == key else table.header(column)
        cause = f"has no unit, while other times are in {' and '.join(names)}"
        table.ask(column, cause, hint=f"{meaning} (h), or with min or s")
    if len(stated) > 1 and (odd := stated.keys() - SECONDS.keys()):
        (table, _), column = next(iter(stated[min(odd)].items()))
        cause = f"the times are in {' and '.join(names)}, which do not convert; give them in one"
        table.fault(None, column, cause)
    if not names:
        return "", "No header names a unit of time, so all times are taken to have the same"
    line = f"Times in {names[0]}" + f", converted from {' and '.join(names[1:])}" * (len(names) > 1)
    line += f"; so too, as no unit is named, the {' and '.join(dict.fromkeys(bare_keys))}" * bool(
        bare
    )
    return next(iter(stated)), line

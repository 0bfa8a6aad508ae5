"""The settings, from the table of that name and from the mapping."""

from dataclasses import dataclass, fields
from typing import Any

from relaxfix.errors import unknown
from relaxfix.formats.cells.tables import NO, YES, Faults, Table, folded, name_of
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.text import shown


@dataclass(frozen=True)
class Settings:
    """An empty text, or 0, leaves it to the reader."""

    carryover: bool = True
    clear_backlog: bool = True
    whole_units: bool = False
    period: str = ""
    first_period: str = ""
    last_period: str = ""
    working_days: int = 0
    decimal_mark: str = ""
    date_order: str = ""


_NAMES = {folded(field.name): field.name.replace("_", " ") for field in fields(Settings)}
_NAMES |= dict.fromkeys(("periodlength", "bucket"), "period")
_FLAG = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
_CHOICES: dict[str, dict[str, Any]] = {
    **dict.fromkeys(("carryover", "clear backlog", "whole units"), _FLAG),
    "period": {span + s: span for s in ("", "s") for span in ("day", "week", "month")}
    | {"daily": "day", "weekly": "week", "monthly": "month"},
    "working days": {str(days): days for days in range(1, 8)},
    "decimal mark": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "date order": {"day first": "day", "month first": "month"},
}
_EXPECTED = {
    "period": "not day, week or month",
    "working days": "not a number from 1 to 7",
    "decimal mark": "neither point nor comma",
    "date order": "neither 'day first' nor 'month first'",
}


def read_settings(table: Table | None, mapping: Mapping, faults: Faults) -> Settings:
    """Where both give a setting, the mapping's holds."""
    entries = [
        (table.where(r, "setting"), name_of(table.cell(r, "setting")), table.cell(r, "value"))
        for r in (table.body if table else ())
        if table and name_of(table.cell(r, "setting")) + name_of(table.cell(r, "value"))
    ]
    entries += [(f"{mapping.place}: settings", *entry) for entry in mapping.settings.items()]
    given: dict[str, Any] = {}
    for place, setting, value in entries:
        text = "" if value is None else name_of(value)
        if (name := _NAMES.get(folded(setting))) is None:
            faults.add(place, unknown("setting", setting, dict.fromkeys(_NAMES.values())))
        elif text and name in _CHOICES and text.casefold() not in _CHOICES[name]:
            faults.add(place, f"{shown(text)} is {_EXPECTED.get(name, 'neither yes nor no')}")
        elif text:
            choices = _CHOICES.get(name)
            given[name.replace(" ", "_")] = choices[text.casefold()] if choices else text
    return Settings(**given)

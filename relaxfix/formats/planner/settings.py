"""The settings, from the table of that name and from the mapping."""

import re
from dataclasses import dataclass, fields
from typing import Any

from relaxfix.errors import unknown
from relaxfix.formats.cells.tables import Faults, Table, folded, name_of
from relaxfix.formats.planner.mapping import Mapping
from relaxfix.formats.planner.vocabulary import listed
from relaxfix.formats.text import shown


@dataclass(frozen=True)
class Settings:
    """docs/exports.md says what each means. An empty text, 0 or None leaves it to the reader."""

    carryover: bool = True
    clear_backlog: bool = True
    whole_units: bool | None = None
    surplus: bool = False
    lead_time_for_customers: bool = True
    period: str = ""
    first_period: str = ""
    last_period: str = ""
    valid_on: str = ""
    working_days: int = 0
    decimal_mark: str = ""
    date_order: str = ""
    indented_quantities: str = ""


_NAMES = {folded(field.name): field.name.replace("_", " ") for field in fields(Settings)}
_NAMES |= dict.fromkeys(("periodlength", "bucket"), "period")
_FLAGS = ("carryover", "clear backlog", "whole units", "surplus", "lead time for customers")
_FLAG = {word: says == "yes" for says in ("yes", "no") for word in listed("values", says)}
_CHOICES: dict[str, dict[str, Any]] = {
    **dict.fromkeys(_FLAGS, _FLAG),
    "period": {
        word: span
        for span in ("day", "week", "month")
        for word in (span, f"{span}s", *listed("every", span))
    },
    "working days": {str(days): days for days in range(1, 8)},
    "decimal mark": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "date order": {"day first": "day", "month first": "month"},
    "indented quantities": {"per parent": "parent", "per top item": "top"},
}
EXPECTED = {
    **dict.fromkeys(_FLAGS, "yes or no"),
    "period": "day, week or month",
    "first period": "a date with its year, or a period's label",
    "last period": "a date with its year, or a period's label",
    "valid on": "a date with its year",
    "working days": "a number from 1 to 7",
    "decimal mark": "point or comma",
    "date order": "'day first' or 'month first'",
    "indented quantities": "'per parent' or 'per top item'",
}


def read_settings(tables: list[Table], mapping: Mapping, faults: Faults) -> Settings:
    """Read the settings. Where both give one, the mapping's holds."""
    entries = [
        (table.where(r, "setting"), name_of(table.cell(r, "setting")), table.cell(r, "value"))
        for table in tables
        for r in table.body
        if name_of(table.cell(r, "setting")) + name_of(table.cell(r, "value"))
    ]
    entries += [(f"{mapping.place}: settings", *entry) for entry in mapping.settings.items()]
    given: dict[str, Any] = {}
    for place, setting, value in entries:
        text = name_of(value)
        if (name := _NAMES.get(folded(setting))) is None:
            faults.add(place, unknown("setting", setting, dict.fromkeys(_NAMES.values())))
        elif text and name in _CHOICES and text.casefold() not in _CHOICES[name]:
            faults.add(place, f"{shown(text)} is not {EXPECTED[name]}")
        elif isinstance(value, float) and re.fullmatch(r"\d{4}\.[1-5]", text):
            faults.add(place, f"the number {text} may have been typed as {text}0; give it as text")
        elif text:
            choices = _CHOICES.get(name)
            given[name.replace(" ", "_")] = choices[text.casefold()] if choices else text
    return Settings(**given)

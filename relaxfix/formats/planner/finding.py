"""Which sheet is which table: by the user's mapping, by its title, or by its columns."""

from contextlib import suppress
from difflib import get_close_matches

from relaxfix.errors import InputError
from relaxfix.formats.cells.sheets import Sheet, sheets_of
from relaxfix.formats.cells.tables import Faults, Table, folded
from relaxfix.formats.planner.headers import Headers, word_forms
from relaxfix.formats.planner.layout import LATER_TABLES, LAYOUTS, REQUIRED, TITLES
from relaxfix.formats.planner.mapping import IGNORE, Mapping, Questions
from relaxfix.formats.sources import Source

_BY_TITLE = {folded(title): name for name, others in TITLES.items() for title in (name, *others)}
# A title with one of these words suggests the table. The first that fits counts.
_CUES = {
    "bom": ("bom", "bill", "structure", "recipe", "component"),
    "routings": ("routing", "route", "operation"),
    "capacity": ("capacity", "capacities", "resource"),
    "receipts": ("purchase", "po", "pos", "receipt", "inbound", "wip"),
    "stock": ("stock", "hand"),
    "demand": ("demand", "forecast", "sales", "order"),
    "items": ("item",),
}
_OUTDATED = ("old", "backup", "copy", "history", "closed", "archive", "last", "previous")
# A sheet of any title is one of these tables if it has these columns.
_SURE = {
    "routings": ("item", "resource", "unit time"),
    "bom": ("parent", "component"),
    "items": ("item", "holding cost", "setup cost"),
    "capacity": ("resource", "capacity"),
    "demand": ("item", "period", "demand"),
}


def recognises(source: Source, mapping: Mapping) -> bool:
    titles = [sheet.name for sheet in sheets_of(source)]
    if any(_BY_TITLE.get(folded(t)) in REQUIRED or mapping.sheet(t) in REQUIRED for t in titles):
        return True
    return len({suggested_table(title) for title in titles} & set(REQUIRED)) > 2


def suggested_table(title: str) -> str | None:
    if name := _BY_TITLE.get(folded(title)):
        return name
    found = word_forms(title)
    if found.isdisjoint(_OUTDATED):
        return next((name for name, cues in _CUES.items() if found.intersection(cues)), None)
    return None


class Sheets:
    """The sheets of an export, each with the table that it is.

    Attributes:
        of: the sheet of each table.
        guessed: the tables whose sheets have another title.
        unused: the other sheets, except those that the mapping ignores.
    """

    def __init__(self, sheets: list[Sheet], mapping: Mapping, questions: Questions) -> None:
        self._mapping, self._questions = mapping, questions
        self.all = sheets
        self.of: dict[str, Sheet] = {}
        self.guessed: list[str] = []
        for sheet in self.all:
            if (name := mapping.sheet(sheet.name)) and name != IGNORE:
                self._take(name, sheet)
        told = set(self.of)
        for sheet in self.unused:
            if (name := _BY_TITLE.get(folded(sheet.name))) and name not in told:
                self._take(name, sheet)
        for sheet in self.unused:
            self._try_title(sheet)
        for name in (name for name in _SURE if name not in self.of):
            fitting = [sheet for sheet in self.unused if self._has(name, sheet, _SURE[name])]
            if not fitting and name in REQUIRED:  # its columns will be asked about
                fitting = [sheet for sheet in self.unused if suggested_table(sheet.name) == name]
            if len(fitting) == 1:
                self._take(name, fitting[0], is_guess=True)

    @property
    def unused(self) -> list[Sheet]:
        free = (sheet for sheet in self.all if sheet not in self.of.values())
        return [sheet for sheet in free if not self._mapping.sheet(sheet.name)]

    def peek(self, name: str, sheet: Sheet) -> Table | None:
        """A sheet that may be anything, so that one which cannot be read is no fault."""
        with suppress(InputError):
            headers = [Headers.of(table, self._mapping) for table in LAYOUTS]
            sheet.load(lambda row: max(len(layout.keys_in(row)) for layout in headers))
            return Table(sheet, Headers.of(name, self._mapping), Faults())
        return None

    def _take(self, name: str, sheet: Sheet, is_guess: bool = False) -> None:
        if (first := self.of.setdefault(name, sheet)) is not sheet:
            cause = f"is a second {name} table, beside {first.name}"
            self._questions.ask(sheet.place, cause, "sheets", sheet.name, IGNORE)
        elif is_guess:
            self.guessed.append(name)

    def _try_title(self, sheet: Sheet) -> None:
        absent = {title: name for title, name in _BY_TITLE.items() if name not in self.of}
        close = [absent[title] for title in get_close_matches(folded(sheet.name), absent, 1, 0.8)]
        name = close[0] if close else suggested_table(sheet.name)
        if name is None or (name in self.of and name not in self.guessed):
            return
        if self.peek(name, sheet) is None and name not in LATER_TABLES:
            cause = f"cannot be read, and may be the table {name}"
            self._questions.ask(sheet.place, cause, "sheets", sheet.name, f"{name}  # or ignore")
        elif self._has(name, sheet, tuple(LAYOUTS[name].needed)):
            self._take(name, sheet, is_guess=True)
        elif close and name not in LATER_TABLES:
            cause = f"unknown table; did you mean {name!r}?"
            self._questions.ask(sheet.place, cause, "sheets", sheet.name, f"{name}  # or ignore")

    def _has(self, name: str, sheet: Sheet, keys: tuple[str, ...]) -> bool:
        table = self.peek(name, sheet)
        return table is not None and table.columns.keys() >= set(keys)

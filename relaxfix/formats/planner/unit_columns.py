"""Units that stand in cells of their own: in a column beside the times, or under the headers."""

from relaxfix.formats.cells.numbers import EMPTY
from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.planner.headers import words
from relaxfix.formats.planner.layout import MEASURES
from relaxfix.formats.planner.units import SECONDS, SPANS, unit_in

_CUES = {"unit", "units", "uom", "um", "un", "einheit", "unite", "unidad"}


def unit_columns(table: Table) -> dict[str, int]:
    """By the key of the time that each is for."""
    times = {c: key for key, c in table.columns.items() if MEASURES.get(key) in ("time", "span")}
    found = [c for c, header in table.others.items() if _CUES.intersection(words(header))]
    found = [c for c in found if _holds_times(table, c)]
    columns: dict[str, int] = {}
    for c in found if times else ():
        own = set(words(table.headers[c])) - _CUES - {"time"}
        named = [key for at, key in times.items() if own.intersection(words(table.headers[at]))]
        if not named and len(found) == 1:
            named = list(times.values())
        elif not named and (left := [at for at in times if at < c]):
            named = [times[max(left)]]
        columns |= dict.fromkeys(named, c)
    return columns


def take_units_row(table: Table) -> None:
    """A first row of nothing but units becomes part of the headers."""
    cells = {
        c: name_of(table.cell(r, c)).strip("()[]") for r in table.body[:1] for c in table.headers
    }
    texts = {c: text for c, text in cells.items() if text not in EMPTY}
    names = [c for key, c in table.columns.items() if key in table.layout.needed[:1]]
    are_units = all(unit_in(text).of and not text[0].isdigit() for text in texts.values())
    if texts and names and are_units and names[0] not in texts:
        table.headers |= {c: f"{table.headers[c]} ({text})" for c, text in texts.items()}
        del table.body[0]


def _holds_times(table: Table, c: int) -> bool:
    texts = set(table.names(c)) - {"", table.headers[c]}
    return bool(texts) and all(unit_in(t, False, True).of in (*SECONDS, *SPANS) for t in texts)

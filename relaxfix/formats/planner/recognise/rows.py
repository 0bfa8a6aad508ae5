"""A table's rows as systems list them: with merged cells, heads over lines, totals and footers."""

import math
import re
from collections.abc import Callable, Sequence

from relaxfix.formats.cells.numbers import amount_or_zero, holds_number
from relaxfix.formats.cells.tables import name_of
from relaxfix.formats.cells.xlsx_grid import column_letters
from relaxfix.formats.planner.layout import MEASURES, ORDERS, VALIDITY
from relaxfix.formats.planner.recognise.headers import split_line
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import is_total, mentions
from relaxfix.formats.planner.vocabulary import pattern

_OF_THE_HEAD = ("base quantity", "parent unit", "process loss")
_LINE_NAME = {"bom": "component", "routings": "resource"}


def tidy_rows(table: KnownTable, is_name: Callable[[str], bool]) -> None:
    """Leave only the rows that hold data, each with all that its head or its group says.

    Args:
        is_name: whether a text in the table's first key names something, and so is no total.
    """
    key = table.layout.needed[0]
    if key not in table.columns or table.columns[key] in table.added:
        key = "component" if table.name == "bom" else "period" if table.name in ORDERS else key
        is_name = (lambda text: not is_total(text)) if key == "period" else is_name
    _fill_merged(table)
    if table.layout.has_lines:
        heads = [c for c, text in table.headers.items() if not split_line(text)[0]]
        _fill_down(table, [c for c in heads if c not in table.added])
    _leave_out_prose(table, key, is_name)
    if table.name in _LINE_NAME or (table.name in (*ORDERS, "stock") and not table.period_columns):
        for group in dict.fromkeys((key, "period")):
            _fill_groups(table, group)
    if table.name in _LINE_NAME:
        _fill_bases(table, key)
        used = [_LINE_NAME[table.name], "quantity", "unit time", "setup time"]
        bare = [r for r in table.body if not any(table.text(r, column) for column in used)]
        table.leave_out(bare, "as a head without a line")
    table.refuse_strays(table.body, is_wide=bool(table.period_columns or table.item_columns))
    _note_hidden(table)


def _leave_out_prose(table: KnownTable, key: str, is_name: Callable[[str], bool]) -> None:
    notes = {table.columns.get(note) for note in ("description", "unit")}
    used = {*table.columns.values(), *table.numbers} - notes - table.added
    names = dict(zip(table.body, table.names(key)))
    known = {text for text in set(names.values()) if text and is_name(text)}
    rows: list[int] = []
    above: set[str] = set()  # the names before a repeated header
    for r, text in names.items():
        row, why = table.cells[r], ""
        if text in above:
            table.fault(r, key, "begins a second table; give that a sheet of its own")
            above.clear()
        elif text in known:
            pass
        elif not any(name_of(row[c]) for c in used):
            why = "with nothing in the columns that are read"
        elif sum(name_of(row[c]) == table.headers[c] for c in used) == len(used) > 1:
            why = "as a repeated header"
            if table.period_columns and not table.unused:
                above.update(names[a] for a in rows)
        elif _is_total_row(table, key, r, rows, is_name):
            # A last total that differs may mean that the export is cut short, or filtered.
            is_grand = r == table.body[-1] and len(rows) > 1 and not _beside_total(text)
            is_checked = is_grand and table.name == "demand"
            differs = is_checked and not adds_up(table, r, rows, table.numbers)
            why = "as a total" + ", though the rows above have another sum" * differs
        elif _is_footer(table, r, text):
            why = "as a footer"
        if why:
            table.record.rows(f"Left out {why}", table, [r])
        else:
            rows.append(r)
    table.body[:] = rows


def _fill_merged(table: KnownTable) -> None:
    """Except for amounts that add up: a demand that is merged over two rows is one order."""
    body, amounts = set(table.body), table.numbers if table.name in (*ORDERS, "stock") else ()
    for rows, c in table.sheet.remarks.merged:
        if rows.start in body and c in table.headers and c not in amounts:
            below = [
                r for r in range(rows.start + 1, min(rows.stop, len(table.cells))) if r in body
            ]
            for r in below:
                table.put(r, c, table.cells[rows.start][c])
            table.record.rows("Filled down from a merged cell", table, below)


def _fill_down(table: KnownTable, columns: Sequence[int]) -> None:
    """Copy these columns from the row above, into each row that has none of them."""
    cells = table.cells
    for above, r in zip(table.body, table.body[1:] if columns else ()):
        is_stray = r > above + 1 and sum(bool(name_of(cell)) for cell in cells[r]) == 1
        if not (is_stray or any(name_of(cells[r][c]) for c in columns)):
            for c in columns:
                table.put(r, c, cells[above][c])
            table.record.rows("Filled in from the row above", table, [r])


def _fill_groups(table: KnownTable, key: str) -> None:
    """A report gives a group's name, and all else that is the group's, in its first row only."""
    names = table.names(key)
    lines = [n for n, text in enumerate(names) if not text]
    if not lines or not names[0] or key not in table.columns:
        return
    line_keys = {*MEASURES, "unit"}.difference(_OF_THE_HEAD)
    of_lines = {c for own, c in table.columns.items() if own in line_keys}
    texts = {c: table.names(c) for c in table.headers.keys() - of_lines - table.added}
    heads = [c for c in texts if any(texts[c]) and not any(texts[c][n] for n in lines)]
    whole = [c for c in heads if texts[c].count("") == len(lines)]
    if not any(table.columns.get(own) in whole for own in VALIDITY):  # or they are single lines'
        heads = [c for c in heads if c not in map(table.columns.get, VALIDITY)]
    numbered = [c for c, text in table.unused.items() if mentions(text, "identifiers")]
    is_same_order = any(all(texts[c][n] == texts[c][n - 1] != "" for n in lines) for c in numbered)
    is_once = len(set(names)) - 1 == len(names) - len(lines)
    is_left = key != "period" or table.columns[key] < table.columns.get("item", 0)
    if len(whole) > 1 or (key == "period" and is_same_order) or (is_once and is_left):
        _fill_down(table, heads)


def _fill_bases(table: KnownTable, key: str) -> None:
    """A base quantity may stand once, though the name of its group stands in every row."""
    names = table.names(key)
    later = [
        pair for n, pair in enumerate(zip(table.body, table.body[1:])) if names[n] == names[n + 1]
    ]
    for own in table.columns.keys() & _OF_THE_HEAD:
        c = table.columns[own]
        # Each step of a routing has its own batch, if any has.
        has_own = mentions(table.headers[c], "batches") or any(table.text(r, c) for _, r in later)
        if table.name == "bom" or not (has_own or own == "process loss"):
            for above, r in (pair for pair in later if not table.text(pair[1], c)):
                table.put(r, c, table.cells[above][c])


def _beside_total(text: str) -> str:
    rest = pattern("mentions", "totals").sub("", text.casefold())
    return rest.strip(" :-()*").removeprefix("for ")


def _is_total_row(
    table: KnownTable, key: str, r: int, above: list[int], is_name: Callable[[str], bool]
) -> bool:
    """It says so, as "Total" or "Pump total" does, or is the last row and the sum of the others."""
    text, numbers = table.text(r, key), [c for c in table.numbers if c not in table.added]
    if text:
        says_so = is_total(text) and (not (rest := _beside_total(text)) or is_name(rest))
    else:
        texts = [cell for cell in table.cells[r] if isinstance(cell, str)]
        says_so = not is_name(table.text(r, "component")) and any(map(is_total, texts))
    if text and table.name in ("items", "capacity"):
        # These tables give the names, and Total may be one.
        is_empty = not any(table.text(r, c) for c in numbers)
        summed = [c for c in numbers if c == table.columns.get("setup cost", c)]
        is_sum = any(adds_up(table, r, above, own) for own in (summed, numbers) if says_so)
        return says_so and (is_empty or is_sum)
    others = {"component", "resource", "period"} - {key}
    is_bare = r == table.body[-1] and not any(table.text(r, other) for other in others)
    # Beside a single row with numbers, one with the same is more likely another item.
    filled = (any(holds_number(table.cell(a, c)) for c in numbers) for a in above)
    is_bare = is_bare and len(above) > 1 and not (text and sum(filled) < 2)
    return says_so or (is_bare and adds_up(table, r, above, numbers))


def adds_up(table: KnownTable, r: int, above: list[int], numbers: Sequence[int]) -> bool:
    """Whether a row's numbers in these columns are the sums of the other rows'."""

    def value(row: int, c: int, mark: str) -> float:
        return amount_or_zero(table.cell(row, c), mark).value

    for mark in ".," if above else "":
        totals = {c: total for c in numbers if (total := value(r, c, mark))}
        sums = ((total, sum(value(row, c, mark) for row in above)) for c, total in totals.items())
        if totals and all(math.isclose(*pair, rel_tol=1e-4) for pair in sums):
            return True
    return False


def _is_footer(table: KnownTable, r: int, text: str) -> bool:
    """Such as "Printed on 4 January", among the last rows."""
    filled = [c for c in table.headers.keys() - table.added if table.text(r, c)]
    if len(filled) != 1 or (filled[0] in table.numbers and holds_number(table.cell(r, filled[0]))):
        return False
    is_apart = r - 1 not in table.body[-4:] or any(sign in text for sign in ":(*")
    is_prose = len(text.split()) > 2 or re.fullmatch(r"\d+ \w+", text) is not None
    return r in table.body[-3:] and len(table.headers) > 1 and (is_apart or is_prose)


def _note_hidden(table: KnownTable) -> None:
    remarks, sheet = table.sheet.remarks, table.sheet.name
    table.record.rows(
        "Hidden, and read like the others", table, remarks.hidden_rows & set(table.body)
    )
    used = sorted({*table.columns.values(), *table.numbers})
    hidden = [c for c in used if any(c in span for span in remarks.hidden_columns)]
    entries = [f"{sheet}, column {column_letters(c)}" for c in hidden]
    if entries := entries + [f"the sheet {sheet}"] * table.sheet.is_hidden:
        table.record.note("Hidden, but read", *entries)

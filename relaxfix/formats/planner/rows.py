"""A table's rows as systems list them: with merged cells, totals, page heads and footers."""

import math
import re
from collections.abc import Callable, Sequence

from relaxfix.formats.cells.numbers import amount_or_zero
from relaxfix.formats.cells.tables import Table, name_of
from relaxfix.formats.cells.xlsx_grid import column_letters
from relaxfix.formats.planner.languages import plain
from relaxfix.formats.planner.layout import ORDERS
from relaxfix.formats.planner.record import Record

_TOTAL = re.compile(
    r"(?<![a-z])((grand|sub)? ?totals?|sum|overall|result|gesamt\w*|\w*summe|\w*ergebnis|totale|"
    r"totaal|totaux|somme|suma|summa|razem|celkem|toplam)(?![a-z])|итого|всего|合计|总计|合計"
)
_GROUPS = {"demand": "item", "bom": "parent", "routings": "item"}  # a list is grouped by this


def is_total(label: str) -> bool:
    return _TOTAL.search(plain(label)) is not None


def data_rows(
    name: str, table: Table, numbers: Sequence[int], is_name: Callable[[str], bool], record: Record
) -> list[int]:
    """The rows that hold data, with their merged cells filled in.

    Args:
        numbers: the columns that hold numbers.
        is_name: whether a text in the table's first key names something, and so is no total.
    """
    key, used = table.layout.needed[0], {*table.columns.values(), *numbers}
    used -= {table.columns.get(note) for note in ("description", "unit")}
    _fill_merged(table, numbers if name in ("demand", "stock", *ORDERS) else (), record)
    names = dict(zip(table.body, table.names(key)))
    known = {text for text in set(names.values()) if text and is_name(text)}
    rows: list[int] = []
    for r, text in names.items():
        row = table.cells[r]
        if text in known:
            rows.append(r)
        elif not any(name_of(row[c]) for c in used):
            record.rows("Left out, with nothing in the columns that are read", table, [r])
        elif sum(name_of(row[c]) == table.headers[c] for c in used) == len(used) > 1:
            record.rows("Left out as a repeated header", table, [r])
        elif _is_total_row(name, table, r, rows, numbers, is_name):
            # A last total that differs may mean that the export is cut short, or filtered.
            is_checked = name == "demand" and r == table.body[-1] and len(rows) > 1
            is_grand = is_checked and not _TOTAL.sub("", text.casefold()).strip(" :")
            differs = is_grand and not _adds_up(table, r, rows, numbers)
            remark = ", though the rows above have another sum" * differs
            record.rows(f"Left out as a total{remark}", table, [r])
        elif _is_footer(table, r, text):
            record.rows("Left out as a footer", table, [r])
        else:
            rows.append(r)
    if name in _GROUPS and (name != "demand" or "period" in table.columns):
        _fill_groups(table, key, {r: names[r] for r in rows}, record)
    table.refuse_strays(rows, is_wide=not set(numbers) <= set(table.columns.values()))
    _note_hidden(table, rows, used, record)
    return rows


def _fill_merged(table: Table, amounts: Sequence[int], record: Record) -> None:
    """Except in the columns `amounts`: a demand that is merged over two rows is one order."""
    body = set(table.body)
    for rows, c in table.sheet.remarks.merged:
        if rows.start in body and c in table.headers and c not in amounts:
            below = [
                r for r in range(rows.start + 1, min(rows.stop, len(table.cells))) if r in body
            ]
            for r in below:
                table.cells[r][c] = table.cells[rows.start][c]
            record.rows("Filled down from a merged cell", table, below)


def _fill_groups(table: Table, key: str, names: dict[int, str], record: Record) -> None:
    """A report names each group once, and a CSV file keeps no more of a merged cell."""
    given = [text for text in names.values() if text]
    if len(set(given)) == len(given) < len(names):
        above = ""
        for r, text in names.items():
            if (above := text or above) and not text:
                table.cells[r][table.columns[key]] = above
                record.rows(f"The empty {key} is taken from the row above", table, [r])


def _is_total_row(
    name: str,
    table: Table,
    r: int,
    above: list[int],
    numbers: Sequence[int],
    is_name: Callable[[str], bool],
) -> bool:
    """It says so, as "Total" or "Pump total" does, or is the last row and the sum of the others."""
    key = table.layout.needed[0]
    text = name_of(table.cell(r, key))
    rest = _TOTAL.sub("", text.casefold()).strip(" :-()*").removeprefix("for ")
    if text:
        says_so = is_total(text) and (not rest or is_name(rest))
    else:
        says_so = any(is_total(cell) for cell in table.cells[r] if isinstance(cell, str))
    if text and name in ("items", "capacity"):
        # These tables give the names, and Total may be one.
        is_empty = not any(name_of(table.cell(r, c)) for c in numbers)
        summed = [table.columns["setup cost"]] if name == "items" else numbers
        return says_so and (
            is_empty or any(_adds_up(table, r, above, c) for c in (summed, numbers))
        )
    others = {"component", "resource", "period"} - {key}
    is_bare = r == table.body[-1] and not any(name_of(table.cell(r, other)) for other in others)
    return says_so or (is_bare and _adds_up(table, r, above, numbers))


def _adds_up(table: Table, r: int, above: list[int], numbers: Sequence[int]) -> bool:
    for mark in ".," if len(above) > 1 else "":
        total, sums = _values(table, r, numbers, mark), dict.fromkeys(numbers, 0.0)
        for other in above if total else ():
            for c, value in _values(table, other, numbers, mark).items():
                sums[c] += value
        if total and all(math.isclose(total[c], sums[c], rel_tol=1e-4) for c in total):
            return True
    return False


def _values(table: Table, r: int, numbers: Sequence[int], mark: str) -> dict[int, float]:
    """Those that are not 0."""
    values = {c: amount_or_zero(table.cell(r, c), mark).value for c in numbers}
    return {c: value for c, value in values.items() if value}


def _is_footer(table: Table, r: int, text: str) -> bool:
    """Such as "Printed on 4 January", among the last rows."""
    is_alone = r in table.body[-3:] and sum(bool(name_of(cell)) for cell in table.cells[r]) == 1
    is_apart = r - 1 not in table.body[-4:] or any(sign in text for sign in ":(*")
    is_prose = len(text.split()) > 2 or re.fullmatch(r"\d+ \w+", text) is not None
    return is_alone and len(table.headers) > 1 and (is_apart or is_prose)


def _note_hidden(table: Table, rows: list[int], used: set[int], record: Record) -> None:
    remarks, sheet = table.sheet.remarks, table.sheet.name
    record.rows("Hidden, and read like the others", table, remarks.hidden_rows.intersection(rows))
    hidden = [c for c in sorted(used) if any(c in span for span in remarks.hidden_columns)]
    entries = [f"{sheet}, column {column_letters(c)}" for c in hidden]
    if entries := entries + [f"the sheet {sheet}"] * table.sheet.is_hidden:
        record.note("Hidden, but read", *entries)

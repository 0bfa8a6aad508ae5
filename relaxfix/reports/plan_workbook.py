"""A plan as a workbook: a summary, the orders, the purchases, an MRP view, and tables by period."""

from collections.abc import Sequence
from typing import Any

from relaxfix.formats.cells.sheets import Rows
from relaxfix.formats.cells.writing import HEADER, RIGHT, Workbook
from relaxfix.reports.plan_report import ATTENTION, PlanReport
from relaxfix.reports.plan_tables import LISTS, item_cells, period_tables

MONEY, SHARE = "#,##0.00", "0.0%"
MOST_CONCERNS = 5  # of each kind, on the summary
LONGEST_TEXT = 30_000  # Excel holds a little more in a cell


def plan_workbook(report: PlanReport, place: str) -> bytes:
    book = Workbook(place)
    _summary(book, report)
    _list(book, "orders", LISTS["orders"](report), frozen=4, fixed={6: MONEY, 7: MONEY})
    _list(book, "purchases", LISTS["purchases"](report), frozen=3)
    _mrp(book, report)
    if report.concerns:
        header = ["what", "item or resource", "period", "amount", "remark"]
        _list(book, "attention", [header, *map(list, report.concerns)])
    if report.late:
        _list(book, "late orders", LISTS["late orders"](report))
    if report.changes is not None:
        _list(book, "changes", LISTS["changes"](report))
    for name, rows in period_tables(report).items():
        forms = [[MONEY if name == "cost" else _form(row)] * len(row) for row in rows]
        book.table(name, rows, forms)
    _record(book, report)
    return book.close()


def _form(cells: Sequence[Any]) -> str:
    """Whole numbers get no decimals, and small ones keep their digits."""
    numbers = [abs(cell) for cell in cells if cell and not isinstance(cell, str)]
    if all(number == round(number) for number in numbers):
        return "#,##0"
    return "General" if max(numbers) < 0.1 else MONEY


def _showing(cell: Any, form: str) -> str:
    """The format, unless it would show a small number as 0."""
    return "General" if isinstance(cell, float) and 0 < abs(cell) < 0.01 else form


def _list(
    book: Workbook, name: str, rows: Rows, frozen: int = 1, fixed: dict[int, str] | None = None
) -> None:
    """Each column has one format."""
    usual = [(fixed or {}).get(c) or _form(column) for c, column in enumerate(zip(*rows))]
    forms = [list(map(_showing, row, usual)) for row in rows]
    book.table(name, rows, forms, frozen)


def _mrp(book: Workbook, report: PlanReport) -> None:
    instance = report.instance
    rows: Rows = [["item", "description", "row", "start", *instance.periods]]
    forms: Rows = [[]]
    for j in range(instance.n_items):
        own = {name: report.mrp[name][j].tolist() for name in report.mrp_rows(j)}
        form = _form([value for values in own.values() for value in values])
        for name, values in own.items():
            cells = values if name == "projected stock" else [value or None for value in values]
            rows.append([*item_cells(report, j), name, *cells])
            forms.append([form] * len(rows[0]))
    sheet = book.table("MRP", rows, forms, frozen=3)
    for formula, style in (("$A2<>$A3", {"bottom": 1}), ('$C2="lots"', {"bold": True})):
        rule = {"type": "formula", "criteria": f"={formula}", "format": book.style(**style)}
        sheet.conditional_format(1, 0, len(rows) - 1, len(rows[0]) - 1, rule)


def _summary(book: Workbook, report: PlanReport) -> None:
    """The costs and the run. The first rows must stay: a user's formulas may point to them."""
    sheet, total, saving = book.sheet("summary"), report.evaluation.objective, report.saving
    count = 0

    def line(*cells: Any, forms: Sequence[str] = (MONEY, SHARE), **style: Any) -> None:
        nonlocal count
        for c, cell in enumerate(cells):
            form = forms[c - 1] if 0 < c <= len(forms) else "General"
            form = _showing(cell, form) if form == MONEY else form
            book.put(
                sheet, count, c, cell, form, **style, **(RIGHT if c in (1, 2) and count else {})
            )
        count += 1

    def heading(*cells: str) -> None:
        line()
        line(*cells, *[""] * (4 - len(cells)), **HEADER)

    line("plan for", report.instance.name, bold=True, font_size=14)
    line("total cost", total, bold=True)
    for name, fact in report.facts.items():
        line(name, fact)
    heading("cost", "amount")
    for name, cost in report.costs.items():
        line(name, cost, cost / total if total else None)
    heading("against lot-for-lot", "amount")
    line("cost of lot-for-lot", saving.baseline)
    line("saving", saving.amount, saving.share, saving.remark or None)
    heading("needs attention", "count")
    by_kind = {kind: [c for c in report.concerns if c.kind == kind] for kind in ATTENTION}
    for kind, found in by_kind.items():
        line(
            kind,
            len(found),
            forms=["#,##0"],
            bold=bool(found),
            font_color="#B71C1C" if found else "black",
        )
    for kind, found in by_kind.items():
        if found:
            heading(kind, "amount", "period")
            for _, name, period, size, remark in found[:MOST_CONCERNS]:
                line(name, size, period, remark, forms=[_form([size])])
        if len(found) > MOST_CONCERNS:
            line(f"and {len(found) - MOST_CONCERNS:,} more on the sheet attention", italic=True)
    line()
    line("The sheet 'what was read' says how the input was understood.", italic=True)
    for c, width in enumerate((32, 22, 16, 80)):
        sheet.set_column(c, c, width)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _record(book: Workbook, report: PlanReport) -> None:
    sheet = book.sheet("what was read")
    book.put(sheet, 0, 0, f"How {report.instance.name} was read", **HEADER)
    for r, note in enumerate(report.notes, 1):
        book.put(sheet, r, 0, note[:LONGEST_TEXT], text_wrap=True, valign="top")
        sheet.set_row(r, min(15 * (1 + len(note) // 90), 400))
    sheet.set_column(0, 0, 100)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)

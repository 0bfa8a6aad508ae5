import pytest
import xlsxwriter
import xlwt

import relaxfix
from relaxfix import InputError
from relaxfix.formats.cells import sheets
from relaxfix.formats.planner.tables.writer import tables_of
from tests.support import two_items


@pytest.mark.parametrize(("code", "text"), [(0x2A, "#N/A"), (0x07, "#DIV/0!")])
def test_an_error_cell_of_an_xls_file_is_no_zero(tmp_path, code, text):
    book = xlwt.Workbook()
    for name, rows in tables_of(two_items()).items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.save(path := tmp_path / "plant.xls")
    assert relaxfix.read(path) == two_items()
    book.get_sheet("demand").row(1).set_cell_error(2, code)
    book.save(path)
    with pytest.raises(InputError, match=f"sheet demand, row 2, column C.*{text}"):
        relaxfix.read(path)


@pytest.mark.parametrize(
    "text",
    [
        "item,period,demand\n" + "A,Jan,1\n" * 400,
        "item" + ",Jan" * 1200,
        "item" + ",Jan" * 30 + "\nA" * 40,  # short rows
    ],
    ids=["long", "wide", "ragged"],
)
def test_a_csv_file_past_the_cell_limit_is_refused_before_it_is_split(tmp_path, monkeypatch, text):
    def head_only(lines, delimiter, split=sheets._split):
        lines = list(lines)
        assert len(lines) <= sheets.HEADER_ROWS
        return split(lines, delimiter)

    relaxfix.write(two_items(), tmp_path / "plant", "csv")
    (tmp_path / "plant" / "demand.csv").write_text(text)
    monkeypatch.setattr(sheets, "MAX_TABLE", 1000)
    monkeypatch.setattr(sheets, "_split", head_only)
    with pytest.raises(InputError, match=r"demand\.csv: spans .* above the limit of 1,000"):
        relaxfix.read(tmp_path / "plant")


def test_empty_last_rows_do_not_count_as_cells(tmp_path, monkeypatch):
    relaxfix.write(instance := two_items(periods=["Jan", "Feb", ";"]), tmp_path / "plant", "csv")
    with (tmp_path / "plant" / "demand.csv").open("a") as file:
        file.write(",,,\n" * 2000)
    monkeypatch.setattr(sheets, "MAX_TABLE", 1000)
    assert relaxfix.read(tmp_path / "plant") == instance


def test_hidden_and_merged_cells_of_an_xls_file(tmp_path):
    book, tables = xlwt.Workbook(), tables_of(two_items())
    for name, rows in tables.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.get_sheet("routings").write_merge(1, 2, 1, 1, "Mill")
    book.get_sheet("demand").row(1).hidden = book.get_sheet("demand").col(2).hidden = True
    book.save(tmp_path / "plant.xls")
    assert (plant := relaxfix.read(tmp_path / "plant.xls")) == two_items()
    assert plant.reading.notes[2:] == (
        "Hidden, and read like the others: demand, row 2",
        "Filled down from a merged cell: routings, row 3",
        "Hidden, but read: demand, column C",
    )


@pytest.mark.parametrize("saved", [0, 10])
def test_a_formula_counts_only_if_it_was_calculated(tmp_path, saved):
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        for name, rows in tables_of(two_items()).items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
        book.get_worksheet_by_name("demand").write_formula("B2", "=5+5", value=saved)
    if saved:
        assert relaxfix.read(tmp_path / "plant.xlsx") == two_items()
    else:
        with pytest.raises(InputError, match=r"row 2, column B.*never calculated"):
            relaxfix.read(tmp_path / "plant.xlsx")

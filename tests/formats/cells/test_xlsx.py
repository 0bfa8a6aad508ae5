import re
import zipfile

import pytest
import xlsxwriter

import relaxfix
from relaxfix import InputError
from relaxfix.formats.cells import xlsx
from relaxfix.formats.planner.tables.writer import tables_of
from tests.support import two_items


def workbook(path, cells, rewritten=str):
    """`two_items` with more cells on its sheet demand, whose XML is then rewritten."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in tables_of(two_items()).items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
        for address, value in cells.items():
            book.get_worksheet_by_name("demand").write(address, value)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    demand = f"xl/worksheets/sheet{book.get_worksheet_by_name('demand').index + 1}.xml"
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, rewritten(xml) if name == demand else xml)
    return path


def without_addresses(xml):
    return re.sub(r'<c r="\w+"', "<c", xml)


@pytest.fixture
def cells_read(monkeypatch):
    """How many cells calamine has made for each sheet."""
    counts, values = [], xlsx.Book._values

    def counting(*arguments):
        rows = values(*arguments)
        counts.append(sum(map(len, rows)))
        return rows

    monkeypatch.setattr(xlsx.Book, "_values", counting)
    return counts


@pytest.mark.parametrize("rewritten", [str, without_addresses])
@pytest.mark.parametrize("address", ["S1000000", "XFD1048576"])
def test_a_stray_space_costs_nothing(tmp_path, cells_read, address, rewritten):
    assert relaxfix.read(workbook(tmp_path / "p.xlsx", {address: " "}, rewritten)) == two_items()
    assert max(cells_read) < 100


def test_a_far_cell_keeps_its_address(tmp_path, cells_read):
    path = workbook(tmp_path / "p.xlsx", {"A900000": "B", "C900000": "many"})
    with pytest.raises(InputError, match=r"sheet demand, row 900000, column C .*many"):
        relaxfix.read(path)
    assert max(cells_read) < 100


def test_a_sheet_past_the_limit_names_the_cell_that_makes_it_so(tmp_path):
    cells = {f"A{r}": "x" for r in range(5, 2000)} | {"H7": "note"}
    path = workbook(tmp_path / "p.xlsx", cells, lambda xml: xml.replace('"H7"', '"XFD7"'))
    with pytest.raises(InputError, match=r"sheet demand: spans .* is XFD7 a stray cell"):
        relaxfix.read(path)


@pytest.mark.parametrize("rewritten", [str, without_addresses])
@pytest.mark.parametrize("error", ["#N/A", "#SPILL!", "#CALC!"])
def test_an_error_cell_is_named(tmp_path, error, rewritten):
    def with_error(xml):
        return rewritten(xml.replace("><v>77</v>", f' t="e"><v>{error}</v>'))

    with pytest.raises(InputError, match=f"sheet demand, row 2, column C.*{error}"):
        relaxfix.read(workbook(tmp_path / "p.xlsx", {"C2": 77}, with_error))

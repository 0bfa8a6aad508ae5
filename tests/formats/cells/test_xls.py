import datetime
import io

import pytest
import xlwt
from python_calamine import CalamineWorkbook

from relaxfix.formats.cells.xls import Book


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("from_1904", [False, True])
def test_each_kind_of_value_is_as_calamine_reads_it(from_1904):
    sheet = (book := xlwt.Workbook()).add_sheet("s")
    book.dates_1904 = from_1904
    cells = [("Öl", "General"), (3, "General"), (2.5, "0.00"), (True, "General"), (0.2, "0%")]
    cells += [(datetime.date(2027, 1, 4), "DD.MM.YYYY"), (datetime.date(2027, 2, 1), "MMM-YY")]
    cells += [(datetime.datetime(2027, 1, 4, 6, 30), "M/D/YY h:mm"), (0.03125, "h:mm")]
    cells += [(1.5, "[h]:mm"), (0.25, "[h]:mm:ss"), (45, '0" min"'), (8, '0.0" h"')]
    for c, (value, form) in enumerate(cells):
        sheet.write(0, c, value, xlwt.easyxf(num_format_str=form))
    opened = CalamineWorkbook.from_filelike(io.BytesIO(saved(book)))
    theirs = opened.get_sheet_by_name("s", load_merged_cells=False)
    assert Book(saved(book), "p.xls").read("s", "")[0] == theirs.to_python()


def test_a_stray_space_makes_no_cells():
    sheet = (book := xlwt.Workbook()).add_sheet("s")
    sheet.write(0, 0, "item")
    sheet.write(65535, 255, " ")
    rows, _ = Book(saved(book), "p.xls").read("s", "")
    assert [cell for row in rows for cell in row] == ["item"]


def test_a_number_format_gives_its_unit():
    sheet = (book := xlwt.Workbook()).add_sheet("s")
    for c, form in enumerate(('0" min"', "0%", "0.00")):
        sheet.write(0, c, 2, xlwt.easyxf(num_format_str=form))
    assert Book(saved(book), "p.xls").read("s", "")[1].units == {(0, 0): "min", (0, 1): "%"}

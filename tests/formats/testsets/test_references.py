import openpyxl
import pytest
import xlwt

from relaxfix import InputError
from relaxfix.formats.testsets.references import Columns, Reference, read

ROWS = [
    ["Results"],
    [],
    ["Test", "Best known solution", "Lower bound"],
    ["a", 10.5, 9],
    ["b", 7, "-"],
]
EXPECTED = {"a": Reference(10.5, 9), "b": Reference(7, None)}


def test_csv_xlsx_xls_and_solu_agree(tmp_path):
    (tmp_path / "r.csv").write_text(
        "\n".join(";".join(map(str, row)) for row in ROWS).replace(".", ",")
    )
    (tmp_path / "r.solu").write_text("=best= a 10.5\n=bestdual= a 9\n=best= b 7\n=unkn= c\n")
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("datab")
    for r, row in enumerate(ROWS):
        new.active.append(row)
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    new.save(tmp_path / "r.xlsx")
    old.save(tmp_path / "r.xls")
    for path in tmp_path.iterdir():
        assert read(path, Columns()) == EXPECTED, path


def test_the_user_settles_which_column_is_meant(tmp_path):
    (path := tmp_path / "r.csv").write_text(
        "instance,folder,best_with,optimum_without\nF1,t1,5,6\n"
    )
    with pytest.raises(InputError, match="choose one with --best-column"):
        read(path, Columns())
    assert read(path, Columns("folder", "optimum without")) == {"t1": Reference(6)}
    with pytest.raises(InputError, match="did you mean 'best_with'"):
        read(path, Columns(best="best_wiht"))

import csv
import shutil
import subprocess

import openpyxl
import pytest

import relaxfix
from relaxfix.formats.cells.writing import csv_bytes, csv_text

CODES = ["010010", "007", "123456789012", "1.10", "1,5", "1E5", "12e3", "10 000", "5%", "TRUE"]
CODES += ["1-2", "3/4", "12:30", "MAR1", "1-Jan", "SEPT2", "4. 1. 2027"]
PLAIN = ["0", "4711", "2027-01-04", "2027-01", "Jan 2027", "2027-W14", "Mar", "M8x20", "MARS1"]


def test_only_text_that_a_spreadsheet_would_change_is_written_as_a_formula_of_itself():
    (row,) = csv.reader([csv_text([[*CODES, *PLAIN, 10, 1.5]])])
    assert row == [*(f'="{code}"' for code in CODES), *PLAIN, "10", "1.5"]


def test_codes_come_back_from_our_own_tables(tmp_path):
    names = [*CODES, *PLAIN]
    plant = relaxfix.Instance(
        items=names, demand=[[1, 2]] * len(names), capacity=99, holding_cost=1, setup_cost=5
    )
    relaxfix.write(plant, tmp_path / "plant", "csv")
    assert relaxfix.read(tmp_path / "plant") == plant


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_spreadsheet_program_shows_each_code_as_it_is(tmp_path):
    (tmp_path / "codes.csv").write_bytes(csv_bytes([code, 1] for code in CODES))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    as_utf_8 = "--infilter=CSV:44,34,76"
    command = ["soffice", profile, "--headless", as_utf_8, "--convert-to", "xlsx", "codes.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=200)
    sheet = openpyxl.load_workbook(tmp_path / "codes.xlsx", data_only=True).active
    assert [row[0] for row in sheet.values] == CODES

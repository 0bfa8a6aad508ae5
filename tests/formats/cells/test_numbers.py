import datetime

import pytest

from relaxfix.formats.cells.numbers import amount_of, decimal_marks


@pytest.mark.parametrize(
    ("cell", "value", "unit"),
    [
        ("1.234,5", 1234.5, ""),
        ("1,234,567", 1234567, ""),
        ("12,34,567", 1234567, ""),
        ("1\u202f234,567", 1234.567, ""),
        ("1'234.50", 1234.5, ""),
        ("0,125", 0.125, ""),
        (".5", 0.5, ""),
        ("1,5E-03", 0.0015, ""),
        ("$1,200.50", 1200.5, "$"),
        ("-€ 3", -3, "€"),
        ("Fr. 20.-", 20, "Fr."),
        ("45 min", 45, "min"),
        ("1:30", 1.5, ":"),
        (datetime.time(2, 15), 2.25, "h"),
        (datetime.timedelta(hours=40), 40, "h"),
    ],
)
def test_numbers_as_they_are_written(cell, value, unit):
    assert amount_of(cell) == (value, unit)


@pytest.mark.parametrize("cell", ["1,2,3", "1.200", "12 34", "nan", "1e999", True, "2027-01-04"])
def test_what_is_no_number_or_two(cell):
    with pytest.raises(ValueError, match=r"is not a number|may mean"):
        amount_of(cell)


def test_only_a_number_with_one_reading_shows_the_decimal_mark():
    assert decimal_marks(["1.200", "7", 0.5, "text, too"]) == set()
    assert decimal_marks(["0,5 €"]) == decimal_marks(["1.200.000"]) == {","}

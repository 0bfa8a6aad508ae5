import pytest

import relaxfix
from tests.formats.planner.plants import TABLES, notes, questions, read, refused

SEMICOLONS = {name: text.replace(",", ";") for name, text in TABLES.items()}


@pytest.mark.parametrize(
    ("cost", "cell", "demand"),
    [("0,5 €", "1.200", 1200), ("$0.5", "1,200", 1200), ("0,5", "1,200", 1.2),
     ("1.000.000", "1.200", 1200)],
)  # fmt: skip
def test_another_table_settles_a_doubtful_number(tmp_path, cost, cell, demand):
    tables = SEMICOLONS | {"demand": f"item;W1\nPump;{cell}"}
    tables["items"] = tables["items"].replace("Pump;2", f"Pump;{cost}")
    assert read(tmp_path, **tables).demand[0, 0] == demand


def test_without_a_sign_the_user_is_asked(tmp_path):
    tables = SEMICOLONS | {"demand": "item;W1\nPump;1.200"}
    refused(tmp_path, "(?s)1.200 may mean 1200.*decimal mark", **tables)
    assert read(tmp_path, {"settings": {"decimal mark": "comma"}}, **tables).demand[0, 0] == 1200


def test_a_file_from_another_program_is_no_sign(tmp_path):
    plant = read(tmp_path, demand="item,W1\nPump,1.125", capacity="resource;capacity\nMill;37,5")
    assert (plant.demand[0, 0], plant.capacity[0, 0]) == (1.125, 37.5)
    assert "The point is taken to mark decimals" in notes(plant)


@pytest.mark.parametrize("separator", [";", "\t"])
def test_a_point_may_mark_thousands_unless_commas_separate(tmp_path, separator):
    demand = "item,W1,W2\nPump,1.063,976".replace(",", separator)
    refused(tmp_path, "1.063 may mean 1063", demand=demand)


def test_a_number_with_an_exponent_has_no_thousands(tmp_path):
    assert read(tmp_path, demand="item,W1\nPump,1.165E+03").demand[0, 0] == 1165


def test_padded_decimals_beside_a_whole_number_may_be_thousands(tmp_path):
    asked = questions(tmp_path, demand="item;W1;W2\nPump;1,200;950")
    assert asked == {"settings": {"decimal mark": None}}


def test_what_relaxfix_writes_is_not_asked_about(tmp_path):
    assert read(tmp_path, demand="item,W1,W2\nPump,1.125,950").demand[0].tolist() == [1.125, 950]


def test_three_decimals_throughout_are_decimals(tmp_path):
    assert read(tmp_path, demand="item;W1;W2\nPump;1,200;950,000").demand[0].tolist() == [1.2, 950]


def test_the_mark_is_asked_for_once_and_causes_no_other_fault(tmp_path):
    with pytest.raises(relaxfix.InputError) as caught:
        read(tmp_path, stock="item;quantity\nPump;2.004\nPump;-40\nSeal;1.500")
    assert str(caught.value).count("stock.csv") == 1
    assert "row 2, column B (quantity): 2.004 may mean 2004 or about 2" in str(caught.value)

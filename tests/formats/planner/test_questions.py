from functools import reduce

import pytest
import yaml

from tests.formats.planner.plants import (
    items,
    questions,
    read,
    refused,
    write,
)
from tests.support import cli

UNCLEAR = {
    "items": items("Free stock,Shelf life (days)", "5,30", "0,"),
    "demand": "item,Due date,qty,Status\nPump,2027-01-04,1,Open\nPump,2027-01-05,2,Parked\n"
    "Pump,2027-01-20,4,Open",
    "routings": "item,resource,unit time,Crew\nPump,Mill,1,2",
    "Transfers": "item,qty\nSeal,5",
}


def test_one_run_asks_everything_and_the_filled_in_file_answers(tmp_path):
    (folder := tmp_path / "export").mkdir()
    given, new = tmp_path / "given.yaml", tmp_path / "new.yaml"
    given.write_text("settings: {carryover: no}")
    arguments = "info", write(folder, **UNCLEAR), "--mapping", given, "--write-mapping", new
    assert cli(*arguments).returncode == 2
    text = new.read_text("utf-8")
    assert yaml.safe_load(text) == {
        "sheets": {"Transfers": None},
        "columns": {
            "items": {"Free stock": "initial stock", "Shelf life (days)": None},
            "routings": {"Crew": None},
        },
        "keep": {"demand": {"Status": {"Parked": None}}},
        "settings": {"carryover": False, "period": None},
    }
    assert "Free stock" in str(
        questions(folder, new, **UNCLEAR)
    )  # what is left blank is asked again
    answers = {'"Parked":': "no", "period:": "week"}
    for line in ('"Transfers":', '"Shelf life (days)":', '"Crew":', *answers):
        text = text.replace(f" {line} ", f" {line} {answers.get(line, 'ignore')} ")
    new.write_text(text, "utf-8")
    plant = read(folder, new, **UNCLEAR)
    assert (plant.demand[0].tolist(), plant.initial_stock[0], plant.carryover) == (
        [1, 0, 4],
        5,
        False,
    )
    assert "exists already" in cli(*arguments).stderr
    assert new.read_text("utf-8") == text


@pytest.mark.parametrize(
    "changes",
    [
        {"bom": "ID,component,qty\n1,Seal,2"},
        {"items": "item,Material type,Weight,setup cost\nPump,FERT,3,50\nSeal,ROH,1,10"},
        {"demand": "item,week,qty,Status\nPump,W1,5,Parked"},
        {"demand": "item,Due date,qty\nPump,3/4/2027,5\nPump,5/4/2027,5\nPump,9/4/2027,5"},
        {"items": items("Reserved stock", 5, 0)},
        {"items": items("Free stock,Warehouse stock", "5,6", "0,0")},
        {"capacity": "resource,capacity,Overtime allowed\nMill,40,1"},
        {"Substitutes": "item,instead\nPump,Seal"},
    ],
)
def test_no_answer_is_offered_that_might_be_wrong(tmp_path, changes):
    def answers(node):
        return (
            {a for own in node.values() for a in answers(own)} if isinstance(node, dict) else {node}
        )

    assert answers(questions(tmp_path, **changes)) == {None}


def test_more_questions_than_faults_are_listed(tmp_path):
    sheets = {f"List {n}": "item,qty\nSeal,5" for n in range(25)}
    assert len(questions(tmp_path, **sheets)["sheets"]) == 25


WEEKS = "item,due date,qty\nPump,2027-01-04,10\nPump,2027-01-11,20\nPump,2027-01-18,30"
RING = "item,holding cost,setup cost\nPump,2,50\nSeal,1,10\nRing,1,1"


@pytest.mark.parametrize(("changes", "entry", "answer", "table", "row"), [
    (
        {"demand": WEEKS, "capacity": "resource,From date,capacity\nMill,,40\nMill,2027-01-11,20"},
        ("columns", "capacity", "From date"), "period", "capacity", [40, 20, 40],
    ),
    (
        {"demand": "item,week,Amount,Unit price\nPump,W1,10,99"},
        ("columns", "demand", "Amount"), "quantity", "demand", [10],
    ),
    (
        {"demand": "Forecast in thousands\nitem,W1,W2\nPump,10,20"},
        ("sheets", "demand"), "demand", "demand", [10, 20],
    ),
    (
        {"demand": WEEKS + "\nPump,2026-06-01,500"},
        ("settings", "first period"), "2027-01-04", "demand", [510, 20, 30],
    ),
    (
        {
            "routings": "item,resource,Operation Time\nPump,Mill,30",
            "capacity": "resource,capacity (h)\nMill,40",
        },
        ("columns", "routings", "Operation Time"), "unit time (min)", "unit_time", [0.5, 0],
    ),
    (
        {"routings": "item,op,resource,unit time\nPump,10,Mill,1\nPump,10,Mill,1"},
        ("columns", "routings", "op"), "ignore", "unit_time", [2, 0],
    ),
    (
        {"stock": "item,On hand (cases),Units per case\nPump,5,12"},
        ("columns", "stock", "Units per case"), "ignore", "initial_stock", 5,
    ),
])  # fmt: skip
def test_what_is_twofold_is_asked_and_the_answer_is_followed(
    tmp_path, changes, entry, answer, table, row
):
    def nested(value):
        return reduce(lambda inner, key: {key: inner}, reversed(entry), value)

    assert questions(tmp_path, **changes) == nested(None)
    assert getattr(read(tmp_path, nested(answer), **changes), table)[0].tolist() == row


def test_a_parent_with_lines_on_two_levels_may_be_the_product_at_the_top(tmp_path):
    changes = {"items": RING, "bom": "Parent,Level,Component,Qty\nPump,1,Seal,2\nPump,2,Ring,3"}
    assert questions(tmp_path, **changes) == {"columns": {"bom": {"Parent": None}}}
    for answer, users in (("top", [0, 3, 0]), ("parent", [3, 0, 0])):
        plant = read(tmp_path, {"columns": {"Parent": answer}}, **changes)
        assert plant.bom.toarray()[2].tolist() == users


@pytest.mark.parametrize(("changes", "message"), [
    ({"demand": "item,W1,W2\nPump,1,2\n\nLast year\nitem,W1,W2\nPump,3,4"}, "row 6.*second table"),
    ({"demand": "item,W1 Plan,W1 Orders,W2 Plan,W2 Orders\nPump,9,4,9,2"}, "a second series"),
    ({"items": items("Currency", "EUR", "JPY")}, "several currencies"),
])  # fmt: skip
def test_what_must_not_be_added_up_stops_the_reading(tmp_path, changes, message):
    refused(tmp_path, message, **changes)


def test_a_cost_in_cents(tmp_path):
    text = "item,holding cost (cents),setup cost\nPump,2,50 EUR\nSeal,1,€10"
    plant = read(tmp_path, items=text)
    assert (plant.holding_cost[0, 0], plant.setup_cost[:, 0].tolist()) == (0.02, [50, 10])

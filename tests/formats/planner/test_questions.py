import pytest
import yaml

from tests.formats.planner.plants import items, questions, read, write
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

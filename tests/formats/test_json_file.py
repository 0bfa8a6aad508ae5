"""Files of format version 1, as text: these must open in every later release."""

import pytest

import relaxfix
from tests.support import two_items

INSTANCE = """{
  "format_version": 1, "name": "x", "carryover": true,
  "items": ["A", "B"], "periods": ["Jan", "Feb", "Mar"], "resources": ["Mill"],
  "demand": [[10, 0, 10], [0, 5, 0]], "capacity": [[50, 50, 50]],
  "holding_cost": [[3, 3, 3], [1, 1, 1]], "setup_cost": [[40, 40, 40], [30, 30, 30]],
  "unit_time": [[1, 1]], "setup_time": [[2, 3]],
  "overtime_cost": [[100, 100, 100]], "overtime_limit": [[null, null, null]],
  "initial_stock": [0, 0], "final_stock": [0, 0], "lead_time": [0, 0],
  "initial_setup": [false, false], "bom": [{"parent": "A", "component": "B", "quantity": 2}]
}"""
PLAN = """{
  "format_version": 1, "objective": 110, "lower_bound": null, "status": "feasible",
  "production": [[10, 0, 10], [20, 5, 20]],
  "setup": [[1, 0, 1], [1, 0, 0]], "carryover": [[0, 0, 0], [0, 1, 1]]
}"""


def test_version_1_opens(tmp_path):
    (tmp_path / "x.json").write_text(INSTANCE, "utf-16")
    (tmp_path / "plan.json").write_text(PLAN, "utf-8-sig")
    instance = relaxfix.read(tmp_path / "x.json")
    assert instance == two_items()
    assert relaxfix.check(instance, relaxfix.read_plan(tmp_path / "plan.json")).objective == 110


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INSTANCE.replace('version": 1', 'version": 99'), "a newer relaxfix"),
        (INSTANCE.replace('"lead_time"', '"leadtime"'), "did you mean 'lead_time'"),
        (INSTANCE.replace("[0, 5, 0]", "[0, NaN, 0]"), "item B, period Feb is nan"),
        (INSTANCE[:-20], "line 9, column"),
        (INSTANCE.replace('"quantity": 2', '"quantity": "2"'), "bom entry 1 quantity: .* number"),
        (INSTANCE.replace('"parent": "A", ', ""), "bom entry 1: these keys are missing: parent"),
        (INSTANCE.replace('"carryover": true', '"carryover": "no"'), "carryover: .* boolean"),
        ('{"items": ["A"], "periods": [1], "demand": 1}', "missing: resources, capacity, hold"),
        (PLAN, "is a plan"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(10),
)
def test_a_wrong_file_is_refused(tmp_path, text, message):
    (tmp_path / "x.json").write_text(text)
    with pytest.raises(relaxfix.InputError, match=f"x.json.*{message}"):
        relaxfix.read(tmp_path / "x.json")


def test_the_version_is_2_only_with_a_plant_rule(tmp_path):
    for version, instance in ((1, two_items()), (2, two_items(min_lot=[5, None]))):
        relaxfix.write(instance, tmp_path / "x.json")
        assert f'"format_version": {version}' in (tmp_path / "x.json").read_text()

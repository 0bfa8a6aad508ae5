"""The guide's example of a rule, in every layer that its one file must reach."""

import json

import numpy as np
import pytest

import relaxfix
from tests.support import ROOT, cli, two_items


def test_no_other_source_file_knows_it():
    files = [f for f in (ROOT / "relaxfix").rglob("*.*") if f.suffix in (".py", ".toml")]
    knowing = {f.name for f in files if "max_stock" in f.read_text("utf-8").replace(" ", "_")}
    assert knowing == {"max_stock.py", "catalogue.py"}


@pytest.mark.parametrize("formulation", ["basic", "extended", "plant-location"])
@pytest.mark.parametrize("stage", ["mip", "anneal"])
def test_a_full_store_forces_a_parent_that_nobody_has_ordered(formulation, stage):
    """Of 30 B, only 10 may stay. Ten A take the rest, and are held for three periods."""
    instance = two_items(demand=np.zeros((2, 3)), initial_stock=[0, 30], max_stock=[None, 10])
    strategy = {"formulation": formulation, "stages": [stage], "max_subproblems": 1}
    result = relaxfix.solve(instance, strategy, jobs=1)
    assert result.plan.production == pytest.approx(np.array([[10, 0, 0], [0, 0, 0]]))
    assert result.objective == pytest.approx(40 + 3 * (10 * 3 + 10 * 1))


@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx"])
def test_it_is_stored_and_read_again(tmp_path, name):
    instance = two_items(max_stock=[[7, 0, None], [0, 0, 0]])
    relaxfix.write(instance, tmp_path / name)
    assert relaxfix.read(tmp_path / name) == instance != two_items()


def test_only_an_instance_that_uses_it_needs_the_new_version(tmp_path):
    for rules, version in ({"max_stock": 5}, 3), ({"max_lot": 50}, 2), ({}, 1):
        relaxfix.write(two_items(**rules), file := tmp_path / "plant.json")
        assert json.loads(file.read_text())["format_version"] == version


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"initial_stock": [40, 0]}, "the max stock of item A is 5 in period Jan, but"),
        ({"min_lot": [30, 0]}, "with the min lots and the max stocks"),
    ],
)
def test_it_is_named_where_it_leaves_no_plan(tmp_path, changes, cause):
    relaxfix.write(two_items(max_stock=5, **changes), tmp_path / "plant.json")
    assert cause in cli("solve", tmp_path / "plant.json", "--jobs", 1).stderr

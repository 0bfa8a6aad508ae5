import pytest

import relaxfix
from tests.support import cli, random_plant, two_items


@pytest.mark.parametrize("seed", range(24))
def test_every_rule_reads_back(tmp_path, seed):
    plant = random_plant(seed, (3, 4))
    relaxfix.write(plant, path := tmp_path / f"plant.{['csv', 'xlsx', 'json'][seed % 3]}")
    assert relaxfix.read(path) == plant


@pytest.mark.parametrize("ending", ["xlsx", "json"])
def test_the_literatures_defaults_read_back(tmp_path, ending):
    changes = {"holding_cost": [1, 9], "initial_stock": [0, 900], "lead_time": [1, 0]}
    plant = two_items(**changes, safety_stock=5, max_batch={"A": 4}, unit_time=0, setup_time=0)
    relaxfix.write(plant, path := tmp_path / f"plant.{ending}")
    assert (read := relaxfix.read(path), read.max_batch) == (plant, {"A": 4})


def test_an_item_that_cannot_be_made_stays_so(tmp_path):
    relaxfix.write(plant := two_items(max_lot=[0, 40]), tmp_path / "plant.csv")
    assert relaxfix.read(tmp_path / "plant.csv") == plant


def test_families_follow_when_names_are_dropped(tmp_path):
    relaxfix.write(two_items(families=[{"items": ["B"], "setup_cost": 4}]), tmp_path / "a.json")
    cli("convert", tmp_path / "a.json", tmp_path / "b.json", "--drop-names", check=True)
    assert relaxfix.read(tmp_path / "b.json").families[0].items == ("2",)


@pytest.mark.parametrize("ending", ["xlsx", "csv", "json"])
@pytest.mark.parametrize(
    "periods",
    [
        "W1|W3|W4",
        "3|2|1",
        "Mar|Jan|x",
        "Total|Price|Note",
        "week|item|qty",
        "04.01.2027|b|2027-01-06",
    ],
)
def test_any_names_and_the_descriptions_read_back(tmp_path, ending, periods):
    plant = two_items(
        periods=periods.split("|"), descriptions={"B": "=Bolt"}, capacity=[[50, 0, 50]]
    )
    relaxfix.write(plant, path := tmp_path / f"plant.{ending}")
    assert (read := relaxfix.read(path), read.descriptions) == (plant, {"B": "=Bolt"})

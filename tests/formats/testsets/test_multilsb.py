import shutil

import numpy as np
import pytest

import relaxfix
from tests.support import DATA, needs_data, verifier

COMMON = """RU: 2
RUT: 2
BC: 10
I k a^ik
1;17;1
2;9;2
I f c^if
2;3;1
f k v^fk
3;9;8
I succ_I
2;1
I h^I
1;0.5
2;0.25
"""


def written(path, common=COMMON, demand="10\n30"):
    (path / "SET" / "01").mkdir(parents=True)
    (path / "SET" / "multilsb_data.txt").write_text(common)
    (path / "SET" / "periods.txt").write_text("! periods\nNT:2")
    (path / "SET" / "01" / "demand.txt").write_text(demand)
    return path / "SET"


def test_the_derived_data_by_hand_also_from_an_archive_and_from_inside(tmp_path, monkeypatch):
    plant = relaxfix.read((folder := written(tmp_path)) / "01")
    assert (plant.name, plant.resources) == ("SET/01", ("9", "17"))
    assert plant.capacity[:, 0].tolist() == [2 * 20 + 8 / 2, 20]
    assert plant.holding_cost[:, 0].tolist() == [0.75, 0.25]
    assert plant.backlog_cost[:, 0].tolist() == [7.5, np.inf]
    assert [(f.items, f.setup_time) for f in plant.families] == [(("2",), (8, 0))]
    assert relaxfix.read(shutil.make_archive(tmp_path / "set", "zip", folder), "01") == plant
    monkeypatch.chdir(folder / "01")
    assert relaxfix.read(".") == plant


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": "10\n"}, r"periods.txt, line 2: does not fit the 1 periods"),
        ({"demand": "10\n3;4"}, "demand.txt, line 2: has 2 values"),
        ({"common": COMMON.replace("2;1\nI h", "7;1\nI h")}, "line 12: there is no item 7"),
        ({"common": COMMON[:-7]}, "the holding costs end before all 2 items"),
        ({"common": COMMON[6:]}, "expected the lines RU"),
    ],
)
def test_damage_is_named(tmp_path, changes, message):
    with pytest.raises(relaxfix.InputError, match=message):
        relaxfix.read(written(tmp_path, **changes) / "01")


@needs_data
@pytest.mark.parametrize("name", ["SET2/01", "SET3/09"])
def test_the_real_ones_as_the_second_opinion_reads_them(name):
    ours, theirs = (
        relaxfix.read(DATA / "multilsb" / name),
        verifier().read(DATA / "multilsb" / name),
    )
    for key in ("demand", "capacity", "unit_time", "holding_cost"):
        assert getattr(ours, key) == pytest.approx(getattr(theirs, key))

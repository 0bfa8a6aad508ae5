import pytest

import relaxfix
from relaxfix.formats.files import find, load
from tests.support import DATA, needs_data

FILES = {
    "dat": "2\n1\n2\n1 4 1 1\n2 1 2 1\n1\n2 1 3 1\n\n#1 # of items",
    "dem": "2 1 2\n1 10 0\n2 20 5\n1 0 0\n2 30 0\n#1 periods",
    "sco": "2 60\n1 50",
    "set": "1 5\n2 6",
    "cap": "1 100 90",
}


def read(path, **changes):
    for ending, text in (FILES | changes).items():
        if text is not None:
            (path / f"1AA.{ending}").write_text(text)
    return relaxfix.read(path)


def test_the_five_files(tmp_path):
    assert read(tmp_path) == relaxfix.Instance(
        demand=[[10, 20], [0, 5]], bom=[[0, 0], [3, 0]], lead_time=[0, 1], initial_stock=[0, 30],
        holding_cost=[4, 1], setup_cost=[50, 60], unit_time=[1, 2], setup_time=[5, 6],
        capacity=[[100, 90]], overtime_limit=0,
    )  # fmt: skip


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cap": None}, "has 0 files that end in .cap"),
        ({"sco": "1 60\n1 50"}, "1AA.sco, line 2: item 1 is listed twice"),
        ({"set": "1 5"}, "1AA.set: ends too soon"),
        ({"set": "1 5\n2 6\n3 7"}, "1AA.set, line 3: is one line more"),
        ({"dem": FILES["dem"].replace("30 0", "30 4")}, "has a preproduction"),
    ],
)
def test_damage_is_named(tmp_path, changes, message):
    with pytest.raises(relaxfix.InputError, match=message):
        read(tmp_path, **changes)


@needs_data
def test_the_real_ones_are_found_and_their_stock_covers_the_lead_time():
    found = find(DATA / "tempelmeier-buschkuehl")
    assert len(found) == 24
    for plant in map(load, found.values()):
        first = relaxfix.solve(plant.replace(overtime_limit=1e9), "lot-for-lot", jobs=1).plan
        assert (plant.initial_stock >= plant.bom @ first.production[:, 0]).all()

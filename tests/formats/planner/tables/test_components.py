import pytest

from tests.formats.planner.plants import items, read, refused

BOM, ROUTINGS = "parent,component,qty", "item,resource,unit time"


@pytest.mark.parametrize(
    ("changes", "components", "time"),
    [
        ({"bom": f"{BOM},Scrap %\nPump,Seal,4,25"}, 5, 1),
        ({"bom": f"{BOM},Scrap (%)\nPump,Seal,4,0.5"}, 4.02, 1),
        ({"bom": f"{BOM},Scrap factor\nPump,Seal,4,0.25"}, 5, 1),
        ({"bom": f"{BOM},Waste\nPump,Seal,4,25%"}, 5, 1),
        ({"bom": f"{BOM},Component yield\nPump,Seal,4,0.8"}, 5, 1),
        ({"bom": f"{BOM},Yield %\nPump,Seal,4,80"}, 5, 1.25),
        ({"bom": f"{BOM},% Process Loss\nPump,Seal,4,20"}, 5, 1.25),
        ({"items": items("Yield", 0.8, 0)}, 5, 1.25),
        ({"items": items("Assembly scrap (%)", 25, "")}, 5, 1.25),
        ({"items": items("Component scrap (%)", "", 25)}, 5, 1),
        ({"items": items("Yield %", 80, ""), "bom": f"{BOM},Scrap %\nPump,Seal,4,20"}, 6, 1.25),
        ({"routings": f"{ROUTINGS},Yield %\nPump,Mill,1,50\nPump,Mill,3,80"}, 10, (2 + 3) / 0.8),
        ({"routings": f"{ROUTINGS},Batch size\nPump,Mill,10,5"}, 4, 2),
    ],
)
def test_scrap_and_yield(tmp_path, changes, components, time):
    plant = read(tmp_path, **{"bom": f"{BOM}\nPump,Seal,4"} | changes)
    assert (plant.bom[1, 0], plant.unit_time[0, 0]) == pytest.approx((components, time))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bom": f"{BOM},Scrap\nPump,Seal,4,1.05"}, "per cent, or a fraction"),
        ({"bom": f"{BOM},Yield\nPump,Seal,4,24"}, "or what the recipe makes"),
        ({"items": items("Yield", 80, 0.9)}, "0.9 % is not a likely yield"),
        (
            {"items": items("Source", "Make", "Make"), "routings": f"{ROUTINGS}\nPump,Mill,1"},
            "'Seal' is to be made",
        ),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, changes, message):
    refused(tmp_path, message, **changes)


def test_a_time_per_lot_is_needed_also_where_the_setup_is_carried_over(tmp_path):
    routings = f"{ROUTINGS},Fixed Time\nPump,Mill,2,1\nPump,Mill,0.5,0"
    plant = read(tmp_path, routings=routings)
    assert (plant.unit_time[0, 0], plant.setup_time[0, 0]) == (0.5, 0)
    assert [(family.items, family.setup_time) for family in plant.families] == [(("Pump",), (2,))]
    plant = read(tmp_path, {"settings": {"carryover": "no"}}, routings=routings)
    assert (plant.setup_time[0, 0], plant.families) == (2, ())

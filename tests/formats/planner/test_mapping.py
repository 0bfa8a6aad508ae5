import pytest

from tests.formats.planner.plants import (
    items,
    notes,
    read,
    refused,
)


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"colums": {}}, "did you mean 'columns'"),
        ({"sheets": {"Stock": "boom"}}, "did you mean 'bom'"),
        ({"columns": {"Menge": "quantiti"}}, "did you mean 'quantity'"),
        ({"columns": ["Menge"]}, "expected lines"),
        ({"columns": {False: "item"}}, "put it in quotes"),
        ({"settings": {"period": "fortnight"}}, "not day, week or month"),
        ({"keep": {"demnd": {"Item": ["Pump"]}}}, "did you mean 'demand'"),
        ({"keep": {"demand": {"Plant": ["North"]}}}, "no column 'plant'"),
        ({"keep": {"demand": {"Item": {"Pump": "perhaps"}}}}, "neither yes nor no"),
        ({"compute": {"items": {"colour": 1}}}, "unknown column 'colour'"),
        ({"compute": {"items": {"min lot": "setup cots * 2"}}}, "did you mean 'setup cost'"),
    ],
)
def test_a_wrong_mapping_is_named(tmp_path, mapping, message):
    refused(tmp_path, f"the mapping: .*{message}", mapping)


def test_several_sheets_for_one_table(tmp_path):
    plant = read(
        tmp_path,
        {
            "sheets": {"North*": "demand", "demand": "demand", "items": "items", "Prices": "items"},
            "columns": {"North 1": {"Antall": "demand"}},
        },
        items="item,setup cost\nPump,50\nSeal,10",
        Prices="item,holding cost\nPump,2\nSeal,1",
        North_1="item,week,Antall\nPump,W2,7",
    )
    assert (plant.demand[0].tolist(), plant.holding_cost[:, 0].tolist()) == ([10, 27, 30], [2, 1])


def test_two_sheets_must_agree_on_an_item(tmp_path):
    mapping = {"sheets": {"items": "items", "More": "items"}}
    refused(tmp_path, "differs from row 2 of", mapping, More="item,setup cost\nPump,60")


@pytest.mark.parametrize("kept", ["0100", "[0100, 0300]", "{0200: no}"])
def test_which_values_to_keep(tmp_path, kept):
    (mapping := tmp_path / "erp.yaml").write_text(f"keep:\n  demand:\n    Plant: {kept}\n")
    plant = read(tmp_path, mapping, demand="Plant,item,W1\n0100,Pump,3\n0200,Pump,40")
    assert plant.demand[0, 0] == 3
    assert "Left out for their Plant: demand, row 3" in notes(plant)


def test_differences_products_and_constants(tmp_path):
    formulas = {
        "demand": {"demand": "Tilattu - Toimitettu - kpl * 2"},
        "items": {"holding cost per year": "Hinta * 26%", "setup cost": 75, "unit": "pcs"},
        "capacity": {"capacity": "Hours per week * Koneita", "overtime limit": "none"},
        "routings": {"unit time (min)": "60 / Nopeus", "resource": "Mill"},
    }
    plant = read(
        tmp_path,
        {"compute": formulas},
        demand="item,week,Tilattu,Toimitettu - kpl\nPump,W1,30,4\nPump,W2,5,\nSeal,W1,1,9",
        items="item,Hinta\nPump,400\nSeal,100",
        capacity="resource,Hours per week,Koneita\nMill,40,3",
        routings="item,Nopeus\nPump,4",
    )
    assert plant.demand.tolist() == [[22, 5], [0, 0]]
    assert (plant.holding_cost[:, 0].tolist(), plant.setup_cost[:, 0].tolist()) == (
        [2, 0.5],
        [75, 75],
    )
    assert (plant.capacity[0, 0], plant.overtime_limit[0, 0]) == (120, float("inf"))
    assert (plant.unit_time[0, 0], plant.lot_multiple[0, 0]) == (0.25, 1)


def test_what_a_formula_has_used_does_not_count_twice(tmp_path):
    mapping = {"compute": {"demand": {"quantity": "Qty - Delivered"}}}
    plant = read(tmp_path, mapping, demand="item,week,Qty,Delivered\nPump,W1,30,4")
    assert plant.demand[0, 0] == 26


def test_the_literatures_price_of_a_safety_stock(tmp_path):
    mapping = {"compute": {"items": {"safety stock cost": "holding cost * 10"}}}
    plant = read(tmp_path, mapping, items=items("safety stock", 5, 5))
    assert plant.safety_stock_cost[:, 0].tolist() == [20, 10]


def test_a_product_with_an_empty_factor_is_refused(tmp_path):
    mapping = {"compute": {"demand": {"quantity": "Boxes * Size"}}}
    refused(
        tmp_path, "row 2.*cannot be computed", mapping, demand="item,week,Boxes,Size\nPump,W1,2,"
    )

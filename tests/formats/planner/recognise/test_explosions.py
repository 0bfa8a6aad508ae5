import pytest

from tests.formats.planner.plants import TABLES, read, refused

ITEMS = TABLES["items"] + "\nSkid,9,1\nRing,0.1,1"
# A skid has 2 pumps and a seal, a pump 4 seals, and a seal 3 rings.
BOM = [[0, 0, 2, 0], [4, 0, 1, 0], [0, 0, 0, 0], [0, 3, 0, 0]]


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    "bom",
    [
        "Level,Part,Qty|0,Skid,1|1,Pump,2|2,Seal,4|3,Ring,3|1,Seal,1|2,Ring,3",
        "Lvl,Part,Qty|1,Skid,|2,Pump,2|3,Seal,4|4,Ring,3|2,Seal,1",
        "Explosion level,Component,Qty|0,Skid,1|.1,Pump,2|..2,Seal,4|...3,Ring,3|.1,Seal,1",
        "Level,Item,Qty|1,Skid,1|1.1,Pump,2|1.1.1,Seal,4|1.1.1.1,Ring,3|1.2,Seal,1",
        "Item,Qty|Skid,1|..Pump,2|....Seal,4|......Ring,3|..Seal,1",
        "Level 0,Level 1,Level 2,Qty|Skid,,,|,Pump,,2|,,Seal,4|,Seal,,1|,,Ring,3",
        "Pos,Part,Qty|1,Skid,1|1.1,Pump,2|1.1.1,Seal,4|1.2,Seal,1|1.2.1,Ring,3",
        "End item,Level,Component,Qty|Skid,1,Pump,2|Skid,2,Seal,4|Skid,1,Seal,1|"
        "Skid,2,Ring,3|Pump,1,Seal,4",
        "Level,Parent,Component,Qty|0,,Skid,1|1,Skid,Pump,2|2,Pump,Seal,4|3,Seal,Ring,3|1,Skid,Seal,1|2,Seal,Ring,3",
        "Item,Component,Qty|Skid,Pump,2|Skid,Seal,1|Pump,Seal,4|Seal,Ring,3",
        "Material,Item,Component,Qty|Skid,10,Pump,1|Skid,20,Pump,1|Skid,30,Seal,1|Pump,10,Seal,4|Seal,10,Ring,3",
        "Parent,No.,Component,Qty|Skid,1,Pump,2|Skid,2,Seal,1|Pump,1,Seal,4|Seal,1,Ring,3",
        "Parent,Item,Qty|Skid,Pump,2|Skid,Seal,1|Pump,Seal,4|Seal,Ring,3",
        "Parent,Base qty,Component,Qty|Skid,10,Pump,20|Skid,,Seal,10|Pump,,Seal,4|Seal,2,Ring,6",
        "Parent,Base qty,Component,Qty|Skid,10,,|,,Pump,20|,,Seal,10|Pump,1,Seal,4|Seal,2,Ring,6",
        "ID,Item,Quantity,Is Active,Item Code (Items),Qty (Items),Rate (Items)|"
        "B1,Skid,10,1,Pump,20,7|,,,,Seal,10,2|"
        "B2,Pump,1,0,Seal,9,2|,,,,Ring,9,1|B3,Pump,1,1,Seal,4,2|B4,Seal,1,1,Ring,3,1",
        "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity|"
        "[Skid] S,2,[Pump] P,4|,,[Seal] S,2|"
        "[Pump] P,1,[Seal] S,4|[Seal] S,1,[Ring] R,3",
        "product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty|Skid,2,Pump,4|,,Seal,2|"
        "Pump,1,Seal,4|Seal,1,Ring,3",
        "Operation,Item,Quantity|a,Pump,-4|a,Skid,2|a,Seal,-2|b,Pump,1|b,Seal,-4|c,Seal,1|c,Ring,3-",
    ],
)
def test_a_bill_of_materials_as_systems_list_it(tmp_path, bom):
    assert read(tmp_path, items=ITEMS, bom=lines(bom)).bom.toarray().tolist() == BOM


def test_an_indented_list_of_totals(tmp_path):
    bom = lines("Level,Part,Qty|0,Skid,10|1,Pump,20|2,Seal,80|3,Ring,240|1,Seal,10|2,Ring,30")
    refused(tmp_path, "indented quantities:", items=ITEMS, bom=bom)
    mapping = {"settings": {"indented quantities": "per top item"}}
    assert read(tmp_path, mapping, items=ITEMS, bom=bom).bom.toarray().tolist() == BOM


def test_one_export_of_components_and_operations(tmp_path):
    bom = lines(
        "ID,Item,Quantity,Item Code (Items),Qty (Items),Operation (Operations),"
        "Workstation (Operations),Operation Time (Operations)|"
        "B1,Pump,1,Seal,4,Turn,Mill,2|,,,,,Drill,Mill,1|B2,Seal,1,Ring,3,,,"
    )
    plant = read(tmp_path, items=ITEMS, bom=bom, routings=None)
    assert (plant.unit_time.tolist(), plant.bom[1, 0], plant.bom[3, 1]) == ([[3, 0, 0, 0]], 4, 3)


@pytest.mark.parametrize(
    ("bom", "message"),
    [
        ("Level,Part,Qty|1,Pump,2|1,Seal,1", "has no parent above"),
        (
            "Level,Part,Qty|0,Pump,1|1,Seal,4|0,Skid,1|1,Pump,2|2,Seal,8",
            "differs from the same line",
        ),
        ("Operation,Item,Quantity|a,Pump,1|a,Ring,1|a,Seal,-4", "by-products"),
        ("Operation,Item,Quantity|a,Pump,1|b,Seal,-4", "makes nothing"),
    ],
)
def test_what_does_not_add_up_is_refused(tmp_path, bom, message):
    refused(tmp_path, message, items=ITEMS, bom=lines(bom))

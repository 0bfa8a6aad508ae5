import pytest

from relaxfix.formats.planner.recognise.headers import Headers


@pytest.mark.parametrize(
    ("table", "key", "headers"),
    [
        ("items", "item", "Material No.|ITEMID|part_number|Internal Reference item"),
        (
            "items",
            "initial stock",
            "Quantity On Hand|OnHandQty|STOCKONHAND|Current stock|Stock (kg)",
        ),
        ("items", "holding cost", "Carrying cost per unit per week"),
        ("items", "holding cost", "inventory_holding_cost|Holding cost EUR"),
        ("items", "lead time", "Lead time in days|LT (d)|Planned delivery time|LEADTIME"),
        ("items", "min lot", "Min. lot size|Minimum order quantity|MinBatchQty"),
        ("items", "description", "Item description|Material short text"),
        (
            "items",
            None,
            "Stock value|Stock (€)|Stock location|Unit price tag|Setup (h)"
            "|Average stock|Avg stock|Stock (days)",
        ),
        ("bom", "quantity", "Qty per|Quantity per parent|Component qty|Qty per 100|Usage"),
        ("items", "max batch", "Max batch|Maximum lot size|Max. order qty"),
        ("items", "price", "Unit price|Standard cost|Valuation Rate"),
        ("capacity", "resource", "Machine no.|Work center"),
        ("capacity", "machines", "No. of machines|Machine count"),
        ("bom", "base quantity", "Parent Qty|Base quantity"),
        ("bom", "parent", "Parent item|Parent part no|Assembly"),
        (
            "routings",
            "unit time",
            "Cycle time (s)|Run hrs per unit|min/pc|Pieces per hour|Rate (kg/h)",
        ),
        ("routings", "setup time", "Setup (h)|Set-up minutes|CHANGEOVER_MIN"),
        ("routings", None, "Rate|Setup (€)|Queue time"),
        ("capacity", "capacity", "Hours per week|Available hours|Weekly capacity|Capacity h/wk"),
        ("capacity", None, "H|Crew"),
        ("demand", "period", "Requested delivery date|Week no|DUE_DATE|Week starting"),
        ("demand", None, "Week 1|Demand W1|Total demand|Order no|Qty 2027-01-04"),
    ],
)
def test_a_header_is_known_by_its_words(table, key, headers):
    for header in headers.split("|"):
        assert [found for _, found in Headers.of(table).meanings(header)[:1]] == [key] * bool(
            key
        ), header

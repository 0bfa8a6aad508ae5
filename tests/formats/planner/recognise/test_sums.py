import pytest

from tests.formats.planner.plants import notes, questions, read, refused


@pytest.mark.parametrize("name", ["Total", "All warehouses", "Summe"])
def test_an_items_subtotal_of_stock_is_left_out(tmp_path, name):
    stock = f"item,warehouse,on hand\nPump,A,5\nPump,B,7\nPump,{name},12\nSeal,A,1\nSeal,{name},1"
    plant = read(tmp_path, stock=stock)
    assert plant.initial_stock.tolist() == [12, 1]
    assert "as a total: stock, rows 4, 6" in notes(plant)


def test_an_items_subtotal_of_demand_is_left_out(tmp_path):
    demand = "item,customer,W1,W2\nPump,A,4,20\nPump,B,6,0\nPump,Total,10,20"
    assert read(tmp_path, demand=demand).demand[0].tolist() == [10, 20]


def test_a_customer_whose_name_mentions_a_total_orders_like_any(tmp_path):
    demand = "item,customer,W1\nPump,A,4\nPump,B,6\nPump,Total Energies,7"
    assert read(tmp_path, demand=demand).demand[0, 0] == 17


@pytest.mark.parametrize(("rows", "value", "without"), [
    (",A,4\nPump,,B,6\nPump,,,10", "", 10),  # it only adds up
    (",A,4\nPump,,B,6\nPump,,Total,15", "Total", 10),  # it only says so
    (",A,4\nPump,,Total Energies,4", "Total Energies", 4),  # the sum of one row
    ("S1,A,4\nPump,S2,B,6\nPump,S3,Total,10", "Total", 10),  # it has a number of its own
])  # fmt: skip
def test_what_may_be_a_subtotal_is_asked_about(tmp_path, rows, value, without):
    demand = "item,order no,customer,W1\nPump," + rows
    assert questions(tmp_path, demand=demand) == {"keep": {"demand": {"customer": {value: None}}}}
    for answer, total in (("no", without), ("yes", without + int(rows.rpartition(",")[2]))):
        mapping = {"keep": {"demand": {"customer": {value: answer}}}}
        assert read(tmp_path, mapping, demand=demand).demand[0, 0] == total


@pytest.mark.parametrize(("header", "own", "other"), [
    ("Key figure", "Demand", "Projected stock"), ("Year", "2027", "2026"),
])  # fmt: skip
def test_rows_of_a_wide_table_that_are_no_demand_are_not_added(tmp_path, header, own, other):
    demand = f"item,{header},W1,W2\nPump,{own},10,20\nPump,{other},5,6"
    assert questions(tmp_path, demand=demand) == {"keep": {"demand": {header: None}}}
    mapping = {"keep": {"demand": {header: [own]}}}
    assert read(tmp_path, mapping, demand=demand).demand[0].tolist() == [10, 20]


def test_the_recipes_of_two_plants_are_not_added(tmp_path):
    bom = "parent,component,qty,Plant\nPump,Seal,4,1000\nPump,Seal,4,2000"
    assert questions(tmp_path, bom=bom) == {"keep": {"bom": {"Plant": None}}}
    assert read(tmp_path, {"keep": {"bom": {"Plant": [1000]}}}, bom=bom).bom[1, 0] == 4


def test_a_numbered_line_that_stands_twice_is_asked_about(tmp_path):
    demand = "SO,Line,item,week,qty\nS1,10,Pump,W1,5\nS1,20,Pump,W1,5"
    assert read(tmp_path, demand=demand).demand[0, 0] == 10
    demand += "\nS1,10,Pump,W1,5"
    refused(tmp_path, "row 4 repeats row 2 in every column", demand=demand)
    assert read(tmp_path, {"columns": {"Line": "ignore"}}, demand=demand).demand[0, 0] == 15

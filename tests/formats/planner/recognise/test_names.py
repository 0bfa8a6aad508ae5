import pytest

from tests.formats.planner.plants import notes, questions, read

SPELLINGS = ["pump", "Ｐｕｍｐ", "\u200bPump", "[Pump]\xa0Large pump"]


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_name_is_found_however_it_was_typed(tmp_path, name):
    plant = read(tmp_path, demand=f"item,W1,W2\n{name},1,2\nPump,10,20")
    assert plant.demand.tolist() == [[11, 22], [0, 0]]
    assert "Spelt in two ways" in notes(plant)


@pytest.mark.parametrize("name", SPELLINGS)
def test_two_versions_are_one_items_though_it_is_spelt_in_two_ways(tmp_path, name):
    routings = f"item,version,resource,unit time\n{name},1,Mill,1\nPump,2,Mill,2"
    assert questions(tmp_path, routings=routings) == {"keep": {"routings": {"version": None}}}


def test_a_base_quantity_holds_for_each_spelling_of_its_parent(tmp_path):
    bom = "parent,parent qty,component,qty\nPump,10,Seal,20\nPUMP,,Seal,30"
    assert read(tmp_path, bom=bom).bom[1, 0] == 5


def test_a_shared_assembly_counts_once_in_any_spelling(tmp_path):
    items = "item,holding cost,setup cost\nPump,2,50\nSeal,1,10\nRing,1,1\nKit,1,1"
    bom = "part,qty\nPump,1\n.Seal,2\n..Ring,3\nKit,1\n.SEAL,1\n..ring,3"
    assert read(tmp_path, items=items, bom=bom).bom[2, 1] == 3


def test_a_periods_name_is_one_in_any_case(tmp_path):
    demand = "item,period,qty\nPump,Spring,1\nPump,Summer,2\nSeal,SPRING,3\nSeal,summer,4"
    plant = read(tmp_path, demand=demand)
    assert (plant.periods, plant.demand.tolist()) == (("Spring", "Summer"), [[1, 2], [3, 4]])

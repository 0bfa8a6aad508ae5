"""A raw export of ten files, beside figures that were worked out from them without relaxfix."""

import pytest
import yaml

import relaxfix
from relaxfix.lotsizing.analysis.requirements import net_demand
from tests.support import DATA

PLANT = DATA.parent / "sauce-plant"
SET_ASIDE = {
    "sheets": {"Changeover matrix": "ignore"},
    "columns": {"Alternative work center": "ignore", "Shelf life": "ignore"},
}
pytestmark = pytest.mark.skipif(not PLANT.is_dir(), reason="needs sauce-plant beside RELAXFIX_DATA")


@pytest.fixture(scope="module")
def plant():
    return relaxfix.read(PLANT, mapping=SET_ASIDE)


def test_only_what_cannot_be_planned_is_asked_about():
    with pytest.raises(relaxfix.InputError) as caught:
        relaxfix.read(PLANT)
    assert yaml.safe_load(caught.value.mapping) == {
        "sheets": {"Changeover matrix": None},
        "columns": {
            "items": {"Shelf life (days)": None},
            "routings": {"Alternative work center": None},
        },
    }


def test_an_items_net_requirement(plant):
    # Orders exceed the forecast in the first week only, and one lot of the stock is blocked.
    first = 2520 - (1028 + 929)
    expected = [0, 1800 - first, *[1800] * 7, *[2700] * 3, 1800]
    assert net_demand(plant.plant)[plant.items.index("F-KET-5K")].tolist() == expected


def test_a_mixers_load(plant):
    # The cases of each product, as its demand less its stock, times the kg of base in a case.
    kg = 3 * (33830 - 3267) + 6 * (16920 - 1633) + 5 * (20503 - 1960)
    kg += 3 * (10634 - 1027) + 6 * (5320 - 513) + 5 * (6380 - 616)
    mixed = kg * 1.03 / 0.99 / 0.97  # the scrap, the product's yield and the base's
    m = plant.resources.index("MIX2")
    assert (plant.unit_time @ net_demand(plant.plant))[m].sum() == pytest.approx(mixed * 1.5 / 2000)
    assert plant.capacity[m] == pytest.approx([40 * 0.85] * 13)

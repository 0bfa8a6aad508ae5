import pytest

import relaxfix
from tests.support import cli


@pytest.mark.parametrize("items", [10, 100])
def test_a_plan_and_an_instance_fit_on_a_screen(tmp_path, items):
    plant = relaxfix.generate(items=items, periods=52, resources=items // 3)
    relaxfix.write(plant, path := tmp_path / "plant.json")
    for command in (["solve", "--strategy", "lot-for-lot"], ["info"]):
        lines = cli(*command, path, check=True).stdout.splitlines()
        assert len(lines) <= 32
        assert max(map(len, lines)) <= 132

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.lateness import LateOrder
from tests.support import cli, random_plant, two_items

SHORT = relaxfix.Instance(
    demand=[[25, 0, 2, 30]], capacity=10, overtime_limit=0, holding_cost=1, setup_cost=100,
    items=["Pump"], periods=["W1", "W2", "W3", "W4"],
)  # fmt: skip


def test_the_least_lateness_by_hand():
    result = relaxfix.solve(SHORT, "mip", allow_late=True, jobs=1)
    assert result.plan.production[0] == pytest.approx([10, 10, 10, 10])
    assert result.late == (
        LateOrder("Pump", "W1", 25, 15, "W3", 2),
        LateOrder("Pump", "W4", 30, 17, None, None),
    )
    assert result.objective == pytest.approx(100 + 3)  # one setup, and three held after W3


def test_progress_names_the_first_search_and_shows_no_lateness_as_a_cost():
    told = []
    result = relaxfix.solve(SHORT, "mip", allow_late=True, jobs=1, on_progress=told.append)
    assert (told[0].stage, told[0].objective) == ("least lateness", None)
    assert min(step.objective or np.inf for step in told) == pytest.approx(result.objective)


def test_nothing_is_late_to_save_money():
    dear = two_items(capacity=5, overtime_cost=1e6)
    result = relaxfix.solve(dear, "mip", allow_late=True, jobs=1)
    assert result.late == ()
    assert result.objective == pytest.approx(relaxfix.solve(dear, "mip", jobs=1).objective)


@pytest.mark.parametrize("seed", range(16))
def test_without_firm_lots_there_is_always_an_answer(seed):
    plant = random_plant(seed, (3, 3)).replace(firm=None, overtime_limit=0)
    plant = plant.replace(capacity=np.ceil(plant.capacity / 3))
    result = relaxfix.solve(plant, "mip", allow_late=True, jobs=1)
    assert relaxfix.check(result.instance, result.plan).feasible
    assert result.late or relaxfix.check(plant, result.plan).feasible


def test_the_refusal_names_the_flag_and_the_flag_lists_the_orders(tmp_path):
    relaxfix.write(SHORT, path := tmp_path / "plant.json")
    done = cli("solve", path, "--strategy", "mip")
    assert (done.returncode, "--allow-late" in done.stderr) == (1, True)
    done = cli("solve", path, "--strategy", "mip", "--allow-late")
    assert done.returncode == 0
    assert ["Pump", "W1", "25", "15", "W3", "2"] in map(str.split, done.stdout.splitlines())

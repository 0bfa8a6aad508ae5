import json

import numpy as np
import openpyxl
import pytest

import relaxfix
from relaxfix.cli import plans
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.strategies.result import report_of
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


def test_a_plan_of_the_first_search_is_credited_to_its_stage():
    # The least lateness leaves only one plan, so the second search finds no other.
    full = relaxfix.Instance(
        demand=[[150, 20, 300]], capacity=100, unit_time=1, overtime_limit=0, holding_cost=1,
        setup_cost=0,
    )  # fmt: skip
    assert relaxfix.solve(full, "mip", allow_late=True, jobs=1).stage == "mip"


def test_nothing_is_late_to_save_money():
    dear = two_items(capacity=5, overtime_cost=1e6)
    result = relaxfix.solve(dear, "mip", allow_late=True, jobs=1)
    assert (result.late, result.status, result.proven) == ((), "optimal", "")
    assert result.objective == pytest.approx(relaxfix.solve(dear, "mip", jobs=1).objective)


@pytest.mark.parametrize("seed", range(16))
def test_without_firm_lots_there_is_always_an_answer(seed, tmp_path):
    plant = random_plant(seed, (3, 3)).replace(firm=None, max_stock=None, overtime_limit=0)
    plant = plant.replace(capacity=np.ceil(plant.capacity / 3))
    result = relaxfix.solve(plant, "mip", allow_late=True, jobs=1)
    assert relaxfix.check(result.instance, result.plan).feasible
    assert result.late or relaxfix.check(plant, result.plan).feasible
    rows = report_of(result).mrp
    flow = np.cumsum(rows["lots"] + rows["receipts"] - rows["requirements"], axis=1)
    balance = rows["projected stock"] - rows["backlog"]
    assert balance == pytest.approx(plant.initial_stock[:, None] + flow, abs=1e-5)
    assert rows["of which customers"][:, 1:] == pytest.approx(plant.demand)
    result.save(tmp_path / "plan.json")
    relaxfix.write(plant, tmp_path / "plant.json")
    plans.check(tmp_path / "plant.json", tmp_path / "plan.json")  # raises unless it agrees


def test_the_refusal_names_the_flag_and_the_flag_lists_the_orders(tmp_path):
    relaxfix.write(SHORT, path := tmp_path / "plant.json")
    done = cli("solve", path, "--strategy", "mip")
    assert (done.returncode, "--allow-late" in done.stderr) == (1, True)
    done = cli("solve", path, "--strategy", "mip", "--allow-late")
    assert done.returncode == 0
    assert ["Pump", "W1", "25", "15", "W3", "2"] in map(str.split, done.stdout.splitlines())


@pytest.fixture(scope="module")
def overbooked(tmp_path_factory):
    """A folder with a plant that cannot meet its demand, and the files of its least late plan."""
    folder = tmp_path_factory.mktemp("overbooked")
    plant = relaxfix.Instance(
        demand=[[150, 20, 300]], capacity=100, overtime_limit=0, holding_cost=1, setup_cost=50
    )
    relaxfix.write(plant, folder / "plant.json")
    outs = [f"--out=plan.{ending}" for ending in ("json", "xlsx", "html")]
    done = cli("solve", "plant.json", "--strategy", "mip", "--allow-late", *outs, cwd=folder)
    assert "Cost 80.00 (feasible, checked)\nProven: no plan is less late" in done.stdout
    return folder


def test_the_workbook_shows_what_was_ordered_and_what_is_owed(overbooked):
    book = openpyxl.load_workbook(overbooked / "plan.xlsx")
    mrp = {row[2]: [cell or 0 for cell in row[4:]] for row in book["MRP"].values}
    assert (mrp["requirements"], mrp["backlog"]) == ([150, 20, 300], [50, 0, 170])
    assert mrp["projected stock"] == [0, 30, 0]
    assert list(book["backlog"].values)[1][1:] == (50, 0, 170)
    assert {row[0]: row[1] for row in book["summary"].values}["saving"] is None


def test_so_do_the_pages_of_solve_and_of_plot(overbooked):
    for name in ("plotted.html", "plotted.png"):
        plans.plot(overbooked / "plant.json", overbooked / "plan.json", str(overbooked / name))
    for name in ("plan.html", "plotted.html"):
        page = (overbooked / name).read_text(encoding="utf-8")
        data = page.partition('type="application/json">')[2].partition("</script>")[0]
        mrp = dict(json.loads(data)["mrp"][0])
        assert (mrp["requirements"], mrp["backlog"]) == ([0, 150, 20, 300], [0, 50, 0, 170])
        assert "No comparison" in page


def test_check_takes_the_lateness_that_the_file_states_and_no_other(overbooked, tmp_path):
    def checked(**changes):
        (tmp_path / "edited.json").write_text(json.dumps(stored | changes))
        return cli("check", overbooked / "plant.json", tmp_path / "edited.json")

    stored = json.loads((overbooked / "plan.json").read_text())
    done = checked()
    assert done.returncode == 0
    assert "but for the 2 late orders that it states, and costs 80.00" in done.stdout
    assert checked(late=[]).returncode == 1
    assert checked(production=[[100, 100, 90]]).returncode == 1  # later than stated
    assert checked(setup=[[0, 0, 0]]).returncode == 1


def test_a_late_plan_is_not_called_optimal_since_an_equally_late_one_may_be_cheaper():
    # One of two items has to wait, and either makes ten units late. Only the setups differ.
    costs = set()
    for setup_cost in ([[1, 100], [1, 1]], [[1, 1], [1, 100]]):
        plant = relaxfix.Instance(
            demand=[[10, 0], [10, 0]], capacity=10, overtime_limit=0, holding_cost=1,
            setup_cost=setup_cost, carryover=False,
        )  # fmt: skip
        result = relaxfix.solve(plant, "mip", allow_late=True, jobs=1)
        assert (result.status, result.bound, result.gap) == ("feasible", None, None)
        assert "an equally late one with other dates may be" in result.proven
        costs.add(result.objective)
    assert min(costs) == 2

import dataclasses
import json
import sys

import openpyxl
import pytest

import relaxfix
from relaxfix.search.record import Improvement
from relaxfix.strategies.result import TABLES
from tests.reports.shop import BODY, PLAN, PUMP, REPORT, SEAL, SHOP, VALVE
from tests.support import cli, three_periods

RESULT = relaxfix.Result(
    objective=400.0,
    bound=300.0,
    status="feasible",
    plan=PLAN,
    history=(Improvement(0.1, 900.0, "lot-for-lot"), Improvement(0.5, 400.0, "anneal")),
    seconds=1.0,
    strategy="mine",
    seed=7,
    interrupted=False,
    statistics={},
    instance=SHOP,
    late=tuple(REPORT.late),
)


def test_it_prints_as_a_summary():
    assert str(RESULT).splitlines() == [
        "Result for <i>shop: 4 items × 3 periods × 1 resource",
        "  objective    400.00 (feasible)",
        "  lower bound  300.00 (gap 25.00%)",
        "  made by      anneal",
        "  run          mine, seed 7, 1.0 s",
        "  overtime     costs 14.00",  # 20 + 5 + 3 + 10 + 4 of 35, at 2
        "  late         1 order",
    ]


def test_the_summary_hides_no_mishap_and_obeys_no_name():
    mishaps = {"fallback": True, "interrupted": True, "warnings": ("no \x1b[2J solver",)}
    text = repr(dataclasses.replace(RESULT, **mishaps))
    assert all(word in text for word in ("a fallback", "interrupted", "no \ufffd[2J solver"))


def test_tables_have_the_users_names():
    lots, orders = RESULT.table("lots"), RESULT.table("orders")
    assert (list(lots.index), list(lots.columns)) == ([PUMP, VALVE, BODY, SEAL], ["W1", "W2", "W3"])
    assert list(RESULT.table("stock").loc[PUMP]) == [0, 10, 0]
    assert list(RESULT.table("backlog").loc[VALVE]) == [0, 3, 0]
    assert list(RESULT.table("load").loc["<u>Mill"]) == [21, 42, 3]
    assert orders.groupby("period")["hours"].sum().to_dict() == {"W1": 21, "W2": 42, "W3": 3}
    assert RESULT.table("history").to_dict("list")["stage"] == ["lot-for-lot", "anneal"]


@pytest.mark.parametrize("name", TABLES)
def test_every_table_exists_for_a_plain_plant(small, name):
    table = relaxfix.solve(small, "lot-for-lot").table(name)
    assert len(table.columns) > 2
    assert table.empty == (name in ("purchases", "late orders", "changes"))


def test_a_wrong_table_or_no_pandas_is_told(monkeypatch):
    with pytest.raises(relaxfix.InputError, match="did you mean 'stock'"):
        RESULT.table("stocks")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        RESULT.table("stock")


def test_it_saves_what_the_command_writes(small, tmp_path):
    relaxfix.write(small, tmp_path / "plant.json")
    endings = ("json", "csv", "xlsx", "html")
    outs = (f"--out=theirs.{ending}" for ending in endings)
    cli("solve", "plant.json", "--strategy", "lot-for-lot", *outs, cwd=tmp_path)
    result = relaxfix.solve(relaxfix.read(tmp_path / "plant.json"), "lot-for-lot")
    for ending in endings:
        result.save(tmp_path / f"ours.{ending}")

    def contents(name):
        stored = json.loads((tmp_path / f"{name}.json").read_text())
        book = openpyxl.load_workbook(tmp_path / f"{name}.xlsx")
        texts = [(tmp_path / f"{name}.{ending}").read_bytes() for ending in ("csv", "html")]
        return stored | {"seconds": 0, "history": 0}, [list(s.values) for s in book], texts

    assert contents("ours") == contents("theirs")


@pytest.mark.parametrize(
    ("stored", "lost"),
    [("a.xlsx", "a.xlsx"), ("a.json", "a.json"), ("a.csv", "a.csv/demand.csv")],
)
def test_it_does_not_replace_what_it_was_read_from(small, tmp_path, monkeypatch, stored, lost):
    monkeypatch.chdir(tmp_path)
    relaxfix.write(small, stored)
    result = relaxfix.solve(relaxfix.read(stored).replace(carryover=False), "lot-for-lot")
    monkeypatch.chdir(tmp_path.parent)
    before = (tmp_path / lost).read_bytes()
    with pytest.raises(relaxfix.InputError, match="is an input"):
        result.save(tmp_path / lost)
    assert (tmp_path / lost).read_bytes() == before
    for _ in range(2):  # its own earlier plan is no input
        result.save((tmp_path / lost).with_stem("plan"))


def test_it_draws_itself(tmp_path):
    figure = RESULT.plot()
    assert "Resource <u>Mill" in [axes.get_title("left") for axes in figure.axes]
    assert figure._repr_png_().startswith(b"\x89PNG")
    RESULT.save(str(tmp_path / "plan.PDF"))
    assert (tmp_path / "plan.PDF").read_bytes().startswith(b"%PDF")
    with pytest.raises(relaxfix.InputError, match=r"plan\.doc: end the name in \.json"):
        RESULT.save(tmp_path / "plan.doc")


def test_that_of_a_model_has_a_summary_and_a_history_but_no_plan(tmp_path):
    result = relaxfix.solve_model(three_periods(), "mip")
    assert str(result).startswith("Result\n  objective")
    assert result.table("history")["objective"].iloc[-1] == result.objective
    result.save(tmp_path / "search.png")
    assert (tmp_path / "search.png").read_bytes().startswith(b"\x89PNG")
    for use in (lambda: result.table("lots"), lambda: result.save(tmp_path / "a.csv")):
        with pytest.raises(relaxfix.InputError, match="loads its solution into the model"):
            use()


@pytest.mark.parametrize(
    "values", [(9000, 120, 100), (1, 80, 100), (9000, -80, -100), (-9000, -120, -100), (9000, 0, 0)]
)
def test_a_models_search_is_drawn_near_its_end_in_either_direction(values):
    history = tuple(Improvement(n, value, "mine") for n, value in enumerate(values))
    (axes,) = dataclasses.replace(RESULT, instance=None, plan=None, history=history).plot().axes
    low, high = axes.get_ylim()
    assert [low < value < high for value in values] == [False, True, True]


def test_a_result_is_no_start_plan():
    with pytest.raises(relaxfix.InputError, match=r"such as result\.plan"):
        relaxfix.solve(SHOP, start=RESULT)

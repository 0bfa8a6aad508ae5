import json
import subprocess
import sys

import pytest

import relaxfix
from tests.support import COMMAND, EXAMPLES, cli, two_items


@pytest.fixture
def plant(tmp_path):
    relaxfix.write(two_items(items=["[red]A\x1b[2J", "B"]), tmp_path / "plant.json")
    return tmp_path / "plant.json"


def test_help_loads_no_solver():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", "--help"],
        capture_output=True,
        text=True,
    )
    assert "--time-limit" in done.stdout
    assert not any(f" {heavy}\n" in done.stderr for heavy in ("pyomo", "highspy", "numba", "numpy"))


def test_solve_check_and_continue(plant, tmp_path):
    out = tmp_path / "plan.json"
    done = cli("solve", plant, "--strategy", "mip", "--no-carryover", "--json", "--out", out)
    stored = json.loads(done.stdout)
    assert done.stdout == out.read_text()
    assert (stored["format_version"], stored["status"], stored["objective"]) == (1, "optimal", 145)
    assert cli("check", plant, out).returncode == 0
    again = cli("solve", plant, "--strategy", "lot-for-lot", "--start", out)
    assert "Cost 145.00" in again.stdout
    assert "[red]A" in again.stdout and "\x1b" not in again.stdout
    stored["production"][1][0] -= 1
    out.write_text(json.dumps(stored))
    failed = cli("check", plant, out)
    assert failed.returncode == 1
    assert "item B, period Feb: demand is short by 1" in failed.stdout


def test_a_wrong_stated_cost_fails_the_check(plant, tmp_path):
    stored = json.loads(cli("solve", plant, "--strategy", "lot-for-lot", "--json").stdout)
    (tmp_path / "plan.json").write_text(json.dumps(stored | {"objective": 1}))
    assert cli("check", plant, tmp_path / "plan.json").returncode == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--strategy", "hybird"], "did you mean 'hybrid'"),
        (["--time-limit", "-1"], "time limit"),
        (["--set", "stages"], "expected KEY=VALUE"),
        (["--out", "plant.json"], "is an input"),
    ],
)
def test_bad_input_exits_with_2(plant, arguments, message):
    done = cli("solve", plant, *arguments, cwd=plant.parent)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and "Traceback" not in done.stderr


def test_no_plan_exits_with_1_and_overtime_warns(tmp_path):
    relaxfix.write(two_items(capacity=30, overtime_limit=0), tmp_path / "no.json")
    done = cli("solve", tmp_path / "no.json")
    assert (done.returncode, "Mill is short by 5 by period Jan" in done.stderr) == (1, True)
    relaxfix.write(two_items(capacity=30), tmp_path / "over.json")
    assert (
        "5 on Mill in period Jan"
        in cli("solve", tmp_path / "over.json", "--strategy", "lot-for-lot").stderr
    )


def test_a_printed_strategy_can_be_copied_and_run(plant, tmp_path):
    assert "helber-sahling" in cli("strategies").stdout
    (tmp_path / "mine.yaml").write_text(cli("strategies", "relax-fix").stdout)
    done = cli(
        "solve",
        plant,
        "--config",
        tmp_path / "mine.yaml",
        "--set",
        "relax-fix.windows.length=3",
        "--json",
    )
    assert json.loads(done.stdout)["status"] == "optimal"


def test_generate_convert_info_and_export(tmp_path):
    assert (
        cli("generate", "ten.prn", "--resources", "1", "--seed", "2", cwd=tmp_path).returncode == 0
    )
    relaxfix.write(relaxfix.read(tmp_path / "ten.prn").replace(bom=None), tmp_path / "flat.json")
    assert (
        cli(
            "convert", "flat.json", "four", "--aggregate", "--format", "csv", cwd=tmp_path
        ).returncode
        == 0
    )
    assert "4 items × 24 periods" in cli("info", tmp_path / "four").stdout
    assert cli("export", EXAMPLES / "bakery.xlsx", tmp_path / "m.mps").returncode == 0
    assert "ENDATA" in (tmp_path / "m.mps").read_text()


def test_a_fallback_is_told_in_the_terminal_and_the_plan_file(medium, tmp_path):
    relaxfix.write(medium, tmp_path / "x.json")
    arguments = ["--strategy", "relax-fix", "--time-limit", "0.001", "--out", "plan.json"]
    done = cli("solve", "x.json", *arguments, cwd=tmp_path)
    assert "plan by fallback: lot-for-lot" in done.stdout
    assert "relax-fix made no better" in done.stderr
    stored = json.loads((tmp_path / "plan.json").read_text())
    assert (stored["stage"], stored["fallback"]) == ("fallback: lot-for-lot", True)


def test_verbose_logs_subproblems_and_offers(plant):
    done = cli("solve", plant, "--strategy", "stadtler", "--verbose", "--json")
    assert json.loads(done.stdout)["stage"] == "stadtler"
    assert "stadtler  window on periods 1 to 3: " in done.stderr
    assert "is the best so far" in done.stderr

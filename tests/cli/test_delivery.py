"""A plan that was found reaches a file, whatever fails on the way."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

import relaxfix
from relaxfix.cli import delivery
from tests.support import COMMAND, ROOT, cli, two_items

SOLVE = ["solve", "plant.json", "--strategy", "lot-for-lot"]  # its plan costs 170
needs_full = pytest.mark.skipif(
    os.name == "nt" or not Path("/dev/full").exists(), reason="needs a device that is always full"
)


@pytest.fixture(autouse=True)
def rescued(tmp_path, monkeypatch):
    """A function that gives the costs of the plans in the temporary folder."""
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.chdir(tmp_path)
    relaxfix.write(two_items(), "plant.json")
    return lambda: [cost(path) for path in temporary.glob("*.json")]


def cost(path):
    return json.loads(Path(path).read_text())["objective"]


def into_a_closed_pipe(*arguments):
    ours, theirs = os.pipe()
    os.close(ours)
    with os.fdopen(theirs) as pipe:
        return subprocess.run([*COMMAND, *arguments], stdout=pipe, stderr=pipe).returncode


def test_a_closed_pipe_costs_no_file_and_changes_no_status(rescued):
    relaxfix.write(two_items(), "plant.xlsx")  # whose reading is told before the search
    assert into_a_closed_pipe("solve", "plant.xlsx", *SOLVE[2:], "--out", "plan.json") == 0
    assert (cost("plan.json"), rescued()) == (170, [])
    assert into_a_closed_pipe("check", "plant.json", "plan.json") == 0
    assert into_a_closed_pipe("info", "missing.json") == 2
    relaxfix.write(two_items(demand=[[99, 0, 0], [0, 0, 0]]), "more.json")
    assert into_a_closed_pipe("check", "more.json", "plan.json") == 1


def test_a_plan_file_that_nobody_reads_is_saved(rescued):
    assert (into_a_closed_pipe(*SOLVE, "--json"), rescued()) == (0, [170])


@needs_full
@pytest.mark.parametrize("flag", ["--json", "--quiet"])
def test_a_full_standard_output_is_an_error_and_the_plan_is_saved(rescued, flag):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*COMMAND, *SOLVE, flag], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, rescued()) == (2, [170])
    assert done.stderr.endswith("error: standard output: cannot write: No space left on device\n")


@needs_full
def test_on_a_full_disk_the_plan_is_saved_elsewhere():
    done = cli(*SOLVE, "--out", "/dev/full")
    assert (done.returncode, "/dev/full: cannot write: No space" in done.stderr) == (2, True)
    path = Path(done.stderr.partition("the plan is in ")[2].partition(". `")[0])
    assert (cost(path), path.stat().st_mode & 0o777) == (170, 0o600)


@needs_full
def test_a_file_that_fails_costs_neither_the_plan_nor_the_others(rescued):
    done = cli(*SOLVE, "--out", "/dev/full", "--out", "plan.json")
    assert (done.returncode, "Cost 170.00" in done.stdout) == (2, True)
    assert (cost("plan.json"), rescued()) == (170, [])


def test_without_a_folder_that_takes_it_the_plan_is_saved_in_the_next_or_printed(
    tmp_path, monkeypatch, capsys
):
    result = relaxfix.solve(two_items(), "lot-for-lot")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "gone")
    delivery.rescue(result)
    assert [cost(path) for path in tmp_path.glob("relaxfix-plan-*.json")] == [170]
    monkeypatch.setattr(Path, "cwd", lambda: tmp_path / "gone")
    delivery.rescue(result)
    assert json.loads(capsys.readouterr().out)["objective"] == 170


def test_the_plan_of_one_stage_outlives_an_error_in_the_next(medium, rescued, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    relaxfix.write(medium, "plant.json")
    stages = [{"use": "anneal", "share": 0.1}, "tests.cli.stages:broken"]
    Path("mine.yaml").write_text(json.dumps({"stages": stages}))
    done = cli("solve", "plant.json", "--config", "mine.yaml", "--max-subproblems", 20)
    assert (done.returncode, "KeyError: 'oops'" in done.stderr) == (2, True)
    (saved,) = rescued()
    assert saved < relaxfix.solve(medium, "lot-for-lot").objective

"""However the command is asked to end, it writes the best plan and leaves no process."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import relaxfix
from relaxfix.cli import solve
from relaxfix.reports import plan_files
from tests.support import (
    COMMAND,
    ROOT,
    cli,
    has_ended,
    needs_unix,
    needs_windows,
    two_items,
    wait_for,
)

STAGES = "tests.cli.stages"


@pytest.fixture
def arguments(medium, tmp_path, monkeypatch):
    """Those of a run of these stages that lasts until it is interrupted."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    relaxfix.write(medium, "x.json")

    def of(*stages):
        (tmp_path / "s.yaml").write_text(json.dumps({"stages": stages}))
        rest = "--jobs 2 --time-limit 500 --out p.xlsx --out p.json"
        return ["solve", "x.json", "--config", "s.yaml", *rest.split()]

    return of


@needs_unix
@pytest.mark.parametrize(
    ("name", "to_all", "status"),
    [("SIGINT", True, 130), ("SIGTERM", False, 143), ("SIGTERM", True, 143), ("SIGHUP", True, 129)],
)
def test_a_signal(arguments, medium, tmp_path, name, to_all, status):
    ours, theirs = os.openpty()
    command = [*COMMAND, *arguments(f"{STAGES}:solving")]
    process = psutil.Popen(command, stdout=theirs, stderr=theirs, start_new_session=True)
    os.close(theirs)
    wait_for((tmp_path / "solving").exists)
    children = process.children(recursive=True)
    os.close(ours)  # the terminal is gone too
    (os.killpg if to_all else os.kill)(process.pid, getattr(signal, name))
    assert process.wait(60) == status
    wait_for(lambda: all(map(has_ended, children)))
    assert relaxfix.check(medium, relaxfix.read_plan("p.json")).feasible
    assert (tmp_path / "p.xlsx").exists()


@needs_windows
@pytest.mark.parametrize(("event", "status"), [(0, 130), (1, 149), (2, 143)])
def test_ctrl_c_ctrl_break_and_a_closed_window(arguments, medium, event, status):
    done = cli(*arguments({"use": f"{STAGES}:console_event", "event": event}))
    assert done.returncode == status, done.stderr
    assert relaxfix.check(medium, relaxfix.read_plan("p.json")).feasible


@needs_unix
def test_nohup_is_respected():
    code = """
import signal
from relaxfix.cli.signals import treat_as_ctrl_c
treat_as_ctrl_c()
signal.raise_signal(signal.SIGHUP)
"""
    assert subprocess.run(["nohup", sys.executable, "-c", code]).returncode == 0


def test_a_signal_in_the_search_for_the_least_lateness(arguments, tmp_path):
    relaxfix.write(two_items(capacity=30, overtime_limit=0), "x.json")
    done = cli(*arguments(f"{STAGES}:interrupted"), "--allow-late")
    assert done.returncode == 143, done.stderr
    assert json.loads((tmp_path / "p.json").read_text())["late"]


def test_ctrl_c_while_the_files_are_written(tmp_path, monkeypatch):
    write = plan_files.write_report

    def interrupted(path, report):
        signal.raise_signal(signal.SIGINT)
        write(path, report)

    monkeypatch.setattr(plan_files, "write_report", interrupted)
    monkeypatch.setattr(solve, "show_log", lambda verbose: None)
    relaxfix.write(two_items(), tmp_path / "x.json")
    before = signal.getsignal(signal.SIGINT)
    try:
        solve.solve(tmp_path / "x.json", "lot-for-lot", out=[str(tmp_path / "p.csv")])
    except KeyboardInterrupt:
        pytest.fail("the plan is lost")
    assert (tmp_path / "p.csv").exists()
    assert signal.getsignal(signal.SIGINT) is before

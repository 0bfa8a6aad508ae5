import csv
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

import relaxfix
from relaxfix.experiments import execution, store
from relaxfix.experiments.runner import rebuild_report, run_study
from relaxfix.experiments.study import Study
from tests.support import COMMAND, cli, held_open, needs_unix, wait_for

STAGES = "tests.experiments.stages"
INSTANCES = [relaxfix.generate(items=3, periods=4, seed=seed) for seed in range(2)]
pytestmark = pytest.mark.usefixtures("no_figures")


def traced(log, **options):
    return {
        "name": "traced",
        "use": {"stages": [{"use": f"{STAGES}:traced", "log": str(log), **options}]},
    }


def results(folder):
    with (folder / "results.csv").open() as file:
        return list(csv.DictReader(file))


def test_only_what_is_missing_or_changed_is_run(tmp_path):
    log, out = tmp_path / "log", tmp_path / "study"

    def new_runs(instances=INSTANCES, strategy=None, **options):
        log.write_text("")
        rows = relaxfix.compare(instances, [strategy or traced(log)], out, jobs=1, **options)
        return len(log.read_text().splitlines()), len(rows)

    assert new_runs() == (2, 2)
    assert new_runs() == (0, 2)
    assert new_runs(seeds=2) == (2, 4)
    assert new_runs(time_limit=5) == (2, 2)
    assert new_runs(strategy=traced(log, seconds=0.001)) == (2, 2)
    assert new_runs([INSTANCES[0], INSTANCES[1].replace(capacity=999)]) == (1, 2)
    assert new_runs(seeds=2) == (0, 4)
    row = results(out)[0]
    assert relaxfix.check(INSTANCES[0], relaxfix.read_plan(out / row["plan"])).objective == float(
        row["objective"]
    )
    stored = json.loads((out / row["plan"].replace("plans", "runs")).read_text())
    assert stored["config"]["stages"][0]["log"] == str(log)
    assert stored["result"]["environment"]["versions"]["relaxfix"] == relaxfix.__version__


def test_a_run_that_fails_hangs_or_crashes_becomes_a_row(tmp_path, monkeypatch):
    monkeypatch.setattr(execution, "HANG_SECONDS", 2.0)
    faulty = {
        "use": {"stages": [f"{STAGES}:faulty"]},
        "sweep": {"stages.0.how": ["raise", "hang", "crash"]},
    }
    rows = relaxfix.compare(INSTANCES[0], [faulty, "lot-for-lot"], tmp_path, time_limit=0.1)
    assert [(row["status"], row["reason"].partition(" (")[0]) for row in rows] == [
        ("failed", f"KeyError: 'oops'; raised in the stage {STAGES}:faulty"),
        ("failed", "hung, and was ended"),
        ("failed", "the worker process died"),
        ("feasible", ""),
    ]


def test_equal_names_stay_apart_and_stay_text(tmp_path):
    for folder, name, instance in (("a", "x", 0), ("b", "x", 1), ("b", "=1+1", 1)):
        relaxfix.write(INSTANCES[instance], tmp_path / "in" / folder / f"{name}.json")
    relaxfix.compare(tmp_path / "in", "lot-for-lot", tmp_path / "out", jobs=1)
    assert [row["instance"] for row in results(tmp_path / "out")] == ["a/x", "'=1+1", "b/x"]


def test_an_unreadable_instance_is_reported_before_anything_runs(tmp_path):
    relaxfix.write(INSTANCES[0], tmp_path / "in" / "good.json")
    (tmp_path / "in" / "bad.dat").write_text("6 15\n1\n")
    with pytest.raises(relaxfix.InputError, match=r"(?s)bad\.dat.*Nothing was run"):
        relaxfix.compare(tmp_path / "in", "mip", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_after_a_full_disk_the_rest_is_done(tmp_path, monkeypatch):
    write, log = store.write_file, tmp_path / "log"

    def filling(path, content):
        if path.parent.name == "runs" and list(path.parent.glob("*.json")):
            raise relaxfix.InputError("No space left on device")
        write(path, content)

    with monkeypatch.context() as patch, pytest.raises(relaxfix.InputError, match="No space"):
        patch.setattr(store, "write_file", filling)
        relaxfix.compare(INSTANCES, [traced(log)], tmp_path / "out", jobs=1)
    log.write_text("")
    assert len(relaxfix.compare(INSTANCES, [traced(log)], tmp_path / "out", jobs=1)) == 2
    assert log.read_text().splitlines() == [INSTANCES[1].name]


@pytest.fixture
def slow_study(tmp_path):
    """Eight runs of a plug-in that lies beside its YAML file."""
    shutil.copy(Path(__file__).with_name("stages.py"), tmp_path / "own_stages.py")
    stage = {"use": "own_stages:traced", "log": str(tmp_path / "log"), "seconds": 0.5}
    (tmp_path / "slow.yaml").write_text(json.dumps({"stages": [stage]}))
    relaxfix.write(INSTANCES[0], tmp_path / "x.json")
    return [
        "compare",
        tmp_path / "x.json",
        "--config",
        tmp_path / "slow.yaml",
        "--seeds",
        "8",
        "--out",
        tmp_path / "out",
    ]


def test_a_killed_study_resumes_with_every_run_once(tmp_path, slow_study):
    out = tmp_path / "out"
    process = psutil.Popen([*COMMAND, *slow_study], stderr=subprocess.DEVNULL)
    wait_for(lambda: len(list(out.glob("runs/*.json"))) >= 2)
    process.suspend()
    second = cli(*slow_study)
    assert (second.returncode, "another process" in second.stderr) == (2, True)
    process.kill()
    process.wait()
    before = {path: path.read_bytes() for path in out.glob("runs/*.json")}
    assert len(before) < 8
    assert cli(*slow_study).returncode == 0
    assert [row["seed"] for row in results(out)] == list("01234567")
    assert before == {path: path.read_bytes() for path in before}
    (out / "report.html").unlink()
    assert "the study's best" in cli("report", out).stdout
    assert (out / "report.html").exists()


def test_a_dask_cluster_that_loses_a_worker(tmp_path, slow_study):
    dask, file = [COMMAND[0], "-m", "dask"], tmp_path / "scheduler.json"
    (elsewhere := tmp_path / "elsewhere").mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    started = []

    def start(*command):
        quiet = {"stdout": subprocess.DEVNULL}
        started.append(subprocess.Popen(command, cwd=elsewhere, **quiet))
        return started[-1]

    try:
        start(*dask, "scheduler", *local, "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        workers = [
            start(*dask, "worker", address, *local, "--nthreads", "1", "--no-nanny")
            for _ in range(2)
        ]
        study = start(*COMMAND, *slow_study, "--scheduler", address)
        wait_for(lambda: list((tmp_path / "out").glob("runs/*.json")) or study.poll() is not None)
        workers[0].kill()
        assert study.wait(150) == 0
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert [(row["seed"], row["status"]) for row in results(tmp_path / "out")] == [
        (s, "feasible") for s in "01234567"
    ]


def test_a_fallback_is_counted_and_wins_nothing(tmp_path):
    def idle(search, budget):
        pass

    given = {"instances": INSTANCES, "strategies": [idle, "lot-for-lot"], "out": tmp_path}
    analysis = run_study(Study.of(None, given))
    assert {(row["strategy"], row["stage"], row["fallback"]) for row in results(tmp_path)} == {
        ("idle", "fallback: lot-for-lot", "1"),
        ("lot-for-lot", "lot-for-lot", "0"),
    }
    assert [(s.fallbacks, s.wins) for s in analysis.summaries] == [(2, 0), (0, 2)]
    assert any("2 runs ended with a fallback" in note.text for note in analysis.notes())


def test_python_is_told_of_a_failed_run(small, tmp_path, caplog):
    def broken(search, budget):
        raise ValueError("my mistake")

    relaxfix.compare([small], [broken], tmp_path, time_limit=5)
    (warning,) = (record for record in caplog.records if record.levelname == "WARNING")
    assert "1 run gave no plan" in warning.message
    assert "my mistake" in warning.message


def test_an_open_results_file_does_not_end_a_study(tmp_path, caplog):
    relaxfix.compare(INSTANCES, "lot-for-lot", tmp_path, jobs=1)
    with held_open(tmp_path / "results.csv"):
        rows = relaxfix.compare(INSTANCES, "lot-for-lot", tmp_path, jobs=1, seeds=2)
    assert (len(rows), len(results(tmp_path))) == (4, 2)
    assert "results.csv. No run is lost" in caplog.text
    rebuild_report(tmp_path, [], None)
    assert len(results(tmp_path)) == 4


@needs_unix
def test_a_signal_that_also_ends_the_workers_fails_no_run(tmp_path, slow_study):
    process = subprocess.Popen([*COMMAND, *slow_study], start_new_session=True)
    wait_for(lambda: list((tmp_path / "out").glob("runs/*.json")))
    os.killpg(process.pid, signal.SIGTERM)
    assert process.wait(60) == 143
    assert {row["status"] for row in results(tmp_path / "out")} == {"feasible"}

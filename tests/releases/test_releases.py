"""What was written against a release, or stored with it, still works."""

import csv
import json
import runpy
import shutil
from pathlib import Path

import pytest

import relaxfix
from tests.support import cli

RELEASE = Path(__file__).with_name("0.1.0")
STORED = RELEASE / "stored"
CONFIGS = [*sorted(RELEASE.glob("configs/*.yaml")), RELEASE / "examples" / "costly_items.yaml"]


@pytest.mark.parametrize("config", CONFIGS, ids=lambda path: path.stem)
def test_a_config_makes_a_plan_of_its_own(config, small):
    result = relaxfix.solve(small, config, jobs=1, settings={"max_subproblems": 14})
    assert relaxfix.check(small, result.plan).feasible
    assert not result.fallback


def test_a_stage_that_prepares_without_the_instance(small):
    prepared = []

    class Mine(relaxfix.stages.Anneal):
        def prepare(self, notify):
            super().prepare(notify)
            prepared.append(True)

    result = relaxfix.solve(small, [Mine()], jobs=1, settings={"max_subproblems": 1})
    assert (prepared, result.fallback) == ([True], False)


def test_the_labelled_pyomo_model(capsys):
    runpy.run_path(RELEASE / "examples" / "unit_commitment.py", run_name="__main__")
    assert capsys.readouterr().out.count("plant") == 12


def test_the_study_file_and_its_workbook(tmp_path):
    study = RELEASE / "examples" / "study.yaml"
    rows = relaxfix.compare(study=study, out=tmp_path, seeds=1, time_limit=0.5)
    assert len(rows) == 6
    assert rows[0]["status"] == "feasible"  # the annealer's first run always ends
    for row in rows:  # a slow machine may have no plan by then, but nothing else may go wrong
        assert row["status"] != "failed" or "within the limit" in row["reason"]


def test_a_stored_instance_and_plan():
    instance, plan = relaxfix.read(STORED / "plant.json"), relaxfix.read_plan(STORED / "plan.json")
    assert relaxfix.check(instance, plan).objective == pytest.approx(262_801.4)


def test_a_stored_study_opens_and_its_fallback_is_seen(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    assert cli("report", folder).returncode == 0
    with (folder / "results.csv").open() as file:
        rows = [(r["strategy"], r["objective"], r["fallback"]) for r in csv.DictReader(file)]
    assert rows == [("relax-fix", "262801.4", "1"), ("lot-for-lot", "262801.4", "0")]
    assert "1 run ended with a fallback" in (folder / "report.html").read_text()
    for path in folder.glob("runs/*.json"):
        config = json.loads(path.read_text())["config"]
        assert relaxfix.solve(relaxfix.read(STORED / "plant.json"), config).plan is not None

"""What was written against a release, or stored with it, still works."""

import csv
import json
import runpy
import shutil
from pathlib import Path

import pytest
import yaml

import relaxfix
from tests.support import cli

FIRST, SECOND = RELEASES = [Path(__file__).with_name(name) for name in ("0.1.0", "0.2.0")]
CONFIGS = [
    path
    for release in RELEASES
    for path in (*sorted(release.glob("configs/*.yaml")), release / "examples/costly_items.yaml")
]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@pytest.mark.parametrize("config", CONFIGS, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_config_makes_a_plan_of_its_own(config, small):
    result = relaxfix.solve(small, config, jobs=1, settings={"max_subproblems": 14})
    assert relaxfix.check(small, result.plan).feasible
    assert not result.fallback


@each_release
def test_the_labelled_pyomo_model(release, capsys):
    runpy.run_path(release / "examples" / "unit_commitment.py", run_name="__main__")
    assert capsys.readouterr().out.count("plant") == 12


@pytest.mark.parametrize(
    "strategy",
    [
        {"stages": ["lot-for-lot", "local_branching:local_branching"]},
        {"stages": ["lot-for-lot", {"use": "fix-optimize", "neighbourhoods": ["rins:rins"]}]},
        {"stages": ["hybrid"], "formulation": "setup_crew:SetupCrew"},
    ],
    ids=["stage", "neighbourhood", "formulation"],
)
def test_a_plug_in(strategy, small, monkeypatch):
    monkeypatch.chdir(SECOND / "examples")
    result = relaxfix.solve(small, strategy, jobs=1, settings={"max_subproblems": 4})
    assert result.objective < relaxfix.solve(small, "lot-for-lot").objective


@each_release
def test_the_study_file_and_its_workbook(release, tmp_path, no_figures):
    study = release / "examples" / "study.yaml"
    rows = relaxfix.compare(study=study, out=tmp_path, seeds=1, time_limit=0.5)
    assert len(rows) == 6
    assert rows[0]["status"] == "feasible"  # the annealer's first run always ends
    for row in rows:  # a slow machine may have no plan by then, but nothing else may go wrong
        assert row["status"] != "failed" or "within the limit" in row["reason"]


@pytest.mark.parametrize(
    ("release", "name"), [(FIRST, "plant.json"), (SECOND, "plant.json"), (SECOND, "plant.xlsx")]
)
def test_a_stored_instance_and_plan(release, name):
    instance, file = relaxfix.read(release / "stored" / name), release / "stored" / "plan.json"
    result = relaxfix.check(instance, relaxfix.read_plan(file))
    assert result.feasible
    assert result.objective == pytest.approx(json.loads(file.read_text())["objective"])


def test_a_stored_export_and_its_mapping():
    """The changelog's steps undo the defaults that have changed."""
    mapping = yaml.safe_load((SECOND / "stored" / "mapping.yaml").read_text())
    mapping["compute"] = {"items": {"safety stock cost": "Holding cost per year (€) * 10"}}
    mapping["settings"] = {"whole units": "no", "surplus": "yes"}
    now = relaxfix.read(SECOND / "examples" / "export", mapping=mapping)
    then = relaxfix.read(SECOND / "stored" / "export.json")
    assert now.plant.stock.safety_cost == pytest.approx(then.plant.stock.safety_cost)
    assert now.replace(safety_stock_cost=None) == then


def reported(release, tmp_path):
    """The folder of a stored study after `relaxfix report`, and its rows."""
    folder = shutil.copytree(release / "stored" / "study", tmp_path / "study")
    assert cli("report", folder).returncode == 0
    with (folder / "results.csv").open() as file:
        return folder, [
            (r["strategy"], r["objective"], r["fallback"]) for r in csv.DictReader(file)
        ]


def test_a_stored_study_opens_and_its_fallback_is_seen(tmp_path):
    folder, rows = reported(FIRST, tmp_path)
    assert rows == [("relax-fix", "262801.4", "1"), ("lot-for-lot", "262801.4", "0")]
    assert "1 run ended with a fallback" in (folder / "report.html").read_text()


def test_a_stored_study_with_rules_opens(tmp_path):
    _, rows = reported(SECOND, tmp_path)
    assert rows == [("hybrid", "11228.2", "0"), ("anneal", "11242.693158411359", "0")]


@each_release
def test_the_configs_of_a_stored_studys_runs_make_plans(release):
    instance = relaxfix.read(release / "stored" / "plant.json")
    first, second = sorted(release.glob("stored/study/runs/*.json"))
    for path in (first, second):
        config = json.loads(path.read_text())["config"]
        result = relaxfix.solve(instance, config, jobs=1, settings={"max_subproblems": 5})
        assert relaxfix.check(instance, result.plan).feasible

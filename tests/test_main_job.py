"""The main commands from end to end, for a user whose name is not ASCII."""

import csv
import json

import pytest

import relaxfix
from tests.support import ROOT, cli, needs_windows

# One for each annealer.
PLANTS = {"small": {}, "large": {"items": 60, "periods": 110}, "rules": {"rules": ["all"]}}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    (folder := tmp_path / "Müller 山田").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.chdir(folder)
    relaxfix.write(relaxfix.generate(items=3, periods=4, seed=1), "tiny.json")
    return folder


@needs_windows  # on Linux, the other tests do all this
@pytest.mark.parametrize(
    ("plant", "strategy"), [*((name, "anneal") for name in PLANTS), ("tiny", "relax-fix")]
)
def test_solve_on_two_jobs(plant, strategy):
    instance = relaxfix.generate(**PLANTS.get(plant, {"items": 4, "periods": 8}))
    relaxfix.write(instance, "Werk Süd.json")
    flags = f"--strategy {strategy} --jobs 2 --max-subproblems 20 --json"
    done = cli("solve", "Werk Süd.json", *flags.split())
    stored = json.loads(done.stdout)
    assert (done.returncode, stored["fallback"], stored.get("warnings")) == (0, False, None)
    assert stored["objective"] < relaxfix.solve(instance, "lot-for-lot").objective


@needs_windows
def test_compare(home):
    strategies = ["--strategy", "mip", "--strategy", "lot-for-lot"]
    assert (
        cli("compare", "tiny.json", *strategies, "--jobs", 2, "--out", "Studie ä").returncode == 0
    )
    with (home / "Studie ä" / "results.csv").open(encoding="utf-8") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["optimal", "feasible"]
    assert (home / "Studie ä" / "figures" / "gap-over-time.pdf").exists()


def test_export(home):
    assert cli("export", "tiny.json", "Modell ä.mps").returncode == 0
    assert (home / "Modell ä.mps").read_text().rstrip().endswith("ENDATA")

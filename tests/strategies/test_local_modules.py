"""Each plug-in runs its own files, as they are now."""

import shutil

import pytest

import relaxfix
from relaxfix.experiments.cases import cases_of
from relaxfix.experiments.execution import execute
from relaxfix.experiments.study import Study
from relaxfix.experiments.tasks import strategies_of, tasks_of
from tests.support import two_items

METHOD = """
import relaxfix

def stage(search, budget):
    from helper import EXTRA

    lots = search.instance.demand * 0
    lots[:, 0] = [20, 45 + EXTRA]
    search.offer(relaxfix.Plan(lots, lots > 0, 0 * lots))
"""
PLANT = two_items(capacity=200)


def cost(extra):
    """Two setups, 10 A held twice, 5 B held once, and the extra B held three times."""
    return 70 + 60 + 5 + 3 * extra


@pytest.fixture
def plug_in(tmp_path, no_figures):
    def written(name, extra):
        (folder := tmp_path / name).mkdir(exist_ok=True)
        (folder / "method.py").write_text(METHOD)
        (folder / "helper.py").write_text(f"EXTRA = {extra}\n")
        (folder / f"{name}.yaml").write_text("stages: ['method:stage']\n")
        return folder / f"{name}.yaml"

    return written


def test_in_one_process(plug_in):
    for name, extra in (("a", 1), ("b", 2), ("a", 1), ("a", 3)):
        assert relaxfix.solve(PLANT, plug_in(name, extra)).objective == cost(extra)


def test_in_a_study_only_the_edited_one_runs_again(plug_in, tmp_path):
    def study(*strategies):
        return relaxfix.compare(PLANT, strategies, tmp_path / "study", jobs=1)

    before = study(plug_in("a", 1), plug_in("b", 2))
    assert [row["objective"] for row in before] == [cost(1), cost(2)]
    after = study(plug_in("a", 1), plug_in("b", 4))
    assert (after[0], after[1]["objective"]) == (before[0], cost(4))


def test_a_run_takes_its_files_to_another_machine(plug_in, tmp_path):
    study = Study.of(None, {"instances": PLANT, "strategies": plug_in("a", 5), "out": tmp_path})
    (task,) = tasks_of(study, cases_of(study), strategies_of(study))
    shutil.rmtree(tmp_path / "a")
    assert execute(task, remote=True).objective == cost(5)

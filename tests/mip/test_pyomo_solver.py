import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

import relaxfix
from relaxfix.mip.pyomo_solver import in_own_form, limited
from tests.support import CBC, COMMAND, GLPK, solved_whole, three_periods


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("gurobi", {"options": {"TimeLimit": 2.5}}),
        ("gurobi_direct", {"options": {"TimeLimit": 2.5}}),
        ("cplex", {"options": {"timelimit": 2.5}}),
        ("xpress", {"options": {"timelimit": 2.5}}),
        ("cbc", {"options": {"sec": 2.5, "timeMode": "elapsed"}}),
        ("glpk", {"options": {"tmlim": 2}}),
        ("appsi_highs", {"options": {}, "timelimit": 2.5}),
    ],
)
def test_each_solver_gets_the_time_limit_under_its_own_name(name, arguments):
    assert limited(name, {}, 2.5) == arguments


@pytest.mark.parametrize("name", ["gurobi", "cplex", "xpress"])
def test_a_persistent_solver_is_refused_with_a_name_that_works(name):
    with pytest.raises(relaxfix.InputError, match=f"use pyomo:{name}_direct"):
        solved_whole(three_periods(), backend=f"pyomo:{name}_persistent")


def test_a_persistent_solver_of_pyomos_newer_kind_just_works():
    result = solved_whole(three_periods(), backend="pyomo:scip_persistent")
    assert result.objective == pytest.approx(51)


def test_an_unknown_solver_is_refused():
    with pytest.raises(relaxfix.InputError, match="cannot find the solver 'nonesuch'"):
        solved_whole(three_periods(), backend="pyomo:nonesuch")


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
@pytest.mark.parametrize(("ending", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_the_solvers_program_ends_with_the_run(medium, tmp_path, ending, code):
    relaxfix.write(medium, tmp_path / "x.json")
    options = ["--strategy", "mip", "--set", "backend=pyomo:glpk", "--time-limit", "100"]
    process = psutil.Popen(
        [*COMMAND, "solve", "x.json", *options],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stdout=subprocess.DEVNULL,
    )
    solvers = []
    while not solvers and process.poll() is None:
        time.sleep(0.1)
        with suppress(psutil.Error):
            solvers = [c for c in process.children(recursive=True) if "--tmlim" in c.cmdline()]
    process.send_signal(getattr(signal, ending))
    assert process.wait(60) == code
    _, alive = psutil.wait_procs(solvers, timeout=5)
    assert all(solver.status() == psutil.STATUS_ZOMBIE for solver in alive)


@pytest.mark.parametrize(
    ("name", "given", "passed"),
    [
        ("glpk", {"cuts": True, "fpump": False, "presol": False}, {"cuts": "", "nopresol": ""}),
        ("cbc", {"cuts": False, "rins": True, "log": 0}, {"cuts": "off", "rins": "on", "log": 0}),
        (
            "highs",
            {"presolve": False, "output_flag": False},
            {"presolve": "off", "output_flag": False},
        ),
        ("gurobi", {"Presolve": False}, {"Presolve": 0}),
    ],
)
def test_each_solver_gets_a_truth_value_in_its_own_form(name, given, passed):
    assert repr(sorted(in_own_form(name, given).items())) == repr(sorted(passed.items()))


@pytest.mark.parametrize("backend", [GLPK, CBC, "pyomo:highs"])
def test_and_solves_with_it(backend):
    options = {
        "pyomo:glpk": {"cuts": True, "fpump": False, "presol": False},
        "pyomo:cbc": {"cuts": False, "presolve": True},
        "pyomo:highs": {"presolve": False},
    }[backend]
    result = solved_whole(three_periods(), backend=backend, solver_options=options)
    assert (result.objective, result.warnings) == (pytest.approx(51), ())

import os
import subprocess
import sys

import pytest

import relaxfix
from relaxfix.lotsizing.annealing import compiling
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.lp.sizer import Lp
from relaxfix.lotsizing.annealing.mrp.sizer import Mrp
from relaxfix.lotsizing.annealing.params import AnnealParams
from tests.support import cli, two_items


def test_a_second_process_anneals_without_numba():
    compiling.kernels(Lp)
    code = "import sys, relaxfix as r; settings = {'max_subproblems': 1};"
    code += "print(r.solve(r.generate(items=3), 'anneal', settings=settings).stage);"
    code += "print('numba' in sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.startswith("anneal") and output.endswith("\nFalse\n")


def test_the_cache_moves_on_to_a_folder_that_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RELAXFIX_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    assert compiling._cache_file(Lp).parent == tmp_path / "home" / "relaxfix"


def test_another_processor_has_its_own_code(monkeypatch):
    mine = compiling._cache_file(Lp)
    monkeypatch.setattr(compiling.llvm, "get_host_cpu_name", lambda: "another")
    assert compiling._cache_file(Lp) != mine


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-1], lambda data: data[:-1] + b"?"]
)
def test_a_damaged_cache_is_replaced(tmp_path, damage):
    file = tmp_path / "code"
    assert compiling.cached(file, lambda: b"first") == b"first"
    assert compiling.cached(file, lambda: b"second") == b"first"
    file.write_bytes(damage(file.read_bytes()))
    assert compiling.cached(file, lambda: b"third") == b"third"
    assert compiling.cached(file, lambda: b"fourth") == b"third"


def test_long_labels_that_differ_only_at_the_end_stay_apart():
    one, two = (f"{'x' * 2000}.exit{n}" for n in (1, 2))
    body = f'br label %{one}\n{one}:\nbr label %"{two}"\n"{two}":\nret void'
    module = compiling.llvm.parse_assembly(compiling._shortened(f"define void @f() {{\n{body}\n}}"))
    module.verify()
    assert len(list(module.get_function("f").blocks)) == 3


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path):
    assert compiling.cached(tmp_path, lambda: b"code") == b"code"


@pytest.mark.parametrize("kind", [Backward, Lp, Mrp])
def test_the_machine_code_sees_the_same_state_as_python(kind):
    sizer = kind(relaxfix.generate(items=5, periods=6).plant, AnnealParams())
    states = sizer.new_state(1), sizer.new_state(1)
    costs = []
    for state, kernels in zip(
        states, [compiling.kernels(kind), compiling.Kernels(kind.loop, None)]
    ):
        state.now.cells[:] = sizer.start().decoded.cells
        rebuild, anneal = kernels.on(state)
        costs.append([rebuild(), anneal(60, sizer.unit, sizer.unit, 0, 6)])
    assert costs[0] == pytest.approx(costs[1])
    assert costs[0][1] < costs[0][0]


def test_the_annealer_runs_without_the_compiler(tmp_path):
    relaxfix.write(two_items(carryover=False), tmp_path / "x.json")
    options = ["--strategy", "anneal", "--time-limit", 3, "--jobs", 1]
    done = cli("solve", tmp_path / "x.json", *options, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (done.returncode, "plan by anneal" in done.stdout) == (0, True)
    assert "NUMBA_DISABLE_JIT is set" in done.stderr

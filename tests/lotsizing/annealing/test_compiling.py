import os
import subprocess
import sys

import pytest
from numba.core import event

import relaxfix
from relaxfix.lotsizing.annealing import compiling
from relaxfix.lotsizing.annealing.backward.tables import Backward
from tests.support import cli, two_items


def test_a_second_process_neither_compiles_again_nor_loads_the_compiler():
    compiling.kernels(Backward)
    code = "import sys; from relaxfix.lotsizing.annealing import choice, compiling as c;"
    code += "c.kernels(choice.tables_for(None), print); print('numba.np.arraymath' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_the_cache_moves_on_to_a_folder_that_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RELAXFIX_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    folder = compiling._cache_folder(Backward)
    assert folder.parent == tmp_path / "home" / "relaxfix"
    assert os.access(folder, os.W_OK)


def double(x):
    return 2 * x


@pytest.mark.parametrize("files", ["*.nbc", "*.nbi", "checksums"])
@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-99] + bytes(40) + data[-59:]]
)
def test_a_damaged_cache_is_replaced(tmp_path, files, damage):
    def compilations():
        with event.install_recorder("numba:compile") as recorder:
            assert compiling.cached(double, tmp_path, 1.0)(4.0) == 8
        return len(recorder.buffer)

    assert compilations()
    (path,) = tmp_path.rglob(files)
    path.write_bytes(damaged := damage(path.read_bytes()))
    compilations()
    assert path.read_bytes() != damaged
    assert not compilations()


def test_the_annealer_runs_without_the_compiler(tmp_path):
    relaxfix.write(two_items(carryover=False), tmp_path / "x.json")
    options = ["--strategy", "anneal", "--time-limit", 3, "--jobs", 1]
    done = cli("solve", tmp_path / "x.json", *options, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (done.returncode, "plan by anneal" in done.stdout) == (0, True)
    assert "NUMBA_DISABLE_JIT is set" in done.stderr

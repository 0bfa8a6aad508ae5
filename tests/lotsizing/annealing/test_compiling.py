import os
import subprocess
import sys

from relaxfix.lotsizing.annealing import compiling


def test_a_second_process_does_not_compile_again():
    compiling.kernels()
    code = "from relaxfix.lotsizing.annealing.compiling import kernels; kernels(print)"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""
    )


def test_the_cache_moves_on_to_a_folder_that_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RELAXFIX_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    folder = compiling._cache_folder()
    assert folder.parent == tmp_path / "home" / "relaxfix"
    assert os.access(folder, os.W_OK)

"""The repository can be cloned and installed on Windows and macOS."""

import re
import shutil
import subprocess
from collections import Counter

import pytest

from tests.support import ROOT

RESERVED = re.compile(
    r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?"
    r'|.*[<>:"\\|?*\x00-\x1f].*|.*[. ]',
    re.IGNORECASE,
)


def unportable(paths):
    """Those that Windows refuses, and those that differ from another only in case."""
    uses = Counter(path.casefold() for path in paths)
    return [
        p for p in paths if uses[p.casefold()] > 1 or any(map(RESERVED.fullmatch, p.split("/")))
    ]


def test_what_counts_as_unportable():
    bad = ["a/prn.py", "AUX/b.py", "nul", "com1.tar.gz", "a:b.md", "why?", "end.", "A.py", "a.py"]
    assert unportable([*bad, "prn_folder.py", "a/plant.prn", "config.py", ".ci/run"]) == bad


@pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git, and a clone"
)
def test_no_file_has_a_name_that_windows_reserves():
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    paths = subprocess.check_output(command, cwd=ROOT, encoding="utf-8").split("\0")[:-1]
    assert "pyproject.toml" in paths
    assert unportable(paths) == []

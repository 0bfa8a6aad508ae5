import os

import pytest

from relaxfix import InputError
from relaxfix.atomic import check_writable, write_file, write_folder
from tests.support import held_open


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "plan.json", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"plan\.json: cannot write: No space"):
        write_file(tmp_path / "plan.json", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "old")]


def test_a_folder_with_content_is_not_replaced(tmp_path):
    (tmp_path / "notes.txt").touch()
    with pytest.raises(InputError, match="exists already"):
        write_folder(tmp_path, {"items.csv": ""})


def test_a_file_that_is_open_in_excel_is_noticed_before_and_kept_after(tmp_path):
    (path := tmp_path / "plan.xlsx").write_text("old")
    changed = path.stat().st_mtime_ns
    with held_open(path):
        for attempt in (check_writable, lambda path: write_file(path, "new")):
            with pytest.raises(InputError, match=r"plan\.xlsx: .* open in another program"):
                attempt(path)
    check_writable(path)
    assert list(tmp_path.iterdir()) == [path]
    assert (path.read_text(), path.stat().st_mtime_ns) == ("old", changed)

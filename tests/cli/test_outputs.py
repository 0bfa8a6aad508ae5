"""No command replaces what it has read."""

import os
import shutil
import stat

import pytest

import relaxfix
from tests.support import cli, needs_unix, two_items

QUICK = ["--strategy", "lot-for-lot"]


def content(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    relaxfix.write(two_items(), folder / "book" / "plant.xlsx")
    relaxfix.write(two_items(), folder / "tables", "csv")
    shutil.make_archive(folder / "packed", "zip", folder / "tables")
    link = os.link if os.name == "nt" else os.symlink  # which takes a privilege there
    link(folder / "book" / "plant.xlsx", folder / "link.xlsx")
    (folder / "mine.yaml").write_text("stages: [lot-for-lot]")
    assert cli("solve", "tables", *QUICK, "--out", "plan.json", cwd=folder).returncode == 0
    (folder / "kept.json").write_text("{}")
    (folder / "kept.json").chmod(0o444)
    return folder


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve book --out book/plant.xlsx", "is an input"),
        ("solve book --out link.xlsx", "is an input"),
        ("solve tables --out tables/demand.csv", "is an input"),
        ("solve packed.zip --out packed.zip", "is an input"),
        ("solve tables --config mine.yaml --out mine.yaml", "is an input"),
        ("solve tables --start plan.json --out plan.json", "is an input"),
        ("convert book book/plant.xlsx", "is an input"),
        ("solve tables --out kept.json", "is write-protected"),
        ("generate kept.json", "is write-protected"),
        ("solve tables --out results/", "is a folder"),
        ("generate new.json/", "is a folder"),
    ],
)
def test_what_would_be_lost_is_refused(inputs, command, cause):
    before = content(inputs)
    done = cli(*command.split(), cwd=inputs)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert content(inputs) == before


@needs_unix
def test_a_plan_beside_its_tables_can_be_written_again(tmp_path):
    relaxfix.write(two_items(), tmp_path / "tables", "csv")
    (out := tmp_path / "tables" / "plan.csv").touch(0o600)
    for _ in range(2):
        assert cli("solve", out.parent, *QUICK, "--out", out).returncode == 0
    assert stat.S_IMODE(out.stat().st_mode) == 0o600


@needs_unix
def test_a_file_name_that_is_not_utf_8(tmp_path):
    name = os.fsdecode(b"M\xfchle")
    relaxfix.write(two_items(), tmp_path / f"{name}.xlsx")
    outs = [f"--out={name}-plan.{ending}" for ending in ("xlsx", "csv", "json")]
    done = cli("solve", f"{name}.xlsx", *QUICK, *outs, cwd=tmp_path)
    assert (done.returncode, "Cost 170.00" in done.stdout) == (0, True), done.stderr
    assert len(content(tmp_path)) == 4

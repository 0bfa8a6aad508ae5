"""Every code block of the manual, run in a folder that has the files which it names."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tarfile
import tomllib
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
import yaml

import relaxfix
from relaxfix.formats.planner.mapping import load_mapping
from relaxfix.strategies import config
from tests.support import EXAMPLES, ROOT

DOCS = ROOT / "docs"
# tests/test_walk_through.py plays the planner's part between the commands of planners.md.
PAGES = [ROOT / "README.md", *sorted(set(DOCS.rglob("*.md")) - {DOCS / "planners.md"})]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
# The later of two limits counts.
QUICKLY = """relaxfix() {
    case $1 in
        solve) set -- "$@" --max-subproblems 10 --time-limit 200 ;;
        compare) set -- "$@" --time-limit 1 ;;
    esac
    command relaxfix "$@"
}
"""


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    plant = relaxfix.generate(items=3, periods=5, resources=2)
    relaxfix.write(plant, tmp_path / "plant.xlsx")
    relaxfix.solve(plant, "lot-for-lot").save(tmp_path / "plan.json")
    relaxfix.write(plant, tmp_path / "datab" / "test0033", "prn")
    (tmp_path / "best.csv").write_text("instance,best known\ntest0033,1000\n")
    with tarfile.open(tmp_path / "testdata.tar.bz2", "w:bz2") as archive:
        archive.add(tmp_path / "datab", "datab")
    return tmp_path


def environment():
    return os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def run(folder, *command):
    done = subprocess.run(
        command, cwd=folder, env=environment(), capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, f"{command[-1]}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def run_sh(folder, code):
    for target in re.findall(r"^make \w+", code, re.MULTILINE):
        assert f"\n{target}\n" in (ROOT / ".ci" / "run").read_text()
    code = re.sub(r"^make .*", "", code, flags=re.MULTILINE)
    with ExitStack() as servers:
        if "SCHEDULER" in code:
            code = start_cluster(folder, code, servers)
        run(folder, "bash", "-ec", QUICKLY + code)


def run_bat(folder, code):
    """The commands after the install, which `.ci/run` tries by itself, with this system's paths."""
    commands = re.findall(r"^\.venv\\Scripts\\(relaxfix .*)", code, re.MULTILINE)
    assert commands
    run_sh(folder, "\n".join(commands).replace("\\", "/"))


def start_cluster(folder, code, servers):
    """On this machine alone. Returns the commands that are left."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    scheduler, worker, *rest = code.replace("SCHEDULER:8786", f"127.0.0.1:{port}").splitlines()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    for line, more in (scheduler, ["--port", str(port)]), (worker, ["--nthreads", "2"]):
        command = [*line.partition("#")[0].split(), *local, *more]
        servers.callback(end, subprocess.Popen(command, cwd=folder, env=environment()))
    return "\n".join(rest)


def end(server):
    for child in psutil.Process(server.pid).children(recursive=True):
        child.kill()
    server.kill()
    server.wait()


def run_yaml(folder, code):
    content = yaml.safe_load(code)
    if "stages" in content:
        assert relaxfix.solve(relaxfix.read(folder / "plant.xlsx"), content, time_limit=1).plan
    else:
        assert load_mapping(content).entries


def run_toml(folder, code):
    """As if a package with these entry points had been installed."""
    ((group, points),) = tomllib.loads(code)["project"]["entry-points"].items()
    ((name, address),) = points.items()
    shutil.copy(EXAMPLES / "costly_items.py", folder / f"{address.partition(':')[0]}.py")
    (info := folder / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[{group}]\n{name} = {address}\n")
    flags = f"--strategy fix-optimize --set fix-optimize.neighbourhoods=[{name}]"
    run_sh(folder, f"export PYTHONPATH=.\nrelaxfix solve plant.xlsx {flags}")


def run_latex(folder, code):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    (folder / "paper.tex").write_text(code)
    logs = [run(folder, "pdflatex", "-interaction=nonstopmode", "paper") for _ in range(2)]
    assert not re.search("undefined|Overfull", logs[1])


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```" in page.read_text(encoding="utf-8")],
    ids=lambda page: page.name,
)
def test_the_code_of_a_page_runs(page, folder):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    if script := "\n".join(code for kind, code in blocks if kind == "python"):
        (folder / "page.py").write_text(script, encoding="utf-8")
        run(folder, sys.executable, "page.py")
    runners = {"sh": run_sh, "bat": run_bat, "yaml": run_yaml, "toml": run_toml, "latex": run_latex}
    for kind, code in blocks:
        if kind != "python":
            runners[kind](folder, code)


def test_the_reference_has_every_public_name_and_top_level_key():
    text = "".join(page.read_text(encoding="utf-8") for page in (DOCS / "reference").iterdir())
    assert set(re.findall(r"^### `relaxfix\.(\w+)`$", text, re.MULTILINE)) == set(relaxfix.__all__)
    assert set(re.findall(r"^\| `(\w+)`", text, re.MULTILINE)) >= set(config.KEYS)


def test_the_reference_is_that_of_the_code(tmp_path):
    shutil.copytree(DOCS, tmp_path, dirs_exist_ok=True)
    run(tmp_path, sys.executable, DOCS / "tools" / "reference.py", tmp_path)
    for page in tmp_path.rglob("*.md"):
        stored = (DOCS / page.relative_to(tmp_path)).read_bytes()
        assert page.read_bytes() == stored, "run `make reference`"


def test_the_citation_and_the_changelog_are_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == relaxfix.__version__
    assert f"\n## {relaxfix.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")

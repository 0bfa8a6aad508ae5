"""The notebooks, and progress and the interrupt button, in a real Jupyter kernel."""

import shutil

import pytest

from tests.support import EXAMPLES

nbclient = pytest.importorskip("nbclient", reason="`make docs` installs Jupyter's kernel")


@pytest.mark.parametrize("name", ["workbook_to_plan", "own_model"])
def test_a_notebook_runs_and_shows_a_table_and_a_picture(name, tmp_path):
    import nbformat

    shutil.copy(EXAMPLES / "bakery.xlsx", tmp_path)
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert {"text/html", "image/png"} <= {kind for data in shown for kind in data}
    assert any(data.get("text/plain", "").startswith("Result") for data in shown)


@pytest.fixture
def run_cell(tmp_path):
    """Returns a cell's printed text, and presses the button once the progress shows `until`."""
    from jupyter_client.manager import start_new_kernel

    manager, client = start_new_kernel(cwd=str(tmp_path))

    def run(code, until=None):
        printed = []

        def on_output(message):
            nonlocal until
            content = message["content"]
            printed.append(content.get("text", "") + content.get("ename", ""))
            if until and until(content.get("data", {}).get("text/plain", "")):
                until = None
                manager.interrupt_kernel()

        client.execute_interactive(code, output_hook=on_output, timeout=200)
        return "".join(printed)

    run("import relaxfix; plant = relaxfix.generate(items=20, seed=1)")
    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize("strategy", ["hybrid", "helber-sahling"])
def test_the_button_gives_the_best_plan_so_far_and_the_next_run_works(run_cell, strategy):
    def has_a_plan(line):
        return "best" in line and "none yet" not in line

    printed = run_cell(f"print(relaxfix.solve(plant, {strategy!r}, time_limit=900))", has_a_plan)
    assert "interrupted" in printed
    small = "relaxfix.generate(items=2, periods=3, resources=1)"
    assert "(optimal)" in run_cell(f"print(relaxfix.solve({small}, 'mip'))")


def test_the_button_stops_a_study_and_the_same_call_does_the_rest(run_cell):
    call = "print(len(relaxfix.compare([plant], 'anneal', 's', time_limit=2, seeds=3, jobs=1)))"
    assert "KeyboardInterrupt" in run_cell(call, lambda line: line == "1 of 3 runs")
    assert run_cell(call).strip() == "3"

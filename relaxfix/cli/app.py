"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import atexit
import gc
import io
import logging
import os
import sys
from typing import Annotated

import typer

from relaxfix.cli import instances, plans, solve, strategies, studies
from relaxfix.cli.terminal import alert, show_log
from relaxfix.errors import InputError, NoPlanError, plugin_fault
from relaxfix.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    *(solve.solve, plans.check, plans.plot, studies.compare, studies.report),
    *(instances.info, instances.convert, instances.generate, instances.export),
    strategies.strategies,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"relaxfix {__version__}")
        raise typer.Exit


@app.callback()
def _relaxfix(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """MIP-based heuristics for capacitated lot sizing.

    Exit status: 0 done, 1 no feasible plan or a failed check, 2 bad input, 130 interrupted.
    """


def main() -> None:
    # The jobs are the parallelism: numpy's own threads would only compete with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # looking for garbage would take a tenth of the start-up
    atexit.register(gc.freeze)  # to collect all objects at the exit would take up to 0.3 s
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    show_log(verbose=False)
    try:
        app(prog_name="relaxfix")
    except InputError as error:
        alert("error", error)
        sys.exit(2)
    except NoPlanError as error:
        alert("error", error)
        sys.exit(130 if error.interrupted else 1)
    except MemoryError:
        alert("error", "there is not enough memory for this instance")
        sys.exit(2)
    except Exception as error:
        verbose = logging.getLogger("relaxfix").level == logging.DEBUG
        if (fault := plugin_fault(error)) is None or verbose:
            raise
        alert("error", f"{fault}. `solve --verbose` shows the traceback.")
        sys.exit(2)

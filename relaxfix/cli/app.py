"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import atexit
import gc
import logging
import os
import sys
from typing import Annotated

import typer

from relaxfix.cli import instances, plans, signals, solve, strategies, streams, studies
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

    Exit status: 0 done, 1 no feasible plan or a failed check, 2 bad input or a file that cannot
    be written, 130 interrupted by Ctrl-C, 143 by SIGTERM and 129 by SIGHUP.
    """


def main() -> None:
    # The jobs are the parallelism: numpy's own threads would only compete with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(20_000)  # looking for garbage would take a tenth of the start-up
    atexit.register(gc.freeze)  # to collect all objects at the exit would take up to 0.3 s
    streams.make_tolerant()
    signals.treat_as_ctrl_c()
    show_log(verbose=False)
    status = _run_command()
    if fault := streams.output_fault():
        alert("error", fault)
        status = status or 2
    sys.exit(signals.exit_status() if status == signals.INTERRUPTED else status)


def _run_command() -> int | str | None:
    """Its exit status."""
    try:
        return app(prog_name="relaxfix")
    except SystemExit as end:
        return end.code
    except InputError as error:
        alert("error", error)
        return 2
    except NoPlanError as error:
        alert("error", error)
        return signals.INTERRUPTED if error.interrupted else 1
    except MemoryError:
        alert("error", "there is not enough memory for this instance")
        return 2
    except Exception as error:
        verbose = logging.getLogger("relaxfix").level == logging.DEBUG
        if (fault := plugin_fault(error)) is None or verbose:
            raise
        alert("error", f"{fault}. `solve --verbose` shows the traceback.")
        return 2

"""The `solve` command."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from relaxfix.atomic import check_writable, file_path, refuse_overwriting
from relaxfix.cli import machine_is_busy, options, timed_start_up
from relaxfix.cli.signals import INTERRUPTED
from relaxfix.cli.terminal import console, show_log
from relaxfix.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from relaxfix.strategies.progress import OnProgress


def solve(
    path: options.InstancePath,
    strategy: Annotated[
        str | None, Option(help="A name from `relaxfix strategies`.", show_default="hybrid")
    ] = None,
    config: Annotated[Path | None, Option(help="A strategy's YAML file.")] = None,
    settings: options.Settings = None,
    time_limit: Annotated[float | None, Option(help="Wall seconds.", show_default="30")] = None,
    max_subproblems: Annotated[
        int | None, Option(help="Stop after this many instead. With --jobs 1, runs repeat exactly.")
    ] = None,
    jobs: Annotated[int | None, Option(help="Cores to use.", show_default="all")] = None,
    seed: Annotated[int, Option(help="Of the random choices.")] = 0,
    no_carryover: options.NoCarryover = False,
    member: options.Member = None,
    mapping: options.MappingPath = None,
    start: Annotated[Path | None, Option(help="An earlier plan file, such as last week's.")] = None,
    freeze: Annotated[int, Option(metavar="N", help="Hold its lots in the first N periods.")] = 0,
    allow_late: Annotated[
        bool, Option("--allow-late", help="If demand cannot be met, plan for the least lateness.")
    ] = False,
    out: Annotated[
        list[str] | None,
        Option(
            metavar="FILE", help="Write the plan as .xlsx, .html, .json or .csv. May be repeated."
        ),
    ] = None,
    as_json: Annotated[
        bool, Option("--json", help="Print the plan file, and nothing else.")
    ] = False,
    quiet: options.Quiet = False,
    verbose: Annotated[
        bool, Option("--verbose", "-v", help="Log each subproblem, and what came of each offer.")
    ] = False,
) -> None:
    """Find a plan for an instance, check it, and show it."""
    if strategy is not None and config is not None:
        raise InputError("give --strategy or --config, not both")
    if freeze and start is None:
        raise InputError("--freeze needs --start, the plan whose lots it holds")
    targets = [file_path(name) for name in out or []]
    for target in targets:
        if target.suffix.lower() in (".xls", ".ods", ".pdf", ".png"):
            raise InputError(f"{target}: a plan is written as .xlsx, .html, .json or .csv")
        check_writable(target)
    changes = options.parse_settings(settings)
    if max_subproblems is not None:
        changes["max_subproblems"] = max_subproblems
    _start_a_worker(strategy or "hybrid", time_limit)
    show_log(verbose)
    instance = options.read_instance(path, member, mapping, no_carryover, targets)
    began = time.perf_counter() - timed_start_up(time_limit or 0)
    from relaxfix.formats.plan_json import read_plan
    from relaxfix.strategies.config import load, locate
    from relaxfix.strategies.interrupts import Interrupt
    from relaxfix.strategies.pipeline import check_limits
    from relaxfix.strategies.solving import Run

    chosen = load(source := config or strategy or "hybrid", changes)
    refuse_overwriting([locate(source), start, *(f.path for f in chosen.files)], targets)
    first = None if start is None else read_plan(start)
    check_limits(time_limit, jobs, seed)
    with Interrupt() as interrupt:  # held until the files are written
        try:
            with _live(quiet or verbose) as on_progress:
                run = Run(chosen, began, time_limit, seed, jobs, on_progress, interrupt)
                result = run.plan(instance, first, freeze, allow_late)
        except NoPlanError as error:
            raise _advised(error, freeze > 0, allow_late) from None
        except InputError as error:
            is_about_start = str(error).startswith("the start plan")
            raise InputError(f"{start}: {error}") if is_about_start else error from None
        from relaxfix.cli.delivery import deliver, rescue  # late, or it would take the run's time

        if run.errors:
            rescue(result)
            raise run.errors[0]
        deliver(result, targets, as_json, quiet)
    if result.interrupted:
        raise Exit(INTERRUPTED)


def _start_a_worker(strategy: str, time_limit: float | None) -> None:
    """By the strategy's name, so that it starts while the instance and the stages are loaded."""
    from relaxfix.mip import workers
    from relaxfix.strategies.catalogue import SOLVER_OPTIONAL, WITHOUT_SOLVER

    # On a busy machine a worker would take the core from the annealer, which must load first.
    optional = strategy in SOLVER_OPTIONAL
    if strategy not in WITHOUT_SOLVER and not (optional and machine_is_busy()):
        workers.head_start(math.inf if time_limit is None else time_limit, optional)


def _advised(error: NoPlanError, frozen: bool, allow_late: bool) -> NoPlanError:
    advice = ["The frozen lots may be the cause; try a smaller --freeze."] * frozen
    if not allow_late:
        advice.append(
            "If late orders would help, --allow-late gives the plan with the least lateness."
        )
    error.args = ("\n".join([str(error), *advice * (not error.interrupted)]),)
    return error


@contextmanager
def _live(quiet: bool) -> Iterator["OnProgress | None"]:
    errors = console(stderr=True)
    if quiet or not errors.is_terminal:
        yield None
        return
    from rich.live import Live
    from rich.text import Text

    from relaxfix.strategies.progress import ProgressLine

    line = ProgressLine()
    with Live(
        console=errors,
        get_renderable=lambda: Text(line.text()),
        transient=True,
        redirect_stdout=False,
    ):
        yield line

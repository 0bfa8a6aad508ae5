"""The commands on many runs: `compare` and `report`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from relaxfix.cli import options
from relaxfix.cli.signals import INTERRUPTED
from relaxfix.cli.terminal import alert, console, say, show_table, tell
from relaxfix.errors import InputError

if TYPE_CHECKING:
    from relaxfix.experiments.analysis import Analysis

References = Annotated[
    list[Path] | None, Option(help="Best-known values: CSV, Excel or .solu. May be repeated.")
]
InstanceColumn = Annotated[str | None, Option(help="The references' header of instance names.")]
BestColumn = Annotated[str | None, Option(help="The references' header of best-known values.")]
BoundColumn = Annotated[str | None, Option(help="The references' header of lower bounds.")]


def compare(
    instances: Annotated[
        list[Path] | None, Argument(help="Instances, and folders or archives of them.")
    ] = None,
    strategy: Annotated[list[str] | None, Option(help="A built-in name. May be repeated.")] = None,
    config: Annotated[list[Path] | None, Option(help="A strategy's YAML. May be repeated.")] = None,
    out: Annotated[Path | None, Option(help="The study's folder; an existing one resumes.")] = None,
    study: Annotated[Path | None, Option(help="A YAML study file. Flags override it.")] = None,
    time_limit: Annotated[float | None, Option(help="Seconds per run.", show_default="30")] = None,
    seeds: Annotated[int | None, Option(help="Runs of each pair.", show_default="1")] = None,
    jobs: Annotated[int | None, Option(help="Cores to use in all.", show_default="all")] = None,
    cores_per_run: Annotated[
        int | None, Option(help="Cores for each run.", show_default="1")
    ] = None,
    no_carryover: options.NoCarryover = False,
    reference: References = None,
    instance_column: InstanceColumn = None,
    best_column: BestColumn = None,
    bound_column: BoundColumn = None,
    scheduler: Annotated[str | None, Option(help="The address of a Dask scheduler.")] = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Repeat failed runs.")] = False,
    quiet: options.Quiet = False,
) -> None:
    """Run strategies on instances, keep every result, and write a report."""
    from relaxfix.experiments.runner import run_study
    from relaxfix.experiments.study import Study

    flags: dict[str, Any] = {
        "instances": instances, "strategies": [*(strategy or []), *(config or [])], "out": out,
        "time_limit": time_limit, "seeds": seeds, "jobs": jobs, "cores_per_run": cores_per_run,
        "carryover": False if no_carryover else None, "reference": reference,
        "instance_column": instance_column, "best_column": best_column,
        "bound_column": bound_column, "scheduler": scheduler, "retry_failed": retry_failed or None,
    }  # fmt: skip
    chosen = Study.of(
        study, {key: value for key, value in flags.items() if value not in (None, [])}
    )
    try:
        with _progress(quiet) as on_progress:
            analysis = run_study(chosen, on_progress, (lambda _: None) if quiet else tell)
    except KeyboardInterrupt:
        alert("interrupted", f"finished runs are in {chosen.out}; the same command does the rest")
        raise Exit(INTERRUPTED) from None
    _show(analysis, chosen.out, quiet)


def report(
    folder: Annotated[Path, Argument(help="The folder of a study, finished or not.")],
    reference: References = None,
    instance_column: InstanceColumn = None,
    best_column: BestColumn = None,
    bound_column: BoundColumn = None,
) -> None:
    """Rebuild a study's report without solving again."""
    from relaxfix.experiments.runner import rebuild_report
    from relaxfix.formats.testsets.references import Columns

    columns = Columns(instance_column, best_column, bound_column)
    if not reference and columns != Columns():
        raise InputError("the columns belong to a file of references; give --reference too")
    _show(rebuild_report(folder, reference or [], columns), folder, quiet=False)


@contextmanager
def _progress(quiet: bool) -> Iterator[Callable[[int, int], None]]:
    from rich import progress

    errors = console(stderr=True)
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), "runs, time left")
    bar = progress.Progress(
        *columns, progress.TimeRemainingColumn(), console=errors, transient=True,
        disable=quiet or not errors.is_terminal, speed_estimate_period=3600, refresh_per_second=2,
    )  # fmt: skip

    def on_progress(done: int, total: int) -> None:
        if not bar.tasks:
            bar.add_task("", total=total, completed=done)
            return
        bar.update(bar.task_ids[0], completed=done)
        if not (quiet or errors.is_terminal) and done % max(total // 20, 1) == 0:
            left = bar.tasks[0].time_remaining
            tell(f"{done} of {total} runs" + (f", about {left:,.0f} s left" if left else ""))

    with bar:
        yield on_progress


def _show(analysis: "Analysis", folder: Path, quiet: bool) -> None:
    from relaxfix.experiments.tables import summary_table

    if not quiet:
        table = summary_table(analysis)
        say(f"{table.caption}\n")
        show_table(table.header, table.texts())
    for note in analysis.notes():
        if note.level == "note":
            say(note.text)
        else:
            alert(note.level, note.text)
    say(f"Report: {folder / 'report.html'}")

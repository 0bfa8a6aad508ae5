"""Runs a study: what is missing, in parallel, saving each run as it ends."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from joblib import Parallel, cpu_count, delayed

from relaxfix.atomic import write_file
from relaxfix.errors import FileInUseError, InputError
from relaxfix.experiments.analysis import Analysis
from relaxfix.experiments.cases import cases_of
from relaxfix.experiments.cluster import run_on_cluster
from relaxfix.experiments.execution import Record, execute
from relaxfix.experiments.matching import matched
from relaxfix.experiments.store import Store, outline_of
from relaxfix.experiments.study import Study
from relaxfix.experiments.tasks import Task, strategies_of, tasks_of
from relaxfix.formats.testsets.references import Columns
from relaxfix.formats.text import counted
from relaxfix.mip import workers
from relaxfix.strategies.interrupts import Interrupt
from relaxfix.strategies.pipeline import prepare
from relaxfix.strategies.progress import shown_in_a_notebook

log = logging.getLogger(__name__)


def compare(
    instances: Iterable[Any] | None = None,
    strategies: Iterable[Any] | None = None,
    out: str | Path | None = None,
    *,
    study: str | Path | None = None,
    **options: Any,
) -> list[dict[str, Any]]:
    """Run a study as `relaxfix compare` does, and return the rows of its results.csv.

    Failed runs, fallbacks and missing references are logged as warnings.

    Args:
        instances: paths, folders or archives of instances, or `Instance` objects.
        strategies: built-in names, YAML files, stages, or entries as a study file has them.
        out: the study's folder. An existing one is resumed.
        study: a YAML study file, which the other arguments override.
        options: any other key of a study file, such as `time_limit`, `seeds` or `reference`.
    """
    given = {"instances": instances, "strategies": strategies, "out": out, **options}
    chosen, line = Study.of(None if study is None else Path(study), given), "starting"

    def on_progress(done: int, total: int) -> None:
        nonlocal line
        line = f"{done:,} of {counted(total, 'run')}"

    with shown_in_a_notebook(lambda: line):
        analysis = run_study(chosen, on_progress, log.info)
    for note in analysis.notes():
        log.log(logging.INFO if note.level == "note" else logging.WARNING, "%s", note.text)
    return analysis.rows


def run_study(
    study: Study,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda notice: None,
) -> Analysis:
    strategies, cases = strategies_of(study), cases_of(study)
    origins = {case.name: case.origin for case in cases}
    known = matched(study.reference, study.columns, origins) if study.reference else None
    tasks, store = tasks_of(study, cases, strategies), Store(study.out)
    at_once = 1 if study.scheduler else _runs_at_once(study, notify)
    with store.locked():
        if others := store.begin(outline := outline_of(cases, tasks, known)):
            notify(
                f"{others} earlier runs are no part of this study. They stay in its runs/ folder."
            )
        again = ("failed",) if study.retry_failed else ()
        done = {key for key, record in store.records.items() if record.status not in again}
        missing = [task for task in tasks if task.key not in done]
        notify(f"{len(tasks)} runs, of which {len(missing)} are still to do.")
        on_progress(len(done), len(tasks))
        stop = threading.Event()
        if study.scheduler is not None and missing:
            results = run_on_cluster(study.scheduler, missing, stop.is_set, notify)
        else:
            for task in missing:  # compiles once, rather than in every worker
                prepare(strategies[task.strategy_name], task.instance)
            results = _run_here(missing, at_once, stop)
        with Interrupt() as interrupt:
            interrupt.hold(stop.set)
            for count, (task, record) in enumerate(results, len(done) + 1):
                if stop.is_set() and record.status == "failed":
                    continue  # the signal may have ended its worker, so it is still to do
                store.save(task, record)
                on_progress(count, len(tasks))
        if stop.is_set():
            raise KeyboardInterrupt
        return _report(store, Analysis(outline, store.runs(), store.rows()))


def rebuild_report(folder: Path, references: Sequence[Path], columns: Columns) -> Analysis:
    store = Store(folder)
    outline = store.read_outline()
    with store.locked():
        if references:
            origins = {name: facts.origin for name, facts in outline.instances.items()}
            outline.references = matched(references, columns, origins)
            store.write_outline(outline)
        store.load(outline)
        return _report(store, Analysis(outline, store.runs(), store.rows()))


def _report(store: Store, analysis: Analysis) -> Analysis:
    from relaxfix.experiments.report import write_report  # matplotlib is slow to import

    in_use = []

    def write(path: Path, content: bytes | str) -> None:
        try:
            write_file(path, content)
        except FileInUseError:
            in_use.append(str(path))

    write(store.folder / "results.csv", store.results())
    write_report(store.folder, analysis, write)
    if in_use:
        log.warning(
            "open in another program, and so not up to date: %s. No run is lost: close that "
            "program, and run `relaxfix report %s`",
            ", ".join(in_use),
            store.folder,
        )
    return analysis


def _runs_at_once(study: Study, notify: Callable[[str], None]) -> int:
    cores = min(study.jobs or cpu_count(), cpu_count())
    if study.jobs is not None and study.jobs > cores:
        notify(f"Using {cores} jobs, since this machine has no more cores.")
    if study.cores_per_run > cores:
        raise InputError(f"cores_per_run is {study.cores_per_run}, but the study has only {cores}")
    return cores // study.cores_per_run


def _run_here(
    tasks: Sequence[Task], at_once: int, stop: threading.Event
) -> Iterator[tuple[Task, Record]]:
    """Each of joblib's threads drives one worker process."""
    abandoned = threading.Event()  # the caller has failed, on a full disk say

    def run(task: Task) -> tuple[Task, Record | None]:
        def ended() -> bool:
            return stop.is_set() or abandoned.is_set()

        return task, None if ended() else execute(task, ended)

    workers.end_idle()  # they may have imported an older plug-in of the same name
    parallel = Parallel(at_once, backend="threading", return_as="generator_unordered", batch_size=1)
    results = parallel(delayed(run)(task) for task in tasks)
    try:
        for task, record in results:
            if record is not None:
                yield task, record
    finally:
        abandoned.set()
        for _ in results:
            pass
        workers.end_idle()

"""One run, in a worker process of its own, so that a crash or a hang costs only that run."""

import os
import platform
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from relaxfix.atomic import write_file
from relaxfix.errors import InputError, NoPlanError, plugin_fault
from relaxfix.experiments.tasks import Task
from relaxfix.mip.workers import Worker, WorkerLostError, import_pyomo
from relaxfix.plant.checker import check
from relaxfix.strategies import config
from relaxfix.strategies.local_modules import SourceFile
from relaxfix.strategies.pipeline import prepare
from relaxfix.strategies.result import plan_file
from relaxfix.strategies.solving import solve
from relaxfix.version import __version__

# A run hangs when it is over its limit by both of these.
HANG_SECONDS, HANG_SHARE = 10.0, 0.25
WARM_UP_SECONDS = 600.0
PACKAGES = ("highspy", "pyomo", "numba", "numpy", "scipy", "joblib")


@dataclass
class Record:
    """What came of a run. `status` is optimal, feasible, infeasible or failed."""

    status: str
    seconds: float
    reason: str = ""
    objective: float | None = None
    lower_bound: float | None = None
    overtime: float | None = None
    history: list[tuple[float, float, str]] = field(default_factory=list)
    statistics: dict[str, float] = field(default_factory=dict)
    environment: dict[str, Any] = field(default_factory=dict)
    plan: str | None = None  # the plan file's content
    fallback: bool = False

    @property
    def stage(self) -> str:
        """The one that made the plan."""
        return self.history[-1][2] if self.history else ""


def execute(task: Task, stop: Callable[[], bool] = bool, remote: bool = False) -> Record | None:
    """None if `stop()` ended it, which is no result."""
    if not (task.files and remote) and all(map(_is_unchanged, task.files)):
        return _execute(task, stop)
    # On another machine, or after an edit, the plug-ins are still those that the study began with.
    with tempfile.TemporaryDirectory() as folder:
        for file in task.files:
            write_file(Path(folder) / file.relative_path, file.content)
        return _execute(replace(task, folder=Path(folder)), stop)


def _is_unchanged(file: SourceFile) -> bool:
    return file.path.is_file() and file.path.read_bytes() == file.content


def _execute(task: Task, stop: Callable[[], bool]) -> Record | None:
    worker, began = Worker.take(), time.perf_counter()
    end = began + WARM_UP_SECONDS

    def give_up() -> bool:
        return stop() or time.perf_counter() > end

    try:
        worker.call(_warm_up, task, give_up=give_up)
        began = time.perf_counter()
        end = began + task.time_limit + max(HANG_SECONDS, HANG_SHARE * task.time_limit)
        return worker.call(_run, task, give_up=give_up)
    except WorkerLostError as error:
        if stop():
            return None
        reason = "hung, and was ended" if time.perf_counter() > end else str(error)
    except InputError as error:
        reason = str(error)
    except Exception as error:
        reason = plugin_fault(error) or f"{type(error).__name__}: {error}"
    finally:
        worker.release()
    return Record("failed", time.perf_counter() - began, reason, environment=environment())


@cache
def environment() -> dict[str, Any]:
    versions = {"relaxfix": __version__, "python": platform.python_version()}
    versions |= {package: metadata.version(package) for package in PACKAGES}
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    hardware = {"processor": models[0] if models else platform.processor(), "cores": os.cpu_count()}
    if hasattr(os, "sysconf"):
        hardware["memory_gb"] = round(
            os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
        )
    return {"versions": versions, "system": platform.platform(), **hardware}


def _warm_up(task: Task) -> None:
    """Start-up is kept off the clock, or a process's first run would be at a disadvantage."""
    prepare(config.load(task.config, folder=task.folder), task.instance)
    workers = [Worker.take() for _ in range(task.cores)]
    for worker in workers:
        worker.start()
    for worker in reversed(workers):
        worker.call(_import_solver)
        worker.release()


def _import_solver() -> None:
    import_pyomo()
    import pyomo.repn.plugins.standard_form  # noqa: F401

    import relaxfix.lotsizing.problem  # noqa: F401


def _run(task: Task) -> Record:
    began, instance = time.perf_counter(), task.instance
    try:
        strategy = config.load(task.config, name=task.strategy_name, folder=task.folder)
        result = solve(
            instance, strategy, time_limit=task.time_limit, seed=task.seed, jobs=task.cores
        )
    except NoPlanError as error:
        status = "infeasible" if error.proven else "failed"
        return Record(status, time.perf_counter() - began, str(error), environment=environment())
    assert result.plan is not None
    evaluation = check(instance, result.plan)
    return Record(
        status=result.status,
        seconds=result.seconds,
        objective=result.objective,
        lower_bound=result.lower_bound,
        overtime=float(evaluation.overtime.sum()) if evaluation.has_overtime else 0.0,
        history=[(round(s, 4), objective, stage) for s, objective, stage in result.history],
        statistics=dict(result.statistics),
        environment=environment(),
        plan=plan_file(result),
        fallback=result.fallback,
    )

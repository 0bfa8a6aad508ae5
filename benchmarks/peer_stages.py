"""Plug-in stages for the benchmarks: SCIP, a memory meter, a stored start and a tuned annealer."""

import tempfile
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil
from common import RESULTS

import relaxfix
from relaxfix.lotsizing.annealing import course, evolution, reopening
from relaxfix.mip import workers
from relaxfix.mip.export import export

FINISH_SECONDS = 0.2


def scip(search, budget):
    """SCIP with its default settings on the whole model, as the stage `mip` runs HiGHS."""
    if (model := search.model(budget)) is None:
        return
    worker = workers.Worker()
    try:
        worker.call(
            _solve,
            *(model, budget.seconds - FINISH_SECONDS),
            give_up=lambda: budget.over,
            on_message=lambda x: search.offer(model.rounded(x)),
        )
    except workers.WorkerLostError:
        pass  # at the limit; its solutions have come as they were found
    finally:
        worker.kill()


def _solve(matrix, seconds):
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        export(matrix, [f"x{n}" for n in range(len(matrix.cost))], 1, path)
        solver.readProblem(str(path))
    variables = solver.getVars()

    def report(*_):
        x, best = np.zeros(len(matrix.cost)), solver.getBestSol()
        for variable in variables:
            x[int(variable.name[1:])] = solver.getSolVal(best, variable)
        workers.send(x)

    solver.attachEventHandlerCallback(report, [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
    solver.setParam("limits/time", max(seconds, 0))
    solver.optimize()


def meter(search, budget):
    """The first stage of a strategy: records the run's peak memory, in its statistics."""

    def watch():
        me = psutil.Process()
        while not budget.over:
            sizes = [me.memory_info().rss]
            for child in me.children(recursive=True):
                try:
                    sizes.append(child.memory_info().rss)
                except psutil.Error:
                    continue
            for key, size in (("process_mb", max(sizes)), ("total_mb", sum(sizes))):
                search.statistics[key] = max(search.statistics[key], size / 1e6)
            time.sleep(0.25)

    threading.Thread(target=watch, daemon=True).start()


def start_file(instance):
    return RESULTS / "ablation-starts" / f"{instance.name}.json"


def stored_start(search, budget):
    """All variants of an ablation improve one plan, since start plans differ more than they do."""
    search.offer(relaxfix.read_plan(start_file(search.instance)))


@dataclass(frozen=True, kw_only=True)
class Tuned(relaxfix.stages.Anneal):
    """`anneal`, with other values for some of its private constants."""

    constants: dict | None = None

    def __call__(self, search, budget):
        with ExitStack() as patches:
            for key, value in (self.constants or {}).items():
                (module,) = (each for each in (course, evolution, reopening) if hasattr(each, key))
                patches.enter_context(patch.object(module, key, value))
            super().__call__(search, budget)

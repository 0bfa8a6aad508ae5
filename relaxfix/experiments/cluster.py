"""Sends a study's runs to a Dask cluster. Instances, plug-ins and plans travel with the tasks."""

import itertools
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from relaxfix.errors import InputError
from relaxfix.experiments.execution import Record, execute
from relaxfix.experiments.tasks import Task
from relaxfix.mip import workers
from relaxfix.version import __version__

CONNECT_SECONDS, POLL_SECONDS = 10, 0.2
AHEAD = 3  # tasks submitted per thread of the cluster
_state = {"study": ""}  # on a Dask worker: the study that its idle processes have served


def run_on_cluster(
    address: str,
    tasks: Sequence[Task],
    stop: Callable[[], bool],
    notify: Callable[[str], None],
) -> Iterator[tuple[Task, Record]]:
    """Dask gives a lost worker's run to another one, and gives up after its third loss."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    study, waiting = uuid.uuid4().hex, iter(tasks)
    running: dict[Any, Task] = {}
    try:
        if not client.nthreads():
            notify(f"Waiting for workers; start them with `dask worker {address}`.")
        while not stop():
            room = max(AHEAD * sum(client.nthreads().values()), 1) - len(running)
            for task in itertools.islice(waiting, max(room, 0)):
                running[client.submit(_remote, task, study, __version__, pure=False)] = task
            if not running:
                return
            time.sleep(POLL_SECONDS)
            for future in [future for future in running if future.done()]:
                if future.cancelled():
                    raise ConnectionError("its tasks were cancelled")
                fault = future.exception()
                lost = Record("failed", 0.0, f"{type(fault).__name__}: {fault}")
                yield running.pop(future), future.result() if fault is None else lost
    except InputError:
        raise
    except Exception as error:  # Dask has many ways to say that the scheduler has gone
        cause = f"lost the Dask scheduler at {address} ({error})"
        raise InputError(f"{cause}; the same command does the remaining runs") from None
    finally:
        with suppress(Exception):
            client.close(timeout=2)


def _remote(task: Task, study: str, version: str) -> Record | None:
    if version != __version__:
        return Record("failed", 0.0, f"the worker has relaxfix {__version__}, not {version}")
    if _state["study"] != study:  # they may have imported an older plug-in of the same name
        _state["study"] = study
        workers.end_idle()
    return execute(task, remote=True)

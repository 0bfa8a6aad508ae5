"""Long-lived worker processes, on joblib's loky.

A solver runs in a process of its own because then it can always be ended: at the time limit,
on Ctrl-C, or when it hangs. Each worker has its own pipe, so its death touches no other.
"""

import atexit
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any, cast

import cloudpickle
from joblib.externals.loky.backend import get_context

from relaxfix.errors import InputError
from relaxfix.mip import pace

# One worker is one core: its libraries must not start threads of their own.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_POLL = 0.02
_idle: list["Worker"] = []
_lock = threading.Lock()
_connection: Any = None  # in a worker: the pipe to its parent

memory: dict[Any, Any] = {}  # in a worker: what calls keep for later calls

if sys.platform == "win32":
    from relaxfix import win32
else:  # a forked child must not talk to its parent's workers
    os.register_at_fork(after_in_child=_idle.clear)


class WorkerLostError(RuntimeError):
    """The worker died, or was ended, before it answered."""


class WorkerLateError(WorkerLostError):
    """The caller gave up."""


class Worker:
    """Runs one call at a time. Its process starts on demand, and again after it is lost.

    A process that is still starting is never ended for being late: on a busy machine, the next
    one would be late again.
    """

    def __init__(self) -> None:
        self._process: Any = None
        self._pipe: Any = None
        self._starting = False
        self.holds: set[Any] = set()  # the keys in the process's `memory`

    @classmethod
    def take(cls) -> "Worker":
        """An idle worker from an earlier run, which saves its start-up, or a new one."""
        with _lock:
            return _idle.pop() if _idle else cls()

    def release(self) -> None:
        if self._process is not None:
            with suppress(WorkerLostError):
                if self.holds:
                    self.call(_forget)
                    self.holds.clear()
                with _lock:
                    _idle.append(self)

    @property
    def running(self) -> bool:
        process = self._process
        return process is not None and process.is_alive()

    @property
    def ready(self) -> bool:
        """Whether it has finished starting."""
        with suppress(OSError):  # another thread may have closed the pipe
            return self.running and (not self._starting or self._pipe.poll())
        return False

    def start(self, builder: bool = False) -> None:
        """A `builder` also imports Pyomo as part of its start."""
        if self.running:
            return
        self.kill()
        context = get_context("loky")
        self._pipe, theirs = context.Pipe()
        arguments, self._starting = (theirs, os.getpid(), builder), True
        self._process = context.Process(target=_serve, args=arguments, env=_ONE_THREAD)
        self._process.daemon = True  # or a parent that is itself a child would wait for it at exit
        with _lock:
            _start_shielded(self._process)
        theirs.close()
        atexit.register(self.kill)

    def await_start(self, give_up: Callable[[], bool]) -> None:
        self.start()
        if self._starting:
            with suppress(EOFError, OSError):  # the call will find it dead
                while not self._pipe.poll(_POLL):
                    if not self.running:  # on Windows, the end that it never took stays open
                        self.kill()
                        raise WorkerLostError("the worker process died")
                    if give_up():
                        raise WorkerLateError("the worker did not start in time")
                self._pipe.recv_bytes()
            self._starting = False

    def call(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        give_up: Callable[[], bool] = bool,
        on_message: Callable[..., None] | None = None,
    ) -> Any:
        """Run `function` in the worker. When `give_up()` turns true, the worker is ended."""
        request = cloudpickle.dumps((sys.path, cloudpickle.dumps((function, arguments))))
        self.await_start(give_up)
        try:
            self._pipe.send_bytes(request)
            while True:
                if self._pipe.poll(_POLL):
                    kind, content = cloudpickle.loads(self._pipe.recv_bytes())
                    if kind != "message":
                        break
                    if on_message is not None:
                        on_message(*content)
                elif give_up():
                    raise WorkerLateError("the worker did not answer in time")
        except (EOFError, OSError):
            self.kill()
            raise WorkerLostError("the worker process died") from None
        except BaseException:
            self.kill()
            raise
        if kind == "error":
            raise content
        return content

    def kill(self) -> None:
        self.holds.clear()
        process, self._process = self._process, None
        if process is not None:
            _kill(process.pid)
            process.join()
            self._pipe.close()
            atexit.unregister(self.kill)


def head_start(seconds: float, optional: bool = False) -> None:
    """Let a worker start beside what is still to be loaded, unless the run is too short for one.

    Args:
        optional: the run can do without a solver, and has another use for the core.
    """
    if seconds > (12 if optional else 3) * pace.WORKER_START * pace.seconds_per_step():
        worker = Worker.take()
        worker.start(builder=True)
        worker.release()


def end_idle() -> None:
    with _lock:
        while _idle:
            _idle.pop().kill()


def send(*content: Any) -> None:
    """From inside a call: pass something to the caller's `on_message` at once."""
    _connection.send_bytes(cloudpickle.dumps(("message", content)))


def take_children_along() -> None:
    """In a worker: from now on, the programs that it starts are ended with it."""
    if _connection is None:
        return
    if sys.platform == "win32":
        win32.take_children_along()
    elif os.getpgrp() != os.getpid():
        os.setsid()


def import_pyomo() -> None:
    """In a worker: import Pyomo in a quarter of the usual time.

    Pyomo imports large parts of SciPy that linear models never use. They are hidden from it
    here, and SciPy still loads each of them on its first use.
    """
    unused = {"scipy.stats", "scipy.integrate", "scipy.spatial"} - sys.modules.keys()
    if _connection is None or "pyomo" in sys.modules:
        return
    sys.modules.update({name: ModuleType(name) for name in unused})
    try:
        import_module("pyomo.common.dependencies")
    finally:
        for name in unused:
            del sys.modules[name]


def _kill(pid: int) -> None:
    """With its process group, if it has one of its own."""
    with suppress(OSError):
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    _kill_group(pid)


def _kill_group(pid: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def _leave() -> None:
    _kill_group(os.getpid())
    os._exit(0)


def _start_shielded(process: Any) -> None:
    """Ctrl-C reaches the whole process group, and must not kill a worker that is starting."""
    # Dask's workers are daemons, which may have no children lest they be orphaned. Ours end
    # themselves when orphaned.
    parent = multiprocessing.current_process()
    was_daemon, parent.daemon = parent.daemon, False
    try:
        if sys.platform == "win32":
            with win32.ctrl_c_ignored():
                process.start()
            return
        from multiprocessing import resource_tracker

        from joblib.externals.loky.backend import resource_tracker as loky_tracker

        resource_tracker.ensure_running()  # starting these later would unblock the signal
        loky_tracker.ensure_running()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
    finally:
        parent.daemon = was_daemon


def _serve(connection: Any, parent: int, builder: bool) -> None:
    global _connection
    _connection = connection
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        # Nothing is forked here. But with any other method, the locks of a thread pool get names
        # that outlive a killed worker, and Python warns of a leak.
        multiprocessing.set_start_method("fork", force=True)
    with suppress(OSError):
        os.dup2(2, 1)  # standard output is for results only
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    import_module("relaxfix.mip.highs")  # while the parent has other things to do
    if builder:
        import_pyomo()
        import_module("pyomo.repn.plugins.standard_form")
    try:
        connection.send_bytes(b"ready")
        while True:
            connection.send_bytes(_answer(connection.recv_bytes()))
    except (EOFError, OSError):
        _leave()


def _answer(request: bytes) -> bytes:
    try:
        sys.path[:], call = cloudpickle.loads(request)  # plug-ins may have joined the path
        function, arguments = cloudpickle.loads(call)
        return cloudpickle.dumps(("result", function(*arguments)))
    except Exception as error:
        if not isinstance(error, InputError):
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
        try:
            return cloudpickle.dumps(("error", error))
        except Exception:
            return cloudpickle.dumps(("error", RuntimeError(traceback.format_exc())))


def _exit_with(parent: int) -> None:
    if sys.platform == "win32":  # where an orphan keeps the id of its parent
        cast(Any, multiprocessing.parent_process()).join()
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    _leave()


def _forget() -> None:
    memory.clear()

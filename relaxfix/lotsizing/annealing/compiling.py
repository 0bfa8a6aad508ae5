"""Compiles the annealer once per installation, into a cache outside the package."""

import hashlib
import logging
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from relaxfix.atomic import write_file
from relaxfix.errors import InputError
from relaxfix.lotsizing.annealing.kernel import OPTIONS
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.lotsizing.instance import Instance

log = logging.getLogger(__name__)

NOTICE = "Compiling the annealer. This happens once per installation, and is not timed."


class Kernels(NamedTuple):
    rebuild: Callable[..., float]
    anneal: Callable[..., float]
    compiled: bool = True


_loaded: dict[type[Tables], Kernels] = {}
_lock = threading.Lock()


def kernels(tables: type[Tables], notify: Callable[[str], None] = lambda _: None) -> Kernels:
    """An annealer's entry points. `notify` is called, once, if they are not in the cache."""
    with _lock:
        if tables not in _loaded and numba.config.DISABLE_JIT:
            log.warning(
                "NUMBA_DISABLE_JIT is set, so the annealer is about a thousand times slower"
            )
            _loaded[tables] = Kernels(
                _plain(tables.loop.rebuild), _plain(tables.loop.anneal), False
            )
        if tables not in _loaded:
            with event.install_listener("numba:compile", _Notifier(notify)):
                _loaded[tables] = _load(tables)
    return _loaded[tables]


def _plain(function: Callable[..., float]) -> Callable[..., float]:
    def run(*arguments: Any) -> float:
        with np.errstate(all="ignore"):  # the random stream overflows on purpose
            return function(*arguments)

    return run


def _load(tables: Any) -> Kernels:
    example = Instance(demand=[[1]], capacity=1, holding_cost=1, setup_cost=1)
    state, folder = tables(example, AnnealParams()).new_state(0), _cache_folder(tables)
    rebuild = cached(tables.loop.rebuild, folder, state)
    return Kernels(rebuild, cached(tables.loop.anneal, folder, state, 1, 1.0, 1.0, 0, 1))


def cached(
    function: Callable[..., float], folder: Path | None, *example: Any
) -> Callable[..., float]:
    """`function`, compiled for arguments like these. A damaged cache of it is replaced."""
    signature = tuple(map(numba.typeof, example))
    if folder is not None:
        folder /= function.__name__
        seal = folder / "checksums"
        # numba has no checksum, and would run damaged machine code.
        with suppress(OSError):
            if not set(seal.read_bytes().split()) <= _checksums(folder):
                shutil.rmtree(folder)
        for _ in range(2):
            try:
                entry_point = _compile(function, signature, folder)
            except Exception:  # damage, or a full disk; a true fault will come again below
                shutil.rmtree(folder, ignore_errors=True)
                continue
            with suppress(OSError, InputError):
                sums = b"\n".join(sorted(_checksums(folder)))
                if not seal.exists() or seal.read_bytes() != sums:
                    write_file(seal, sums)
            return entry_point
    return _compile(function, signature, None)


def _compile(function: Callable[..., float], signature: Any, folder: Path | None) -> Any:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or usual)
    try:
        dispatcher = numba.njit(cache=folder is not None, nogil=True, **OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    # The entry point itself: the dispatcher would work out these types again at every call.
    return _from_cache(dispatcher, signature) or dispatcher.compile(signature)


def _from_cache(dispatcher: Any, signature: Any) -> Any:
    """Before numba looks into its cache it imports its whole compiler: a third of our start-up.

    This goes round that, by a private method. Should it go, `compile` still finds the cache.
    """
    with suppress(AttributeError, TypeError), global_compiler_lock:
        rtsys.initialize(dispatcher.targetctx)  # the symbols that any compiled code may link to
        loaded = dispatcher._cache._load_overload(signature, dispatcher.targetctx)  # noqa: SLF001
        return loaded.entry_point
    return None


def _checksums(folder: Path) -> set[bytes]:
    files = folder.rglob("*.nb[ci]")
    return {hashlib.sha256(file.read_bytes()).hexdigest().encode() for file in files}


def _cache_folder(tables: type[Tables]) -> Path | None:
    """Named after the sources, since numba sees changes only in the entry point's own file."""
    own = sorted(Path(str(tables.loop.__file__)).parent.glob("*.py"))
    shared = Path(__file__), Path(__file__).with_name("kernel.py")
    sources = b"".join(path.read_bytes() for path in (*shared, *own) if path.stem != "tables")
    for root in _cache_roots():
        with suppress(OSError):
            root.mkdir(parents=True, exist_ok=True, mode=0o700)
            # A cache is code: never load one from a folder that someone else owns.
            if sys.platform == "win32" or root.stat().st_uid == os.getuid():
                folder = root / hashlib.sha256(sources).hexdigest()[:16]
                folder.mkdir(exist_ok=True)
                if os.access(folder, os.W_OK):
                    return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("RELAXFIX_CACHE"):
        yield Path(chosen)
    with suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "relaxfix"
    user = "" if sys.platform == "win32" else os.getuid()
    yield Path(tempfile.gettempdir()) / f"relaxfix-{user}"


class _Notifier(event.Listener):
    def __init__(self, notify: Callable[[str], None]) -> None:
        self._notify: Callable[[str], None] | None = notify

    def on_start(self, _: Any) -> None:
        notify, self._notify = self._notify, None
        if notify is not None:
            notify(NOTICE)

    def on_end(self, _: Any) -> None:
        pass

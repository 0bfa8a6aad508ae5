"""Compiles the annealer, with each sizer, once per installation, into a cache outside the package.

The cache holds plain machine code, so that a run need not import numba, which is slow.
"""

import ctypes
import hashlib
import logging
import os
import re
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numpy as np
import platformdirs

from relaxfix.atomic import write_file
from relaxfix.errors import InputError
from relaxfix.lotsizing.annealing import kernel
from relaxfix.lotsizing.annealing.fingerprint import fingerprint
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.sizer import Sizer
from relaxfix.plant.instance import Instance

log = logging.getLogger(__name__)

NOTICE = "Compiling the annealer. This happens once per installation, and is not timed."
ENTRY_POINT = "relaxfix_anneal"
# Reference counting would take most of the time, and sums may be reordered to run as vectors.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}
WHOLE, REAL = ctypes.c_int64, ctypes.c_double
# A state, then moves, two temperatures, and a range of periods. No moves means a rebuild.
SIGNATURE = ctypes.CFUNCTYPE(REAL, ctypes.c_void_p, WHOLE, REAL, REAL, WHOLE, WHOLE)

EntryPoints = tuple[Callable[[], float], Callable[..., float]]


class Kernels:
    """A sizer's `rebuild` and `anneal`. Without machine code, they run as plain Python."""

    def __init__(self, loop: Any, code: bytes | None) -> None:
        self._loop, self.compiled = loop, code is not None
        if code is not None:
            if b"numba_gil_ensure" in code:  # some of numba's settings leave calls to it in
                import numba

                numba.njit(lambda: 0)()
            self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            self._engine.finalize_object()
            self._call = SIGNATURE(self._engine.get_function_address(ENTRY_POINT))

    def on(self, state: Any) -> EntryPoints:
        """The two functions for this state, which the caller keeps alive."""
        if self.compiled:
            words = list(_words(state))
            anneal = partial(self._call, (ctypes.c_ssize_t * len(words))(*words))
        else:  # the random stream overflows on purpose
            anneal = partial(np.errstate(all="ignore")(_entry_point(self._loop)), [state])
        return partial(anneal, 0, 0.0, 0.0, 0, 0), anneal


_loaded: dict[type[Sizer], Kernels] = {}
_lock = threading.Lock()


def kernels(sizer: type[Sizer], notify: Callable[[str], None] = lambda _: None) -> Kernels:
    """`notify` is called if they are not in the cache."""
    with _lock:
        if sizer in _loaded:
            return _loaded[sizer]
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            log.warning(
                "NUMBA_DISABLE_JIT is set, so the annealer is about a thousand times slower"
            )
            code = None
        else:
            code = cached(_cache_file(sizer), partial(_compile, sizer, notify))
        return _loaded.setdefault(sizer, Kernels(sizer.loop, code))


def cached(file: Path | None, make: Callable[[], bytes]) -> bytes:
    """The file starts with a checksum, since damaged machine code must not be run."""
    with suppress(OSError):
        stored = file.read_bytes() if file else b""
        if stored[:32] == hashlib.sha256(stored[32:]).digest():
            return stored[32:]
    code = make()
    if file is not None:
        with suppress(OSError, InputError):
            write_file(file, hashlib.sha256(code).digest() + code)
    return code


def _compile(sizer: Any, notify: Callable[[str], None]) -> bytes:
    notify(NOTICE)
    import numba
    from numba.extending import register_jitable

    while kernel.unregistered:
        register_jitable(forceinline=True, no_cfunc_wrapper=True, **OPTIONS)(
            kernel.unregistered.pop()
        )
    state, whole, real = _example_state(sizer), numba.int64, numba.float64
    signature = real(numba.types.CPointer(numba.typeof(state)), whole, real, real, whole, whole)
    function = numba.cfunc(signature, **OPTIONS)(_entry_point(sizer.loop))
    module = llvm.parse_assembly(_shortened(function.inspect_llvm()))
    module.get_function(function.native_name).name = ENTRY_POINT
    return _machine().emit_object(module)


def _entry_point(loop: Any) -> Callable[..., float]:
    rebuild, anneal = loop.rebuild, loop.anneal

    def entry_point(states: Any, moves: int, hot: float, cold: float, first: int, end: int) -> Any:
        states[0].control[0].first, states[0].control[0].end = first, end
        return anneal(states[0], moves, hot, cold) if moves else rebuild(states[0])

    return entry_point


def _example_state(sizer: Any) -> Any:
    example = Instance(demand=[[1]], capacity=1, holding_cost=1, setup_cost=1)
    return sizer(example.plant, AnnealParams()).new_state(0)


def _shortened(assembly: str) -> str:
    """Labels hold the states' whole types. LLVM's parser cuts long ones, and then mixes them up."""

    def digest(name: re.Match[str]) -> str:
        return "name" + hashlib.sha256(name[0].encode()).hexdigest()

    return re.sub(r'(?:(?<=[%\n])|(?<=[%\n]"))[\w.$]{200,}', digest, assembly)


def _words(part: Any) -> Iterator[int]:
    """Tuples of arrays as numba lays them out. The two zeros stand for the arrays' owners."""
    if isinstance(part, np.ndarray):
        assert part.flags.c_contiguous
        yield from (0, 0, part.size, part.itemsize, part.ctypes.data, *part.shape, *part.strides)
    else:
        for member in part:
            yield from _words(member)


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(
        llvm.get_host_cpu_name(), _features(), opt=3, reloc=relocation, jit=True
    )


def _features() -> str:
    with suppress(RuntimeError):  # LLVM does not know them on every system
        return llvm.get_host_cpu_features().flatten()
    return ""


def _cache_file(sizer: type[Sizer]) -> Path | None:
    """Named after the kernels, this compiler and the processor: machines may share a home."""
    code = fingerprint([sizer.loop.rebuild, sizer.loop.anneal], _example_state(sizer))
    machine = llvm.get_process_triple(), llvm.get_host_cpu_name(), _features()
    key = Path(__file__).read_bytes() + repr((code, machine)).encode()
    for root in _cache_roots():
        with suppress(OSError):
            root.mkdir(parents=True, exist_ok=True, mode=0o700)
            # A cache is code: never load one from a folder that someone else owns.
            mine = sys.platform == "win32" or root.stat().st_uid == os.getuid()
            file = root / f"{sizer.name}-{hashlib.sha256(key).hexdigest()[:16]}"
            if mine and (os.access(root, os.W_OK) or file.exists()):
                return file
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("RELAXFIX_CACHE"):
        yield Path(chosen)
    with suppress(RuntimeError):  # without a home folder, it raises this or leaves a bare "~"
        if (usual := platformdirs.user_cache_path("relaxfix", appauthor=False)).is_absolute():
            yield usual
    user = "" if sys.platform == "win32" else os.getuid()
    yield Path(tempfile.gettempdir()) / f"relaxfix-{user}"

"""All that an annealer's machine code depends on, found from its kernels, for the cache's key."""

import hashlib
from collections.abc import Iterator
from types import FunctionType, ModuleType
from typing import Any

import numpy as np


def fingerprint(kernels: list[FunctionType], state: Any) -> str:
    """A digest of these kernels, of all that they call or read, and of their state's layout."""
    seen: set[FunctionType] = set()
    parts = [*(part for each in kernels for part in _used(each, seen)), *_layout(state)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _used(value: Any, seen: set[FunctionType], names: tuple[str, ...] = ()) -> Iterator[Any]:
    """Of a module, only the `names` that the calling kernel has count."""
    if isinstance(value, FunctionType):
        yield value.__qualname__
        if value not in seen:
            seen.add(value)
            code, scope = value.__code__, value.__globals__
            yield code.co_code, code.co_names, code.co_consts, value.__defaults__
            for name in filter(scope.__contains__, code.co_names):
                yield from _used(scope[name], seen, code.co_names)
    elif isinstance(value, ModuleType):
        for name in filter(vars(value).__contains__, names) if value is not np else ():
            yield from _used(getattr(value, name), seen)
    else:
        yield value.tolist() if isinstance(value, np.ndarray) else value


def _layout(part: Any) -> Iterator[Any]:
    if isinstance(part, np.ndarray):
        yield part.dtype, part.ndim
    else:
        yield part._fields
        for member in part:
            yield from _layout(member)

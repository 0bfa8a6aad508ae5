"""What all compiled code needs: the decorator, records, and random numbers."""

from typing import Any

import numpy as np

unregistered: list[Any] = []  # kernels that numba has not been told of


def kernel(function: Any) -> Any:
    """Let compiled code call this function. It stays plain Python, so that tests can call it."""
    unregistered.append(function)
    return function


def record(**fields: str) -> np.dtype:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


@kernel
def random_bits(s: Any) -> int:
    """32 bits from a linear congruential stream. Each state has its own, whichever thread runs."""
    x = s.control[0].random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    s.control[0].random = x
    return np.int64(x >> np.uint64(32))  # type: ignore[return-value]


@kernel
def below(s: Any, count: int) -> int:
    return (random_bits(s) * count) >> 32


@kernel
def uniform(s: Any) -> float:
    """Strictly between 0 and 1."""
    return (random_bits(s) + 0.5) * (1.0 / 4294967296.0)


@kernel
def direction(s: Any) -> int:
    return 2 * below(s, 2) - 1


@kernel
def pick(s: Any, first: int, end: int) -> Any:
    """The target of a random arc in a range."""
    return np.int64(s.arcs[np.int64(first) + below(s, np.int64(end) - np.int64(first))].to)


@kernel
def n_periods(s: Any) -> int:
    return len(s.supply)

"""What the compiled code of all annealers shares: records, random numbers and the cooling loop.

A state is a tuple of arrays that compiled code changes in place. Its items are renumbered so that
parents come before their components.
"""

import math
from typing import Any

import numpy as np

unregistered: list[Any] = []  # kernels that numba has not been told of

NOBODY = -1
BREACH_IN_BEST = 1e6  # a valid plan beats nearly any invalid one


def kernel(function: Any) -> Any:
    """Compiled code may call this function. It stays plain Python, so that tests can call it."""
    unregistered.append(function)
    return function


def record(**fields: str) -> np.dtype:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


COSTS = record(
    regular="f8",  # all that is not overtime
    setups="f8",  # the part of that which is no business of an LP, where there is one
    overtime="f8",  # at its true price
    breach="f8",  # the penalty for shortfalls and for overtime above its limit
)
SUPPLY = record(capacity="f8", limit="f8", price="f8")  # the last two are of overtime
# Positions are unsigned where speed matters: numba checks every signed index for a minus sign.
# `parents`, `components` and `routes` are where these lists begin in `arcs`; `end` ends them.
# The item's families lie there too, and so do a family's members and the times of its setup.
ITEM_FIELDS = {
    **dict.fromkeys(("parents", "components", "routes", "end", "lead_time"), "u4"),
    **dict.fromkeys(("families", "families_end"), "u4"),
    "can_carry": "?",
    "dust": "f8",
}
RESOURCE = record(items="u4", end="u4", dust="f8")
FAMILY = record(members="u4", routes="u4", end="u4", setup_cost="f8")
ARC = record(to="u4", amount="f8", inverse="f8", setup_time="f8")
CONTROL_FIELDS = {
    "overtime_weight": "f8",
    "breach_weight": "f8",
    "breach_fee": "f8",  # per breach, so that no breach is too small to matter
    "excess_price": "f8",
    "best": "f8",  # the true cost of the state's `best`
    "random": "u8",
    "pause": "i8",  # in moves: copying a large state at every gain would take most of the time
}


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


@kernel
def resource_of(s: Any, j: int) -> int:
    """One of j's resources, or NOBODY."""
    item = s.items[j]
    return pick(s, item.routes, item.end) if item.end > item.routes else NOBODY


@kernel
def neighbour_of(s: Any, j: int) -> int:
    """j itself, a relative or a rival: where a follow-up move may repair the last one."""
    item, choice = s.items[j], below(s, 3)
    if choice == 0 and item.routes > item.parents:
        return pick(s, item.parents, item.routes)
    if choice != 2 and item.end > item.routes:
        resource = s.resources[resource_of(s, j)]
        return pick(s, resource.items, resource.end)
    return j


@kernel
def copy_rows(source: Any, target: Any, first: int, end: int) -> None:
    width = source.shape[1]
    flat_source, flat_target = source.flat, target.flat
    for n in range(np.uint64(first * width), np.uint64(end * width)):
        flat_target[n] = flat_source[n]


@kernel
def weighted(s: Any, costs: Any) -> float:
    """What the annealer minimises."""
    control = s.control[0]
    return (
        costs.regular
        + control.overtime_weight * costs.overtime
        + control.breach_weight * costs.breach
    )


@kernel
def true_cost(s: Any) -> float:
    total = s.now.costs[-1]
    broken = total.breach > 0.5 * s.control[0].breach_fee  # less is rounding
    return total.regular + total.overtime + (BREACH_IN_BEST * total.breach if broken else 0.0)


@kernel
def metropolis(
    s: Any, try_move: Any, keep_best: Any, moves: int, hot: float, cold: float, first: int, end: int
) -> float:
    """Try `moves` moves while cooling geometrically. Returns the best true cost so far.

    `try_move` makes one in the periods from `first` to `end`, and undoes it if it is too dear.
    """
    control, temperature, cooling = s.control[0], hot, (cold / hot) ** (1.0 / moves)
    next_copy = 0
    for move in range(moves):
        try_move(s, weighted(s, s.now.costs[-1]) - temperature * math.log(uniform(s)), first, end)
        temperature *= cooling
        cost = true_cost(s)
        if cost < control.best - 1e-9 * abs(cost) and (move >= next_copy or move == moves - 1):
            keep_best(s)
            control.best, next_copy = cost, move + control.pause
    return control.best

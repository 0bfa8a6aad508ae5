"""The cooling loop, which every sizer runs with its own way to try a move."""

import math
from typing import Any

from relaxfix.lotsizing.annealing.costs import true_cost, weighted
from relaxfix.lotsizing.annealing.kernel import kernel, uniform
from relaxfix.lotsizing.annealing.moves import starting_cell
from relaxfix.lotsizing.annealing.state import State


@kernel
def metropolis(
    s: State, try_move: Any, keep_best: Any, moves: int, hot: float, cold: float
) -> float:
    """Try `moves` moves while cooling geometrically. Returns the best true cost so far.

    `try_move` makes one from a cell, and undoes it if the cost then is above the one given.
    """
    control, temperature, cooling = s.control[0], hot, (cold / hot) ** (1.0 / moves)
    next_copy = 0
    for n in range(moves):
        t, j = starting_cell(s)
        try_move(s, t, j, weighted(s, s.now.costs[-1]) - temperature * math.log(uniform(s)))
        temperature *= cooling
        cost = true_cost(s)
        if cost < control.best - 1e-9 * abs(cost) and (n >= next_copy or n == moves - 1):
            keep_best(s)
            control.best, next_copy = cost, n + control.pause
    return control.best

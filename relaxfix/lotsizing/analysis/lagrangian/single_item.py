"""The cheapest lots of many single items at once, by dynamic programming."""

from collections.abc import Callable

import numpy as np

_BLOCK_CELLS = 50_000  # items × periods at once, which stay in the processor's cache


def wagner_whitin(
    need: np.ndarray,
    unit_cost: np.ndarray,
    lot_cost: np.ndarray,
    lag_cost: np.ndarray | None = None,
    too_late: Callable[[], bool] = bool,
) -> np.ndarray:
    """J × T, each item's cheapest lots for its cumulative `need`.

    F_t = min over s < t of G_s + lot_cost_s + unit_cost_s (need_t − need_s), or F_{t−1} if nothing
    more is needed. Without a `lag_cost`, G = F. With one, as in Zangwill's extension, a lot may
    also make up for the periods before it, and the last need may stay open.

    Args:
        lag_cost: per unit by which the total is behind the need; infinite where it may not be.
        too_late: when it turns true, a `TimeoutError` ends the work, which grows with T².
    """
    lots, size = np.empty(unit_cost.shape), max(_BLOCK_CELLS // unit_cost.shape[1], 1)
    for first in range(0, len(lots), size):
        if too_late():
            raise TimeoutError
        items = slice(first, first + size)
        lag = None if lag_cost is None else lag_cost[items]
        lots[items] = _cheapest_lots(need[items], unit_cost[items], lot_cost[items], lag)
    return lots


def _cheapest_lots(
    need: np.ndarray, unit_cost: np.ndarray, lot_cost: np.ndarray, lag_cost: np.ndarray | None
) -> np.ndarray:
    need, unit, lot = (np.ascontiguousarray(table.T) for table in (need, unit_cost, lot_cost))
    (n_periods, n_items), items = unit.shape, np.arange(unit.shape[1])
    cost, opened, waiting = np.zeros(n_items), np.empty(unit.shape), np.empty(unit.shape)
    serves_from = np.repeat(np.arange(n_periods)[:, None], n_items, axis=1)
    last_lot = np.zeros((n_periods + 1, n_items), dtype=int)  # -1 if the period needs none
    for t in range(1, n_periods + 1):
        s, more = t - 1, need[t] - need[t - 1]
        opened[s] = waiting[s] = cost
        if lag_cost is not None:
            catching_up = waiting[:t] + unit[s] * (need[s] - need[:t])
            serves_from[s] = catching_up.argmin(axis=0)
            opened[s], behind = catching_up[serves_from[s], items], need[t] - need[:t]
            waiting[:t] += np.multiply(behind, lag_cost[:, s], out=behind, where=behind > 0)
        opened[s] += lot[s]
        opened[:t] += unit[:t] * more
        best = opened[:t].argmin(axis=0)
        from_a_lot = (more > 0) | (opened[best, items] < cost)
        last_lot[t] = np.where(from_a_lot, best, -1)
        cost = np.where(from_a_lot, opened[best, items], cost)
    lots, end = np.zeros(unit.shape), np.full(n_items, n_periods)
    if lag_cost is not None:
        end = np.where(waiting.min(axis=0) < cost, waiting.argmin(axis=0), end)
    while end.any():
        period = last_lot[end, items]
        first = np.where(period < 0, end - 1, serves_from[period, items])
        lots[period, items] += need[end, items] - need[first, items]
        end = first
    return lots.T

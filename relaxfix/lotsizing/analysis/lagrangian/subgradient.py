"""Raises the relaxation's bound, step by step."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from relaxfix.lotsizing.analysis.lagrangian.relaxation import SUPPORTED, Relaxation
from relaxfix.plant.arrays import Plant

FIRST_RISE, LEAST_RISE = 0.05, 2e-4  # that a step aims at, as a share of the bound
PATIENCE = 6  # steps without a gain, after which they aim lower
MEMORY = 0.9  # the old direction's share in the new one


def rising_bounds(plant: Plant, too_late: Callable[[], bool] = bool) -> Iterator[float]:
    """The best bound after each step, until it has ceased to rise.

    Args:
        too_late: ends it in the middle of a step, which takes seconds on 10,000 items.
    """
    if too_late() or not plant.primitives <= SUPPORTED:
        return
    relaxation, tried = Relaxation(plant), []
    with suppress(TimeoutError):
        for prices in relaxation.first_prices():
            tried.append((*relaxation.at(prices, too_late), prices))
    if not tried:
        return
    best, direction, best_prices = max(tried, key=lambda guess: guess[0])
    usual = plant.operations.setup_cost.sum() / 10  # in case the bound starts near 0
    rise, idle = FIRST_RISE, 0
    while rise > LEAST_RISE:
        yield max(float(best), 0.0)
        blocked = np.where(direction > 0, best_prices >= relaxation.most, best_prices <= 0)
        step = relaxation.scale * direction * ~blocked
        if not (slope := (step * direction).sum()) > 0:
            return
        aim = rise * max(abs(best), usual)
        prices = np.clip(best_prices + aim / slope * step, 0, relaxation.most)
        try:
            bound, excess = relaxation.at(prices, too_late)
        except TimeoutError:
            return
        direction = MEMORY * direction + (1 - MEMORY) * excess
        idle = 0 if bound > best + LEAST_RISE / 10 * abs(best) else idle + 1
        if bound > best:
            best, best_prices = bound, prices
        if idle >= PATIENCE:
            rise, idle = rise / 2, 0

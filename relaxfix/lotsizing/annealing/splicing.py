"""Where to cut two patterns, and how to anneal around the cuts."""

from dataclasses import replace

import numpy as np

from relaxfix.lotsizing.annealing.params import Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern

TRIES = 5  # to find a range whose child is neither of its parents
SEAM = 5  # the periods on each side of a cut that are annealed
SPREAD = 0.45  # of a reheat's heat and length, as a share of their means


def splice_range(host: Pattern, donor: Pattern, rng: np.random.Generator) -> tuple[int, int]:
    """The periods to take from the donor: its head, its tail, or a part between."""
    if (n_periods := len(host.setups)) == 1:
        return 0, 1
    differences = np.concatenate([[0], (host.setups != donor.setups).sum(axis=1).cumsum()])
    for _ in range(TRIES):
        cut, other = rng.integers(1, n_periods, 2).tolist()
        first, end = sorted((cut, (0, n_periods, other, other)[rng.integers(4)]))
        if 0 < differences[end] - differences[first] < differences[-1]:
            break
    return first, end


def seams(first: int, end: int, n_periods: int) -> list[tuple[int, int]]:
    """The ranges of periods around the cuts, as one range where they overlap."""
    cuts = [cut for cut in (first, end) if 0 < cut < n_periods] or [first]
    spans = [(cuts[0], cuts[-1])] if cuts[-1] - cuts[0] < 2 * SEAM else [(c, c) for c in cuts]
    return [(max(low - SEAM, 0), min(high + SEAM, n_periods)) for low, high in spans]


def varied(reheat: Schedule, rng: np.random.Generator) -> Schedule:
    """One child's schedule. Cool, short ones pay at once; a full plant needs hot, long ones too."""
    strength = rng.uniform(1 - SPREAD, 1 + SPREAD)
    return replace(reheat, hot=strength * reheat.hot, moves=round(strength * reheat.moves))

"""Where to cut two patterns, and which periods to anneal afterwards."""

import numpy as np

from relaxfix.heuristics.annealing.annealer import Pattern

CANDIDATES = 3  # of which the cut with the most similar stock is taken
TRIES = 5  # to find a range whose child is neither of its parents
SEAM = 4  # periods on each side of a cut


def splice_range(host: Pattern, donor: Pattern, rng: np.random.Generator) -> tuple[int, int]:
    """The periods to take from the donor: its head, its tail, or a part between."""
    n_periods, mine = len(host.setups), host.solution.before
    if n_periods == 1:
        return 0, 1
    misfit = (np.abs(mine - donor.solution.before) / np.maximum(mine[-1], 1e-9)).sum(axis=1)
    differences = np.concatenate([[0], (host.setups != donor.setups).sum(axis=1).cumsum()])

    def cut() -> int:
        candidates = rng.integers(1, n_periods, CANDIDATES)
        return int(candidates[misfit[candidates].argmin()])

    for _ in range(TRIES):
        first, end = sorted((cut(), (0, n_periods, cut(), cut())[rng.integers(4)]))
        if 0 < differences[end] - differences[first] < differences[-1]:
            break
    return first, end


def seams(first: int, end: int, n_periods: int) -> list[tuple[int, int]]:
    """The ranges of periods around the cuts, as one range where they overlap."""
    cuts = [cut for cut in (first, end) if 0 < cut < n_periods] or [first]
    spans = [(cuts[0], cuts[-1])] if cuts[-1] - cuts[0] < 2 * SEAM else [(c, c) for c in cuts]
    return [(max(low - SEAM, 0), min(high + SEAM, n_periods)) for low, high in spans]

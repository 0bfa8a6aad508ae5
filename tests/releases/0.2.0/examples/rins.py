"""A neighbourhood of your own: RINS, after Danna, Rothberg and Le Pape (2005).

python examples/rins.py INSTANCE
"""

import sys

import numpy as np

import relaxfix
from relaxfix.neighbourhoods import time_window
from relaxfix.stages import FixOptimize, lot_for_lot


def rins(view: relaxfix.View, rng: np.random.Generator, size: int) -> np.ndarray | None:
    """Free the cells whose integers differ from the LP relaxation, and keep those that agree."""
    if (relaxation := view.relaxation) is None:
        return None
    differs = view.model.integer & (np.abs(view.x - relaxation) > 1e-6)
    items, periods = np.nonzero(view.per_cell(differs))
    if not items.size:
        return None
    # On a weak relaxation most cells differ. Take as many as fit, near one period.
    distance = np.abs(periods - rng.choice(periods)) + rng.random(periods.size)
    nearest = np.argsort(distance)[:size]
    selection = view.cells(items=[])
    selection[items[nearest], periods[nearest]] = True
    return selection


if __name__ == "__main__":
    stages = [lot_for_lot, FixOptimize(neighbourhoods=[rins, time_window])]
    result = relaxfix.solve(relaxfix.read(sys.argv[1]), stages, time_limit=5)
    print(f"Cost {result.objective:,.2f}, by {result.stage}")

"""Lots without the numerical dust of a solver or an annealer."""

import numpy as np

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes, tidy
from relaxfix.lotsizing.rules.catalogue import rules_of


def settled_lots(instance: Instance, lots: np.ndarray) -> np.ndarray:
    lots, tolerance = tidy(lots), magnitudes(instance).quantity_tolerance
    lots = np.where(lots > 0.1 * tolerance, lots, 0.0)  # or it would look like a lot of its own
    for rule in rules_of(instance):
        lots = rule.settled(lots, tolerance)
    return lots

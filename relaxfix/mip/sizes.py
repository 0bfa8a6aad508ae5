"""How large a model's continuous variables get, judged from its numbers."""

import numpy as np

from relaxfix.mip.model import Model
from relaxfix.mip.ranges import ROUNDING
from relaxfix.mip.scaling import COMFORTABLE, Scale, columns_of

ROUNDS = 12  # the most rows through which a size is passed on


def estimated_scale(model: Model, known: np.ndarray | None = None) -> Scale:
    """`known` has a size per column, or NaN. The members of a variable and item share a size.

    Each bound, and each other term in a row, suggests one. Big Ms and epsilons suggest far too
    much and too little, so of all that lies between the suggestions, the nearest to 1 is taken.
    """
    given = np.where(model.integer, 1.0, np.nan if known is None else known)
    size, group = given, _groups(model)
    for _ in range(ROUNDS if np.isnan(given).any() else 0):
        before, size = size, np.where(np.isnan(given), _suggested(model, group, size), given)
        if np.allclose(before, size, rtol=0.5, atol=0, equal_nan=True):
            if not np.isnan(size[model.cost != 0]).any():
                break
            size = _by_cost(model, size)
    return Scale.of(model.coefficients, model.integer, np.nan_to_num(size, nan=1.0))


def _groups(model: Model) -> np.ndarray:
    variable = np.zeros(len(model.cost), dtype=int)
    for number, members in enumerate(model.variables.values()):
        variable[members.positions] = number
    pairs = variable * (model.labels.shape[0] + 1) + model.labels.item
    return np.unique(pairs, return_inverse=True)[1]


def _suggested(model: Model, group: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Per column; NaN where nothing suggests a size."""
    table = model.coefficients
    row, column, value = table.indices, columns_of(table), np.abs(table.data)
    ends = []
    for extreme in (np.fmin, np.fmax):
        in_row = extreme(_evidence(model.row_lower), _evidence(model.row_upper))
        extreme.at(in_row, row, value * size[column])
        in_column = extreme(_evidence(model.lower), _evidence(model.upper))
        extreme.at(in_column, column, in_row[row] / value)
        extreme.at(in_group := np.full(group.max() + 1, np.nan), group, in_column)
        ends.append(in_group[group])
    # The constant of an equation is no epsilon, but a quantity such as a demand.
    constant = _evidence(np.where(model.row_lower == model.row_upper, model.row_lower, 0.0))
    asked = np.where(constant > ROUNDING, constant, np.nan)[row] / value
    np.fmax.at(most := np.full(group.max() + 1, np.nan), group[column], asked)
    return np.minimum(np.clip(1.0, *ends), np.nan_to_num(COMFORTABLE[1] * most, nan=np.inf)[group])


def _by_cost(model: Model, size: np.ndarray) -> np.ndarray:
    """Where no row tells, a column is as large as makes its cost an ordinary one."""
    cost = _evidence(model.cost)
    terms = cost * size
    usual = 1.0 if np.isnan(terms).all() else np.nanmedian(terms)
    return np.where(np.isnan(size), usual / cost, size)


def _evidence(numbers: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(numbers) & (numbers != 0), np.abs(numbers), np.nan)

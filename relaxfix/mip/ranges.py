"""What scaling cannot mend: numbers in a model that lie too far apart for a solver."""

import numpy as np

from relaxfix.mip.matrix import TOLERANCE
from relaxfix.mip.model import Model
from relaxfix.mip.scaling import columns_of, largest_terms

# All in the solver's units.
DROPPED = 1e-9  # HiGHS drops a coefficient up to this size
LARGEST = 3e7
ROUNDING = 1e-11  # a right-hand side below this is meant to be 0
LEAST_COST = 1e-3


def doubt(model: Model) -> str | None:
    """Why a solver's bounds, and its word "infeasible", prove nothing here; None if they do."""
    scaled, _ = model.scaled()
    table, free = scaled.coefficients, model.lower != model.upper
    column, value = columns_of(table), np.abs(table.data)
    for verdict, wrong in (
        ("so small that the solver drops it", value <= DROPPED),
        ("too large for the solver", value > LARGEST),
    ):
        for at in np.flatnonzero(wrong & free[column])[:1]:
            return (
                f"in {model.row_name(table.indices[at])}, the coefficient "
                f"{model.coefficients.data[at]:g} of {model.column_name(column[at])} is {verdict}, "
                "beside the other numbers"
            )
    # A limit that 0 keeps may be as large as it likes; what a row demands may not.
    demanded = np.maximum(scaled.row_lower, -scaled.row_upper)
    unseen = (demanded > ROUNDING) & (demanded < 10 * TOLERANCE)
    for row in np.flatnonzero(unseen | (demanded > LARGEST))[:1]:
        return (
            f"the constant {demanded[row] * model.scale.row_unit[row]:g} in {model.row_name(row)} "
            f"is too {'small' if unseen[row] else 'large'} for the solver, beside the other numbers"
        )
    terms = np.abs(scaled.cost * scaled.scale.size) * free
    for least in np.flatnonzero((terms > 0) & (terms < LEAST_COST))[:1]:
        names = " and of ".join(model.column_name(at) for at in (least, terms.argmax()))
        return f"the costs of {names} lie too far apart for the solver"
    return None


def negligible_cost(model: Model) -> float:
    terms = model.scale.cost_terms(model.cost)
    return 1e-9 * float(terms.min()) if terms.size else 0.0


def big_m(model: Model) -> str | None:
    """A warning, if an integer's tolerance is worth as much as the quantity that it holds back."""
    continuous, whole = largest_terms(model.coefficients, model.integer, model.scale.size)
    for row in np.flatnonzero((continuous > 0) & (whole * TOLERANCE >= continuous))[:1]:
        return (
            f"{model.row_name(row)} has a big M of {whole[row]:g}. The solver takes {TOLERANCE:g} "
            f"for 0, which lets {whole[row] * TOLERANCE:g} through without its setup. Such "
            "solutions are mended or refused, but a smaller M gives better ones"
        )
    return None

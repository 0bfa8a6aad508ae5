"""A production plan."""

from dataclasses import dataclass

import numpy as np

from relaxfix.errors import InputError

TABLES = ("production", "setup", "carryover")


@dataclass(frozen=True, eq=False)
class Plan:
    """Three read-only tables of items × periods. `relaxfix.check` says whether they are valid.

    Attributes:
        production: X, the lot sizes.
        setup: S, 1 where a setup is performed and paid.
        carryover: W, 1 where the setup state comes in from the period before.
        items, periods: the names of the rows and columns, where they are known. A plan that
            `solve` starts from is matched to the instance by them.
    """

    production: np.ndarray
    setup: np.ndarray
    carryover: np.ndarray
    items: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for key in TABLES:
            try:
                table = np.array(getattr(self, key), dtype=float, order="C")
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"{key}: expected numbers, in rows of equal length") from None
            if table.ndim != 2:
                raise InputError(f"{key}: expected a table of items × periods")
            table.setflags(write=False)
            object.__setattr__(self, key, table)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return all(np.array_equal(getattr(self, key), getattr(other, key)) for key in TABLES)

    def __hash__(self) -> int:
        return hash(self.production.shape)

"""A production plan."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relaxfix.errors import InputError

TABLES = ("production", "setup", "carryover")
RUN = np.dtype([("operation", int), ("period", int), *((key, float) for key in TABLES)])


def _view(key: str) -> Any:
    """One field of a plan's runs, as a table of items × periods."""

    def table(plan: "Plan") -> np.ndarray:
        runs, total = plan.runs, np.zeros(plan.shape)
        np.add.at(total, (runs["operation"], runs["period"]), runs[key])
        total.setflags(write=False)
        return total

    return cached_property(table)


@dataclass(frozen=True, eq=False, init=False)
class Plan:
    """A list of runs, and its three read-only tables of items × periods.

    `relaxfix.check` says whether it is valid.

    Attributes:
        production: X, the lot sizes.
        setup: S, 1 where a setup is performed and paid.
        carryover: W, 1 where the setup state comes in from the period before.
        items, periods: the names of the rows and columns, where they are known. A plan that
            `solve` starts from is matched to the instance by them.
    """

    production: np.ndarray = _view("production")  # noqa: RUF009
    setup: np.ndarray = _view("setup")  # noqa: RUF009
    carryover: np.ndarray = _view("carryover")  # noqa: RUF009
    items: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()

    def __init__(
        self,
        production: Any,
        setup: Any,
        carryover: Any,
        items: tuple[str, ...] = (),
        periods: tuple[str, ...] = (),
    ) -> None:
        tables = map(_table, TABLES, (production, setup, carryover))
        vars(self).update(zip(TABLES, tables), items=items, periods=periods)

    @classmethod
    def of_runs(cls, runs: np.ndarray, shape: tuple[int, ...]) -> "Plan":
        """From `RUN` records in running order."""
        vars(plan := cls.__new__(cls)).update(runs=runs, shape=shape)
        return plan

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return self.production.shape

    @cached_property
    def runs(self) -> np.ndarray:
        """In running order. Tables tell only which run comes first and which last in a period."""
        tables = [getattr(self, key) for key in TABLES]
        carried_on = np.pad(self.carryover[:, 1:], ((0, 0), (0, 1)))
        return ordered_runs(tables, carried_on - self.carryover)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return all(np.array_equal(getattr(self, key), getattr(other, key)) for key in TABLES)

    def __hash__(self) -> int:
        return hash(self.shape)


def ordered_runs(tables: list[np.ndarray], rank: np.ndarray) -> np.ndarray:
    """A run for each cell with an entry in one of the three tables, by period and then by rank."""
    j, t = np.any(tables, axis=0).nonzero()
    runs = np.rec.fromarrays([j, t, *(table[j, t] for table in tables)], dtype=RUN)
    return runs[np.lexsort((rank[j, t], t))]


def _table(key: str, given: Any) -> np.ndarray:
    try:
        table = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{key}: expected numbers, in rows of equal length") from None
    if table.ndim != 2:
        raise InputError(f"{key}: expected a table of items × periods")
    table.setflags(write=False)
    return table

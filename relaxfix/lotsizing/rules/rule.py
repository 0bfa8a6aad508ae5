"""What a plant rule is, and what the checker and the models hand to it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Protocol

import numpy as np

from relaxfix.lotsizing.instance import Instance

Cell = tuple[int, int]  # an item, or a family, and a period
Kind = Literal["quantity", "binary", "integer"]


@dataclass(eq=False)
class Books:
    """A plan as the checker follows it. Tables are J × T, and `load` is M × T.

    Attributes:
        opening: J × 1, the initial stock less what parents use within the lead time.
        stock: at the end of each period; negative where it is short.
        unarrived: the part of the stock that customers cannot have yet.
        tolerance: J × 1, the quantity that counts as nothing.
    """

    made: np.ndarray
    opening: np.ndarray
    stock: np.ndarray
    load: np.ndarray
    backlog: np.ndarray
    unarrived: np.ndarray
    tolerance: np.ndarray


class Breach(NamedTuple):
    """Where a rule is broken, J × T. The message's {} takes the cell's amount."""

    rule: str
    where: np.ndarray
    message: str
    amount: np.ndarray


class Builder(Protocol):
    """A Pyomo model in the making. It has the lots `m.X` and the stock `m.I`.

    Attributes:
        most: J × T, a lot that an optimal plan need not exceed.
        inflow, load: by cell, and by resource and period, terms for the balances and capacities.
        costs: terms for the objective.
    """

    m: Any
    most: np.ndarray
    inflow: dict[Cell, list[Any]]
    load: dict[Cell, list[Any]]
    costs: list[Any]

    def variable(
        self,
        name: str,
        where: np.ndarray,
        kind: Kind = "quantity",
        upper: np.ndarray | None = None,
        items: Sequence[int] | None = None,
    ) -> Any:
        """Over the cells `where`. If their rows are no items, `items` says whose each row is."""

    def rows(self, name: str, rows: Iterable[tuple[Any, Any]]) -> None:
        """A constraint, from pairs of an index and a relation."""

    def state(self, j: int, t: int) -> Any:
        """1 if the item is set up or carried over."""

    def drawn(self, j: int, first: int, end: int) -> Any:
        """What parents take of the item for their lots in these periods."""


class Rule:
    """One rule on one instance. A subclass overrides only what it needs.

    Attributes:
        name: as users call it.
        keys: its arguments of `Instance`. It is in use if any of them is.
        quantities: its continuous variables. They are in the item's unit.
        flow_rows: its constraints that still hold where setups are left out.
    """

    name: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    quantities: ClassVar[tuple[str, ...]] = ()
    flow_rows: ClassVar[tuple[str, ...]] = ()

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def book(self, books: Books) -> Iterator[Breach]:
        """Enter its effects in the books, and yield the tests that a plan must pass."""
        return iter(())

    def cost(self, books: Books) -> np.ndarray | None:
        """Per period, if the rule has a price."""
        return None

    def leftover(self) -> np.ndarray:
        """J: the most stock that it can force or tempt a plan to have beyond all demand."""
        return np.zeros(self.instance.n_items)

    def extend(self, builder: Builder) -> None:
        """Add its variables and rows to a model."""

    def values(self, books: Books) -> Mapping[str, np.ndarray]:
        """Its variables in a plan."""
        return {}

    def settled(self, lots: np.ndarray, tolerance: np.ndarray) -> np.ndarray:
        """A solver's lots, without the dust that this rule would show."""
        return lots

    def example(self, need: np.ndarray, rng: np.random.Generator) -> Mapping[str, Any]:
        """Random arguments of `Instance` that use it. `need` is each item's mean per period."""
        raise NotImplementedError


def cells(where: np.ndarray) -> list[Cell]:
    return [(row, column) for row, column in np.argwhere(where).tolist()]

"""What a plant rule is: its fields, its check, and the primitives that it lowers to."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from relaxfix.plant.arrays import Plant


class Field(NamedTuple):
    """An argument of `Instance`, a key of the JSON, and a line of the manual.

    Attributes:
        none: the value that means "no rule".
        measure: that of a table of items × periods, in the item's unit or per unit.
        parse: for any other field, its checked value from what is given and the instance.
        fill: its value on an instance, where the default depends on other fields.
        is_column: it is a column of the planner's tables `items` and `costs`.
        zero_is_none: in `items`, where systems export 0 for what nobody has filled in.
        is_detail: it has no effect without another field.
        cause: its name in a message that no plan exists, if it can be why.
        version: of the instance JSON, from which on it is known.
    """

    key: str
    none: Any
    meaning: str
    measure: Literal["quantity", "money"] = "quantity"
    parse: Callable[[Any, Any], Any] | None = None
    fill: Callable[[Any], np.ndarray] | None = None
    is_column: bool = True
    zero_is_none: bool = False
    is_detail: bool = False
    cause: str = ""
    version: int = 2

    def is_given(self, value: Any) -> np.ndarray:
        """Where it states a rule."""
        if self.parse is not None:
            return np.array(value != self.none)
        return ~np.isnan(value) & (value != self.none)


@dataclass(eq=False)
class Ledger:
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


class Rule:
    """One rule on one `Instance`. `name` is what users call it."""

    name: ClassVar[str]
    fields: ClassVar[tuple[Field, ...]]

    def __init__(self, instance: Any) -> None:
        self.instance = instance

    @classmethod
    def is_used(cls, keys: Collection[str]) -> bool:
        return any(field.key in keys and not field.is_detail for field in cls.fields)

    def validate(self) -> None:
        """Raise an `InputError` if its fields contradict each other."""

    def lower(self, plant: Plant) -> Plant:
        """The plant with this rule, stated in primitives."""
        raise NotImplementedError

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        """Enter its effects in the ledger, and yield the tests that a plan must pass."""
        return iter(())

    def cost(self, ledger: Ledger) -> np.ndarray | None:
        """Its cost by period, if it has a price."""
        return None

    def example(self, need: np.ndarray, rng: np.random.Generator) -> Mapping[str, Any]:
        """Random arguments of `Instance` for `generate`. `need` is each item's mean per period."""
        return {}


def with_lots(plant: Plant, **changes: np.ndarray) -> Plant:
    """The plant with some tables of its lot domain changed."""
    return replace(plant, lots=replace(plant.lots, **changes))

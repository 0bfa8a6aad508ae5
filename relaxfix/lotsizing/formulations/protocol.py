"""What a formulation of the lot-sizing problem has to offer."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

import numpy as np

from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan


class Formulation(Protocol):
    """Turns an instance into a Pyomo model. Variables are indexed by whole numbers from 0.

    Reserves for setup time need a constraint `capacity[m, t]`, and stages that watch overtime a
    variable `overtime[m, t]`. One that states plant rules lists their names in an attribute
    `rules`, unless it is a subclass of a built-in formulation.
    """

    def build(self, instance: Instance) -> Any:
        """The model, with its binaries labelled by item and period index."""

    def values(self, instance: Instance, plan: Plan) -> Mapping[str, np.ndarray]:
        """A plan as tables by variable name. An LP finds any continuous ones left out."""

    def plan(self, instance: Instance, table: Callable[[str], np.ndarray]) -> Plan:
        """The plan in a solution, where `table(name)` gives a variable as items × periods."""

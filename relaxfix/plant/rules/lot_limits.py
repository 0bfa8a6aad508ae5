"""The least and the greatest lot."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.errors import InputError
from relaxfix.plant.arrays import Plant
from relaxfix.plant.rules.rule import Breach, Field, Ledger, Rule, with_lots


class LotLimits(Rule):
    """What is made in a period is 0, or within the limits."""

    name = "lot limits"
    fields = (
        Field("min_lot", 0.0, "A period's lot is 0, or at least this", cause="min lots"),
        Field("max_lot", np.inf, "No lot is above this", zero_is_none=True, cause="max lots"),
    )

    def validate(self) -> None:
        least, most = self.instance.min_lot, self.instance.max_lot
        for j, t in np.argwhere((least > most) & (most > 0))[:1]:
            raise InputError(
                f"item {self.instance.items[j]}: its min_lot of {least[j, t]:g} is above its "
                f"max_lot of {most[j, t]:g}"
            )

    def lower(self, plant: Plant) -> Plant:
        return with_lots(plant, least=self.instance.min_lot, most=self.instance.max_lot)

    def check(self, ledger: Ledger) -> Iterator[Breach]:
        instance, made, tolerance = self.instance, ledger.made, ledger.tolerance
        chosen = (made > tolerance) & np.isnan(instance.firm)
        small, large = made < instance.min_lot - tolerance, made > instance.max_lot + tolerance
        yield Breach("min-lot", chosen & small, "the lot of {:g} is below its minimum", made)
        yield Breach("max-lot", chosen & large, "the lot of {:g} is above its maximum", made)

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        has_least, has_most = (rng.permutation(len(need)) <= s * len(need) for s in (0.3, 0.2))
        return {
            "min_lot": np.ceil(2 * need) * has_least,
            "max_lot": np.where(has_most, np.ceil(12 * need) + 25, np.inf),
        }

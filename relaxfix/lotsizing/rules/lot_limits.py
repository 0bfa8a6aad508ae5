"""The least and the greatest lot."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.rules.rule import Books, Breach, Builder, Rule, cells


class LotLimits(Rule):
    """What is made in a period is 0, or within the limits: least · makes ≤ X ≤ most · makes."""

    name = "lot limits"
    keys = ("min_lot", "max_lot")

    def book(self, books: Books) -> Iterator[Breach]:
        instance, made, tolerance = self.instance, books.made, books.tolerance
        chosen = (made > tolerance) & ~instance.is_firm
        small, large = made < instance.min_lot - tolerance, made > instance.max_lot + tolerance
        yield Breach("min-lot", chosen & small, "the lot of {:g} is below its minimum", made)
        yield Breach("max-lot", chosen & large, "the lot of {:g} is above its maximum", made)

    def leftover(self) -> np.ndarray:
        return self.instance.min_lot.max(axis=1)

    def extend(self, builder: Builder) -> None:
        instance, X = self.instance, builder.m.X
        least, most = instance.lot_range
        for cell in cells(np.isfinite(most) & ~instance.is_firm):
            X[cell].setub(float(most[cell]))
        # A setup is not enough to tell: it may be made only to be carried over. And one multiple
        # is a least lot by itself.
        makes = builder.variable("makes", (least > instance.lot_multiple) & (most > 0), "binary")
        builder.rows("min_lot", ((c, X[c] >= float(least[c]) * makes[c]) for c in makes))
        builder.rows("no_lot", ((c, X[c] <= float(builder.most[c]) * makes[c]) for c in makes))
        builder.rows("makes_in_state", ((c, makes[c] <= builder.state(*c)) for c in makes))

    def values(self, books: Books) -> dict[str, np.ndarray]:
        return {"makes": books.made > books.tolerance}

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        has_least, has_most = (rng.permutation(len(need)) <= s * len(need) for s in (0.3, 0.2))
        return {
            "min_lot": np.ceil(2 * need) * has_least,
            "max_lot": np.where(has_most, np.ceil(12 * need) + 25, np.inf),
        }

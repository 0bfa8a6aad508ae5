"""Setups that a family of items shares."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxfix.lotsizing.rules.rule import Books, Breach, Builder, Rule


class Families(Rule):
    """X_jt ≤ most · family_ft for each member. A family's setup is never carried over."""

    name = "family setups"
    keys = ("families",)

    def book(self, books: Books) -> Iterator[Breach]:
        times = np.array([family.setup_time for family in self.instance.families])
        books.load += times.T @ self._active(books)
        yield from ()

    def cost(self, books: Books) -> np.ndarray:
        return np.array([f.setup_cost for f in self.instance.families]) @ self._active(books)

    def extend(self, builder: Builder) -> None:
        instance, X = self.instance, builder.m.X
        members = instance.family_members
        everywhere = np.ones((len(members), instance.n_periods), dtype=bool)
        F = builder.variable("family", everywhere, "binary", items=[each[0] for each in members])
        for f, t in F:
            builder.costs.append(instance.families[f].setup_cost * F[f, t])
            for r in np.flatnonzero(time := instance.families[f].setup_time).tolist():
                builder.load[r, t].append(time[r] * F[f, t])
        rows = (
            ((f, j, t), X[j, t] <= float(builder.most[j, t]) * F[f, t])
            for f, t in F
            for j in members[f]
        )
        builder.rows("needs_family", rows)
        builder.rows("family_capacity", self._capacity_cuts(builder.m))

    def _capacity_cuts(self, m: Any) -> Iterator[tuple[Any, Any]]:
        """Σ_j a X_jt ≤ (C − st) family_ft + overtime, over the members."""
        instance = self.instance
        for f, members in enumerate(instance.family_members):
            for r in np.flatnonzero(instance.unit_time[:, members].any(axis=1)).tolist():
                room = (instance.capacity[r] - instance.families[f].setup_time[r]).tolist()
                times = instance.unit_time[r, members].tolist()
                for t in m.T:
                    work = sum(a * m.X[j, t] for j, a in zip(members, times))
                    extra = m.overtime[r, t] + m.excess[r, t]
                    yield (f, r, t), work <= room[t] * m.family[f, t] + extra

    def values(self, books: Books) -> dict[str, np.ndarray]:
        return {"family": self._active(books)}

    def example(self, need: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        """Up to eight items of one resource."""
        instance, families = self.instance, list[dict[str, Any]]()
        for m, items in enumerate(map(np.flatnonzero, instance.runs_on)):
            for members in np.array_split(items, 1 + len(items) // 8):
                time = instance.setup_time[:, members].mean(axis=1) * (
                    np.arange(len(instance.capacity)) == m
                )
                cost = instance.setup_cost[members].mean() * rng.uniform(0.5, 1.5)
                families.append(
                    {
                        "name": f"F{len(families) + 1}",
                        "items": [instance.items[j] for j in members],
                        "setup_cost": round(cost),
                        "setup_time": time.round(),
                    }
                )
        return {"families": families}

    def _active(self, books: Books) -> np.ndarray:
        made = books.made > books.tolerance
        return np.array([made[each].any(axis=0) for each in self.instance.family_members], float)

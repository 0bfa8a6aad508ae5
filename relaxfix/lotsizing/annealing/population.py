"""A few good patterns, kept apart from each other."""

import threading

import numpy as np

from relaxfix.lotsizing.annealing.pattern import Pattern


class Population:
    """Shared by all jobs."""

    def __init__(self) -> None:
        self.members: list[Pattern] = []  # the cheapest first
        self.size = 0
        self._lock = threading.Lock()

    def found(self, pattern: Pattern) -> None:
        """Add a member, and a place for it."""
        with self._lock:
            self.size += 1
            self.members = sorted([*self.members, pattern], key=lambda member: member.cost)

    def admit(self, child: Pattern, radius: float) -> bool:
        """The child replaces the members near it if it beats them all, or else the worst one.

        Near means that the setups differ in no more than `radius` of their number.
        """
        reach = radius * np.count_nonzero(child.setups)
        with self._lock:
            near = [np.count_nonzero(m.setups != child.setups) <= reach for m in self.members]
            same = child.cost + 1e-11 * abs(child.cost)
            if any(close and m.cost <= same for m, close in zip(self.members, near)):
                return False
            others = [member for member, close in zip(self.members, near) if not close]
            self.members = sorted([*others, child], key=lambda member: member.cost)[: self.size]
            return child in self.members

    def pair(self, rng: np.random.Generator) -> tuple[Pattern, Pattern]:
        """Two members; the same one twice if there is no other."""
        members = self.members
        first = int(rng.integers(len(members)))
        second = first + 1 + int(rng.integers(max(len(members) - 1, 1)))
        return members[first], members[second % len(members)]

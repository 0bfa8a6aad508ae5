"""Branch and bound without cuts, in a few dives on a presolved LP.

On a small subproblem of a tight formulation, HiGHS spends most of its time on cuts at the root.
A dive takes a quarter of that time, and ends at or near the optimum.
"""

import heapq
import itertools
import math
import time
from dataclasses import dataclass, field

import highspy
import numpy as np

from relaxfix.mip.matrix import TOLERANCE


@dataclass(order=True)
class _Node:
    objective: float  # of its LP; infinite if that is infeasible, or was cut off
    lower: np.ndarray = field(compare=False)  # of the integer columns
    upper: np.ndarray = field(compare=False)
    x: np.ndarray = field(compare=False)


class _StoppedError(Exception):
    """An LP was not solved: the time is up, it is unbounded, or HiGHS has failed."""


class Diver:
    """Searches one program.

    Attributes:
        x, objective: the best solution that is below the cutoff.
        bound: proven for the program.
        iterations: of the simplex method.
    """

    def __init__(self, highs: highspy.Highs, program: highspy.HighsLp, cutoff: float) -> None:
        kinds = program.integrality_
        self._integers = np.flatnonzero([k == highspy.HighsVarType.kInteger for k in kinds])
        program.integrality_ = []
        highs.passModel(program)
        self._highs, self._deadline = highs, math.inf
        self._lower = np.array(program.col_lower_)[self._integers]
        self._upper = np.array(program.col_upper_)[self._integers]
        self.x: np.ndarray | None = None
        self.objective, self.bound, self.iterations = cutoff, -math.inf, 0

    def search(self, dives: int, gap: float, seconds: float) -> bool:
        """Dive from the best open node, `dives` times. True if the gap has been closed."""
        self._deadline = time.perf_counter() + seconds
        try:
            waiting = [self._node(self._lower, self._upper)]
            for made in itertools.count():
                self.bound = min(waiting[0].objective if waiting else math.inf, self.objective)
                closed = not waiting or self.objective - self.bound <= gap * abs(self.bound)
                if closed or made == dives:
                    return closed or self.bound == math.inf
                self._dive(heapq.heappop(waiting), waiting)
        except _StoppedError:
            pass
        return False

    def _dive(self, node: _Node, waiting: list[_Node]) -> None:
        """Round the most fractional column both ways, and follow the cheaper, to the end."""
        while node.objective < self.objective:
            values = node.x[self._integers]
            distance = np.abs(values - np.round(values))
            if distance.max(initial=0) <= TOLERANCE:
                self.x, self.objective = node.x, node.objective
                return
            column, lower, upper = distance.argmax(), node.lower.copy(), node.upper.copy()
            lower[column], upper[column] = np.ceil(values[column]), np.floor(values[column])
            node, other = sorted([self._node(lower, node.upper), self._node(node.lower, upper)])
            if other.objective < self.objective:
                heapq.heappush(waiting, other)

    def _node(self, lower: np.ndarray, upper: np.ndarray) -> _Node:
        highs, left = self._highs, self._deadline - time.perf_counter()
        if left <= 0:
            raise _StoppedError
        highs.changeColsBounds(len(lower), self._integers, lower, upper)
        highs.setOptionValue("time_limit", highs.getRunTime() + left)
        highs.setOptionValue("objective_bound", self.objective)
        if highs.run() == highspy.HighsStatus.kError:
            raise _StoppedError
        self.iterations += max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        status = highs.getModelStatus().name
        if status in ("kInfeasible", "kObjectiveBound"):
            return _Node(math.inf, lower, upper, lower)
        if status != "kOptimal":
            raise _StoppedError
        x = np.array(highs.getSolution().col_value)
        return _Node(highs.getObjectiveValue(), lower, upper, x)

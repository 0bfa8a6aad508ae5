"""What a run found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from relaxfix.formats import plan_json
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.lateness import LateOrder
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.replanning import Change
from relaxfix.search.record import Improvement


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a run found.

    Attributes:
        objective: the cost, as the checker computes it.
        bound: proven for the whole problem, or None. On a model that maximises, an upper bound.
        status: "optimal" only if the bound proves it.
        plan: None from `solve_model`, which loads the solution into the model instead.
        history: (seconds, objective, stage) for each improvement.
        fallback: the strategy's method made no plan of its own, or none better than a stopgap
            such as lot-for-lot. `stage` says which.
        interrupted: the run was ended by Ctrl-C.
        warnings: what the run has logged about its solver and its proofs.
        instance: as it was planned: with the frozen lots firm, and under `allow_late` with the
            late orders due when they are delivered. The cost and the bound are this one's.
        late: the orders that are not delivered in their period.
        changes: the orders that differ from the `start` plan; None if there was none.
        statistics: counts of work done, for profiling. Their keys may change.
    """

    objective: float
    bound: float | None
    status: Literal["optimal", "feasible"]
    plan: Plan | None
    history: tuple[Improvement, ...]
    seconds: float
    strategy: str
    seed: int
    interrupted: bool
    statistics: Mapping[str, float]
    fallback: bool = False
    warnings: tuple[str, ...] = ()
    instance: Instance | None = None
    late: tuple[LateOrder, ...] = ()
    changes: tuple[Change, ...] | None = None

    @property
    def stage(self) -> str:
        """The stage that made the plan; "start" if it is the one that was given."""
        return self.history[-1].stage

    @property
    def lower_bound(self) -> float | None:
        """The bound, if it is one from below."""
        return self.bound if self.bound is not None and self.bound <= self.objective else None

    @property
    def gap(self) -> float | None:
        """How far the optimum may be from the objective, as a share of the objective."""
        if self.bound is None:
            return None
        if self.objective == 0:
            return 0.0 if self.status == "optimal" else math.inf
        return abs((self.objective - self.bound) / self.objective)


def plan_file(instance: Instance, result: Result) -> str:
    """The text of the result's JSON plan file."""
    assert result.plan is not None
    keys = ("lower_bound", "status", "strategy", "stage", "fallback", "seed")
    run = {key: getattr(result, key) for key in keys} | {"seconds": round(result.seconds, 3)}
    run |= {"warnings": list(result.warnings)} if result.warnings else {}
    run |= {"late": list(map(vars, result.late))} if result.late else {}
    run |= {} if result.changes is None else {"changes": list(map(vars, result.changes))}
    return plan_json.dump(instance, result.plan, run, result.history)

"""The annealer's tuning values. docs/annealing.md explains the method that they belong to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Ge, Gt, Interval, MinLen

from relaxfix.search.improver import ImproverParams

Activity = Literal["splice", "recombine", "fix-optimize"]
Positive = Annotated[float, Gt(0)]
Count = Annotated[int, Ge(1)]
Share = Annotated[float, Interval(gt=0, le=1)]
Odds = Annotated[float, Interval(ge=0, le=1)]


@dataclass(frozen=True)
class Schedule:
    """Attributes:
    hot, cold: temperatures, in setup costs.
    mild: start with a low price of overtime, and raise it.
    allowances: let moves place overtime in periods after the first.
    """

    hot: Positive
    cold: Positive
    mild: bool = False
    allowances: bool = True


@dataclass(frozen=True, kw_only=True)
class AnnealParams:
    """Lengths of runs are in moves per cell, and shares are of the time that is left."""

    # The pilot run and the founders.
    usual: Schedule = Schedule(hot=0.5, cold=0.06, mild=True, allowances=False)
    usual_with_rules: Schedule = Schedule(hot=4.0, cold=0.03, mild=True)
    pilot_moves: Count = 40
    pilot_share: Share = 0.05
    founder_moves: Count = 350
    founding_share: Share = 0.2
    long_run_share: Share = 0.7  # where there is time for only one founder per job
    most_members: Count = 24
    # Overtime's first price in a mild run, in setup costs per cell's load.
    mild_price: Positive = 75.0

    # Founders of instances that can hardly avoid overtime: these three, one after the other.
    relief: Schedule = Schedule(hot=120, cold=3, allowances=False)
    spread: Schedule = Schedule(hot=30, cold=1)
    settle: Schedule = Schedule(hot=1.5, cold=0.05)
    deep_overtime: Positive = 0.2  # the cost of overtime, over the others, that marks them
    tight_founder_moves: Count = 8000
    relief_moves: Count = 2000
    relief_share: Share = 0.65
    restart_share: Share = 0.6  # of the relief

    # Splicing.
    mild_reheat: Schedule = Schedule(hot=0.22, cold=0.055, mild=True, allowances=False)
    strict_reheat: Schedule = Schedule(hot=0.18, cold=0.05)
    strict_odds: Odds = 0.3
    child_moves: Count = 90
    seam: Count = 4  # the periods on each side of a cut that are annealed
    cut_candidates: Count = 3  # of which the cut with the most similar stock is taken
    widest_radius: Odds = 0.3  # members differ in this share of their setups at first,
    converged_at: Share = 0.95  # and need not differ from this progress on

    # Plans from elsewhere.
    frozen: Schedule = Schedule(hot=0.01, cold=0.002)
    adoption_moves: Count = 15

    follow_up_odds: Annotated[float, Interval(ge=0, lt=1)] = 0.3  # of one more move nearby
    report_share: Share = 0.03  # at most, for checking plans during a run


@dataclass(frozen=True)
class Floor:
    """An activity's least share of the time, at the start and at the end of a run."""

    early: Share
    late: Share


@dataclass(frozen=True, kw_only=True)
class HybridParams(AnnealParams, ImproverParams):
    """Attributes:
    activities: `splice` joins two plans in time and anneals the result; `recombine` frees
        the binaries on which good plans differ; `fix-optimize` frees a neighbourhood.
    """

    activities: Annotated[Sequence[Activity], MinLen(1)] = ("splice", "recombine", "fix-optimize")
    # Splicing pays late, through the population, and would overtake what the MIP gains early.
    splice_floor: Floor = Floor(0.97, 0.1)
    recombine_floor: Floor = Floor(0.01, 0.15)
    fix_optimize_floor: Floor = Floor(0.005, 0.25)
    lateness: Positive = 10.0  # the power of the progress with which the floors change
    memory: Share = 0.08  # of the run: how long a gain counts
    polish_within: Odds = 0.005  # a new member this near the best one gets its lots from an LP
    polish_share: Odds = 0.06
    first_differences: Count = 40  # the cells that `recombine` frees at first
    build_share: Share = 0.33  # the model is built only if that takes less of the time left

    # Small plants whose lower bound is at least `strong_bound` times the best cost.
    strong_bound: Positive = 0.92  # at 0.9, annealing still wins on some of Stadtler's instances
    strong_after: Share = 0.3  # the progress at which annealing ends there
    strong_seconds: Positive = 0.5  # in place of `seconds`
    strong_size: Count = 130  # in place of `first_size`

    # Plants with few setups to decide: up to this many per item.
    few_integers: Annotated[float, Ge(0)] = 0.3
    rolling_share: Share = 0.45
    rolling_build_share: Share = 0.25

    def __post_init__(self) -> None:
        if any(sum(shares) > 1 for shares in zip(*self.floors())):
            raise ValueError("the activities' floors must not add up to more than 1")

    def floors(self) -> list[tuple[float, float]]:
        """Early and late, for each of the activities."""
        floors = (
            getattr(self, f"{name.replace('-', '_')}_floor")
            for name in dict.fromkeys(self.activities)
        )
        return [(floor.early, floor.late) for floor in floors]

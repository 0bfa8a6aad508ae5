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
    moves: per cell, in a run that is not limited by time alone.
    mild: start with a low price of overtime, and raise it. The exact annealer does not.
    together: the exact annealer's moves take most relatives in the bill of materials along.
    """

    hot: Positive
    cold: Positive
    moves: Count = 100
    mild: bool = False
    together: bool = False

    def at(self, progress: float) -> float:
        return self.hot * (self.cold / self.hot) ** progress


Reheats = Annotated[Sequence[Schedule], MinLen(1)]


@dataclass(frozen=True, kw_only=True)
class AnnealParams:
    """Lengths of runs are in moves per cell, and shares are of the time that is left."""

    # The pilot run and the founders.
    usual: Schedule = Schedule(hot=0.45, cold=0.05, moves=130)
    usual_with_rules: Schedule = Schedule(hot=4.0, cold=0.03, moves=500, mild=True)
    pilot_moves: Count = 30
    pilot_share: Share = 0.04
    founding_share: Share = 0.3
    most_members: Count = 24
    # Overtime's first price in a mild run, in setup costs per cell's load.
    mild_price: Positive = 75.0

    # Splicing. A child gets one of the reheats, at random.
    reheats: Reheats = (
        Schedule(hot=0.16, cold=0.045, moves=30),
        Schedule(hot=0.2, cold=0.05, moves=40),
        Schedule(hot=0.35, cold=0.05, moves=70),
    )
    reheats_with_rules: Reheats = (
        Schedule(hot=0.22, cold=0.055, moves=90, mild=True),
        Schedule(hot=0.22, cold=0.055, moves=90, mild=True),
        Schedule(hot=0.18, cold=0.05, moves=90),
    )
    seam: Count = 4  # the periods on each side of a cut that are annealed
    cut_candidates: Count = 3  # of which the cut with the most similar stock is taken
    widest_radius: Odds = 0.3  # members differ in this share of their setups at first,
    converged_at: Share = 0.95  # and need not differ from this progress on

    # Plants without rules that can hardly avoid overtime.
    deep_overtime: Positive = 0.2  # the cost of overtime, over the others, that marks them
    trial: Schedule = Schedule(hot=20.0, cold=3.0, moves=55, together=True)
    trial_share: Share = 0.7
    trials_per_founder: Count = 12
    after_trial: Schedule = Schedule(hot=3.0, cold=0.1, moves=60)
    tight: Schedule = Schedule(hot=10.0, cold=0.2, moves=120, together=True)
    tight_odds: Odds = 0.5  # that a child of a plan with overtime is reheated as much

    # One long run of all jobs, on a plant without rules that has more cells than this.
    population_cells: Count = 1000
    long_run: Schedule = Schedule(hot=1.1, cold=0.04, mild=True)
    quick_share: Share = 0.7  # where the exact annealer follows the backward one,
    finish: Schedule = Schedule(hot=0.08, cold=0.02)  # on this schedule
    lp_seconds: Positive = 0.5  # the least time in which it does, times (cells / 1,000)²
    leg_moves: Count = 5
    least_leg: Count = 4  # periods
    leg_gap: Annotated[int, Ge(0)] = 3

    frozen: Schedule = Schedule(hot=0.01, cold=0.002, moves=15)  # for plans from elsewhere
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
    long_run_share: Share = 0.7  # with plant rules, if there is no time for a population
    first_differences: Count = 40  # the cells that `recombine` frees at first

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

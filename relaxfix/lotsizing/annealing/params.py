"""The annealer's tuning values. docs/annealing.md explains the method that they belong to."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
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
    """How one run of the annealer cools.

    Attributes:
        hot, cold: its first and last temperature, in mean setup costs.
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
    """The options of annealing. Shares are of the time that is left.

    Attributes:
        usual, usual_with_rules: the schedule of the pilot run and of the founders.
        pilot_moves, pilot_share: the most that the pilot run gets: moves per cell, and time.
        founding_share: for the founders.
        most_members: of the population.
        focus: with plant rules, the most odds that a move starts where there is overtime.
        mild_price: overtime's first price in a mild run, in setup costs per cell's load.
        reheats, reheats_with_rules: a child of a splice gets one of these schedules, at random.
        seam: the periods on each side of a cut that are annealed.
        widest_radius: members differ in this share of their setups at first,
        converged_at: and need not differ from this progress on.
        quench, quench_odds: from then on, a child is with these odds just the best member, cooled
            over the whole horizon on this schedule.
        deep_overtime: a founder is deep in overtime if that costs this share of its other costs.
        relief_share: founders then come from reopening, in up to this share of the time.
        reopening: the schedule after a block's setups are put on, so hot that only overtime counts.
        patience, least_relief: a founder is done after this many such runs in a row have gained
            less than this share of its cost,
        after_relief: and then cools on this schedule.
        reopening_odds: that a child of a plan with overtime comes from such a run.
        population_cells: a plant without rules that has more cells gets one long run of all jobs,
        long_run: on this schedule.
        quick_share, finish: where the exact annealer ends it, the backward one's share, and the
            exact one's schedule.
        lp_seconds: the least time for the exact annealer, times (cells / 1,000)².
        leg_moves: per cell of a job's range of periods, before the jobs' changes are merged.
        least_leg, leg_gap: the least periods in such a range, and those between two.
        screened_moves: per cell, that a job tries at a time in a long run with plant rules. The
            jobs share such a run above `population_cells`.
        frozen: the schedule for a plan that comes from elsewhere.
        report_share: at most, for checking plans during a run.
    """

    usual: Schedule = Schedule(hot=0.45, cold=0.05, moves=190)
    usual_with_rules: Schedule = Schedule(hot=4.0, cold=0.03, moves=500, mild=True)
    pilot_moves: Count = 30
    pilot_share: Share = 0.04
    founding_share: Share = 0.3
    most_members: Count = 24
    focus: Odds = 0.3
    mild_price: Positive = 75.0

    reheats: Reheats = (
        Schedule(hot=0.2, cold=0.05, moves=40),
        Schedule(hot=0.35, cold=0.05, moves=70),
    )
    reheats_with_rules: Reheats = (Schedule(hot=0.18, cold=0.05, moves=90),)
    seam: Count = 5
    widest_radius: Odds = 0.48
    converged_at: Share = 0.92
    quench: Schedule = Schedule(hot=0.08, cold=0.01, moves=20)
    quench_odds: Odds = 0.5

    deep_overtime: Positive = 0.2
    relief_share: Share = 0.5
    reopening: Schedule = Schedule(hot=15.0, cold=2.0, moves=24, together=True)
    patience: Count = 40
    least_relief: Odds = 0.015
    after_relief: Schedule = Schedule(hot=3.0, cold=0.1, moves=40)
    reopening_odds: Odds = 0.7

    population_cells: Count = 1000
    long_run: Schedule = Schedule(hot=1.1, cold=0.04, mild=True)
    quick_share: Share = 0.7
    finish: Schedule = Schedule(hot=0.08, cold=0.02)
    lp_seconds: Positive = 0.5
    leg_moves: Count = 5
    least_leg: Count = 4
    leg_gap: Annotated[int, Ge(0)] = 3
    screened_moves: Positive = 0.1

    frozen: Schedule = Schedule(hot=0.01, cold=0.002, moves=15)
    report_share: Share = 0.03


@dataclass(frozen=True)
class Floor:
    """An activity's least share of the time.

    Attributes:
        early, late: at the start of a run, and at its end.
    """

    early: Share
    late: Share


@dataclass(frozen=True, kw_only=True)
class HybridParams(AnnealParams, ImproverParams):
    """The options of the hybrid, beside those of annealing and of fix-and-optimize.

    Attributes:
        activities: `splice` joins two plans in time and anneals the result; `fix-optimize` frees
            a neighbourhood; `recombine` frees the binaries on which good plans differ. By default
            `splice`, and also `fix-optimize` with plant rules, with a formulation of your own,
            with one of its options changed, or where annealing finds no plan.
        splice_floor, recombine_floor, fix_optimize_floor: each activity's floor.
        lateness: the power of the progress with which the floors change.
        memory: the share of the run for which a gain counts.
        polish_within, polish_share: with plant rules, a new member this near the best one gets
            its lots from an LP, in up to this share of the time.
        long_run_share: with plant rules, for annealing, if there is no time for a population.
        first_differences: the cells that `recombine` frees at first.
        strong_bound: a small plant's bound is strong from this share of the best cost on.
        strong_after: the progress at which annealing then ends.
        strong_seconds, strong_size: then take the place of `seconds` and `first_size`.
        few_integers: a plant with up to this many setups to decide per item starts by
            relax-and-fix,
        rolling_share: for this share of the time,
        rolling_build_share: if its model is built within this one.
    """

    activities: Annotated[Sequence[Activity], MinLen(1)] | None = None
    # Splicing pays late, through the population, and would overtake what the MIP gains early.
    splice_floor: Floor = Floor(0.97, 0.1)
    recombine_floor: Floor = Floor(0.01, 0.15)
    fix_optimize_floor: Floor = Floor(0.005, 0.25)
    lateness: Positive = 10.0
    memory: Share = 0.08
    polish_within: Odds = 0.005
    polish_share: Odds = 0.06
    long_run_share: Share = 0.7
    first_differences: Count = 40

    strong_bound: Positive = 0.92  # at 0.9, annealing still wins on some of Stadtler's instances
    strong_after: Share = 0.3
    strong_seconds: Positive = 0.5
    strong_size: Count = 130

    few_integers: Annotated[float, Ge(0)] = 0.3
    rolling_share: Share = 0.45
    rolling_build_share: Share = 0.25

    def __post_init__(self) -> None:
        if any(sum(shares) > 1 for shares in zip(*self.floors())):
            raise ValueError("the activities' floors must not add up to more than 1")

    def allowed(self) -> list[Activity]:
        return list(dict.fromkeys(self.activities or ("splice", "fix-optimize")))

    def asks_for_subproblems(self) -> bool:
        changed = (getattr(self, field.name) != field.default for field in fields(ImproverParams))
        return self.activities is not None or any(changed)

    def floors(self) -> list[tuple[float, float]]:
        """Early and late, for each of the allowed activities."""
        floors = (getattr(self, f"{name.replace('-', '_')}_floor") for name in self.allowed())
        return [(floor.early, floor.late) for floor in floors]

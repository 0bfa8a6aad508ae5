"""The annealer's options. docs/annealing.md explains the method that they belong to."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt, Interval

Positive = Annotated[float, Gt(0)]
Count = Annotated[int, Ge(1)]


@dataclass(frozen=True)
class Schedule:
    """How one run of the annealer cools.

    Attributes:
        hot, cold: its first and last temperature, in mean setup costs.
        moves: per cell, in a run that is not limited by time alone.
        mild: start with a low price of overtime, and raise it. The LP sizer does not.
        together: under the LP sizer, moves take most relatives in the bill of materials along.
    """

    hot: Positive
    cold: Positive
    moves: Count = 100
    mild: bool = False
    together: bool = False

    def at(self, progress: float) -> float:
        return self.hot * (self.cold / self.hot) ** progress


@dataclass(frozen=True, kw_only=True)
class AnnealParams:
    """The options of annealing.

    Attributes:
        most_members: of the population.
        usual: the schedule of the pilot run and the founders under the LP sizer,
        usual_with_rules: and under the MRP sizer.
        quench: the schedule on which the best member is cooled at the end.
        reopening: in deep overtime, the schedule after a block's setups are put on. It is so hot
            that only overtime counts.
        after_relief: the schedule on which a reopened plan then cools.
        long_run: the schedule of the one run that a large plant gets in place of a population.
            Under the MRP sizer it starts 1.5 times as hot, and ends half as hot.
        finish: the schedule on which the LP ends that run.
        focus: the most odds that a move starts where there is overtime. The LP sizer has none.
    """

    most_members: Count = 24
    usual: Schedule = Schedule(hot=0.45, cold=0.05, moves=190)
    usual_with_rules: Schedule = Schedule(hot=4.0, cold=0.03, moves=500, mild=True)
    quench: Schedule = Schedule(hot=0.08, cold=0.01, moves=20)
    reopening: Schedule = Schedule(hot=15.0, cold=2.0, moves=24, together=True)
    after_relief: Schedule = Schedule(hot=3.0, cold=0.1, moves=40)
    long_run: Schedule = Schedule(hot=1.1, cold=0.04, mild=True)
    finish: Schedule = Schedule(hot=0.08, cold=0.02)
    focus: Annotated[float, Interval(ge=0, le=1)] = 0.3

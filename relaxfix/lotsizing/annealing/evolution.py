"""Anneals a few founders, and then splices them in time. On a large plant, one long run."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from relaxfix.lotsizing.analysis.requirements import busy_periods
from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.long_run import LongRun
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.annealing.population import Population
from relaxfix.lotsizing.annealing.reopening import Relief, is_deep, reopened
from relaxfix.lotsizing.annealing.reporter import ROUNDING, Reporter
from relaxfix.lotsizing.annealing.sizer import Sizer
from relaxfix.lotsizing.annealing.splicing import seams, splice_range, varied
from relaxfix.mip.budget import Budget
from relaxfix.plant.plan import Plan
from relaxfix.search.search import Search

# Shares are of the time that is left.
PILOT_MOVES, PILOT_SHARE = 30, 0.04  # the most that the pilot run gets; moves are per cell
FOUNDING_SHARE = 0.3
INHERITED = 8  # members, from the phase before
WIDEST_RADIUS = 0.48  # members differ in this share of their setups at first,
CONVERGED_AT = 0.92  # and need not differ from this progress of the whole anneal on
QUENCH_ODDS = 0.5  # of a child, from that progress of its own phase on

RELIEF_SHARE = 0.5  # for reopening: the founders, or the start of a long run
TRIAL_SHARE = 0.4  # of a large plant's relief, at most, for cooling from every setup on,
TRIAL_GAIN = 0.05  # which must cut the pilot's cost by this share
REOPENING_ODDS = 0.7  # of a child of a plan with overtime

POPULATION_CELLS = 1000  # a larger plant gets one long run of all jobs
QUICK_SHARE = 0.7  # of that run, for the quick sizer, where the LP ends it


class Phase(NamedTuple):
    """A part of an anneal, with a population of its own.

    Attributes:
        sizers: one, or a quick one and the one that goes on from it.
        share: of the time that is left.
        new_founders: per job, beside the plans of the phase before.
    """

    sizers: Sequence[Sizer]
    share: float = 1.0
    new_founders: int = 0


class Evolution:
    """One phase. Shared by all jobs, each of which has its own annealers."""

    def __init__(
        self,
        search: Search,
        budget: Budget,
        params: AnnealParams,
        phase: Phase,
        reporter: Reporter,
        inherited: Sequence[Plan] = (),
    ) -> None:
        """`budget` is that of all phases. `inherited` plans take the place of the founders."""
        self.population = Population()
        self._search, self._params, self._reporter = search, params, reporter
        self._whole, self.budget = budget, budget.part(phase.share)
        self.sizers, self._new, self._inherited = phase.sizers, phase.new_founders, inherited
        self._cells = search.instance.demand.size
        self._start = search.plan or search.near_miss
        self._lock = threading.Lock()
        self._long_runs: dict[Sizer, LongRun] = {}
        self._is_founded = False
        self._relief: Relief | None = None  # of a large plant, which all jobs share
        self._tight = False

    @cached_property
    def _busy(self) -> int:
        """The first periods, in which deep overtime arises. Most runs never ask."""
        return busy_periods(self._search.instance.plant)

    def found(self, rng: np.random.Generator, planless_share: float = 1.0) -> Annealer:
        """This job's part of the first population. Returns the annealer to go on with.

        Args:
            planless_share: of the time, for a long run that starts without a valid plan.
        """
        budget, params = self.budget, self._params
        annealers = [Annealer(sizer, rng) for sizer in self.sizers]
        if self._inherited:
            return self._inherit(annealers[-1], rng)
        annealer, pilot = annealers[-1], self.sizers[0].start()
        if budget.over and self._is_founded:  # this job was busy with the bound
            return annealer
        one_plan = self._cells > POPULATION_CELLS
        for each in annealers[:1] if one_plan else annealers:
            schedule = each.sizer.usual if each is annealers[0] else params.finish
            pilot = _converted(pilot, annealers[0], each, budget)
            began, part = budget.used, budget.part(PILOT_SHARE)
            pilot = self._cool(each, pilot, schedule, part, PILOT_MOVES * self._cells)
        rate = annealer.moves / max(budget.used - began, 1e-9)
        long_run = budget.part(planless_share if self._search.plan is None else 1.0)
        with self._lock:
            if one_plan and not self._is_founded and is_deep(pilot, annealers[0].sizer):
                relief = Relief(long_run.part(RELIEF_SHARE), self._cells / POPULATION_CELLS)
                self._relief, self._tight = relief, True
            given, self._start, self._is_founded = self._start, None, True
        if given is not None:
            self.population.found(annealer.evaluate(annealer.sizer.pattern_of(given), budget))
        if self._relief is not None and self._beats(pilot, annealer, self._relief):
            start = self._relief.work(annealer.sizer, partial(self._reopened, annealer, rng))
            schedule = replace(params.after_relief, cold=annealer.sizer.long_run.cold)
            self.population.found(self._join(annealer, start, schedule, long_run, rng))
        elif one_plan:
            self.population.found(self._run_long(annealers, pilot, long_run, rng))
        else:
            length = annealer.sizer.usual.moves * self._cells
            count = round(FOUNDING_SHARE * budget.left * rate / length)
            self._found(annealer, pilot, count, rng)
        if not self.population.members:
            self.population.found(pilot)
        return annealer

    @property
    def has_valid_member(self) -> bool:
        return self.population.members[0].is_valid

    def best_plans(self) -> list[Plan]:
        """For the next phase. The search's own best plan may be of an earlier one, or given."""
        first, *others = map(self.sizers[-1].plan, self.population.members[:INHERITED])
        return [first, *filter(None, [self._search.plan]), *others]

    def _inherit(self, annealer: Annealer, rng: np.random.Generator) -> Annealer:
        """Each job rounds and mends the plans in its own way, the best one first."""
        founding = self.budget.part(0.5)
        for plan in self._inherited:
            start = annealer.sizer.pattern_of(plan)
            self.population.found(self._run(annealer, start, ROUNDING, founding))
            if founding.over:
                break
        if self._new:
            self._found(annealer, annealer.sizer.start(), self._new, rng)
        return annealer

    def _found(
        self, annealer: Annealer, pilot: Pattern, count: int, rng: np.random.Generator
    ) -> None:
        founding = self.budget.part(FOUNDING_SHARE)
        count = max(min(count, self._params.most_members // self._search.n_jobs), 1)
        # Under MRP, founders that share the pilot's lot sizes end a few per cent worse.
        start = pilot if annealer.sizer.name != "mrp" else annealer.sizer.start()
        while count and not founding.over and not self._tight:
            founder = self._cool(annealer, start, annealer.sizer.usual, founding.part(1 / count))
            if is_deep(founder, annealer.sizer):
                self._tight = True
            else:
                self.population.found(founder)
                count -= 1
        relieving = self.budget.part(RELIEF_SHARE)
        while count and not relieving.over and self._tight:
            relief = Relief(relieving)
            relief.offer(first := self._settled(annealer, annealer.sizer.start()))
            best = relief.work(annealer.sizer, partial(self._reopened, annealer, rng))
            self.population.found(best if best is first else self._settled(annealer, best))
            count -= 1

    def _beats(self, pilot: Pattern, annealer: Annealer, relief: Relief) -> bool:
        """Whether cooling from every setup on helps. If not, the overtime is not from a rhythm."""
        if not (relief.has_plan or relief.budget.over):
            start, part = annealer.sizer.start(), relief.budget.part(TRIAL_SHARE)
            relief.offer(self._run(annealer, start, self._params.after_relief, part))
        return relief.has_plan and relief.best.cost < (1 - TRIAL_GAIN) * pilot.cost

    def _reopened(
        self, annealer: Annealer, rng: np.random.Generator, pattern: Pattern, budget: Budget
    ) -> Pattern:
        child, periods = reopened(pattern, annealer.sizer, self._busy, rng)
        return self._run(annealer, child, self._params.reopening, budget, periods)

    def _settled(self, annealer: Annealer, pattern: Pattern) -> Pattern:
        return self._run(annealer, pattern, self._params.after_relief, self.budget.part(0.5))

    def _run_long(
        self, annealers: list[Annealer], start: Pattern, budget: Budget, rng: np.random.Generator
    ) -> Pattern:
        for annealer in annealers:
            share = 1.0 if annealer is annealers[-1] else QUICK_SHARE
            start = _converted(start, annealers[0], annealer, budget)
            finishing = annealer is not annealers[0] and not is_deep(start, annealer.sizer)
            schedule = self._params.finish if finishing else annealer.sizer.long_run
            start = self._join(annealer, start, schedule, budget.part(share), rng)
        return start

    def _join(
        self,
        annealer: Annealer,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        rng: np.random.Generator,
    ) -> Pattern:
        """Work on this sizer's long run, which the first job to come begins."""
        with self._lock:
            run = self._long_runs.setdefault(annealer.sizer, LongRun(start, schedule, budget))
        run.work(annealer, self._reporter, rng)
        return run.best

    def breed(self, annealer: Annealer, rng: np.random.Generator) -> None:
        """Make a child, and let it compete."""
        params, budget = self._params, self.budget
        host, donor = self.population.pair(rng)
        if budget.progress >= CONVERGED_AT and rng.random() < QUENCH_ODDS:
            # Other runs end warm, and see few periods, so small gains are left all over the plan.
            child = self._run(annealer, self.population.members[0], params.quench, budget)
        elif self._tight and host.penalty and rng.random() < REOPENING_ODDS:
            child = self._reopened(annealer, rng, host, budget)
            if child.penalty < (1 - 1e-6) * host.penalty:
                child = self._settled(annealer, child)
        else:
            child = self._spliced(annealer, host, donor, rng)
        self._admit(child)

    def _spliced(
        self, annealer: Annealer, host: Pattern, donor: Pattern, rng: np.random.Generator
    ) -> Pattern:
        """Copy a range of periods from one member into another, and anneal around the seams."""
        first, end = splice_range(host, donor, rng)
        child, reheat = host.spliced(donor, first, end), varied(annealer.sizer.reheat, rng)
        for periods in seams(first, end, len(host.setups)):
            child = self._run(annealer, child, reheat, self.budget, periods, "splice")
        return child

    def adopt(self, annealer: Annealer, plan: Plan) -> None:
        """Let a plan from elsewhere compete."""
        self._admit(annealer.evaluate(annealer.sizer.pattern_of(plan), self.budget))

    def _admit(self, child: Pattern) -> None:
        # If each phase converged, the next would have only one plan's basin to search.
        left = max(1 - self._whole.progress / CONVERGED_AT, 0)
        self.population.admit(child, WIDEST_RADIUS * left)

    def _run(
        self,
        annealer: Annealer,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        periods: tuple[int, int] | None = None,
        source: str = "anneal",
    ) -> Pattern:
        """Cool for the schedule's own moves per cell, in these periods or in all."""
        cells = self._cells if periods is None else start.setups[slice(*periods)].size
        moves = schedule.moves * cells
        return self._cool(annealer, start, schedule, budget, moves, periods, source)

    def _cool(
        self,
        annealer: Annealer,
        start: Pattern,
        schedule: Schedule,
        budget: Budget,
        moves: int | None = None,
        periods: tuple[int, int] | None = None,
        source: str = "anneal",
    ) -> Pattern:
        report = partial(self._reporter.offer_if_due, annealer, source=source)
        with self._reporter.counting(annealer):
            pattern = annealer.cool(start, schedule, budget, moves, periods, report)
        self._reporter.offer(annealer, pattern, source)
        return pattern


def _converted(pattern: Pattern, source: Annealer, target: Annealer, budget: Budget) -> Pattern:
    """One annealer's pattern as another's; that one's start if it cannot hold the plan."""
    if source is target:
        return pattern
    held = target.evaluate(target.sizer.pattern_of(source.sizer.plan(pattern)), budget)
    return held if held.cost < math.inf else target.sizer.start()

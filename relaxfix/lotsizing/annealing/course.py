"""The course of an anneal: which annealers take an instance, and in which order."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.choice import SMALL, annealers_for
from relaxfix.lotsizing.annealing.evolution import Evolution
from relaxfix.lotsizing.annealing.multiples import coarse_multiples, with_multiples
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.reporter import Reporter
from relaxfix.lotsizing.annealing.tables import Tables
from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.plan import Plan
from relaxfix.mip.budget import Budget
from relaxfix.search.search import Search
from relaxfix.search.starts import offer_simple_plan

# The least time for the exact annealer, times (cells / 1,000)²: solving an LP afresh cannot be
# interrupted. It pays later after the forward annealer, whose moves also resize lots.
AFTER_BACKWARD, AFTER_FORWARD = 0.5, 2.0
# Shares of the time that is left.
BEFORE_FINE, OPENING, BEFORE_COARSE, WITH_COARSE = 0.9, 0.35, 0.35, 0.6


class Phase(NamedTuple):
    """A population's life. `tables` are of one annealer, or of a quick one and its successor."""

    tables: Sequence[Tables]
    share: float = 1.0


def phases_for(instance: Instance, params: AnnealParams, seconds: float) -> list[Phase]:
    """The LP makes lots of any size, and then takes coarse multiples. MRP rounds the rest."""
    (quick, exact), cells = annealers_for(instance), instance.demand.size
    if quick is None:
        return [Phase([exact(instance, params)])]
    decoder, is_small = quick(instance, params), cells <= SMALL
    least = (AFTER_BACKWARD if decoder.on_setups else AFTER_FORWARD) * (cells / 1000) ** 2
    if exact is None or not (is_small or seconds > least):
        return [Phase([decoder])]
    any_size = exact(with_multiples(instance, coarse=False), params)
    if not (is_small or decoder.on_setups or any_size.stays_sparse()):
        return [Phase([decoder])]
    first = [any_size] if is_small else [decoder, any_size]
    if not instance.lot_multiple.any():
        return [Phase(first)]
    if not coarse_multiples(instance).any():
        return [Phase(first, BEFORE_FINE), Phase([decoder])]
    rounded = exact(with_multiples(instance, coarse=True), params)
    # Plans that are made with any size in mind can round badly, so small plants start from MRP's.
    opening = [Phase([decoder], OPENING)] if is_small else []
    return [*opening, Phase(first, BEFORE_COARSE), Phase([rounded], WITH_COARSE), Phase([decoder])]


def anneal(
    search: Search,
    budget: Budget,
    params: AnnealParams,
    planless_share: float = 1.0,
    first_plan: Callable[[Budget], None] | None = None,
) -> None:
    """Found a population and breed it, on every job. A later phase takes its best members over.

    Args:
        planless_share: of the time, for a long run that starts without a valid plan.
        first_plan: one job calls it if the founders have no valid plan. The others go on.
    """
    phases, inherited = phases_for(search.instance, params, budget.seconds), list[Plan]()
    reporter = Reporter(search, budget, phases[-1].tables[-1])

    def work(evolution: Evolution, asking: threading.Lock, rng: np.random.Generator) -> None:
        annealer = evolution.found(rng, planless_share)
        # A valid member of an earlier phase is a plan that has only not been rounded yet.
        is_stuck = evolution.tables is phases[-1].tables or not evolution.has_valid_member
        if first_plan and is_stuck and search.plan is None and asking.acquire(blocking=False):
            first_plan(evolution.budget)
            if search.plan is not None:
                evolution.adopt(annealer, search.plan)
        while not evolution.budget.over:
            evolution.breed(annealer, rng)

    for phase in phases:
        part = budget.part(phase.share)
        evolution = Evolution(search, part, params, phase.tables, reporter, inherited)
        if not inherited:
            offer_simple_plan(search)
        search.in_parallel(partial(work, evolution, threading.Lock()))
        if phase is phases[-1] or budget.over:
            return
        inherited = evolution.best_plans()

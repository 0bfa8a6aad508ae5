"""The course of an anneal: which sizers take a plant, and in which order."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from relaxfix.lotsizing.annealing.choice import SMALL, sizers_for
from relaxfix.lotsizing.annealing.evolution import Evolution, Phase
from relaxfix.lotsizing.annealing.multiples import coarse_multiples, with_multiples
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.reporter import Reporter
from relaxfix.mip.budget import Budget
from relaxfix.plant.arrays import Plant
from relaxfix.plant.plan import Plan
from relaxfix.search.search import Search
from relaxfix.search.starts import offer_simple_plan

# The least time for the LP after each quick sizer, times (cells / 1,000)²: solving an LP afresh
# cannot be interrupted. It pays later after MRP, which also resizes lots.
LP_SECONDS = {"backward": 0.5, "mrp": 2.0}


def phases_for(plant: Plant, params: AnnealParams, seconds: float) -> list[Phase]:
    """The LP makes lots of any size, and then takes coarse multiples. MRP rounds the rest."""
    (quick, lp), cells = sizers_for(plant), plant.items.demand.size
    if quick is None:
        return [Phase([lp(plant, params)])] if lp else []
    quick, is_small = quick(plant, params), cells <= SMALL
    if lp is None or not (is_small or seconds > LP_SECONDS[quick.name] * (cells / 1000) ** 2):
        return [Phase([quick])]
    any_size = lp(with_multiples(plant, coarse=False), params)
    if not (is_small or quick.name == "backward" or any_size.stays_sparse()):
        return [Phase([quick])]
    first = [any_size] if is_small else [quick, any_size]
    if not plant.lots.step.any():
        return [Phase(first)]
    if not coarse_multiples(plant).any():
        return [Phase(first, 0.9), Phase([quick])]
    rounded = lp(with_multiples(plant, coarse=True), params)
    if not is_small:
        return [Phase(first, 0.35), Phase([rounded], 0.6), Phase([quick])]
    # Plans that are made with any size in mind can round badly, and MRP's miss rhythms that only
    # an LP can fit. So the population gets founders of both kinds.
    both = [Phase([quick], 0.25), Phase(first, 0.6, new_founders=3)]
    return [*both, Phase([rounded], 0.85), Phase([quick])]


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
    if not (phases := phases_for(search.instance.plant, params, budget.seconds)):
        return
    inherited: list[Plan] = []
    reporter = Reporter(search, budget, phases[-1].sizers[-1])

    def work(evolution: Evolution, asking: threading.Lock, rng: np.random.Generator) -> None:
        annealer = evolution.found(rng, planless_share)
        # A valid member of an earlier phase is a plan that has only not been rounded yet.
        is_stuck = evolution.sizers is phases[-1].sizers or not evolution.has_valid_member
        if first_plan and is_stuck and search.plan is None and asking.acquire(blocking=False):
            first_plan(evolution.budget)
            if search.plan is not None:
                evolution.adopt(annealer, search.plan)
        while not evolution.budget.over:
            evolution.breed(annealer, rng)

    for phase in phases:
        evolution = Evolution(search, budget, params, phase, reporter, inherited)
        if not inherited:
            offer_simple_plan(search)
        search.in_parallel(partial(work, evolution, threading.Lock()))
        if phase is phases[-1] or budget.over:
            return
        inherited = evolution.best_plans()

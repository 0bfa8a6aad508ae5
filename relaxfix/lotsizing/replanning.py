"""Last week's plan on this week's data: matched by names, frozen, repaired and compared."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relaxfix.errors import InputError
from relaxfix.lotsizing.mrp import rounded_lots
from relaxfix.plant.checker import check
from relaxfix.plant.instance import Instance, default_names
from relaxfix.plant.plan import TABLES, Plan

log = logging.getLogger(__name__)

KINDS = ("added", "moved", "resized", "dropped")
SAME_COST = 1e-8  # as a share: a gain below this is a solver's rounding
STEADYING_SECONDS = 0.5


@dataclass(frozen=True)
class Change:
    """An order that differs from the last plan. The side on which it does not exist is None."""

    kind: Literal["added", "moved", "resized", "dropped"]
    item: str
    old_period: str | None = None
    old_quantity: float | None = None
    period: str | None = None
    quantity: float | None = None


class LastPlan:
    """An earlier plan, matched to an instance by names.

    Attributes:
        lots: in the instance's items and periods; NaN for those that the last plan did not have.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        shape = plan.production.shape
        tables = [getattr(plan, key) for key in TABLES]
        if any(t.shape != shape for t in tables) or not np.isfinite(tables).all():
            raise InputError("the start plan's three tables must be numbers, all in one shape")
        self._instance, self._plan, fits = instance, plan, check(instance, plan).feasible
        self._items = _names("items", plan.items, instance.items, shape[0], fits)
        self._periods = _names("periods", plan.periods, instance.periods, shape[1], fits)
        rows = _places(self._items, instance.items)
        columns = _places(self._periods, instance.periods)
        padded = np.pad(tables, ((0, 0), (0, 1), (0, 1)), constant_values=np.nan)
        self.lots, *setups = padded[:, rows][:, :, columns]
        self._setup, self._carryover = np.nan_to_num(setups)

    def frozen(self, n_periods: int) -> Instance:
        """The instance with the last plan's lots as firm ones in its first periods."""
        instance = self._instance
        if not 0 <= n_periods <= instance.n_periods:
            raise InputError(f"freeze is {n_periods}; expected 0 to {instance.n_periods} periods")
        held = np.where(np.arange(instance.n_periods) < n_periods, self.lots.clip(0), np.nan)
        for t in np.flatnonzero(np.isnan(held[:, :n_periods]).all(axis=0))[:1]:
            log.warning("period %s is not frozen: the start plan lacks it", instance.periods[t])
        if count := (
            np.abs(held - instance.firm) > instance.plant.magnitudes.quantity_tolerance
        ).sum():
            log.warning("the instance's own firm lots override %d of the frozen ones", count)
        return instance.replace(firm=np.where(instance.plant.lots.is_firm, instance.firm, held))

    def as_it_was(self) -> Plan:
        return Plan(np.nan_to_num(self.lots), self._setup, self._carryover)

    def repaired(self, instance: Instance) -> Plan:
        """Its lots, topped up and rounded. It can still pass an overtime limit."""
        if check(instance, plan := self.as_it_was()).feasible:
            return plan
        lots = rounded_lots(instance.plant, self.lots)
        carried = (self._carryover > 0) & instance.can_carry[:, None]
        carried[:, 0] &= instance.initial_setup
        while True:  # each round drops links, and so adds setups that may cut others
            passed_on = np.pad(carried[:, 1:], ((0, 0), (0, 1)))
            setup = ((lots > 0) | passed_on) & ~carried
            busy = instance.runs_on.T @ (instance.runs_on @ setup)
            shared = instance.runs_on.T @ (instance.runs_on @ (carried * 1) > 1)
            invalid = carried & (np.where(passed_on, busy, lots == 0) | shared)
            if not invalid.any():
                return Plan(lots, setup, carried)
            carried &= ~invalid

    def steadied(self, instance: Instance, plan: Plan) -> Plan:
        """The new plan, with the old lots of every item whose change saves nothing."""
        old, cost = self.as_it_was(), check(instance, plan).objective
        differs = (
            np.abs(plan.production - old.production) > instance.plant.magnitudes.quantity_tolerance
        )
        items, end = np.arange(instance.n_items), time.perf_counter() + STEADYING_SECONDS
        for restored in [items, *np.flatnonzero(differs.any(axis=1))]:
            cells = np.isin(items, restored)[:, None] & ~np.isnan(self.lots)
            trial = Plan(*(np.where(cells, getattr(old, k), getattr(plan, k)) for k in TABLES))
            evaluation = check(instance, trial)
            if evaluation.feasible and evaluation.objective <= cost + SAME_COST * abs(cost):
                plan = trial
            if time.perf_counter() > end:
                break
        return plan

    def changes(self, plan: Plan) -> tuple[Change, ...]:
        """By item. Periods that have passed are left out."""
        instance, found = self._instance, []
        tolerances = dict(zip(instance.items, instance.plant.magnitudes.quantity_tolerance[:, 0]))
        passed = next(t for t, name in enumerate(self._periods) if name in instance.periods)
        axis = list(dict.fromkeys([*instance.periods, *self._periods[passed:]]))
        old = {i: dict(zip(self._periods, x)) for i, x in zip(self._items, self._plan.production)}
        new = {i: dict(zip(instance.periods, x)) for i, x in zip(instance.items, plan.production)}
        for item in new | old:
            before, after = (
                np.array([lots.get(item, {}).get(period, 0.0) for period in axis])
                for lots in (old, new)
            )
            found += _changes(item, axis, before, after, tolerances.get(item, 0.0))
        return tuple(found)


def _names(
    kind: str, old: Sequence[str], new: Sequence[str], count: int, fits: bool
) -> Sequence[str]:
    """The last plan's; the instance's if only positions can match the two."""
    if old and not len(old) == len(set(old)) == count:
        raise InputError(f"the start plan must name each of its {count} {kind} once")
    if not set(old).isdisjoint(new):
        return old
    if count == len(new) and (fits or not old or default_names(count) in (old, new)):
        if old:
            log.warning("the start plan has other names for the %s: matched by position", kind)
        return new
    theirs = f"{old[0]} to {old[-1]}" if old else f"{count} without names"
    raise InputError(
        f"the start plan does not fit the instance: it has none of the {kind} {new[0]} to "
        f"{new[-1]}, but {theirs}"
    )


def _places(old: Sequence[str], new: Sequence[str]) -> list[int]:
    position = {name: n for n, name in enumerate(old)}
    return [position.get(name, -1) for name in new]


def _changes(
    item: str, periods: list[str], old: np.ndarray, new: np.ndarray, tolerance: float
) -> list[Change]:
    """An order that has gone and one that has come are one that has moved, the nearest first."""
    had, has = old > tolerance, new > tolerance
    gone, come = set(np.flatnonzero(had & ~has).tolist()), set(np.flatnonzero(has & ~had).tolist())
    resized = np.flatnonzero(had & has & (np.abs(old - new) > tolerance)).tolist()
    pairs: list[tuple[int | None, int | None]] = [(t, t) for t in resized]
    for *_, a, b in sorted((abs(a - b), abs(old[a] - new[b]), a, b) for a in gone for b in come):
        if a in gone and b in come and not (had & has)[min(a, b) : max(a, b)].any():
            pairs.append((a, b))
            gone.remove(a)
            come.remove(b)
    pairs += [*((a, None) for a in gone), *((None, b) for b in come)]

    def side(t: int | None, lots: np.ndarray) -> tuple[str | None, float | None]:
        return (None, None) if t is None else (periods[t], float(lots[t]))

    return [
        Change(
            "added" if a is None else "dropped" if b is None else "resized" if a == b else "moved",
            item,
            *side(a, old),
            *side(b, new),
        )
        for a, b in sorted(pairs, key=lambda pair: max(t for t in pair if t is not None))
    ]

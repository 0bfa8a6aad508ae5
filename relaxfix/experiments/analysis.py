"""A study's runs as arrays of strategies × instances × seeds, and the figures drawn from them."""

import warnings
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations
from typing import Any, Literal, NamedTuple

import numpy as np

from relaxfix.experiments import statistics
from relaxfix.experiments.statistics import TIE
from relaxfix.experiments.store import Outline, Run
from relaxfix.formats.text import counted

FAILED_GAP = 1e12  # in a paired test, a failure is worse than any plan
ROUNDED = 0.006  # published values are often rounded to cents


class Note(NamedTuple):
    level: Literal["note", "warning", "WARNING"]
    text: str


class Summary(NamedTuple):
    strategy: str
    runs: int
    mean: float
    median: float
    worst: float
    spread: float
    wins: int
    seconds: float
    primal_integral: float
    overtime: int
    failures: int
    fallbacks: int


class Comparison(NamedTuple):
    first: str
    second: str
    instances: int
    first_better: int
    second_better: int
    p: float
    adjusted: float


def ignoring_nan(function: Callable[..., Any], values: np.ndarray, **arguments: Any) -> Any:
    """NaN, without a warning, where there is nothing to reduce."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return function(values, **arguments) if values.size else np.nan


class Analysis:
    """`cost` is NaN for a run that failed or is not done. `base` is what gaps are measured to."""

    def __init__(self, outline: Outline, runs: list[Run], rows: list[dict[str, Any]]) -> None:
        self.outline, self.runs, self.rows = outline, runs, rows
        self.instances = list(outline.instances)
        self.strategies = list(dict.fromkeys(strategy for _, strategy, _ in outline.runs.values()))
        n_seeds = 1 + max(seed for _, _, seed in outline.runs.values())
        shape = (len(self.strategies), len(self.instances), n_seeds)
        s, i = (
            {name: n for n, name in enumerate(names)} for names in (self.strategies, self.instances)
        )
        self._at = [(s[run.strategy], i[run.instance], run.seed) for run in runs]
        self.cost, self.seconds, overtime = np.full((3, *shape), np.nan)
        self.fallback = np.zeros(shape, dtype=bool)
        for at, run in zip(self._at, runs):
            self.fallback[at] = run.record.fallback
            values = [run.record.objective, run.record.seconds, run.record.overtime]
            self.cost[at], self.seconds[at], overtime[at] = np.array(values, dtype=float)
        self.done = ~np.isnan(self.seconds)
        self.failed, self.overtime = self.done & np.isnan(self.cost), overtime > 0
        self.best = ignoring_nan(np.nanmin, self.cost, axis=(0, 2))
        known = [(outline.references or {}).get(name) for name in self.instances]
        self.reference = np.array([r and r.best for r in known], dtype=float)
        self.lower_bound = np.array([r and r.lower_bound for r in known], dtype=float)
        self.has_references = bool(np.isfinite(self.reference).any())
        self.base = self.reference if self.has_references else self.best
        self.base_name = "the reference" if self.has_references else "the study's best"
        # Without references, an instance that no run has solved still counts against all of them.
        self.has_gaps = np.isfinite(self.base) | (not self.has_references)
        self.gap = statistics.gap(self.cost, self.base[:, None])
        self.mean_cost = ignoring_nan(np.nanmean, self.cost, axis=2)
        self.mean_gap = ignoring_nan(np.nanmean, self.gap, axis=2)
        self.new_best = self.best < self.reference * (1 - TIE) - ROUNDED
        self.below_bound = self.best < self.lower_bound * (1 - 1e-6) - ROUNDED

    @cached_property
    def wins(self) -> np.ndarray:
        """Strategies × instances: the lowest mean cost, ties included, and its own plans."""
        cost = np.where((self.failed | self.fallback).any(axis=2), np.nan, self.mean_cost)
        return cost <= ignoring_nan(np.nanmin, cost, axis=0) * (1 + TIE)

    @cached_property
    def summaries(self) -> list[Summary]:
        integral = np.full(self.cost.shape, np.nan)
        for at, run in zip(self._at, self.runs):
            if np.isfinite(base := self.base[at[1]]):
                integral[at] = statistics.primal_integral(
                    run.record.history, base, self.outline.time_limit
                )
        spread = ignoring_nan(np.nanstd, self.gap, axis=2, ddof=1)
        return [
            Summary(
                strategy=name,
                runs=int(self.done[s].sum()),
                mean=ignoring_nan(np.nanmean, self.mean_gap[s]),
                median=float(self.median_gaps(np.array([np.inf]))[s, 0]),
                worst=ignoring_nan(np.nanmax, self.gap[s]),
                spread=ignoring_nan(np.nanmean, spread[s]),
                wins=int(self.wins[s].sum()),
                seconds=ignoring_nan(np.nanmean, self.seconds[s]),
                primal_integral=ignoring_nan(np.nanmean, integral[s]),
                overtime=int(self.overtime[s].sum()),
                failures=int(self.failed[s].sum()),
                fallbacks=int(self.fallback[s].sum()),
            )
            for s, name in enumerate(self.strategies)
        ]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Over instances, since seeds of one instance are not independent."""
        base = np.where(self.base > 0, self.base, self.best)
        score = statistics.gap(self.mean_cost, np.maximum(base, 1e-9))
        score = np.where(self.failed.any(axis=2), FAILED_GAP, score)
        rows: list[tuple[Any, ...]] = []
        for a, b in combinations(range(len(self.strategies)), 2):
            difference = (score[a] - score[b])[np.isfinite(score[a] - score[b])]
            better = (int((sign * difference > 100 * TIE).sum()) for sign in (-1, 1))
            p = statistics.wilcoxon(difference)
            rows.append((self.strategies[a], self.strategies[b], difference.size, *better, p))
        adjusted = statistics.holm([row[-1] for row in rows])
        return [Comparison._make((*row, p)) for row, p in zip(rows, adjusted)]

    def median_gaps(self, times: np.ndarray) -> np.ndarray:
        """Strategies × times, over all runs. One without a plan yet is worse than any with one.

        It is the report's only median: the table's is that at the end.
        """
        curves: list[list[np.ndarray]] = [[] for _ in self.strategies]
        for (s, i, _), run in zip(self._at, self.runs):
            seconds = [min(step[0], self.outline.time_limit) for step in run.record.history]
            costs = np.array([np.inf, *(step[1] for step in run.record.history)])
            so_far = costs[np.searchsorted(seconds, times, "right")]
            if self.has_gaps[i]:
                gaps = statistics.gap(so_far, self.base[i])
                curves[s].append(np.where(np.isnan(gaps), np.inf, gaps))
        return np.array([statistics.median(np.reshape(rows, (-1, len(times)))) for rows in curves])

    def notes(self) -> Iterator[Note]:
        for i in np.flatnonzero(self.below_bound):
            yield Note(
                "WARNING",
                f"{self.instances[i]}: a plan costs {self.best[i]:,.2f}, BELOW the stated "
                f"lower bound of {self.lower_bound[i]:,.2f}. Is the bound of another problem?",
            )
        if missing := len(self.outline.runs) - len(self.runs):
            yield Note("warning", f"{missing} of {len(self.outline.runs)} runs are not done yet.")
        if failed := [run for run in self.runs if run.record.objective is None]:
            first = f"{failed[0].strategy} on {failed[0].instance}: {failed[0].record.reason}"
            yield Note(
                "warning",
                f"{counted(len(failed), 'run')} gave no plan: that counts in the median, and not "
                f"in the mean. The first is {first}",
            )
        if fallbacks := [run for run in self.runs if run.record.fallback]:
            first = (
                f"{fallbacks[0].strategy} on {fallbacks[0].instance}: {fallbacks[0].record.stage}"
            )
            yield Note(
                "warning",
                f"{counted(len(fallbacks), 'run')} ended with a fallback, and not with a plan of "
                f"the method. The first is {first}",
            )
        if count := int(self.overtime.sum()):
            yield Note(
                "warning", f"Overtime is in {counted(count, 'plan')}, and its price in the gaps."
            )
        lacking = self._named(np.isnan(self.reference))
        if lacking and self.has_references:
            yield Note("warning", f"No reference, so they are left out of the gaps: {lacking}.")
        elif lacking and self.outline.references is not None:
            yield Note("warning", f"No reference, so gaps are to the study's best: {lacking}.")
        if new := self._named(self.new_best):
            yield Note("note", f"New best values, below the reference: {new}.")

    def _named(self, chosen: np.ndarray) -> str:
        names = [self.instances[i] for i in np.flatnonzero(chosen)]
        listed = ", ".join(names[:8]) + (", ..." if len(names) > 8 else "")
        return f"{len(names)} of {len(chosen)} instances ({listed})" if names else ""

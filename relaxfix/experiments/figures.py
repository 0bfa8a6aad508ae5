"""The figures of a study."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullFormatter, NullLocator

from relaxfix.experiments.analysis import Analysis
from relaxfix.reports.canvas import COLOURS, label, tick

DASHES = ("-", "--", "-.", ":")
MOST_DOTS = 400  # per strategy
_STEPS = [digit * 10.0**power for power in range(10) for digit in (1, 3)]


def figures(analysis: Analysis) -> dict[str, Figure]:
    drawn = {}
    for name, draw in (
        ("gap-over-time", _gap_over_time),
        ("performance-profile", _performance_profile),
        ("gap-distribution", _gap_distribution),
    ):
        height = max(3.6, 1 + 0.28 * len(analysis.strategies))
        drawn[name] = Figure(figsize=(7.6, height), layout="constrained")
        draw(drawn[name].add_subplot(), analysis)
    return drawn


def _gap_over_time(axes: Axes, analysis: Analysis) -> None:
    limit = analysis.outline.time_limit
    times = np.geomspace(min(0.1, limit / 20), limit, 200)
    for s, gaps in enumerate(analysis.gaps_at(times)):
        median = np.median(gaps, axis=0) if len(gaps) else np.full(len(times), np.nan)
        shown = np.where(np.isfinite(median), median, np.nan)
        # The dot at the end shows a strategy that has a plan only at the last moment.
        axes.step(times, shown, "o", where="post", markevery=[-1], clip_on=False, **_line(s))
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=1, linscale=0.7)
    drawn = np.concatenate([np.asarray(line.get_ydata(), dtype=float) for line in axes.lines])
    low, high = np.nanmin(drawn, initial=0), np.nanmax(drawn, initial=1)
    axes.set(xlim=(times[0], limit), ylim=(1.3 * low - 0.1, 1.3 * high), xlabel="seconds")
    axes.set_ylabel(f"median gap to {analysis.base_name} (%)")
    axes.xaxis.set_major_locator(
        FixedLocator([*(step / 1000 for step in _STEPS if step < 700 * limit), limit])
    )
    axes.xaxis.set_major_formatter(tick)
    axes.xaxis.set_minor_formatter(NullFormatter())
    _percent_ticks(axes.yaxis)
    _legend(axes, analysis)


def _performance_profile(axes: Axes, analysis: Analysis) -> None:
    cost = np.where(
        analysis.failed.any(axis=2) | np.isnan(analysis.mean_cost), np.inf, analysis.mean_cost
    )
    best = cost.min(axis=0)
    solved = np.isfinite(best)
    above = 100 * (cost[:, solved] - best[solved]) / np.maximum(best[solved], 1e-9)
    end = 1.3 * above[np.isfinite(above)].max(initial=1.0)
    for s, row in enumerate(above):
        steps = np.concatenate([[0], np.sort(row[np.isfinite(row)]), [end]])
        share = 100 * np.searchsorted(np.sort(row), steps + 1e-7) / len(best)
        axes.step(steps, share, where="post", **_line(s))
    axes.set_xscale("symlog", linthresh=1, linscale=0.7)
    axes.set(xlim=(0, end), ylim=(-2, 102), ylabel="instances (%)")
    axes.set_xlabel("cost within this much of the best strategy's (%)")
    _percent_ticks(axes.xaxis)
    _legend(axes, analysis)


def _gap_distribution(axes: Axes, analysis: Analysis) -> None:
    rng, names = np.random.default_rng(0), []
    for s, name in enumerate(analysis.strategies):
        known = np.isfinite(analysis.gap[s])
        gaps, overtime = analysis.gap[s][known], analysis.overtime[s][known]
        failed = int(analysis.failed[s].sum())
        names.append(label(name) + f"\n({failed} failed)" * bool(failed))
        if gaps.size:
            axes.boxplot(
                gaps, positions=[s], orientation="horizontal", widths=0.55, whis=(0, 100),
                medianprops={"color": "black", "linewidth": 1.6}, manage_ticks=False,
            )  # fmt: skip
        some = rng.permutation(gaps.size)[:MOST_DOTS]
        for marker, dots in (("o", some[~overtime[some]]), ("x", some[overtime[some]])):
            heights = s + rng.uniform(-0.2, 0.2, dots.size)
            axes.scatter(
                gaps[dots], heights, 13, _line(s)["color"], marker=marker, alpha=0.55, lw=0.9
            )
    axes.set_xscale("symlog", linthresh=1, linscale=0.7)
    axes.autoscale_view()
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.set_xlabel(f"gap to {analysis.base_name} (%); × marks a plan with overtime")
    _percent_ticks(axes.xaxis)
    axes.grid(axis="x")


def _line(s: int) -> dict[str, Any]:
    dashes = DASHES[(s + s // len(COLOURS)) % len(DASHES)]
    return {"color": COLOURS[s % len(COLOURS)], "linestyle": dashes, "linewidth": 1.8}


def _percent_ticks(axis: Axis) -> None:
    """Linear up to 1 %, and logarithmic above."""
    low, high = axis.get_view_interval()
    if high - low < 2:
        ticks = np.arange(-8, 9) / 4
    else:
        steps = _STEPS[:: 2 if high > 3000 else 1]
        ticks = np.array([*(-step for step in steps[::-1]), 0, *steps])
    axis.set_major_locator(FixedLocator(ticks.tolist()))
    axis.set_major_formatter(tick)
    axis.set_minor_locator(NullLocator())


def _legend(axes: Axes, analysis: Analysis) -> None:
    names = [label(name) for name in analysis.strategies]
    axes.legend(axes.lines, names, loc="upper left", bbox_to_anchor=(1.01, 1))
    axes.grid()

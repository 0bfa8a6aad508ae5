"""The figures of a study, as wide as a journal's column."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullLocator

from relaxfix.experiments.analysis import Analysis, ignoring_nan
from relaxfix.reports import canvas
from relaxfix.reports.canvas import COLOURS, label, tick

WIDTH, HEIGHT, LINE = 3.4, 2.3, 0.16  # inches
DASHES = ("-", "--", "-.", ":")
MOST_DOTS = 400  # per strategy
FAR = 30  # a strategy whose gap is this many times the best one's must not squeeze the others
GAP_SCALE: Any = {"value": "symlog", "linthresh": 1, "linscale": 1}
SCALE_NOTE = "linear up to 1, logarithmic above"
_STEPS = [digit * 10.0**power for power in range(20) for digit in (1, 3)]


def figures(analysis: Analysis) -> dict[str, Figure]:
    drawn, count = {}, len(analysis.strategies)
    for name, draw, height in (
        ("gap-over-time", _gap_over_time, HEIGHT + LINE * count),
        ("performance-profile", _performance_profile, HEIGHT + LINE * count),
        ("gap-distribution", _gap_distribution, 0.9 + 2 * LINE * count),
    ):
        with canvas.style(font_size=8):
            drawn[name] = Figure(figsize=(WIDTH, height), layout="constrained")
            draw(drawn[name].add_subplot(), analysis)
    return drawn


def _gap_over_time(axes: Axes, analysis: Analysis) -> None:
    limit = analysis.outline.time_limit
    times = np.geomspace(min(0.1, limit / 20), limit, 200)
    medians = analysis.median_gaps(times)
    without_plan = np.isinf(medians[:, -1])
    medians[~np.isfinite(medians)] = np.nan
    last = medians[:, -1]
    top = 1.3 * min(np.nanmax(medians, initial=1), 10 * _near(last, last))
    for s, median in enumerate(medians):
        # The mark at the end shows a strategy that has a plan only at the last moment.
        axes.step(times, median, where="post", **_line(s))
        mark, at = ("^", limit * 0.92**s) if last[s] > top else ("o", limit)
        axes.scatter(at, min(last[s], top), 14, _line(s)["color"], marker=mark, clip_on=False)
    axes.set_xscale("log")
    axes.set_yscale(**GAP_SCALE)
    axes.set(xlim=(times[0], limit), ylim=(1.3 * np.nanmin(medians, initial=0) - 0.1, top))
    axes.set_xlabel("seconds (logarithmic)")
    axes.set_ylabel(f"median gap to {analysis.base_name} (%)\n{SCALE_NOTE}", fontsize=7)
    _ticks(axes.xaxis, [*(step / 1000 for step in _STEPS if step < 600 * limit), limit])
    _percent_ticks(axes.yaxis)
    remarks = [f"ends at {_percent(gap)}" * bool(gap > top) for gap in last]
    _legend(axes, analysis, np.where(without_plan, "median: no plan", remarks).tolist())


def _performance_profile(axes: Axes, analysis: Analysis) -> None:
    cost = np.where(
        analysis.failed.any(axis=2) | np.isnan(analysis.mean_cost), np.inf, analysis.mean_cost
    )
    best = cost.min(axis=0)
    solved = np.isfinite(best)
    above = 100 * (cost[:, solved] - best[solved]) / np.maximum(best[solved], 1e-9)
    rows = [np.sort(row[np.isfinite(row)]) for row in above]
    end, remarks = _reach(rows)
    for s, row in enumerate(rows):
        steps = np.concatenate([[0], row[row < end], [end]])
        share = 100 * np.searchsorted(row, steps + 1e-7) / len(best)
        axes.step(steps, share, where="post", **_line(s))
    axes.set_xscale(**GAP_SCALE)
    axes.set(xlim=(0, end), ylim=(-2, 102), ylabel="instances (%, linear)")
    axes.set_xlabel(f"cost within this much of the best strategy's (%)\n{SCALE_NOTE}", fontsize=7)
    _percent_ticks(axes.xaxis)
    _legend(axes, analysis, remarks)


def _gap_distribution(axes: Axes, analysis: Analysis) -> None:
    rng, names, known = np.random.default_rng(0), [], np.isfinite(analysis.gap)
    rows = [gaps[mask] for gaps, mask in zip(analysis.gap, known)]
    end, remarks = _reach(rows)
    for s, (name, gaps) in enumerate(zip(analysis.strategies, rows)):
        failed = int(analysis.failed[s].sum())
        notes = [f"{failed} failed" * bool(failed), remarks[s]]
        names.append("\n".join([label(name, 22), *filter(None, notes)]))
        if gaps.size:
            beyond = np.full(analysis.failed[s, analysis.has_gaps].sum(), max(9 * end, gaps.max()))
            axes.boxplot(
                np.r_[gaps, beyond],  # failed runs, so that the median is the table's
                positions=[s], orientation="horizontal", widths=0.55, whis=(0, 100),
                medianprops={"color": "black", "linewidth": 1.4}, manage_ticks=False,
            )  # fmt: skip
        some = rng.permutation(gaps.size)[:MOST_DOTS]
        marks = np.where(gaps > end, ">", np.where(analysis.overtime[s][known[s]], "x", "o"))[some]
        for mark in "ox>":
            dots = gaps[some][marks == mark].clip(max=end)
            heights = s + rng.uniform(-0.2, 0.2, dots.size)
            colour = _line(s)["color"]
            axes.scatter(dots, heights, 9, colour, marker=mark, alpha=0.6, lw=0.8, clip_on=False)
    axes.set_xscale(**GAP_SCALE)
    axes.set_xlim(1.3 * analysis.gap[known].min(initial=0) - 0.1, end)
    axes.set_yticks(range(len(names)), names, fontsize=7)
    axes.set_ylim(len(names) - 0.5, -0.5)
    overtime = "; ×: with overtime" * bool(analysis.overtime.any())
    axes.figure.supxlabel(f"gap to {analysis.base_name} (%){overtime}\n{SCALE_NOTE}", fontsize=7)
    _percent_ticks(axes.xaxis)
    axes.grid(axis="x")


def _near(typical: np.ndarray, largest: np.ndarray) -> float:
    """The largest gap of the strategies whose typical one is not far from the best, or 1."""
    best = ignoring_nan(np.nanmin, typical)
    return float(largest[typical <= FAR * max(best, 1)].max(initial=1))


def _reach(rows: list[np.ndarray]) -> tuple[float, list[str]]:
    """Where an axis of these gaps ends, and what to say of each strategy that passes that."""
    medians = np.array([ignoring_nan(np.median, row) for row in rows])
    largest = np.array([row.max(initial=0) for row in rows])
    end = 1.3 * min(largest.max(initial=1), 3 * _near(medians, largest))
    return end, [f"up to {_percent(gap)}" * bool(gap > end) for gap in largest]


def _percent(gap: float) -> str:
    return f"{float(f'{gap:.2g}'):,.0f} %"


def _line(s: int) -> dict[str, Any]:
    dashes = DASHES[(s + s // len(COLOURS)) % len(DASHES)]
    return {"color": COLOURS[s % len(COLOURS)], "linestyle": dashes, "linewidth": 1.4}


def _percent_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    if high - low < 2:
        _ticks(axis, (np.arange(-4, 5) / 2).tolist())
        return
    decades = math.log10(max(high, 1)) + math.log10(max(-low, 1))
    steps = _STEPS[:: 1 if decades < 2.3 else 2 * math.ceil(decades / 4)]
    _ticks(axis, [*(-step for step in steps[::-1]), 0, *steps])


def _ticks(axis: Axis, values: list[float]) -> None:
    axis.set_major_locator(FixedLocator(values))
    axis.set_major_formatter(tick)
    axis.set_minor_locator(NullLocator())


def _legend(axes: Axes, analysis: Analysis, remarks: list[str]) -> None:
    names = [
        label(name) + f" ({remark})" * bool(remark)
        for name, remark in zip(analysis.strategies, remarks)
    ]
    axes.figure.legend(axes.lines, names, loc="outside lower center", fontsize=7)
    axes.grid()

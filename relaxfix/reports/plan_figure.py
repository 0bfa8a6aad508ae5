"""A plan as a picture: each resource's load and setups, the stock, and the search."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from relaxfix.atomic import write_file
from relaxfix.plant.checker import Evaluation
from relaxfix.plant.instance import Instance
from relaxfix.plant.plan import Plan
from relaxfix.reports import canvas
from relaxfix.reports.canvas import COLOURS, label, tick
from relaxfix.reports.plan_report import PlanReport

BLUE, RED, GREEN, _, AMBER = COLOURS[:5]
WIDTH, ROW = 11.0, 0.17  # inches
LEFT, RIGHT = 0.15, 0.86  # shared by all panels, so that their periods line up
MOST_ROWS = 24  # beyond this, rows get thinner and only some are named
MOST_HEIGHT = 15.0  # of the resources' own panels. Beyond it they share one heat map.
History = Sequence[tuple[float, float, str]]


class Panel(NamedTuple):
    title: str
    height: float
    draw: Callable[[FigureBase, float], None]


def write_figure(path: Path, figure: Figure) -> None:
    write_file(path, canvas.render(figure, path.suffix.lower()[1:]))


def plan_figure(report: PlanReport, history: History) -> Figure:
    instance, plan, evaluation = report.instance, report.plan, report.evaluation
    counts = instance.runs_on.sum(axis=1)
    panels = [
        Panel(
            f"Resource {name}",
            3.0 + _rows_height(counts[m]),
            partial(_resource, instance, plan, evaluation, m),
        )
        for m, name in enumerate(instance.resources)
    ]
    if sum(panel.height for panel in panels) > MOST_HEIGHT or counts.max() > MOST_ROWS:
        height = 1.3 + _rows_height(instance.n_resources)
        panels = [Panel("Load", height, partial(_load, instance, evaluation))]
    panels.append(
        Panel("Stock", 2.9 + _rows_height(instance.n_items), partial(_stock, instance, evaluation))
    )
    if len(evaluation.costs) > 3:  # beyond holding, setups and overtime, which the others show
        panels.append(Panel("Cost by period", 3.0, partial(_costs, instance, evaluation)))
    if len(history) > 1:
        panels.append(Panel("Cost over search time", 2.8, partial(_search, history, "cost")))
    return _figure(panels)


def search_figure(history: History) -> Figure:
    """For a user's own model, which has no plan to draw."""
    draw = partial(_search, history, "objective")
    return _figure([Panel("Objective over search time", 2.8, draw)])


def _figure(panels: Sequence[Panel]) -> Figure:
    heights = [panel.height for panel in panels]
    with canvas.style():
        figure = canvas.Picture(figsize=(WIDTH, sum(heights)))
        parts = figure.subfigures(len(panels), squeeze=False, height_ratios=heights)
        for part, panel in zip(parts.flat, panels):
            panel.draw(part, panel.height)
            part.axes[0].set_title(label(panel.title))
    return figure


def _axes(figure: FigureBase, height: float, rows: int) -> tuple[Axes, Axes]:
    """A chart above a grid of items × periods."""
    top, bottom, ratios = 1 - 0.35 / height, 0.85 / height, [1.6, _rows_height(rows)]
    grid = figure.add_gridspec(
        2, height_ratios=ratios, hspace=0.3 / height, left=LEFT, right=RIGHT, top=top, bottom=bottom
    )
    above = figure.add_subplot(grid[0])
    above.tick_params(labelbottom=False)
    above.yaxis.set_major_formatter(tick)
    return above, figure.add_subplot(grid[1], sharex=above)


def _resource(
    instance: Instance,
    plan: Plan,
    evaluation: Evaluation,
    m: int,
    figure: FigureBase,
    height: float,
) -> None:
    items, periods = np.flatnonzero(instance.runs_on[m]), np.arange(instance.n_periods)
    load, grid = _axes(figure, height, len(items))
    running, capacity = instance.unit_time[m] @ plan.production, instance.capacity[m]
    load.bar(periods, running, color="#9cc5e0", label="run time")
    changing = instance.setup_time[m] @ plan.setup
    load.bar(periods, changing, bottom=running, color=AMBER, label="setup time")
    if any(family.setup_time[m] for family in instance.families):
        own = running + changing
        load.bar(periods, evaluation.load[m] - own, bottom=own, color=GREEN, label="family setups")
    if evaluation.overloaded[m].any():
        load.bar(
            periods, evaluation.overtime[m], bottom=capacity, color=RED, alpha=0.8, label="overtime"
        )
    load.stairs(
        capacity, np.arange(len(periods) + 1) - 0.5, baseline=None, color="black", label="capacity"
    )
    load.set(ylabel="load", ylim=(0, 1.08 * (max(capacity.max(), evaluation.load[m].max()) or 1)))
    size = min(42.0, (0.6 * 72 * WIDTH * (RIGHT - LEFT) / len(periods)) ** 2)
    rows, columns = np.nonzero(plan.carryover[items])
    grid.hlines(rows, np.maximum(columns - 1, -0.5), columns, color=BLUE, zorder=2)
    grid.scatter(columns, rows, size, BLUE, marker=">", zorder=3, label="carried over")
    rows, columns = np.nonzero(plan.setup[items])
    grid.scatter(columns, rows, size, AMBER, marker="s", zorder=3, label="setup")
    rows, columns = np.nonzero(instance.firm[items] > 0)
    if rows.size:
        grid.scatter(columns, rows, size / 4, "black", zorder=4, label="firm lot")
    grid.grid(axis="y")
    _name_rows(grid, [instance.items[j] for j in items.tolist()], "item")
    _name_periods(grid, instance)
    handles = [*load.get_legend_handles_labels()[0], *grid.get_legend_handles_labels()[0][::-1]]
    load.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.01, 1.05))


def _load(instance: Instance, evaluation: Evaluation, figure: FigureBase, height: float) -> None:
    grid = figure.add_gridspec(left=LEFT, right=RIGHT, top=1 - 0.35 / height, bottom=0.85 / height)
    axes, capacity = figure.add_subplot(grid[0]), instance.capacity
    use = 100 * evaluation.load / np.where(capacity > 0, capacity, np.inf)
    use = np.where(evaluation.overloaded, 101, use.clip(0, 100))
    colours = colormaps["Blues"].with_extremes(over=RED)
    image = axes.imshow(use, colours, vmin=0, vmax=100, aspect="auto", interpolation="none")
    scale = figure.colorbar(image, axes.inset_axes((1.02, 0, 0.02, 1)), extend="max")
    scale.set_label("% of capacity; red: overtime")
    _name_rows(axes, instance.resources, "resource")
    _name_periods(axes, instance)


def _stock(instance: Instance, evaluation: Evaluation, figure: FigureBase, height: float) -> None:
    total, grid = _axes(figure, height, instance.n_items)
    tolerance = instance.plant.magnitudes.quantity_tolerance
    stock = np.where(evaluation.stock > tolerance, evaluation.stock, 0.0)
    total.bar(
        np.arange(instance.n_periods), (instance.holding_cost * stock).sum(axis=0), color=BLUE
    )
    total.set_ylabel("holding cost")
    peak = stock.max(axis=1)
    shades = stock / np.where(peak > 0, peak, 1)[:, None]
    grid.imshow(shades, cmap="Blues", vmin=0, vmax=1.15, aspect="auto", interpolation="none")
    below = (stock < instance.safety_stock - tolerance) & (evaluation.backlog == 0)
    for name, where, colour, marker in (
        ("late", evaluation.backlog > 0, RED, "x"),
        ("below safety", below, AMBER, "v"),
        ("receipt", instance.receipts > 0, GREEN, "+"),
    ):
        if where.any():
            rows, columns = np.nonzero(where)
            grid.scatter(columns, rows, 18, colour, marker=marker, label=name)
    if marks := grid.get_legend_handles_labels()[0]:
        total.legend(handles=marks, loc="lower left", bbox_to_anchor=(1.01, 0))
    named = _name_rows(grid, instance.items, "item")
    _name_periods(grid, instance)
    peaks = grid.secondary_yaxis("right")
    peaks.set_yticks(
        named,
        [
            f"darkest: {tick(float(f'{peak[j]:.3g}') if peak[j] < 10 else round(peak[j], 1))}"
            for j in named
        ],
        fontsize=8,
    )


def _costs(instance: Instance, evaluation: Evaluation, figure: FigureBase, height: float) -> None:
    grid = figure.add_gridspec(left=LEFT, right=RIGHT, top=1 - 0.35 / height, bottom=0.85 / height)
    axes, below = figure.add_subplot(grid[0]), np.zeros(instance.n_periods)
    for (name, cost), colour in zip(evaluation.costs.items(), cycle(COLOURS)):
        axes.bar(np.arange(instance.n_periods), cost, bottom=below, color=colour, label=name)
        below = below + cost
    axes.set(ylabel="cost", ylim=(0, 1.05 * below.max() or 1))
    axes.yaxis.set_major_formatter(tick)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1.05))
    _name_periods(axes, instance)


def _search(history: History, what: str, figure: FigureBase, height: float) -> None:
    grid = figure.add_gridspec(left=LEFT, right=RIGHT, top=1 - 0.35 / height, bottom=0.55 / height)
    axes = figure.add_subplot(grid[0])
    seconds, costs, stages = (np.array(column) for column in zip(*history))
    axes.step(seconds, costs, where="post", color="#999999")
    for n, stage in enumerate(dict.fromkeys(stages)):
        at, name = stages == stage, label(stage.rpartition(": ")[2])
        axes.scatter(seconds[at], costs[at], 14, COLOURS[n % len(COLOURS)], zorder=3, label=name)
    # The first plans are often many times dearer, and would flatten the rest.
    near = costs[abs(costs - costs[-1]) <= 0.3 * abs(costs[-1])]
    low, span = near.min(), max(np.ptp(near), 0.01 * abs(costs[-1])) or 1.0
    axes.set(xlabel="seconds", ylabel=f"best {what}", ylim=(low - 0.08 * span, low + 1.1 * span))
    axes.yaxis.set_major_formatter(tick)
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1.05))


def _rows_height(rows: int) -> float:
    return ROW * (min(rows, MOST_ROWS) + 1)


def _name_rows(axes: Axes, names: Sequence[str], kind: str) -> range:
    """Returns the rows that are named."""
    rows = range(0, len(names), math.ceil(max(len(names), 1) / MOST_ROWS))
    axes.set_yticks(rows, [label(names[n], 22) for n in rows], fontsize=8)
    axes.set(ylim=(max(len(names), 1) - 0.5, -0.5), ylabel=kind)
    return rows


def _name_periods(axes: Axes, instance: Instance) -> None:
    axes.set_xlim(-0.5, instance.n_periods - 0.5)
    columns = range(0, instance.n_periods, math.ceil(instance.n_periods / 30))
    names = [label(instance.periods[t], 12) for t in columns]
    slanted = max(map(len, names)) * len(names) > 90
    axes.set_xticks(
        columns, names, fontsize=8, rotation=45 * slanted, ha="right" if slanted else "center"
    )

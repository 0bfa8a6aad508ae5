"""The LP of the lots, with the stocks as its first columns. That basis is lot-for-lot.

Its variables, each kind in period-major order: the lots; each slot's load above its capacity; where
overtime has limits, its load above the limit; what lead times leave of the initial stocks; and the
stocks above their least.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.annealing.exact import simplex
from relaxfix.lotsizing.annealing.exact.memory import MEMO, PLACE_BITS
from relaxfix.lotsizing.annealing.kernel import record
from relaxfix.lotsizing.instance import Instance

SETTINGS = record(
    unit="f8",  # of the LP's costs
    limited="?",  # it has the loads above the limits
)
ENTRIES_PER_LINE = 1000  # on average, at most
NOTES_PER_LINE = 50


class Program(NamedTuple):
    settings: Any  # one SETTINGS
    sizes: Any  # the unit of each variable
    lines: Any  # these three are the first tableau
    spans: Any
    entries: Any
    lp: simplex.Tableau
    memos: Any = None

    def fresh(self) -> "Program":
        """With a tableau of its own, for one job."""
        count, rows = len(self.lines), self.lp.counts[0]["n_rows"]
        memos = np.zeros(1 << PLACE_BITS, MEMO)
        return self._replace(lp=_tableau(count, rows), memos=memos)


def program(instance: Instance, order: np.ndarray, total: np.ndarray, unit: float) -> Program:
    n_periods, n_cells = instance.n_periods, instance.demand.size
    limited = bool(np.isfinite(instance.overtime_limit).any())
    rows, constants = _rows(instance, order, limited)
    quantity = _size((total + instance.initial_stock)[order] / n_periods)
    time = _size(instance.unit_time @ total / n_periods + instance.setup_time.max(axis=1))
    per_cell, loads = np.tile(quantity, n_periods), np.tile(time, n_periods * (1 + limited))
    sizes = np.concatenate([per_cell, loads, quantity, per_cell])
    n_rows = len(constants)

    lines = np.zeros(len(sizes), simplex.LINE)
    lines["variable"], lines["left"] = np.arange(len(sizes)), -np.inf
    lines["left"][n_cells : n_cells + len(loads)] = 0.0
    lines["value"][:n_rows] = constants / sizes[:n_rows]
    lines["right"][n_rows:] = instance.holding_cost[order].T.ravel() * per_cell / unit

    row, column, value = sparse.find(rows)
    column = column + n_rows
    value = np.tile(value * sizes[column] / sizes[row], 2)
    places = np.concatenate([row, column]), np.concatenate([column, row])
    both_ways = sparse.csr_array((value, places), shape=(len(sizes),) * 2)
    spans, entries = np.zeros(len(sizes), simplex.SPAN), np.zeros(len(value), simplex.ENTRY)
    spans["first"], spans["end"] = both_ways.indptr[:-1], both_ways.indptr[1:]
    spans["room"] = np.diff(both_ways.indptr)
    entries["line"], entries["value"] = both_ways.indices, both_ways.data

    settings = np.zeros(1, SETTINGS)
    settings["unit"], settings["limited"] = unit, limited
    return Program(settings, sizes, lines, spans, entries, _tableau(0, n_rows))


def _rows(instance: Instance, order: np.ndarray, limited: bool) -> tuple[Any, np.ndarray]:
    """The other variables as functions of the stocks: coefficients, and constants."""
    n_items, n_periods, n_cells = instance.n_items, instance.n_periods, instance.demand.size
    component, parent, quantity = sparse.find(instance.bom[order][:, order])
    t = np.arange(n_periods)[:, None]

    def of_lots(values: np.ndarray, rows: np.ndarray, items: np.ndarray, height: int) -> Any:
        values, *places = map(np.ravel, np.broadcast_arrays(values, rows, t * n_items + items))
        return sparse.csr_array((values, places), shape=(height, n_cells))

    drawn_in = t - instance.lead_time[order][component]
    drawn = of_lots(quantity, drawn_in.clip(0) * n_items + component, parent, n_cells)
    early = of_lots(quantity * (drawn_in < 0), component, parent, n_items)
    m, j, time = sparse.find(instance.unit_time[:, order])
    load = of_lots(time, t * instance.n_resources + m, j, instance.capacity.size)

    own = instance.demand.copy()
    own[:, 0] -= instance.initial_stock
    own[:, -1] += instance.final_stock
    growth = sparse.eye_array(n_cells) - sparse.eye_array(n_cells, k=-n_items)
    lots = level = sparse.hstack([growth, own[order].T.reshape(-1, 1)], format="csr")
    while (level := drawn @ level).nnz:
        lots = lots + level
    load = load @ lots
    rows = sparse.vstack([lots, *[load] * (1 + limited), -early @ lots], format="csr")

    # No load comes near a limit that stands for none.
    most = instance.capacity + np.nan_to_num(instance.overtime_limit, posinf=1e200)
    room = [instance.capacity.T.ravel(), most.T.ravel()][: 1 + limited]
    rest = np.concatenate([np.zeros(n_cells), -np.concatenate(room), instance.initial_stock[order]])
    return rows[:, :n_cells], rows[:, [n_cells]].toarray()[:, 0] + rest


def _size(amounts: np.ndarray) -> np.ndarray:
    """Powers of two, by which numbers are scaled without rounding."""
    return 2.0 ** np.round(np.log2(np.where(amounts > 0, amounts, 1.0)))


def _tableau(n_lines: int, n_rows: int) -> simplex.Tableau:
    counts = np.zeros(1, simplex.COUNTS)
    counts["n_rows"], counts["n_notes"] = n_rows, 1
    return simplex.Tableau(
        counts=counts,
        lines=np.zeros(n_lines, simplex.LINE),
        kept=np.zeros(n_lines, simplex.LINE),
        line_of=np.zeros(n_lines, np.uint32),
        spans=np.zeros(n_lines, simplex.SPAN),
        entries=np.zeros(n_lines * min(ENTRIES_PER_LINE, 4 * n_lines), simplex.ENTRY),
        notes=np.zeros(n_lines * NOTES_PER_LINE, simplex.NOTE),
        touched=np.zeros(n_lines + 2, np.uint32),
        sums=np.zeros(n_lines),
    )

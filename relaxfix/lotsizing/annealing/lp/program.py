"""The LP of the lots: its first tableau, and what the kernels must know beside that."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from relaxfix.lotsizing.annealing.kernel import record
from relaxfix.lotsizing.annealing.lp import simplex
from relaxfix.lotsizing.annealing.lp.memory import MEMO, PLACE_BITS
from relaxfix.lotsizing.annealing.lp.rows import Flows
from relaxfix.lotsizing.annealing.sizer import Sizer, records
from relaxfix.plant.bom import roll_up

SETTINGS = record(
    unit="f8",  # of the LP's costs
    limited="?",  # it has the loads above the limits
    rounds="?",  # some lot has a least size, or a multiple
    has_multiples="?",
)
DOMAIN = record(least="f8", step="f8", firm="f8", free="?")  # a `free` lot is the LP's to size
ENTRIES_PER_LINE = 1000  # on average, at most
NOTES_PER_LINE = 50


class Program(NamedTuple):
    settings: Any  # one SETTINGS
    domains: Any  # J × T
    has_multiples_below: Any  # J: the item has them, or one that goes into it
    shortfall_prices: Any  # of the last variables, which are the missing initial stocks
    sizes: Any  # the unit of each variable
    lines: Any  # these three are the first tableau
    spans: Any
    entries: Any
    lp: simplex.Tableau
    memos: Any = None

    def fresh(self, entries_per_line: int = ENTRIES_PER_LINE) -> "Program":
        """With a tableau of its own, for one job."""
        count, rows = len(self.lines), self.lp.counts[0]["n_rows"]
        memos = np.zeros(1 << PLACE_BITS, MEMO)
        return self._replace(lp=_tableau(count, rows, entries_per_line), memos=memos)


def program(sizer: Sizer) -> Program:
    plant, order, lots = sizer.plant, sizer.order, sizer.plant.lots
    flows, (least, most) = Flows(plant, order, sizer.total, sizer.supply), lots.range
    domains = records(DOMAIN, order, least=least, step=lots.step, firm=lots.decided, free=most > 0)
    limited = np.isfinite(sizer.supply["limit"]).any()
    settings = np.array([(sizer.unit, limited, least.any(), lots.step.any())], SETTINGS)
    below = roll_up(plant.bom, lots.step.sum(axis=1))[order] > 0
    prices = sizer.shortfall_price[order][flows.may_miss]
    return Program(settings, domains, below, prices, *_first_tableau(flows, sizer.unit))


def _first_tableau(flows: Flows, unit: float) -> tuple[Any, ...]:
    """The variables' sizes, and the lines, spans, entries and counts, with all scaled by those."""
    blocks = list(flows.rows())
    terms = sparse.vstack([block.terms for block in blocks], format="csr")
    sizes = np.concatenate([*(block.sizes for block in blocks), flows.sizes])
    n_rows = terms.shape[0]
    lines = np.zeros(len(sizes), simplex.LINE)
    lines["variable"], lines["left"] = np.arange(len(sizes)), -np.inf
    lines["value"][:n_rows] = terms[:, [-1]].toarray()[:, 0] / sizes[:n_rows]
    for side in ("left", "right"):
        slopes = [np.broadcast_to(getattr(block, side), block.sizes.shape) for block in blocks]
        lines[side][:n_rows] = np.concatenate(slopes)
    lines["right"][n_rows:] = flows.costs
    lines["right"] *= sizes / unit

    row, column, value = sparse.find(terms[:, :-1])
    column = column + n_rows
    value = np.tile(value * sizes[column] / sizes[row], 2)
    places = np.concatenate([row, column]), np.concatenate([column, row])
    both_ways = sparse.csr_array((value, places), shape=(len(sizes),) * 2)
    spans, entries = np.zeros(len(sizes), simplex.SPAN), np.zeros(len(value), simplex.ENTRY)
    spans["first"], spans["end"] = both_ways.indptr[:-1], both_ways.indptr[1:]
    spans["room"] = np.diff(both_ways.indptr)
    entries["line"], entries["value"] = both_ways.indices, both_ways.data
    return sizes, lines, spans, entries, _tableau(0, n_rows, 0)


def _tableau(n_lines: int, n_rows: int, entries_per_line: int) -> simplex.Tableau:
    counts = np.zeros(1, simplex.COUNTS)
    counts["n_rows"], counts["n_notes"] = n_rows, 1
    return simplex.Tableau(
        counts=counts,
        lines=np.zeros(n_lines, simplex.LINE),
        kept=np.zeros(n_lines, simplex.LINE),
        line_of=np.zeros(n_lines, np.uint32),
        spans=np.zeros(n_lines, simplex.SPAN),
        entries=np.zeros(n_lines * min(entries_per_line, 4 * n_lines), simplex.ENTRY),
        notes=np.zeros(n_lines * NOTES_PER_LINE, simplex.NOTE),
        touched=np.zeros(n_lines + 2, np.uint32),
        sums=np.zeros(n_lines),
    )

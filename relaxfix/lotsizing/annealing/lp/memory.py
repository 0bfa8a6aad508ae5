"""Remembers by how much moves were too dear. Most come again, among the same setups."""

from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.kernel import kernel, n_periods, record
from relaxfix.lotsizing.annealing.lp.cells import code_of
from relaxfix.lotsizing.annealing.state import State

MEMO = record(mark="u4", rise="f4")  # `rise` is in the annealer's unit of cost
PLACE_BITS = 17


@kernel
def scrambled(bits: Any) -> Any:
    key = np.uint64(bits) * np.uint64(0x9E3779B97F4A7C15)
    return (key ^ (key >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)


@kernel
def key_of(cells: Any, j: int, first: int, end: int, settled: bool) -> Any:
    bits, item = np.uint64(j), np.uint64(j)
    for t in range(np.uint64(first), np.uint64(end)):
        code = cells[item, t].code if settled else code_of(cells[item, t])
        bits = bits * np.uint64(13) + np.uint64(code)
    return scrambled(bits + (np.uint64(first) << np.uint64(48)))


@kernel
def recall(s: State) -> tuple[Any, Any]:
    """The place for this move's memo, and the mark that it has if it is this move's.

    It stands for the move and for its relatives' and rivals' setups nearby. What lies further off
    matters too, so a memo is only a guess.
    """
    changes, first, end = s.changes, n_periods(s), 0
    key = seen = np.uint64(0)
    for n in range(changes.counts[0].n_items):
        span = changes.spans[changes.items[n]]
        first, end = min(first, span.changed_first), max(end, span.changed_end)
        key += scrambled(
            key_of(s.now.cells, changes.items[n], span.changed_first, span.changed_end, False)
        )
    first, end = max(first - 1, 0), min(end + 1, n_periods(s))
    for n in range(changes.counts[0].n_items):
        item = s.items[changes.items[n]]
        for arc in range(item.parents, item.routes):
            key += key_of(s.kept.cells, s.arcs[arc].to, first, end, True)
        for route in range(item.routes, item.families):
            m = np.uint64(s.arcs[route].to)
            bit = np.uint64(1) << (m & np.uint64(63))  # a move's items mostly share resources
            for arc in range(s.resources[m].items, 0 if seen & bit else s.resources[m].end):
                key += key_of(s.kept.cells, s.arcs[arc].to, first, end, True)
            seen |= bit
    mark = np.uint32((key >> np.uint64(15)) & np.uint64(0xFFFFFFFF))
    return key >> np.uint64(64 - PLACE_BITS), mark

"""What a move has changed, so that only this is sized, and then kept or undone."""

from typing import Any

import numpy as np

from relaxfix.lotsizing.annealing.kernel import kernel, n_periods
from relaxfix.lotsizing.annealing.state import Decoded, State


@kernel
def note_change(s: State, j: int, first: int, end: int) -> None:
    counts, span = s.changes.counts[0], s.changes.spans[j]
    if not span.changed_end:
        span.changed_first, s.changes.items[counts.n_items] = first, j
        counts.n_items += 1
    span.changed_first = min(span.changed_first, first)
    span.changed_end = max(span.changed_end, end)


@kernel
def enqueue(s: State, j: int, first: int, end: int) -> None:
    """To be called for the periods in which an item's cells or its need change."""
    counts, span, queue = s.changes.counts[0], s.changes.spans[j], s.changes.queue
    first, end, waiting = max(first, 0), min(end, n_periods(s)), span.end > 0
    span.first, span.end = min(span.first, first) if waiting else first, max(span.end, end)
    if not waiting:
        at = counts.n_queued
        while at > 0 and queue[at - 1] < j:
            queue[at] = queue[at - 1]
            at -= 1
        queue[at] = j
        counts.n_queued += 1


@kernel
def dequeue(s: State) -> tuple[int, int, int]:
    """The next item, parents first, with the first and the end of its periods."""
    counts = s.changes.counts[0]
    counts.n_queued -= 1
    j = s.changes.queue[counts.n_queued]
    span = s.changes.spans[j]
    end, span.end = span.end, 0
    return j, span.first, end


@kernel
def changed_slot(s: State, t: int, m: int) -> Any:
    """A slot, for changing it."""
    counts, n = s.changes.counts[0], np.uint64(t) * np.uint64(len(s.resources)) + np.uint64(m)
    if not s.changes.has_slot[n]:
        s.changes.has_slot[n], s.changes.slots[counts.n_slots] = True, n
        counts.n_slots += 1
    return s.now.slots.flat[n]


@kernel
def end_move(s: State, keep: bool) -> None:
    """Keep or undo the changed cells and slots, and the costs."""
    if keep:
        copy_changes(s, s.now, s.kept)
    else:
        copy_changes(s, s.kept, s.now)


@kernel
def copy_changes(s: State, source: Decoded, target: Decoded) -> None:
    changes, counts = s.changes, s.changes.counts[0]
    for n in range(counts.n_items):
        j = np.uint64(changes.items[n])
        span = changes.spans[j]
        for t in range(np.uint64(span.changed_first), np.uint64(span.changed_end)):
            target.cells[j, t] = source.cells[j, t]
        span.changed_end = 0
    for n in range(counts.n_slots):
        slot = np.uint64(changes.slots[n])
        changes.has_slot[slot], target.slots.flat[slot] = False, source.slots.flat[slot]
    target.costs[-1] = source.costs[-1]
    counts.n_items = counts.n_slots = 0


@kernel
def copy_all(source: Decoded, target: Decoded) -> None:
    for n in range(np.uint64(source.cells.size)):
        target.cells.flat[n] = source.cells.flat[n]
    for n in range(np.uint64(source.slots.size)):
        target.slots.flat[n] = source.slots.flat[n]
    target.costs[-1] = source.costs[-1]


@kernel
def keep_best(s: State) -> None:
    copy_all(s.now, s.best)

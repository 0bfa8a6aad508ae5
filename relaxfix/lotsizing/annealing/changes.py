"""What a move has changed, so that only this is decoded, and then kept or undone."""

from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.kernel import copy_rows, kernel, n_periods, record

# Per item, the periods that are still to decode, and those to keep or to undo. Empty if `end` is 0.
SPAN = record(first="i8", end="i8", changed_first="i8", changed_end="i8")
COUNTS = record(n_queued="i8", n_items="i8", n_slots="i8")


class Changes(NamedTuple):
    counts: Any  # one COUNTS: the lengths of the next three lists
    queue: Any  # the items still to decode, the next one last
    items: Any
    slots: Any  # each as t × M + m
    spans: Any
    has_slot: Any


def no_changes(n_items: int, n_slots: int) -> Changes:
    queue, items, slots = (np.zeros(size, np.int64) for size in (n_items, n_items, n_slots))
    spans, has_slot = np.zeros(n_items, SPAN), np.zeros(n_slots, bool)
    return Changes(np.zeros(1, COUNTS), queue, items, slots, spans, has_slot)


@kernel
def note_change(s: Any, j: int, first: int, end: int) -> None:
    counts, span = s.changes.counts[0], s.changes.spans[j]
    if not span.changed_end:
        span.changed_first, s.changes.items[counts.n_items] = first, j
        counts.n_items += 1
    span.changed_first = min(span.changed_first, first)
    span.changed_end = max(span.changed_end, end)


@kernel
def enqueue(s: Any, j: int, first: int, end: int) -> None:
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
def dequeue(s: Any) -> tuple[int, int, int]:
    """The next item, parents first, with the first and the end of its periods."""
    counts = s.changes.counts[0]
    counts.n_queued -= 1
    j = s.changes.queue[counts.n_queued]
    span = s.changes.spans[j]
    end, span.end = span.end, 0
    return j, span.first, end


@kernel
def changed_slot(s: Any, t: int, m: int) -> Any:
    """A slot, for changing it."""
    counts, n = s.changes.counts[0], np.uint64(t) * np.uint64(len(s.resources)) + np.uint64(m)
    if not s.changes.has_slot[n]:
        s.changes.has_slot[n], s.changes.slots[counts.n_slots] = True, n
        counts.n_slots += 1
    return s.now.slots.flat[n]


@kernel
def copy_changes(s: Any, source: Any, target: Any) -> None:
    """Copy the changed cells and slots, and the costs. That ends the move."""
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
def copy_all(source: Any, target: Any) -> None:
    """Copy every cell and slot, and the costs."""
    copy_rows(source.cells, target.cells, 0, len(source.cells))
    copy_rows(source.slots, target.slots, 0, len(source.slots))
    target.costs[-1] = source.costs[-1]

"""A simplex method made for trials: a few pivots, which are mostly taken back.

Each variable has a cost with one kink, at 0, and a slope to its `left` and to its `right`. An
infinite slope is a bound. The *rows* are the basic variables, as linear functions of the *columns*,
which rest at their kinks. Rows and columns are both *lines* of one sparse tableau, which is stored
both ways. A trial leaves the tableau alone, and notes each pivot as the product of two lines.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from relaxfix.lotsizing.annealing.kernel import kernel, record

ZERO = 1e-8  # an entry below this is rounding. All variables are scaled to about 1.
LEAST_PIVOT = 1e-6
SLACK = 1e-10  # by which a row may pass its kink
LEAST_GAIN = 1e-7  # for which a column moves

LINE = record(
    value="f8",  # a row's value; of a column, what the rows' cost gains per unit of it
    left="f8",
    right="f8",
    slope="f8",  # at which a row is charged
    variable="u4",
    notes="u4",  # the last note on this line, or 0
    touched="?",
)
SPAN = record(first="u4", end="u4", room="u4")
ENTRY = record(line="u4", value="f8")
# An entry of a pivot's row or column. The other of the two lies from `first` to `end`.
NOTE = record(line="u4", previous="u4", value="f8", first="u4", end="u4")
COUNTS = record(
    cost="f8",
    kept_cost="f8",
    error="f8",  # the largest entry that was dropped as rounding
    n_rows="u8",  # they come before the columns
    n_notes="u8",
    n_entries="u8",
    n_touched_rows="u8",
    n_touched_columns="u8",
    spoilt="?",  # the entries have outgrown their space
)


class Tableau(NamedTuple):
    counts: Any  # one COUNTS
    lines: Any  # with the trial
    kept: Any  # without it
    line_of: Any  # per variable
    spans: Any  # where each line's entries are
    entries: Any
    notes: Any
    touched: Any  # the trial's rows, and from `n_rows` on its columns
    sums: Any  # scratch space, all 0


ONE = np.uint64(1)


@kernel
def touch_row(lp: Tableau, i: int) -> Any:
    counts, line = lp.counts[0], lp.lines[i]
    lp.touched[counts.n_touched_rows] = i  # no branch, which would be mispredicted
    counts.n_touched_rows += np.uint64(not line.touched)
    line.touched = True
    return line


@kernel
def touch_column(lp: Tableau, i: int) -> Any:
    counts, line = lp.counts[0], lp.lines[i]
    lp.touched[counts.n_rows + ONE + counts.n_touched_columns] = i
    counts.n_touched_columns += np.uint64(not line.touched)
    line.touched = True
    return line


@kernel
def touch(lp: Tableau, i: int) -> Any:
    return touch_row(lp, i) if i < lp.counts[0].n_rows else touch_column(lp, i)


@kernel
def gather(lp: Tableau, i: int, at: Any, to_keep: bool = False) -> Any:
    """Write line i, as the trial's pivots have left it, into the notes. Returns where it ends."""
    span, entries, notes, sums = lp.spans[i], lp.entries, lp.notes, lp.sums
    link = lp.lines[i].notes
    if not link:
        for n in range(span.first, span.end):
            notes[at].line, notes[at].value = entries[n].line, entries[n].value
            at += ONE
        return at
    for n in range(span.first, span.end):
        sums[entries[n].line] = entries[n].value
    while link:
        factor = notes[link].value
        for n in range(notes[link].first, notes[link].end):
            sums[notes[n].line] -= factor * notes[n].value
        link = notes[link].previous
    for n in range(span.first, span.end):
        at = collect(lp, entries[n].line, at, to_keep)
    link = lp.lines[i].notes
    while link:
        for n in range(notes[link].first, notes[link].end):
            at = collect(lp, notes[n].line, at, to_keep)
        link = notes[link].previous
    return at


@kernel
def collect(lp: Tableau, i: int, at: Any, to_keep: bool) -> Any:
    value = lp.sums[i]
    lp.sums[i], lp.notes[at].line, lp.notes[at].value = 0.0, i, value
    if to_keep:
        lp.counts[0].error = max(lp.counts[0].error, abs(value) * (abs(value) <= ZERO))
    return at + np.uint64(abs(value) > ZERO)


@kernel
def pivot(lp: Tableau, r: int, q: int, row: Any, column: Any, entry: float, slope: float) -> None:
    """Column q leaves its kink, to the side with `slope`, until row r reaches its own."""
    counts, notes, leaving, entering = lp.counts[0], lp.notes, lp.lines[r], lp.lines[q]
    inverse = 1.0 / entry
    step, price = -leaving.value * inverse, (entering.value + slope) * inverse
    counts.cost -= price * leaving.value
    for n in range(column[0], column[1]):
        note = notes[n]
        line = touch_row(lp, note.line)
        line.value += step * note.value
        note.value += note.line == r
        note.previous, note.first, note.end, line.notes = line.notes, row[0], row[1], n
    for n in range(row[0], row[1]):
        note = notes[n]
        line = touch_column(lp, note.line)
        line.value -= price * note.value
        note.value = (note.value - (note.line == q)) * inverse
        note.previous, note.first, note.end, line.notes = line.notes, column[0], column[1], n
    entering.value, leaving.value, leaving.slope = price - leaving.slope, step, slope
    leaving.left, entering.left = entering.left, leaving.left
    leaving.right, entering.right = entering.right, leaving.right
    leaving.variable, entering.variable = entering.variable, leaving.variable
    lp.line_of[leaving.variable], lp.line_of[entering.variable] = r, q
    counts.n_notes = max(row[1], column[1])


@kernel
def has_room(lp: Tableau) -> Any:
    """For one more pivot, and then for gathering any line."""
    return np.int64(lp.counts[0].n_notes) + 2 * len(lp.lines) + 2 < len(lp.notes)


@kernel
def descend(lp: Tableau, most: int) -> bool:
    """The primal method, after slopes have been eased. False if `most` pivots do not end it."""
    counts, lines, notes = lp.counts[0], lp.lines, lp.notes
    for _ in range(most):
        q, steepest, first = np.uint32(0), LEAST_GAIN, counts.n_rows + ONE
        for n in range(first, first + counts.n_touched_columns):
            line = lines[lp.touched[n]]
            gain = max(-line.value - line.right, line.value + line.left)
            if gain > steepest:
                q, steepest = lp.touched[n], gain
        if steepest == LEAST_GAIN:
            return True
        if not has_room(lp):
            break
        up = lines[q].value + lines[q].right < 0
        sign, column = 1.0 if up else -1.0, (counts.n_notes, gather(lp, q, counts.n_notes))
        r, entry, shortest = np.uint32(0), 0.0, math.inf
        for n in range(column[0], column[1]):
            line, rate = lines[notes[n].line], sign * notes[n].value
            blocks = line.slope != (line.right if rate > 0 else line.left)
            step = (abs(line.value) + SLACK) / abs(rate)  # of equal steps, the largest pivot
            if blocks & (step < shortest) & (abs(rate) > LEAST_PIVOT):
                r, entry, shortest = notes[n].line, notes[n].value, step
        if entry == 0:
            break
        row = column[1], gather(lp, r, column[1])
        pivot(lp, r, q, row, column, entry, lines[q].right if up else lines[q].left)
    return False


@kernel
def ascend(lp: Tableau, most: int, acceptable: float) -> bool:
    """The dual method, after rows have been pushed past their kinks.

    The cost only rises, so it gives up as soon as that is above `acceptable`.
    """
    counts, lines, notes = lp.counts[0], lp.lines, lp.notes
    for _ in range(most):
        if counts.cost > acceptable:
            break
        r, worst = np.uint32(0), SLACK
        for n in range(counts.n_touched_rows):
            line = lines[lp.touched[n]]
            wrong = line.slope != (line.right if line.value > 0 else line.left)
            if abs(line.value) * wrong > worst:
                r, worst = lp.touched[n], abs(line.value)
        if worst == SLACK:
            return True
        if not has_room(lp):
            break
        leaving, row = lines[r], (counts.n_notes, gather(lp, r, counts.n_notes))
        other = leaving.right if leaving.value > 0 else leaving.left
        q, entry, cheapest = np.uint32(0), 0.0, abs(other - leaving.slope)
        for n in range(row[0], row[1]):
            line, rate = lines[notes[n].line], notes[n].value
            slope = line.right if rate * leaving.value < 0 else line.left
            price = (abs(line.value + slope) + SLACK) / abs(rate)
            if (price < cheapest) & (abs(rate) > LEAST_PIVOT):
                q, entry, cheapest = notes[n].line, rate, price
        if counts.cost + cheapest * worst >= acceptable + SLACK:
            counts.cost += cheapest * worst
            break
        if entry == 0:  # nothing is cheaper than to pay for the other side
            for n in range(row[0], row[1]):
                touch_column(lp, notes[n].line).value += (other - leaving.slope) * notes[n].value
            counts.cost, leaving.slope = counts.cost + cheapest * worst, other
        else:
            slope = lines[q].right if entry * leaving.value < 0 else lines[q].left
            pivot(lp, r, q, row, (row[1], gather(lp, q, row[1])), entry, slope)
    return False


@kernel
def set_right(lp: Tableau, variable: int, slope: float) -> None:
    """Between 0 and infinite, for a variable that cannot be negative."""
    touch(lp, lp.line_of[variable]).right = slope


@kernel
def add(lp: Tableau, variable: int, amount: float) -> None:
    """Change the constant in a variable's definition."""
    counts, i = lp.counts[0], lp.line_of[variable]
    if i < counts.n_rows:
        touch_row(lp, i).value += amount
        counts.cost += lp.lines[i].slope * amount
    else:
        counts.cost -= lp.lines[i].value * amount
        for n in range(counts.n_notes, gather(lp, i, counts.n_notes)):
            touch_row(lp, lp.notes[n].line).value -= amount * lp.notes[n].value


@kernel
def value_of(lp: Tableau, variable: int) -> float:
    i = lp.line_of[variable]
    return lp.lines[i].value if i < lp.counts[0].n_rows else 0.0


@kernel
def store(lp: Tableau, i: int) -> None:
    counts, span = lp.counts[0], lp.spans[i]
    size = gather(lp, i, counts.n_notes, True) - counts.n_notes
    if size > span.room:
        room = size + size // np.uint64(2)
        if counts.n_entries + room > len(lp.entries):
            counts.spoilt = True
            return
        span.first, span.room = counts.n_entries, room
        counts.n_entries += room
    span.end = span.first + size
    for n in range(size):
        entry, note = lp.entries[span.first + n], lp.notes[counts.n_notes + n]
        entry.line, entry.value = note.line, note.value


@kernel
def end_trial(lp: Tableau, keep: bool) -> None:
    counts = lp.counts[0]
    for first, count in (
        (np.uint64(0), counts.n_touched_rows),
        (counts.n_rows + ONE, counts.n_touched_columns),
    ):
        for n in range(first, first + count):
            i = lp.touched[n]
            if keep:
                if lp.lines[i].notes:
                    store(lp, i)
                lp.lines[i].notes, lp.lines[i].touched = 0, False
                lp.kept[i] = lp.lines[i]
            else:
                lp.lines[i] = lp.kept[i]
                lp.line_of[lp.kept[i].variable] = i
    counts.cost = counts.kept_cost = counts.cost if keep else counts.kept_cost
    counts.n_touched_rows = counts.n_touched_columns = 0
    counts.n_notes = 1


@kernel
def load(lp: Tableau, lines: Any, spans: Any, entries: Any) -> None:
    """Start again from this tableau, whose cost is 0."""
    counts = lp.counts[0]
    for i in range(len(lines)):
        lp.lines[i] = lp.kept[i] = lines[i]
        lp.spans[i], lp.line_of[lines[i].variable] = spans[i], i
    for n in range(len(entries)):
        lp.entries[n] = entries[n]
    counts.n_entries, counts.spoilt, counts.cost, counts.error = len(entries), False, 0.0, 0.0


@kernel
def solve(lp: Tableau) -> bool:
    """From any basis in which no column gains by moving. False if that fails."""
    counts = lp.counts[0]
    for _ in range(len(lp.lines)):
        for i in range(counts.n_rows):
            touch_row(lp, i)
        done = ascend(lp, 12, 1e30)
        end_trial(lp, True)
        if done or counts.spoilt or counts.cost > 1e30:
            return done and not counts.spoilt
    return False

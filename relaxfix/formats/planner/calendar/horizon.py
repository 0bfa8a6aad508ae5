"""The horizon: an unbroken run of periods, and the period that each label falls in."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from relaxfix.formats.planner.calendar.axes import PER_YEAR, Axis, Days, Listed, Numbers
from relaxfix.formats.planner.calendar.dates import Moment, Moments
from relaxfix.formats.planner.calendar.spacing import (
    LONGEST_GAP,
    Labels,
    UnclearError,
    axis_for,
    distinct,
)
from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.settings import Settings
from relaxfix.formats.text import shown
from relaxfix.plant.limits import MAX_PERIODS


class Calendar:
    """The periods of an export.

    Attributes:
        names: of the periods.
        length: of a period: "day", "week", "month" or "quarter"; empty if it is not known.
        added: the periods that no row of demand or capacity falls in.
    """

    def __init__(
        self, labels: Labels, moments: Moments, settings: Settings, listed: Sequence[str] = ()
    ) -> None:
        """`listed` are the periods of the table of that name. Raises `UnclearError`."""
        self.moments = moments
        self._axis: Axis = (
            Listed(listed, [moments[name] for name in listed])
            if listed
            else axis_for(labels, moments, settings)
        )
        self.length = self._axis.length or settings.period
        self._first, self.names = 0, list(getattr(self._axis, "names", ()))
        self._by_name = {name: slot for slot, name in enumerate(self.names)}
        used = {slot for label in distinct(labels.runs) if (slot := self.find(label)) is not None}
        slots = self._slots(labels, settings, used)
        self.names = self._names(slots, labels, settings)
        self.added = [t for t, slot in enumerate(slots) if slot not in used and not listed]
        self._first = slots.start
        self._by_name |= dict(zip(self.names, slots))
        self._sizes = np.array([len(self.days(t) or ()) for t in range(len(self.names))])

    def find(self, label: str) -> int | None:
        """The label's period, which may be outside the horizon; None if it has no place in time."""
        moment = self.moments.get(label)
        slot = self._by_name.get(label, self._by_name.get(moment.name) if moment else None)
        if slot is None and moment:
            slot = self._axis.slot(moment)
        if slot is None and moment and not moment.year and self.names and self.days(0):
            return self._without_year(moment)
        return None if slot is None else slot - self._first

    def days(self, t: int) -> range | None:
        """The ordinals of a period's days, if it has dates."""
        start, end = (self._axis.start(self._first + n) for n in (t, t + 1))
        if start is None or end is None:
            return None
        first = start.toordinal()
        return range(first, first + 1 if self.length == "day" else end.toordinal())

    def count(self, span: str) -> np.ndarray | None:
        """How many of a span each period has; None if that is not known."""
        periods = len(self.names)
        if span == self.length:
            return np.ones(periods)
        if self.length and span not in ("day", "week"):
            return np.full(periods, PER_YEAR[span] / PER_YEAR[self.length])
        usual = 7 if self.length == "week" else 365 / PER_YEAR.get(self.length, np.nan)
        is_dated = (self._sizes > 0) & bool(self.length or periods > 1)
        days = np.where(is_dated, 1 if self.length == "day" else self._sizes, usual)
        if np.isnan(days).any():
            return None
        return days / (7 if span == "week" else 365 / PER_YEAR[span])

    def describe(self, record: Record, labels: Labels, names: Sequence[str]) -> None:
        count, sizes = len(self.names), set(self._sizes.tolist())
        length = f"of a {self.length}" if self.length else "of no stated length"
        if not self.length and count > 1 and 0 not in sizes:
            length = f"of {' to '.join(map(str, sorted({min(sizes), max(sizes)})))} days"
        record.fact(
            f"{count} period{'s' * (count > 1)} {length}, {names[0]} to {names[-1]}", first=True
        )
        if self.added:
            record.note("Periods without orders were added", *(self.names[t] for t in self.added))
        if self.moments.guess:
            record.note(
                f"Dates are read with the {self.moments.guess} first, which spaces them evenly"
            )
        are_dates = 0 not in sizes and (
            self.length == "day" or (not self.length and len(sizes) > 1)
        )
        if are_dates and not (labels.span or labels.is_calendar):
            record.note("Each period has the whole capacity; the setting 'period' groups dates")
        axis = self._axis
        if isinstance(axis, Numbers) and axis.cycle and axis.first + axis.count - 1 > axis.cycle:
            record.note(f"The periods have no year, and begin again after number {axis.cycle}")

    def _slots(self, labels: Labels, settings: Settings, used: set[int]) -> range:
        ordered = (self.find(label) for label in distinct(labels.demand))
        slots = sorted({slot for slot in ordered if slot is not None} or used)
        if isinstance(self._axis, Listed):
            first, last, slots = 0, len(self.names) - 1, []
        else:  # rows of capacity may carry the horizon on
            first, last = slots[0], slots[-1]
            while first - 1 in used:
                first -= 1
            while last + 1 in used:
                last += 1
        first = self._end("first period", settings.first_period, first)
        last = self._end("last period", settings.last_period, last)
        if first > last:
            raise UnclearError("the first period is after the last", "last period")
        longest = LONGEST_GAP * (7 if isinstance(self._axis, Days) else 1)
        inside = [slot for slot in slots if first <= slot <= last]
        for n, (earlier, later) in enumerate(pairwise(inside), 1):
            is_early = 2 * n < len(inside)  # most of the periods come after the gap
            is_meant = settings.first_period if is_early else settings.last_period
            # An old order that is still open would add weeks of capacity that are past.
            is_old = is_early and labels.header and later - earlier > max(last - later, longest / 8)
            if (later - earlier > longest or is_old) and not is_meant:
                ends = [self._axis.name(slot) for slot in (earlier, later)]
                cause = f"has nothing between {ends[0]} and {ends[1]}; is one of them a mistake?"
                raise UnclearError(
                    cause, f"{'first' if is_early else 'last'} period", ends[is_early]
                )
        if last - first >= MAX_PERIODS:
            raise UnclearError(f"has more than {MAX_PERIODS:,} periods", "last period")
        return range(first, last + 1)

    def _end(self, setting: str, label: str, otherwise: int) -> int:
        slot = self.find(label) if label else otherwise
        if slot is None or (isinstance(self._axis, Listed) and not 0 <= slot < len(self.names)):
            raise UnclearError(f"the {setting} {shown(label)} is not in its calendar")
        return slot

    def _names(self, slots: range, labels: Labels, settings: Settings) -> list[str]:
        """The user's own where they name periods. Days that fall into one do not."""
        if isinstance(self._axis, Listed):
            return self.names[slots.start : slots.stop]
        found = [m for label in distinct(labels.demand) if (m := self.moments[label])]
        names = {self._axis.slot(m): m.name for m in reversed(found) if m.kind != "day"}
        days = {m.number: m for m in found if m.kind == "day"}
        if len(days) == len(slots) == len({self._axis.slot(m) for m in days.values()}):
            gaps = {later - earlier for earlier, later in pairwise(sorted(days))}
            if len(gaps) == 1 or not (settings.period or labels.span) or min(gaps, default=0) >= 28:
                names = {self._axis.slot(m): m.name for m in days.values() if not m.clock}
        elif self.length != next((m.kind for m in found), "") and not isinstance(
            self._axis, Numbers
        ):
            names = {}
        return [names.get(slot) or self._axis.name(slot) for slot in slots]

    def _without_year(self, moment: Moment) -> int | None:
        """W3 among dated weeks, or Mar among dated months, if only one period has that number."""
        if moment.kind not in (self.length, "number") or self.length not in ("week", "month"):
            return None
        starts = (self._axis.start(self._first + t) for t in range(len(self.names)))
        numbers = [d and (d.isocalendar()[1] if self.length == "week" else d.month) for d in starts]
        return numbers.index(moment.number) if numbers.count(moment.number) == 1 else None


def reads_back(names: Sequence[str]) -> bool:
    """Whether these headers of a wide table are read as just these periods."""
    moments = Moments(dict.fromkeys(names, ""))
    if len({m and (m.kind, m.words) for m in moments.values()}) > 1 or not all(moments.values()):
        return False
    try:
        return Calendar(Labels([names]), moments, Settings()).names == list(names)
    except UnclearError:
        return False

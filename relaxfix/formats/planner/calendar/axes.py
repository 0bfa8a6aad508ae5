"""Ways to cut time into periods. Each gives a moment its slot, and a slot its name and start."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from relaxfix.formats.planner.calendar.dates import Moment

PER_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
CYCLES = {"week": 52, "month": 12, "quarter": 4}


class Axis:
    """`length` is "day", "week", "month" or "quarter", or empty if it is none or not known."""

    length: str = ""

    def slot(self, moment: Moment) -> int | None:
        """None if the moment cannot be placed, as a week without its year among dates."""
        return None if moment.start is None else self.slot_of(moment.start)

    def slot_of(self, day: date) -> int | None:
        return None

    def start(self, slot: int) -> date | None:
        return None

    def name(self, slot: int) -> str:
        return str(self.start(slot))


@dataclass
class Days(Axis):
    """Only on these weekdays, of which Monday is 0."""

    weekdays: Sequence[int] = range(7)
    length = "day"

    def slot_of(self, day: date) -> int:
        week = (day.toordinal() - 1) // 7
        return week * len(self.weekdays) + bisect_right(self.weekdays, day.weekday()) - 1

    def start(self, slot: int) -> date:
        week, place = divmod(slot, len(self.weekdays))
        return date.fromordinal(7 * week + self.weekdays[place] + 1)


@dataclass
class Weeks(Axis):
    """They are named like `sample`, or else by their first days."""

    first_weekday: int = 0
    sample: Moment | None = None
    length = "week"

    def slot_of(self, day: date) -> int:
        return (day.toordinal() - 1 - self.first_weekday) // 7

    def slot(self, moment: Moment) -> int | None:
        if moment.kind == "week" and moment.start:
            return self.slot_of(moment.start + timedelta(3))  # ISO goes by the Thursday
        return super().slot(moment)

    def start(self, slot: int) -> date:
        return date.fromordinal(7 * slot + 1 + self.first_weekday)

    def name(self, slot: int) -> str:
        year, week, _ = self.start(slot).isocalendar()
        return self.sample.sibling(week, year) if self.sample else super().name(slot)


@dataclass
class Months(Axis):
    """Or quarters."""

    length: str = "month"
    sample: Moment | None = None

    def slot_of(self, day: date) -> int:
        return (12 * day.year + day.month - 1) * CYCLES[self.length] // 12

    def start(self, slot: int) -> date:
        year, month = divmod(slot * 12 // CYCLES[self.length], 12)
        return date(year, month + 1, 1)

    def name(self, slot: int) -> str:
        year, number = divmod(slot, CYCLES[self.length])
        return self.sample.sibling(number + 1, year) if self.sample else f"{self.start(slot):%Y-%m}"


@dataclass
class Numbers(Axis):
    """Labels without a year, which begin again after `cycle` if that is not 0.

    The slots from 0 to `count` - 1 are the known ones. Any other is on the nearer side of them.
    """

    sample: Moment
    first: int
    count: int
    cycle: int
    length: str = ""

    def slot(self, moment: Moment) -> int | None:
        if moment.year is not None or moment.kind not in (self.sample.kind, "number"):
            return None
        if moment.words not in (self.sample.words, ()):
            return None
        if not 0 < moment.number <= self.cycle:
            return moment.number - self.first
        slot = (moment.number - self.first) % self.cycle
        return slot - self.cycle if 2 * slot > self.count + self.cycle else slot

    def name(self, slot: int) -> str:
        number = self.first + slot
        return self.sample.sibling((number - 1) % self.cycle + 1 if self.cycle else number)


class Listed(Axis):
    """Just these periods. If all have dates, any other date falls into one of them."""

    def __init__(self, names: Sequence[str], moments: Sequence[Moment | None]) -> None:
        self.names, known = names, [moment for moment in moments if moment]
        self._slots = {_key(m): slot for slot, m in enumerate(moments) if m}
        starts = [moment.start for moment in known if moment.start]
        gaps = [(later - earlier).days for earlier, later in pairwise(starts)]
        self._starts = starts if len(starts) == len(names) and min(gaps, default=1) > 0 else []
        kinds = {moment.kind for moment in known}
        steps = {b.number - a.number for a, b in pairwise(known) if b.number > a.number}
        if len(known) == len(names) and len(kinds) == 1 and kinds <= CYCLES.keys():
            self.length = known[0].kind * (min(steps, default=1) == 1)
        elif self._starts and gaps:
            lengths = {"day": range(1, 5), "week": range(5, 10), "month": range(28, 32)}
            self.length = next((n for n, days in lengths.items() if set(gaps) <= set(days)), "")
        if self._starts and starts[-1].year > 9000:  # no period begins then, and none could end
            self._starts = []
        elif self._starts:
            usual = {"day": 1, "week": 7}.get(self.length) or (gaps or [1])[-1]
            kind = self.length if self.length == "month" else known[-1].kind
            end = starts[-1] + timedelta(7 if kind == "week" else usual)
            if kind in ("month", "quarter") and starts[-1].day == 1:
                end = (months := Months(kind)).start(months.slot_of(starts[-1]) + 1)
            self._starts = [*starts, end]

    def slot(self, moment: Moment) -> int | None:
        return self._slots.get(_key(moment), super().slot(moment))

    def slot_of(self, day: date) -> int | None:
        return bisect_right(self._starts, day) - 1 if self._starts else None

    def start(self, slot: int) -> date | None:
        return self._starts[slot] if self._starts else None

    def name(self, slot: int) -> str:
        return self.names[slot]


def _key(moment: Moment) -> tuple[object, ...]:
    return moment.kind, moment.number, moment.year, moment.words, moment.clock

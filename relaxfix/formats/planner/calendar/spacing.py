"""Which axis the labels of demand and capacity lie on. docs/exports.md gives the rules."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from relaxfix.formats.planner.calendar.axes import (
    CYCLES,
    Axis,
    Days,
    Listed,
    Months,
    Numbers,
    Weeks,
)
from relaxfix.formats.planner.calendar.dates import Moment, Moments, are_weekly
from relaxfix.formats.planner.calendar.ordering import as_listed, in_time_order
from relaxfix.formats.planner.settings import Settings
from relaxfix.formats.planner.vocabulary import pattern, plain, section

MOST_SHIFTS = 4
LONGEST_GAP = 100  # in periods without any row. After a longer one, a date is likely a mistake.


class UnclearError(Exception):
    """The labels give no calendar. `setting` would settle it; `trial` lets reading go on."""

    def __init__(self, cause: str, setting: str = "", trial: str = "") -> None:
        super().__init__(cause)
        self.setting, self.trial = setting, trial


@dataclass(frozen=True)
class Labels:
    """The period labels of an export.

    Attributes:
        demand, capacity: a run of labels for each item or resource, or the headers of a wide table.
        header: of the period column of demand; empty if that table is wide.
        is_calendar: some resource has dated rows only, so that these must cover every period.
        span: the capacity is given per this.
        forecast: the labels of a forecast that stands beside orders.
    """

    demand: Sequence[Sequence[str]]
    capacity: Sequence[Sequence[str]] = ()
    header: str = ""
    is_calendar: bool = False
    span: str = ""
    forecast: Sequence[str] = ()

    @property
    def runs(self) -> list[Sequence[str]]:
        """Those that may make periods: all, unless the columns of wide demand are the periods."""
        return [*self.demand, *(self.capacity if self.header else ())]


def distinct(runs: Sequence[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(label for run in runs for label in run))


def axis_for(labels: Labels, moments: Moments, settings: Settings) -> Axis:
    """Choose the axis. Raises `UnclearError`."""
    if len(labels.forecast) > 1:  # orders use up the forecast of their own week or month
        with suppress(UnclearError):
            axis = axis_for(Labels([labels.forecast]), moments, settings)
            if isinstance(axis, Weeks | Months):
                return axis
    own = distinct(labels.demand) or distinct(labels.runs)
    if (yearless := [label for label in own if label in moments.yearless]) and (
        settings.period not in ("", "week")
        or not are_weekly([moments.yearless[y] for y in yearless])
    ):
        raise UnclearError(f"the date {yearless[0]} has no year", "first period")
    found = [moment for label in own if (moment := moments[label])]
    needs_dates = settings.period or labels.span or (labels.header and not moments.either_is_even)
    for label in (label for label in own if label in moments.open and needs_dates):
        raise UnclearError(f"{label} may have its day or its month first", "date order", "day")
    dated = [moment for moment in found if moment.start]
    # In a list of orders, a few cells such as "asap" are faults, and do not undo the calendar.
    mostly_days = labels.header and 2 * sum(m.kind == "day" for m in found) > len(own)
    if len({moment.words for moment in found}) > 1 or _are_shifts(found, settings.period):
        return _by_order(labels, moments)
    if dated and (len(dated) == len(own) or mostly_days):
        return _dated(dated, labels, moments, settings)
    alike = len({(moment.kind, moment.year) for moment in found}) == 1 and not found[0].year
    if alike and len(found) == len(own):
        return _numbered(found, labels, moments, settings)
    return _by_order(labels, moments)


def _by_order(labels: Labels, moments: Moments) -> Axis:
    known = {} if moments.open else moments  # beside 1/2/2027, 1/1/2027 is only a name too
    runs = [[m.name if (m := known.get(label)) else label for label in run] for run in labels.runs]
    named = {moment.name: moment for moment in moments.values() if moment}
    names = in_time_order(runs) if labels.header else distinct(runs)
    if names is None:
        cause = "cannot tell the order of the periods; list them in a table 'periods'"
        raise UnclearError(cause)
    return Listed(names, [named.get(name) for name in names])


def _are_shifts(found: list[Moment], period: str) -> bool:
    """Whether the times of day tell periods apart, and are not just when orders came in."""
    days, clocks = {m.number for m in found}, {m.clock for m in found}
    several_a_day = len({(m.number, m.clock) for m in found}) >= 1.5 * len(days)
    return 1 < len(clocks) <= MOST_SHIFTS and several_a_day and not period


def _in_order(found: list[Moment]) -> Listed:
    ordered = sorted({m.start: m for m in found}.values(), key=lambda m: m.start or date.min)
    return Listed([moment.name for moment in ordered], ordered)


def _dated(found: list[Moment], labels: Labels, moments: Moments, settings: Settings) -> Axis:
    kinds = {moment.kind for moment in found}
    for moment in (
        m for m in found if m.start and m.start.year > 9000 and not settings.last_period
    ):
        raise UnclearError(f"{moment.name} stands for no date", "last period")
    if kinds == {"day"}:
        return _by_days(found, labels, moments, settings)
    has_orders = kinds == {"day", "week"} or (kinds == {"day", "month"} and bool(labels.header))
    if len(kinds) > 1 and not (settings.period or has_orders):
        return _in_order(found)  # weeks at first, and then months
    length = settings.period or min(kinds - {"day"})
    sample = min((m for m in found if m.kind == length), key=lambda m: m.number, default=None)
    axis = {"day": Days(), "week": Weeks(0, sample)}.get(length, Months(length, sample))
    slots = [axis.slot(moment) or 0 for moment in found]
    return _in_order(found) if _are_buckets(slots, labels, settings) else axis


def _are_buckets(slots: list[int], labels: Labels, settings: Settings) -> bool:
    """Columns such as W1, W5 and W9 are long periods, and not weeks of which most are missing."""
    return _has_long_steps(slots) and not (labels.header or labels.span or settings.period)


def _has_long_steps(numbers: list[int]) -> bool:
    steps = [later - earlier for earlier, later in pairwise(sorted(set(numbers)))]
    return len(steps) > 1 and len(set(steps)) == 1 and steps[0] > 1


def _by_days(found: list[Moment], labels: Labels, moments: Moments, settings: Settings) -> Axis:
    supply = [m for label in distinct(labels.capacity) if (m := moments[label]) and m.start]
    follows_capacity = labels.is_calendar and bool(supply) and not settings.period
    if follows_capacity and {moment.kind for moment in supply} != {"day"}:
        return _dated(supply, labels, moments, settings)
    follows_capacity &= len(supply) > 1
    grid = supply if follows_capacity else found
    days = sorted({moment.start for moment in grid if moment.start})
    own, header = _spacing(days), plain(labels.header)
    says = {what for what in section("dates") if pattern("dates", what).search(header)}
    are_orders = "due" in says and "weeks" not in says
    span = labels.span if labels.span in ("day", "week", "month") else ""
    counts = _counts(days, own)
    has_gaps = bool(labels.header and counts) and counts[-1] - counts[0] >= len(counts)
    by_unit = span if are_orders or has_gaps or own in ("", "day") else ""
    length = settings.period or (own if follows_capacity else by_unit or own)
    weekdays = {day.weekday() for day in days}
    if not (settings.period or by_unit) and _has_long_steps(counts):
        return _in_order(grid)  # fortnights or quarters
    if length == "day":
        return _open_days(days) if own == "day" and not settings.period else Days()
    if length == "week":
        # Dates that name periods begin them. Orders that are all for Fridays begin no week.
        are_starts = len(weekdays) == 1 and (follows_capacity or not are_orders)
        return Weeks(days[0].weekday() if are_starts and "ends" not in says else 0)
    if length == "month":
        return Months()
    weeks = [Weeks().slot_of(day) for day in days]
    one_a_week = weeks == list(range(weeks[0], weeks[0] + len(weeks)))
    if follows_capacity or not labels.header or one_a_week:
        return _in_order(grid)
    cause = "its dates are not evenly spaced, and nothing says how long a period is"
    raise UnclearError(cause, "period", "week")


def _counts(days: list[date], own: str) -> list[int]:
    axis = {"week": Weeks(), "month": Months()}.get(own)
    return [axis.slot_of(day) or 0 for day in days] if axis else []


def _open_days(days: list[date]) -> Days:
    """Monday to Friday, and the days of the weekend that occur."""
    return Days(sorted({*range(5), *(day.weekday() for day in days)}))


def _spacing(days: list[date]) -> str:
    """The length of period whose starts or ends these dates are, if there is one."""
    if len(days) < 2:
        return ""
    same_day = len({day.day for day in days}) == 1 or all((d + timedelta(1)).day == 1 for d in days)
    same_weekday = len({day.weekday() for day in days}) == 1
    if same_day and not (same_weekday and days[0].day != 1):
        return "month"
    if same_weekday:
        return "week"
    axis = _open_days(days)
    return "day" if axis.slot_of(days[-1]) - axis.slot_of(days[0]) == len(days) - 1 else ""


def _numbered(found: list[Moment], labels: Labels, moments: Moments, settings: Settings) -> Axis:
    sample = min(found, key=lambda moment: moment.number)
    if settings.period not in ("", sample.kind) and sample.kind != "number":
        cause = f"{sample.kind}s without a year cannot be put into {settings.period}s"
        raise UnclearError(cause, "period", sample.kind)
    runs = [
        [str(m.number) for label in run if (m := moments[label]) and m.kind == sample.kind]
        for run in labels.runs
    ]
    numbers, listed = sorted({m.number for m in found}), list(map(int, as_listed(runs) or []))
    listed = [number for number in listed if number in numbers]
    cycle = CYCLES.get(sample.kind, 0)
    if cycle == 52 and numbers[-1] == 53:
        cycle = 53
    elif not cycle and (numbers[-1] in (52, 53) or (_is_turned(listed) and len(listed) > 2)):
        cycle = numbers[-1]
    cycle *= numbers[0] > 0 and numbers[-1] <= cycle
    given = moments.get(settings.first_period)
    start = given.number if given and 0 < given.number <= cycle else None
    first = _first_number(numbers, listed, cycle, sample, start) if cycle else numbers[0]
    slots = [(number - first) % cycle if cycle else number - first for number in numbers]
    is_sparse = _has_long_steps(slots) or max(slots) > len(slots) + LONGEST_GAP
    if _are_buckets(slots, labels, settings) or (sample.kind == "number" and is_sparse):
        by_number = {moment.number: moment for moment in found}
        ordered = [by_number[number] for _, number in sorted(zip(slots, numbers))]
        return Listed([moment.name for moment in ordered], ordered)
    length = "day" if sample.words in (("day",), ("d",)) else sample.kind * (sample.kind in CYCLES)
    if sample.kind == "number" and first == numbers[0]:
        cycle = 0
    return Numbers(sample, first, max(slots) + 1, cycle, length)


def _is_turned(numbers: list[int]) -> bool:
    """Whether they rise, begin again once, and stay below the first: 51, 52, 1, 2."""
    return sum(b < a for a, b in pairwise(numbers)) == 1 and numbers[-1] < numbers[0]


def _first_number(
    numbers: list[int], listed: list[int], cycle: int, sample: Moment, start: int | None
) -> int:
    """Where a run without years begins: as the rows list it, or after its longest gap.

    `start` is the user's first period. Numbers a little before it are overdue.
    """
    gaps = {later: later - earlier for earlier, later in pairwise(numbers)}
    new_year = numbers[0] + cycle - numbers[-1]
    if start is not None:
        overdue = cycle // 6 * (2 * len(numbers) <= cycle)
        return min(numbers, key=lambda number: (number - start + overdue) % cycle)
    if _is_turned(listed) and gaps[listed[0]] >= new_year:
        return listed[0]
    widest = max(gaps, key=gaps.__getitem__, default=numbers[0])
    if 2 * gaps.get(widest, 0) <= cycle or (cycle == 4 and listed == numbers):
        return numbers[0]
    if sample.kind != "number" and new_year <= max(cycle // 6, 1):
        return widest
    cause = "its periods have no year, and may or may not run across the end of one"
    raise UnclearError(cause, "first period", sample.sibling(widest))

"""Dates that are no periods: from and until when a line is valid, and when stock expires."""

import re

from relaxfix.formats.planner.calendar.dates import Moments
from relaxfix.formats.planner.layout import VALIDITY
from relaxfix.formats.planner.recognise.frame import Frame
from relaxfix.formats.planner.recognise.sums import check_sums
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.vocabulary import listed
from relaxfix.formats.text import shown

_NEVER = re.compile(r"(?<!\d)(0001|1753|1899|1900)(?!\d)")  # the years of databases' empty dates


def keep_what_is_valid(frame: Frame) -> None:
    """Leave out the lines that are not valid in the horizon, and ask if one changes within it."""
    for table in frame.export.of("bom", "routings"):
        if table.columns.keys().isdisjoint(VALIDITY):
            continue
        starts, ends = (days_in(frame, table, key) for key in VALIDITY)
        if (starts or ends) and (horizon := _horizon(frame, table)):
            owner, gone = dict(zip(table.body, table.names(table.layout.needed[0]))), []
            handovers = {(owner[r], day) for r, day in starts.items()}
            for r in table.body:
                start, end = starts.get(r, 0), ends.get(r, horizon[1] + 1)
                end -= r in ends and (owner[r], end) in handovers  # then that day is the new line's
                if start > horizon[1] or end < horizon[0]:
                    gone.append(r)
                elif start > horizon[0] or end < horizon[1]:
                    key = VALIDITY[start <= horizon[0]]
                    cause = "is within the horizon, and a plan has one recipe; which day's?"
                    frame.questions.ask_setting(table.where(r, key), cause, "valid on")
            table.leave_out(gone, "as not valid")
        check_sums(table)


def periods_kept(frame: Frame, table: KnownTable) -> dict[int, int]:
    """For each row of stock that expires within the horizon, the whole periods that it lasts."""
    expiries, count = days_in(frame, table, "expiry"), len(frame.periods)
    if not expiries or not (horizon := _horizon(frame, table)):
        return {}
    days = [frame.calendar.days(t) for t in range(count)]
    ends = [own[-1] if own else horizon[0] for own in days]
    lasting = {r: sum(end <= day for end in ends) for r, day in expiries.items() if day < ends[-1]}
    return {r: periods for r, periods in lasting.items() if periods < count}


def days_in(frame: Frame, table: KnownTable, key: str) -> dict[int, int]:
    """The ordinal of each row's date, where it has one."""
    none = listed("values", "no date")
    texts = {
        text
        for text in table.distinct(key)
        if text.casefold() not in none and not _NEVER.search(text)
    }
    moments, days = _moments(frame, texts), {}
    for r, text in zip(table.body, table.names(key)):
        if text in moments.open and text in texts:
            cause = f"{text} may have its day or its month first"
            frame.questions.ask_setting(table.where(r, key), cause, "date order")
        elif text in texts and (moment := moments[text]) and moment.start:
            days[r] = moment.start.toordinal()
        elif text in texts:
            table.fault(r, key, f"{shown(text)} is not a date")
    return days


def _moments(frame: Frame, labels: set[str]) -> Moments:
    """Judged together with the periods' labels, which may show whether the day comes first."""
    known = frame.calendar.moments
    return Moments(
        dict.fromkeys((*known, *labels), ""), frame.export.settings.date_order or known.guess
    )


def _horizon(frame: Frame, table: KnownTable) -> tuple[int, int] | None:
    """The first and the last day on which a line must be valid."""
    first, last = frame.calendar.days(0), frame.calendar.days(len(frame.periods) - 1)
    label = frame.export.settings.valid_on
    if label and (moment := _moments(frame, {label})[label]) and moment.start:
        return moment.start.toordinal(), moment.start.toordinal()
    if first and last and not label:
        return first[0], last[-1]
    cause = f"{shown(label)} is not a date" if label else "has dates, and the periods have none"
    frame.questions.ask_setting(table.place, cause, "valid on")
    return None

"""What a period's label says: a day, a week, a month, a quarter, or just a number.

dateutil is no help: it swaps a day and a month that do not fit, and so hides which comes first.
"""

import datetime
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from relaxfix.formats.planner.vocabulary import (
    ENGLISH_MONTHS,
    is_weekday,
    listed,
    month_number,
    plain,
)
from relaxfix.formats.text import as_typed

KINDS = {word: kind for kind in ("week", "month", "quarter") for word in listed("labels", kind)}
_IDLE = listed("labels", "idle")
_CLOCK = re.compile(
    r"[ T]+(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?)(?:Z|[+-]\d\d:?\d\d)?$", re.I
)
_YEAR_FIRST = re.compile(r"(?<!\d)(\d{4})([-/.]|年) ?(\d\d?)(?:\2|月) ?(\d\d?)(?!\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(?<!\d)(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|(?<!-)\d\d)(?!\d)", re.ASCII)
_DATE_LIKE = re.compile(
    r"\d ?[./-] ?\d\d? ?[./-] ?\d|^([^\W\d]{2,4}\.?,? )?\d\d?[./] ?\d\d?\.?$"
    r"|^20\d\d\D{0,2}\d\d?$|^\d\d?\D20\d\d$|^\d{6,8}$"
)
_RUN_TOGETHER = re.compile(r"(20\d\d)(\d\d)(\d\d)?", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_SERIALS = range(36_526, 73_051)  # Excel's numbers for the days of this century


@dataclass(frozen=True)
class Moment:
    """One label's place in time.

    Attributes:
        kind: "day", "week", "month", "quarter" or "number".
        number: of the week, month or quarter; for a day, its ordinal.
        words: the label's other words, which its neighbours should share.
        form: writes another moment of the kind as this one is written.
    """

    name: str
    kind: str
    number: int
    year: int | None = None
    words: tuple[str, ...] = ()
    form: str = ""
    clock: str = ""

    @property
    def start(self) -> datetime.date | None:
        if self.kind == "day":
            return datetime.date.fromordinal(self.number)
        if self.year is None or self.kind == "number":
            return None
        if self.kind == "week":
            return datetime.date.fromisocalendar(self.year, self.number, 1)
        return datetime.date(
            self.year, self.number * 3 - 2 if self.kind == "quarter" else self.number, 1
        )

    def sibling(self, number: int, year: int = 0) -> str:
        month = ENGLISH_MONTHS[(number - 1) % 12]
        return self.form.format(number=number, year=year, short_year=year % 100, month=month)


class Moments(dict[str, Moment | None]):
    """Each label's moment, judged together with the others.

    Args:
        hints: for each label, the kind that its column's header names, if any.
        order: "day" or "month", whichever comes first in 3/4/2027.

    Attributes:
        open: the dates whose day and month cannot be told apart. They have no moment.
        guess: the order that was taken because only it spaces the dates evenly.
        either_is_even: both orders do that, as in 1/1, 1/2, 1/3.
        yearless: the month and day of dates such as 4-Jan, if no other date gives their year.
    """

    def __init__(self, hints: Mapping[str, str], order: str = "") -> None:
        self.guess, self.either_is_even = "", False
        readings = {
            first: {label: _moment(label, hint, first) for label, hint in hints.items()}
            for first in ("day", "month")
        }
        twofold = [label for label in hints if readings["day"][label] != readings["month"][label]]
        valid = [f for f, of in readings.items() if all(of[label] for label in twofold)]
        slashed = [label for label in hints if (at := _YEAR_LAST.search(label)) and at[2] != "."]
        if not order and len(valid) == 2 and twofold:
            valid = [f for f in valid if _is_even([readings[f][label] for label in slashed])]
            self.guess, self.either_is_even = "".join(valid) * (len(valid) == 1), len(valid) == 2
        order = order or (valid[0] if len(valid) == 1 else "")
        super().__init__(readings[order or "day"])
        self.open = [] if order else twofold
        self.update(dict.fromkeys(self.open))
        self._settle_bare_numbers(hints)
        self.yearless = {label: day for label in hints if (day := _month_and_day(label))}
        # Mar-27 is a month, and so is 27-Mar among others like it.
        is_lone_day = [label[0].isdecimal() for label in self.yearless] == [True]
        if all(self[label] for label in self.yearless) and not is_lone_day:
            self.yearless = {}
        self._settle_years()

    def is_malformed(self, label: str) -> bool:
        """Whether the label looks like a date, and is none."""
        if self.get(label) or label in self.open or label in self.yearless:
            return False
        parts = _TOKEN.findall(plain(label[:80]))
        numbers, words = sum(map(str.isdecimal, parts)), [p for p in parts if not p.isdecimal()]
        is_worded = numbers == 2 and not KINDS.keys().isdisjoint(words)
        return bool(_DATE_LIKE.search(label) or is_worded or (numbers and _month_word(words)))

    def _settle_years(self) -> None:
        """Put the days without a year nearest to the first date that has one."""
        self.update(dict.fromkeys(self.yearless))
        known = min((m.start for m in self.values() if m and m.start), default=None)
        if not (known and self.yearless):
            return
        days = sorted(set(self.yearless.values()))
        gaps = _gaps(days, 2000)
        firsts = [day for day, gap in zip(days, gaps) if gap == max(gaps)]
        starts = ((year, *day) for year in range(known.year - 1, known.year + 2) for day in firsts)
        year, *first = min(
            starts, key=lambda s: abs(datetime.date(s[0], s[1], min(s[2], 28)) - known)
        )
        for label, day in self.yearless.items():
            with suppress(ValueError):  # 29 February
                date = datetime.date(year + (day < tuple(first)), *day)
                self[label] = Moment(label, "day", date.toordinal())
        self.yearless = {}

    def _settle_bare_numbers(self, hints: Mapping[str, str]) -> None:
        """2027-03 is a week beside 2027-14. And Mar 27 is a day beside Mar 20."""
        # A spreadsheet makes 2027.1 of 2027.10.
        ends = {label[5:] for label in self if re.fullmatch(r"\d{4}\.\d\d?", label)}
        is_padded = any(end[0] == "0" for end in ends)
        for label in [label for label in self if re.fullmatch(r"\d{4}\.[1-5]", label)]:
            tens, past = label[5] + "0", {label[5] + "1", str(10 * int(label[5]) - 1)}
            if is_padded or (tens not in ends and past & ends):
                is_twofold = not is_padded and str(int(label[5]) + 1) in ends
                self[label] = None if is_twofold else _moment(label + "0", hints[label], "")
        bare = [label for label in self if re.fullmatch(r"\d{4}\D?\d\d?|\d\d?\D\d{4}", label)]
        if any((m := self[label]) and m.kind == "week" for label in bare):
            self.update(
                {label: m and _moment(m.name, "week", "") for label in bare for m in [self[label]]}
            )
        short = {label: m for label, m in self.items() if m and "{short_year" in m.form}
        months = {label: m for label, m in short.items() if "{month" in m.form}
        counts = sorted({12 * (m.year or 0) + m.number for m in months.values()})
        if counts and (counts[0] < 12 * 2020 or any(b - a > 6 for a, b in pairwise(counts))):
            self.update(dict.fromkeys(months))


def are_weekly(days: Collection[tuple[int, int]]) -> bool:
    """Whether these months and days follow each other by a week, so that no year is needed."""
    years = (2000,) if (2, 29) in days else (2000, 2001)
    return any(set(sorted(_gaps(sorted(set(days)), year))[:-1]) <= {7} for year in years)


def _gaps(days: list[tuple[int, int]], year: int) -> list[int]:
    """The days since the one before, around the year."""
    counts = [datetime.date(year, *day).toordinal() for day in days]
    return [later - earlier for earlier, later in pairwise([counts[-1] - 365, *counts])]


def _month_and_day(label: str) -> tuple[int, int] | None:
    """Of a date without a year: 4-Jan, w/c Jan 4 or 4.1."""
    parts = _TOKEN.findall(plain(label[:80]))
    numbers, words = [p for p in parts if p.isdecimal()], [p for p in parts if not p.isdecimal()]
    if re.fullmatch(r"\d\d?\. ?\d\d?\.", label):
        month = int(numbers[1])
    elif len(numbers) == 1 and len(numbers[0]) < 3 and (word := _month_word(words)):
        month = month_number(word) or 0
    else:
        return None
    with suppress(ValueError):
        return month, datetime.date(2000, month, int(numbers[0])).day
    return None


def _is_even(moments: list[Moment | None]) -> bool:
    days = sorted({m.start for m in moments if m and m.start})
    gaps = {(later - earlier).days for earlier, later in pairwise(days)}
    monthly = gaps <= {28, 29, 30, 31} and len({day.day for day in days}) == 1
    return bool(gaps) and (gaps in ({1}, {1, 3}, {7}) or monthly)


def _moment(label: str, hint: str, first: str) -> Moment | None:
    label = as_typed(label)
    with suppress(ValueError):  # such as 30 February, or a week 53 that its year lacks
        if len(label) < 80 and (moment := _day(label, first) or _numbered(label, hint)):
            return None if moment.start and moment.start.year < 1000 else moment
    return None


def _day(label: str, first: str) -> Moment | None:
    text, clock = label, ""
    if found := _CLOCK.search(label):
        text, clock = label[: found.start()], found[1] * bool(found[1].strip("0:."))
    if found := _YEAR_FIRST.search(text):
        year, _, month, day = found.groups()
    elif found := _YEAR_LAST.search(text):
        day, mark, month, year = found.groups()
        day, month = (month, day) if first == "month" and mark != "." else (day, month)
    elif (found := _RUN_TOGETHER.fullmatch(text)) and found[3]:
        year, month, day = found.groups()
    elif re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in _SERIALS:
        return _dated(
            label, datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5])), [], ""
        )
    else:
        return _named_day(label, text, clock)
    date = datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return _dated(label, date, _TOKEN.findall(plain(text.replace(found[0], " ", 1))), clock)


def _dated(label: str, date: datetime.date, rest: list[str], clock: str) -> Moment:
    """A day is named by its ISO date, unless its label says more."""
    name = label if rest or clock else date.isoformat()
    return Moment(name, "day", date.toordinal(), words=_telling(rest), clock=clock)


def _named_day(label: str, text: str, clock: str) -> Moment | None:
    """Such as 4 Jan 2027, January 4th, 2027 or 04-janv.-27."""
    parts = _TOKEN.findall(plain(text))
    numbers, words = [p for p in parts if p.isdecimal()], [p for p in parts if not p.isdecimal()]
    if len(numbers) != 2 or not (word := _month_word(words)):
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    date = datetime.date(int(year) + 2000 * (len(year) == 2), month_number(word) or 0, int(day))
    words.remove(word)
    return _dated(label, date, words, clock)


def _month_word(words: list[str]) -> str | None:
    """The last that is one: mar. is also a Tuesday."""
    others = (word for word in reversed(words) if word not in (*KINDS, *_IDLE, "period", "day"))
    return next((word for word in others if month_number(word)), None)


def _telling(parts: list[str]) -> tuple[str, ...]:
    words = (part for part in parts if not part.isdecimal() and part not in (*_IDLE, *KINDS))
    return tuple(word for word in words if not is_weekday(word))


def _numbered(label: str, hint: str) -> Moment | None:
    """A number or a month's name, with or without a year."""
    joined = _RUN_TOGETHER.fullmatch(label)
    if not joined and re.fullmatch(r"\d{6,8}", label):  # a date in an order that cannot be told
        return None
    tokens = list((re.compile(r"^\d{4}|\d\d$") if joined else _TOKEN).finditer(label))
    numbers = [token for token in tokens if token[0].isdecimal()]
    words = {plain(token[0]): token for token in tokens if not token[0].isdecimal()}
    kind = next((KINDS[word] for word in words if word in KINDS), "")
    month = _month_word(list(words)) if len(numbers) < 2 else None
    if month and kind:  # such as w/c 6 Nov, which is no week 6
        return None
    if len(numbers) + bool(month) not in (1, 2) or any(len(token[0]) > 9 for token in numbers):
        return None
    year, fields = None, {}
    if len(numbers) + bool(month) == 2:
        leads = len(numbers[0][0]) == 4 or (
            bool(kind) and tokens[0] is numbers[0] and not tokens[1][0].isdecimal()
        )
        token = numbers.pop(0 if leads and len(numbers[-1][0]) <= len(numbers[0][0]) else -1)
        if len(token[0]) != 4 and not (len(token[0]) == 2 and (kind or month)):
            return None
        year = int(token[0]) + 2000 * (len(token[0]) == 2)
        fields[token.span()] = "{year}" if len(token[0]) == 4 else "{short_year:02}"
    if month:
        number, kind, token = month_number(month) or 0, "month", words.pop(month)
        fields[token.span()] = "{month}" if len(month) > 4 else "{month:.3}"
    else:
        number = int(numbers[0][0])
        fields[numbers[0].span()] = (
            f"{{number:0{len(numbers[0][0])}}}" if number < 10 or year else "{number}"
        )
        if not kind and hint in ("week", "month", "quarter"):
            kind = hint
        elif not kind and year and not words:
            kind = "month" if number <= 12 else "week"
    if re.search(r"(?<![\w.])-\d", label):  # a period before the first
        return None
    rest = tuple(word for word in words if word not in KINDS)
    return Moment(label, kind or "number", number, year, rest, _form(label, fields))


def _form(label: str, fields: dict[tuple[int, int], str]) -> str:
    parts, at = [], 0
    for (start, end), field in [*sorted(fields.items()), ((len(label), 0), "")]:
        parts += [label[at:start].replace("{", "{{").replace("}", "}}"), field]
        at = end
    return "".join(parts)

"""What a period's label says: a day, a week, a month, a quarter, or just a number."""

import datetime
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from relaxfix.formats.planner.languages import ENGLISH_MONTHS, is_weekday, month_number, plain

_KINDS = {
    **dict.fromkeys(("w", "wk", "week", "cw", "kw", "woche", "sem", "semaine", "semana"), "week"),
    **dict.fromkeys(("settimana", "vecka", "uge", "uke", "vko"), "week"),
    **dict.fromkeys(("m", "month", "monat", "mois", "mes"), "month"),
    **dict.fromkeys(("q", "qtr", "quarter"), "quarter"),
}
_IDLE = ("st", "nd", "rd", "th", "de", "of", "c", "e", "ending", "commencing", "starting")
_CLOCK = re.compile(
    r"[ T]+(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?)(?:Z|[+-]\d\d:?\d\d)?$", re.I
)
_YEAR_FIRST = re.compile(r"(?<!\d)(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(?<!\d)(\d\d?)([./-])(\d\d?)\2(\d{4}|(?<!-)\d\d)(?!\d)", re.ASCII)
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
        is_settled = len(valid) == 1
        if not order and len(valid) == 2 and twofold:
            valid = [f for f in valid if _is_even([readings[f][label] for label in slashed])]
            self.guess, self.either_is_even = "".join(valid) * (len(valid) == 1), len(valid) == 2
        order = order or (valid[0] if len(valid) == 1 else "")
        super().__init__(readings[order or "day"])
        self.open = [] if order else twofold
        self.update(dict.fromkeys(self.open))
        if not is_settled:  # version 0.1.0 kept these labels as names
            self.update({label: replace(m, name=label) for label in slashed if (m := self[label])})
        self._settle_bare_numbers(hints)

    def _settle_bare_numbers(self, hints: Mapping[str, str]) -> None:
        """2027-03 is a week beside 2027-14. And Mar 27 is a day beside Mar 20."""
        bare = [label for label in self if re.fullmatch(r"\d{4}\D?\d\d?|\d\d?\D\d{4}", label)]
        if any((m := self[label]) and m.kind == "week" for label in bare):
            self.update({label: _moment(label, "week", "") for label in bare})
        short = {label: m for label, m in self.items() if m and "{short_year" in m.form}
        months = {label: m for label, m in short.items() if "{month" in m.form}
        counts = sorted({12 * (m.year or 0) + m.number for m in months.values()})
        if counts and (counts[0] < 12 * 2020 or any(b - a > 6 for a, b in pairwise(counts))):
            self.update(dict.fromkeys(months))


def _is_even(moments: list[Moment | None]) -> bool:
    days = sorted({m.start for m in moments if m and m.start})
    gaps = {(later - earlier).days for earlier, later in pairwise(days)}
    monthly = gaps <= {28, 29, 30, 31} and len({day.day for day in days}) == 1
    return bool(gaps) and (gaps in ({1}, {1, 3}, {7}) or monthly)


def _moment(label: str, hint: str, first: str) -> Moment | None:
    with suppress(ValueError):  # such as 30 February, or a week 53 that its year lacks
        if len(label) < 80 and (moment := _day(label, first) or _numbered(label, hint)):
            return None if moment.start and moment.start.year < 1000 else moment
    return None


def _day(label: str, first: str) -> Moment | None:
    text, clock = label, ""
    if found := _CLOCK.search(label):
        text, clock = label[: found.start()], found[1] * bool(found[1].strip("0:."))
    # Version 0.1.0 named a period by its ISO date if it knew the form, and else by its label.
    if found := _YEAR_FIRST.search(text):
        year, month, day, is_iso = found[1], found[3], found[4], found[2] != "."
    elif found := _YEAR_LAST.search(text):
        day, mark, month, year = found.groups()
        day, month = (month, day) if first == "month" and mark != "." else (day, month)
        is_iso = len(year) == 4
    elif (found := _RUN_TOGETHER.fullmatch(text)) and found[3]:
        (year, month, day), is_iso = found.groups(), False
    elif re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in _SERIALS:
        return Moment(label, "day", datetime.date(1899, 12, 30).toordinal() + int(text[:5]))
    else:
        return _named_day(label, text, clock)
    date = datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    rest = _TOKEN.findall(plain(text.replace(found[0], " ", 1)))
    name = date.isoformat() if is_iso and not rest and not clock else label
    return Moment(name, "day", date.toordinal(), words=_telling(rest), clock=clock)


def _named_day(label: str, text: str, clock: str) -> Moment | None:
    """Such as 4 Jan 2027, January 4th, 2027 or 04-janv.-27."""
    parts = _TOKEN.findall(plain(text))
    numbers, words = [p for p in parts if p.isdecimal()], [p for p in parts if not p.isdecimal()]
    if len(numbers) != 2 or not (word := _month_word(words)):
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    date = datetime.date(int(year) + 2000 * (len(year) == 2), month_number(word) or 0, int(day))
    is_english = word[:3] == ENGLISH_MONTHS[date.month - 1][:3].lower()
    is_iso = is_english and len(words) == 1 and len(numbers[1]) == 4 and not clock
    words.remove(word)
    name = date.isoformat() if is_iso else label
    return Moment(name, "day", date.toordinal(), words=_telling(words), clock=clock)


def _month_word(words: list[str]) -> str | None:
    """The last that is one: mar. is also a Tuesday."""
    others = (word for word in reversed(words) if word not in (*_KINDS, *_IDLE, "period", "day"))
    return next((word for word in others if month_number(word)), None)


def _telling(parts: list[str]) -> tuple[str, ...]:
    words = (part for part in parts if not part.isdecimal() and part not in (*_IDLE, *_KINDS))
    return tuple(word for word in words if not is_weekday(word))


def _numbered(label: str, hint: str) -> Moment | None:
    """A number or a month's name, with or without a year."""
    joined = _RUN_TOGETHER.fullmatch(label)
    tokens = list((re.compile(r"^\d{4}|\d\d$") if joined else _TOKEN).finditer(label))
    numbers = [token for token in tokens if token[0].isdecimal()]
    words = {plain(token[0]): token for token in tokens if not token[0].isdecimal()}
    kind = next((_KINDS[word] for word in words if word in _KINDS), "")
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
    rest = tuple(word for word in words if word not in _KINDS)
    return Moment(label, kind or "number", number, year, rest, _form(label, fields))


def _form(label: str, fields: dict[tuple[int, int], str]) -> str:
    parts, at = [], 0
    for (start, end), field in [*sorted(fields.items()), ((len(label), 0), "")]:
        parts += [label[at:start].replace("{", "{{").replace("}", "}}"), field]
        at = end
    return "".join(parts)

"""Period names as planners write them, and their order in time."""

import datetime
import re
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

_MIDNIGHT = r"(?:[ T]0?0:00(?::00)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/](\d\d?)[-/](\d\d?){_MIDNIGHT}", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d\d?)([./-])(\d\d?)\2(\d{{4}}){_MIDNIGHT}", re.ASCII)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY, _YEAR = r"(?P<day>\d\d?)", r"(?P<year>\d{4})"
_MONTH = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*"
_DAY_MONTH = re.compile(rf"{_DAY}[ .-]+{_MONTH}[ .,-]+{_YEAR}", re.ASCII | re.IGNORECASE)
_MONTH_DAY = re.compile(rf"{_MONTH}[ .-]+{_DAY}[ ,-]+{_YEAR}", re.ASCII | re.IGNORECASE)


def iso_names(labels: Iterable[str]) -> dict[str, str]:
    """Each label, as year-month-day if it is a date. 3/4/2027 stays unless the others settle it."""
    names = {label: label for label in labels}
    slashed = [m for label in names if (m := _YEAR_LAST.fullmatch(label)) and m[2] != "."]
    day_first, month_first = (any(int(m[n]) > 12 for m in slashed) for n in (1, 3))
    for label in names:
        if found := _DAY_MONTH.fullmatch(label) or _MONTH_DAY.fullmatch(label):
            year, day = found["year"], found["day"]
            month = str(MONTHS.index(found["month"].lower()) + 1)
        elif found := _YEAR_FIRST.fullmatch(label):
            year, month, day = found.groups()
        elif (found := _YEAR_LAST.fullmatch(label)) and (
            found[2] == "." or day_first != month_first
        ):
            day, _, month, year = found.groups()
            if found[2] != "." and month_first:
                day, month = month, day
        else:
            continue
        try:
            names[label] = datetime.date(int(year), int(month), int(day)).isoformat()
        except ValueError:
            continue
    return names


def in_time_order(runs: Iterable[Sequence[str]]) -> list[str] | None:
    """The order of the labels, from how they read and from the runs of rows that list them.

    A run is one item's or one resource's rows. None if the order cannot be told.
    """
    runs = list(runs)
    labels = list(dict.fromkeys(label for run in runs for label in run))
    listed, natural = _as_listed(runs), _natural(labels)
    if listed is None or natural is None:
        return natural or listed
    # Weeks 51, 52, 1, 2 cross the new year, which only the rows can tell.
    start = natural.index(listed[0])
    without_year = not re.search(r"\d{4}", listed[0])
    return listed if without_year and listed == natural[start:] + natural[:start] else natural


def _natural(labels: list[str]) -> list[str] | None:
    """Labels of one pattern, such as "Week 9", "Mar 2027" or "2027-W09", by their numbers."""
    keys, patterns = {}, set()
    for label in labels:
        text = label.casefold()
        for number, month in enumerate(MONTHS, 1):
            text = re.sub(rf"\b{month}[a-z]*\b", str(number), text)
        numbers = re.findall(r"\d{1,18}", text)
        if len(numbers) == 2 and len(numbers[1]) == 4:
            numbers.reverse()
        if not numbers or (len(numbers) > 1 and len(numbers[0]) != 4):
            return None
        keys[label] = [int(number) for number in numbers]
        patterns.add(re.sub(r"\d+", "0", text))
    distinct = len({tuple(key) for key in keys.values()}) == len(keys)
    return sorted(labels, key=keys.__getitem__) if len(patterns) == 1 and distinct else None


def _as_listed(runs: list[Sequence[str]]) -> list[str] | None:
    """The one order that agrees with every run, if there is exactly one."""
    pairs = {pair for run in runs for pair in pairwise(run) if pair[0] != pair[1]}
    sorter: TopologicalSorter[str] = TopologicalSorter({run[0]: () for run in runs if run})
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        order = list(sorter.static_order())
    except CycleError:
        return None
    return order if order and pairs.issuperset(pairwise(order)) else None

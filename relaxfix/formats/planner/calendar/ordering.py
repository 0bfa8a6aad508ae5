"""The order in time of period labels that fit no calendar."""

import re
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from relaxfix.formats.planner.vocabulary import ENGLISH_MONTHS

MONTHS = [name[:3].lower() for name in ENGLISH_MONTHS]


def in_time_order(runs: Iterable[Sequence[str]]) -> list[str] | None:
    """The order of the labels, from how they read and from the runs of rows that list them.

    A run is one item's or one resource's rows. None if the order cannot be told.
    """
    runs = list(runs)
    labels = list(dict.fromkeys(label for run in runs for label in run))
    listed, natural = as_listed(runs), _natural(labels)
    if listed is None or natural is None:
        return natural or listed
    # Weeks 51, 52, 1, 2 cross the new year, which only the rows can tell.
    start = natural.index(listed[0])
    without_year = not re.search(r"\d{4}", listed[0])
    return listed if without_year and listed == natural[start:] + natural[:start] else natural


def _natural(labels: list[str]) -> list[str] | None:
    """Labels of one pattern, such as "2027-P09" or "2027-01-04 06:00", by their numbers."""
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


def as_listed(runs: Sequence[Sequence[str]]) -> list[str] | None:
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

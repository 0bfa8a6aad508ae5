"""Which columns of a wide table are periods: those that look like their neighbours."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from relaxfix.formats.cells.numbers import EMPTY, amount_or_zero, holds_number
from relaxfix.formats.cells.tables import Table
from relaxfix.formats.planner.calendar.dates import Moments
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import is_error, is_total, mentions


def looks_like_periods(headers: Collection[str]) -> bool:
    return max(Counter(filter(None, _shapes(headers).values())).values(), default=0) > 1


def period_columns(
    table: KnownTable, labels: dict[int, str], known: Collection[str]
) -> dict[int, str]:
    """Of the columns with these labels. `known` are periods that another table has named."""
    sure = {c for c, label in labels.items() if label in known}
    shape = _shapes(labels.values())
    open_ = {
        c: shape[label]
        for c, label in labels.items()
        if c not in sure and not is_attribute(label) and (shape[label] or not _holds_text(table, c))
    }
    groups = Counter(filter(None, open_.values()))
    best = max(groups, key=lambda s: (s[0] != "number" and groups[s] > 1, groups[s]), default=None)
    if sure:
        best = next((shape[labels[c]] for c in sure if shape[labels[c]]), None)
    elif best is None or (groups[best] == 1 and (best[0] == "number" or len(open_) > 3)):
        named = list(open_)  # such as Spring and Summer
        has_total = len(named) > 2 and _is_sum(table, named[-1], named[:-1], least_rows=3)
        return {c: labels[c] for c in named[: len(named) - has_total]}
    periods = sorted(sure | {c for c in open_ if best and open_[c] == best})
    core = list(periods)
    for c in (c for c in open_ if c not in core):
        own, is_between = open_[c], core[0] < c < core[-1]
        # Such as W1 late and W2 late, among W1 early and W2 early.
        alternates = groups[own or ("", ())] > 1 and any(
            open_.get(other) == own for other in range(core[0], core[-1])
        )
        before = [other for other in core if other < c]
        is_longer = own and best and own[0] not in ("number", best[0]) and own[1] == best[1]
        if alternates and not is_longer and mentions(labels[c], "series"):
            cause = f"may be a second series of numbers, beside {labels[core[0]]!r}"
            table.ask(c, cause, hint="ignore; or give each series a sheet of its own")
        elif alternates and not is_longer:
            periods.append(c)
        elif _is_subtotal(table, c, before):
            continue
        elif is_longer and not (is_between or alternates):  # weeks at first, and then months
            periods.append(c)
        elif not any(map(holds_number, table.values(c))):
            continue
        elif is_between or _may_be_owed(labels[c], labels[core[-1]]):
            cause = "holds numbers, but is no period like those beside it"
            is_overdue = mentions(labels[c], "overdue") and not before
            hint = "the period that it is to be added to" * (not is_overdue)
            table.ask(c, cause, labels[core[0]] * is_overdue, hint)
    return {c: labels[c] for c in sorted(periods)}


def _may_be_owed(label: str, period: str) -> bool:
    """Such as "Past due", "W1 est.", #REF!, or a week 53 that its year does not have."""
    own, form = (re.sub(r"\d+", "0", text) for text in (label, period))
    # Beside periods that are mere numbers, another number or a year is no sign.
    is_alike = form in own and not (form == "0" and re.search(r"^\d+$|20\d\d", label))
    return is_alike or is_error(label) or mentions(label, "overdue") or mentions(label, "later")


def _shapes(labels: Collection[str]) -> dict[str, tuple[str, tuple[str, ...]] | None]:
    moments = Moments(dict.fromkeys(labels, ""), "")
    shapes = {label: (m.kind, m.words) if m else None for label, m in moments.items()}
    years = [label for label in labels if re.fullmatch(r"20\d\d", label)]
    shapes |= dict.fromkeys(years, ("number", ("year",)))
    return shapes | dict.fromkeys((*moments.open, *moments.yearless), ("day", ()))


def is_attribute(label: str) -> bool:
    return is_total(label) or (mentions(label, "attributes") and not is_error(label))


def _holds_text(table: Table, c: int) -> bool:
    texts = [text for text in set(table.names(c)) if text not in EMPTY]
    return bool(texts) and not any(text == "0" or holds_number(text) for text in texts)


def _is_subtotal(table: Table, c: int, before: list[int]) -> bool:
    """Whether it is the sum of some periods just before it: a month's, a quarter's or all."""
    counts = {*range(2, min(len(before), 14) + 1), len(before)} - {0, 1}
    return any(_is_sum(table, c, before[-count:]) for count in counts)


def _is_sum(table: Table, c: int, parts: list[int], least_rows: int = 1) -> bool:
    rows = [table.cells[r] for r in table.body[:50]]
    for mark in ".,":
        total = np.array([amount_or_zero(row[c], mark).value for row in rows])
        sums = [sum(amount_or_zero(row[part], mark).value for part in parts) for row in rows]
        if np.count_nonzero(total) >= least_rows and np.allclose(total, sums, 1e-3, 0):
            return True
    return False

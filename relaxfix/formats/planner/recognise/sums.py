"""Rows that would be added up must not be repeats of each other, or alternatives."""

from collections.abc import Iterable

from relaxfix.formats.planner.layout import ORDERS
from relaxfix.formats.planner.questions import NOT_YET
from relaxfix.formats.planner.recognise.explosions import leave_out_repeats
from relaxfix.formats.planner.recognise.headers import split_line
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import mentions, words
from relaxfix.formats.planner.vocabulary import listed

_SUMMED_BY = {
    **dict.fromkeys(ORDERS, ("item", "period", "year")),
    "bom": ("parent", "component"),
    **dict.fromkeys(("routings", "stock"), ("item",)),
}


def check_sums(table: KnownTable) -> None:
    """Ask about each column that may make alternatives of rows, once it is known which count."""
    leave_out_repeats(table)
    if table.name in ("bom", "routings"):
        _ask_of_versions(table)
    telling = [c for c in table.unused if table.name in _SUMMED_BY and _may_tell_apart(table, c)]
    labels = [c for c, header in table.unused.items() if c not in telling and _identifies(header)]
    for c in telling:
        header, same = table.headers[c], [*_SUMMED_BY[table.name]]
        # An order's number or a bin excuses what else differs, but not a version or a scenario.
        excuses: list[int | str] = [*labels, "entered", "expiry", "operation"]
        excuses *= not mentions(header, "versions")
        # The steps of a routing have names, and its alternatives rather letters.
        is_step = table.name == "routings" and any(len(text) > 3 for text in table.distinct(c))
        if table.name == "demand" and mentions(header, "kinds"):
            same = ["item"]  # a forecast and its orders have other dates, within one period
        if _differs(table, c, [*same, *excuses, *["resource"] * is_step]):
            _ask_which(table, c, "alone tells apart rows that would be added up")


def _ask_of_versions(table: KnownTable) -> None:
    """An item with two versions of its recipe would be made by both at once."""
    owner = table.layout.needed[0]
    for c, header in table.unused.items():
        own = set(words(header)) - {"id", "name", "production"}
        names_recipe = own <= set(listed("mentions", "recipes")) and not split_line(header)[0]
        if names_recipe and not own:  # a bare ID may also number the rows, or each recipe's lines
            is_shared = table.layout.has_lines or len(set(table.names(c))) < len(table.body)
            names_recipe = is_shared and all(table.names(c)) and not _differs(table, owner, [c])
        if (names_recipe or mentions(header, "alternatives")) and _differs(table, c, [owner]):
            _ask_which(table, c, f"gives an item more than one alternative, {NOT_YET}")
    has_steps = table.name == "routings" and all(table.names("operation"))
    if has_steps and _differs(table, "resource", ["item", "operation"]):
        cause = f"gives a step a second resource, perhaps an alternative, {NOT_YET}"
        table.ask("operation", cause, hint="ignore, if the step loads both at once")


def _differs(table: KnownTable, column: int | str, same: Iterable[int | str]) -> bool:
    """Whether a column differs between rows that agree in the others."""
    groups = list(zip(*map(table.names, same)))
    return len(set(zip(groups, table.names(column)))) > len(set(groups))


def _ask_which(table: KnownTable, c: int, cause: str) -> None:
    values, entry = ", ".join(table.distinct(c)[:6]), ("keep", table.scope, table.headers[c])
    hint = f"those that count, as [a, b], of: {values}. Or ignore the column, if all do"
    table.questions.ask(table.where(None, c), cause, entry, hint=hint)


def _identifies(header: str) -> bool:
    """Whether it is an identifier, a date of entry or a place."""
    kinds = "line numbers", "identifiers", "entries", "places"
    is_label = words(header) == ("date",) or any(mentions(header, kind) for kind in kinds)
    return is_label and not mentions(header, "kinds") and not mentions(header, "versions")


def _may_tell_apart(table: KnownTable, c: int) -> bool:
    header = table.headers[c]
    is_remark = any(mentions(header, kind) for kind in ("remarks", "money", "totals"))
    if is_remark or _identifies(header):
        return False
    texts = table.distinct(c)
    is_serial = len(texts) == len(table.body) and all(len(t) > 3 and t[-1].isdigit() for t in texts)
    return mentions(header, "versions") or not (is_serial or words(header)[-1:] == ("value",))

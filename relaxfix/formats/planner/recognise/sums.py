"""Rows that would be added up must not be repeats of each other, or alternatives."""

from relaxfix.formats.planner.layout import ORDERS
from relaxfix.formats.planner.questions import NOT_YET
from relaxfix.formats.planner.recognise.explosions import leave_out_repeats
from relaxfix.formats.planner.recognise.headers import split_line
from relaxfix.formats.planner.recognise.rows import adds_up
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import is_total, mentions, words
from relaxfix.formats.planner.vocabulary import listed, pattern, plain

MOST_PLACES = 5000  # a column with more values numbers the rows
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
    for c in table.unused if table.name in (*ORDERS, "stock") else ():
        _leave_out_subtotals(table, c)
    if table.name in (*ORDERS, "bom", "routings"):
        _ask_of_copies(table)
    telling = [c for c in table.unused if table.name in _SUMMED_BY and _may_tell_apart(table, c)]
    labels = [c for c, header in table.unused.items() if c not in telling and _identifies(header)]
    for c in telling:
        header, same = table.headers[c], [*_SUMMED_BY[table.name]]
        # An order's number or a bin excuses what else differs, but not a version or a scenario.
        excuses: list[int | str] = [*labels, "entered", "expiry", "operation"]
        excuses *= not (mentions(header, "versions") or (table.period_columns and _is_kind(header)))
        # The steps of a routing have names, and its alternatives rather letters.
        is_step = table.name == "routings" and any(len(text) > 3 for text in table.distinct(c))
        if table.name == "demand" and mentions(header, "kinds"):
            same = ["item"]  # a forecast and its orders have other dates, within one period
        if table.differs(c, [*same, *excuses, *["resource"] * is_step]):
            _ask_which(table, c, "alone tells apart rows that would be added up")


def _ask_of_versions(table: KnownTable) -> None:
    """An item with two versions of its recipe would be made by both at once."""
    owner = table.layout.needed[0]
    for c, header in table.unused.items():
        own = set(words(header)) - {"id", "name", "production"}
        names_recipe = own <= set(listed("mentions", "recipes")) and not split_line(header)[0]
        if names_recipe and not own:  # a bare ID may also number the rows, or each recipe's lines
            is_shared = table.layout.has_lines or len(set(table.names(c))) < len(table.body)
            names_recipe = is_shared and all(table.names(c)) and not table.differs(owner, [c])
        is_choice = mentions(header, "alternatives") or mentions(header, "plants")
        if (names_recipe or is_choice) and table.differs(c, [owner]):
            _ask_which(table, c, f"gives an item more than one alternative, {NOT_YET}")
    has_steps = table.name == "routings" and all(table.names("operation"))
    if has_steps and table.differs("resource", ["item", "operation"]):
        cause = f"gives a step a second resource, perhaps an alternative, {NOT_YET}"
        table.ask("operation", cause, hint="ignore, if the step loads both at once")


def _leave_out_subtotals(table: KnownTable, c: int) -> None:
    """Leave out rows such as an item's for the warehouse Total. A customer may be called so too."""
    texts = set(table.names(c))
    named = set(filter(_may_name_a_sum, texts if len(texts) < MOST_PLACES else ()))
    if not (marks := named or texts & {""}) or marks == texts:
        return
    groups: dict[tuple[str, ...], tuple[list[int], list[int]]] = {}
    keys = zip(*map(table.names, _SUMMED_BY[table.name]))
    for r, key, text in zip(table.body, keys, table.names(c)):
        groups.setdefault(key, ([], []))[text in marks].append(r)
    sums = {r: parts for parts, own in groups.values() for r in own}
    are_sums = all(adds_up(table, r, parts, table.numbers) for r, parts in sums.items())
    is_of_several = are_sums and any(len(parts) > 1 for parts in sums.values())
    numbers = [at for at, text in table.unused.items() if at != c and mentions(text, "identifiers")]
    if named and is_of_several and not any(table.text(r, at) for r in sums for at in numbers):
        table.leave_out([*sums], "as a total")
        return
    for text, r in {table.text(r, c): r for r in reversed(sums)}.items():
        if is_of_several or (text and (are_sums or plain(text) in listed("mentions", "totals"))):
            entry, hint = ("keep", table.scope, table.headers[c], text), "no, if so; or else yes"
            table.questions.ask(table.where(r, c), "may mark a sum of other rows", entry, hint=hint)


def _may_name_a_sum(text: str) -> bool:
    return is_total(text) or pattern("mentions", "all rows").match(plain(text)) is not None


def _ask_of_copies(table: KnownTable) -> None:
    """A numbered line that stands twice comes from two exports that overlap, or from a join."""
    numbers = [c for c, text in table.unused.items() if mentions(text, "own lines")]
    if table.name == "routings":
        numbers = [c for c in [table.position("operation")] if c is not None]
    headers = table.unused.values()
    has_owner = table.name not in ORDERS or any(mentions(t, "identifiers") for t in headers)
    for c in [c for c in numbers if has_owner and all(map(str.isdecimal, table.names(c)))][:1]:
        first: dict[tuple[str, ...], int] = {}
        for r, row in zip(table.body, zip(*map(table.names, table.headers))):
            if first.setdefault(row, r) != r:
                cause = f"row {r + 1} repeats row {first[row] + 1} in every column; delete one"
                table.ask(c, cause, hint="ignore, if both count")


def _ask_which(table: KnownTable, c: int, cause: str) -> None:
    values, entry = ", ".join(table.distinct(c)[:6]), ("keep", table.scope, table.headers[c])
    hint = f"those that count, as [a, b], of: {values}. Or ignore the column, if all do"
    if words(table.headers[c]) == ("year",):  # two years' columns would be added up
        hint = f"the one that counts, as [a], of: {values}"
    table.questions.ask(table.where(None, c), cause, entry, hint=hint)


def _is_kind(header: str) -> bool:
    return mentions(header, "kinds") or words(header) == ("year",)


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
    is_version = mentions(header, "versions") or words(header) == ("year",)
    return is_version or not (is_serial or words(header)[-1:] == ("value",))

"""Which rows count: by the mapping, by a status, and by columns of yes and no."""

from relaxfix.formats.cells.numbers import EMPTY
from relaxfix.formats.planner.layout import ORDERS
from relaxfix.formats.planner.mapping import simple
from relaxfix.formats.planner.recognise.headers import forms, split_line
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import SAMPLE, are_numbers, mentions, words
from relaxfix.formats.planner.vocabulary import as_phrase, listed, pattern, section, truth
from relaxfix.formats.text import shown

MOST_ASKED = 12  # unknown values of a column. With more, the column itself is asked about
Verdicts = dict[str, bool | None]  # whether a row with each value counts; None if that is not known


def keep_what_counts(table: KnownTable) -> None:
    """Leave out the rows that do not count, and ask about each value that is not known."""
    told = {c: said for c, text in table.headers.items() if (said := _told(table, text))}
    # A status comes first, so that no other column is asked about for rows that do not count.
    rest = sorted(table.unused.keys() - told, key=lambda c: (not _is_status(table.headers[c]), c))
    for c in (*told, *rest):
        header, texts = table.headers[c], list(dict.fromkeys(table.names(c)))
        verdicts = _verdicts(table, c, texts) if c in table.unused else {}
        said = told.get(c, {})
        for text in texts if said else ():
            verdicts[text] = said.get(simple(text), said.get(None, verdicts.get(text, True)))
        if not verdicts:
            continue
        table.settled.add(c)
        unknown = [text for text, counts in verdicts.items() if counts is None]
        if len(unknown) > MOST_ASKED:
            table.ask(c, "may be a status, but has many values; list those that count under `keep`")
        rows = list(zip(table.body, table.names(c)))
        for text in unknown if len(unknown) <= MOST_ASKED else ():
            place = table.where(next(r for r, own in rows if own == text), c)
            cause = f"do rows with {shown(text)} count in full?"
            table.questions.ask(place, cause, ("keep", table.scope, header, text), hint="yes or no")
        forecasts = {text for text in texts if as_phrase(text) in listed("values", "forecast")}
        table.forecast_rows.update(r for r, text in rows if text in forecasts)
        if not said and _flag(header) == "preferred":  # or else a group's only version would go
            groups = table.names(table.layout.needed[0])
            chosen = {group for group, (_, text) in zip(groups, rows) if verdicts[text]}
            rows = [row for group, row in zip(groups, rows) if group in chosen]
        ended = [r for r, text in rows if verdicts.get(text) is False]
        table.leave_out(ended, f"for their {header}")


def _told(table: KnownTable, header: str) -> dict[str | None, bool]:
    return next((table.said["keep"][f][1] for f in forms(header) if f in table.said["keep"]), {})


def _flag(header: str) -> str:
    """The section of `flags` that the header is in."""
    own = " ".join(w for w in words(split_line(header)[1]) if w not in listed("idle", "flag"))
    return next((kind for kind in section("flags") if own in listed("flags", kind)), "")


def _is_status(header: str) -> bool:
    return bool(_flag(header)) or (
        mentions(header, "status") and not mentions(header, "other status")
    )


def _verdicts(table: KnownTable, c: int, texts: list[str]) -> Verdicts:
    """Empty for a column that says nothing of it."""
    header, filled = table.headers[c], [text for text in texts if text]
    kind, are_flags = _flag(header), None not in map(truth, filled)
    if kind == "preferred" and table.name not in ("bom", "routings"):
        return {}
    if kind and are_flags:
        is_ticked = {simple(text) for text in filled} == {"x"}  # so that empty means no
        return {
            t: truth(t) == (kind != "ended") if t else kind == "ended" or not is_ticked
            for t in texts
        }
    is_status = _is_status(header)
    if not is_status and (marks := _doubtful_marks(table, header, texts)):
        return marks
    if not is_status and (len(texts) > SAMPLE or mentions(header, "other status")):
        return {}
    group = "orders" if table.name in ORDERS else table.name
    counts, ended = ({*listed(part, "any"), *listed(part, group)} for part in ("counts", "ended"))
    if table.has_open_quantity:
        counts.update(listed("counts", "part"))
    forecast = listed("values", "forecast") if table.name == "demand" else ()
    phrases = {text: as_phrase(text) for text in filled}
    known: Verdicts = {
        text: phrase in (*counts, *forecast) or (False if phrase in ended else None)
        for text, phrase in phrases.items()
    }
    # Beside the kind "Sales order", an unknown one may be a forecast.
    is_status |= table.name == "demand" and mentions(header, "kinds") and True in known.values()
    if table.name == "stock" and mentions(header, "stock kinds"):  # Q or S beside an item's other
        is_status |= table.differs(c, ["item"])
    if is_status or set(forecast) & set(phrases.values()) or set(known.values()) == {True, False}:
        return known
    doubtful = {*ended, *listed("doubtful", group), *listed("counts", "part")} - counts
    is_of_item = "item" in words(header) and table.name in ORDERS  # such as Item type: Finished
    doubts = [text for text, phrase in phrases.items() if phrase in doubtful and not is_of_item]
    if not mentions(header, "parties") and table.kind != "forecast":
        doubts += [text for text in filled if pattern("suspect", group).search(phrases[text])]
    return dict.fromkeys(doubts)


def _doubtful_marks(table: KnownTable, header: str, texts: list[str]) -> Verdicts:
    """Where a column marks some rows, by yes and no or by a reason of rejection, and not others."""
    filled = [text for text in texts if text not in EMPTY]
    says = [truth(text) for text in filled[:SAMPLE]]
    is_mixed = True in says and None not in says and len(set(map(truth, texts))) > 1
    is_ending = mentions(header, "endings") or mentions(header, "flags", "ended")
    if is_ending and None not in says:  # such as Sales blocked
        return dict.fromkeys(filter(truth, filled))
    if is_ending and len(filled) < len(texts) and not are_numbers(filled):
        return dict.fromkeys(filled)
    # 0 and 1 may be amounts, and the items have many flags that no plan depends on.
    is_worded = not all(map(str.isdecimal, filled)) and table.name != "items"
    is_known = any(mentions(header, kind) for kind in ("idle flags", "per lot"))
    return dict.fromkeys(filled) if is_mixed and is_worded and not is_known else {}

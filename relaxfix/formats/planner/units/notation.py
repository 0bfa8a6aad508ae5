"""Whether 1.200 is 1200 or 1.2: judged by its table, and then by the rest of the export."""

from relaxfix.formats.cells.numbers import doubtful_digits
from relaxfix.formats.planner.units.amounts import MeasuredTable
from relaxfix.formats.planner.vocabulary import pattern, plain

_WORDS = {".": "point", ",": "comma"}
_USUAL = {",": ".", ";": ","}  # the decimal mark that goes with a separator


def decimal_marks(tables: list[MeasuredTable]) -> list[str | None]:
    """Each table's mark; None where no number depends on it. Asks where it cannot be told."""
    shown = {table: table.marks(table.numbers) for table in tables}
    return [_mark(table, shown) for table in tables]


def _mark(table: MeasuredTable, shown: dict[MeasuredTable, set[str]]) -> str | None:
    cells = ((c, cell) for c in table.numbers for cell in dict.fromkeys(table.values(c)))
    doubtful = {at: digits for at in cells if (digits := doubtful_digits(at[1]))}
    if not doubtful:
        return None
    (c, cell), first = next(iter(doubtful.items()))
    # A file with another separator was saved by another program, perhaps in another language.
    alike = [other for other in shown if other.sheet.delimiter == table.sheet.delimiter]
    marks = shown[table] or set().union(*(shown[other] for other in alike))
    if not marks:
        prices = pattern("mentions", "prices")
        marks = table.marks([c for c, text in table.others.items() if prices.search(plain(text))])
    if len(marks) == 1:
        (mark,) = marks
        table.record.fact(f"Numbers such as 1{first[-4]}200 are read with a decimal {_WORDS[mark]}")
        return mark
    # 1.125 is an ordinary decimal. 1.200 is one only where small numbers are usual, and so is
    # 1,200 beside 950: a system that pads decimals with zeros would have written 950,000.
    near = table.numbers if table.period_columns or table.item_columns else dict(doubtful.keys())
    is_bare = any(text.isdecimal() and text != "0" for at in near for text in table.names(at))
    is_large = (is_bare or first[-4] == ".") and any(d.endswith("0") for d in doubtful.values())
    is_usual = {digits[-4] for digits in doubtful.values()} == {_USUAL.get(table.sheet.delimiter)}
    if is_usual and not (marks or (is_large and table.name not in ("routings", "bom"))):
        text = f"The {_WORDS[first[-4]]} is taken to mark decimals; if not, give the setting"
        table.record.note(f"{text} 'decimal mark'", f"{first} in {table.sheet.name}")
        return first[-4]
    place = table.where(table.body[table.values(c).index(cell)], c)
    cause = f"{first} may mean {first.replace(first[-4], '')} or about {first[:-4]}"
    table.questions.ask_setting(place, f"{cause}, and no other number shows which", "decimal mark")
    return "," if first[-4] == "." else "."  # to read on with

"""Whether 1.200 is 1200 or 1.2: judged by its table, and then by the rest of the export."""

from relaxfix.formats.cells.numbers import doubtful_digits
from relaxfix.formats.planner.settings import EXPECTED
from relaxfix.formats.planner.units.amounts import MeasuredTable

_WORDS = {".": "point", ",": "comma"}


def decimal_marks(tables: list[MeasuredTable]) -> list[str | None]:
    """Each table's mark. None where it cannot be told, so that a doubtful number is a fault."""
    shown = {table: table.marks(table.numbers) for table in tables}
    return [_mark(table, shown) for table in tables]


def _mark(table: MeasuredTable, shown: dict[MeasuredTable, set[str]]) -> str | None:
    cells = {cell for c in table.numbers for cell in table.values(c)}
    doubtful = sorted(filter(None, map(doubtful_digits, cells)))
    if not doubtful:
        return None
    # A file with another separator was saved by another program, perhaps in another language.
    alike = [other for other in shown if other.sheet.delimiter == table.sheet.delimiter]
    marks = shown[table] or set().union(*(shown[other] for other in alike))
    if not marks:
        marks = table.marks([c for c, text in table.others.items() if "price" in text.casefold()])
    if len(marks) == 1:
        (mark,) = marks
        table.record.fact(
            f"Numbers such as 1{doubtful[0][-4]}200 are read with a decimal {_WORDS[mark]}"
        )
        return mark
    used = {digits[-4] for digits in doubtful}
    # Between commas, 1.125 is an ordinary decimal. 1.200 is one only where small numbers are usual.
    has_zeros = table.name not in ("routings", "bom") and any(d.endswith("0") for d in doubtful)
    usual = {",": set() if has_zeros else {"."}, ";": {","}}
    is_usual = used == usual.get(table.sheet.delimiter)
    if marks or not is_usual:
        table.questions.suggest(("settings", "decimal mark"), EXPECTED["decimal mark"])
        return None
    (mark,) = used
    table.record.note(
        f"The {_WORDS[mark]} is taken to mark decimals; if not, give the setting 'decimal mark'",
        f"{doubtful[0]} in {table.sheet.name}",
    )
    return mark

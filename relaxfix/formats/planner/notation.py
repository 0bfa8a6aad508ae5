"""Whether 1.200 is 1200 or 1.2: judged by its table, and then by the rest of the export."""

from relaxfix.formats.cells.numbers import doubtful_digits
from relaxfix.formats.planner.export import Export

_WORDS = {".": "point", ",": "comma"}


def decimal_marks(export: Export) -> dict[str, str | None]:
    """Each table's mark. None where it cannot be told, so that a doubtful number is a fault."""
    shown = {name: table.marks(export.numbers(name)) for name, table in export.tables.items()}
    return {name: export.settings.decimal_mark or _mark(export, name, shown) for name in shown}


def _mark(export: Export, name: str, shown: dict[str, set[str]]) -> str | None:
    table = export.tables[name]
    cells = {cell for c in export.numbers(name) for cell in table.values(c)}
    doubtful = sorted(filter(None, map(doubtful_digits, cells)))
    if not doubtful:
        return None
    # A file with another separator was saved by another program, perhaps in another language.
    alike = [
        other for other in shown if export.tables[other].sheet.delimiter == table.sheet.delimiter
    ]
    marks = shown[name] or set().union(*(shown[other] for other in alike))
    if not marks:
        prices = [c for c, header in table.others.items() if "price" in header.casefold()]
        marks = table.marks(prices)
    if len(marks) == 1:
        (mark,) = marks
        export.record.fact(
            f"Numbers such as 1{doubtful[0][-4]}200 are read with a decimal {_WORDS[mark]}"
        )
        return mark
    used = {digits[-4] for digits in doubtful}
    # 1.125 is an ordinary decimal. 1.200 is one only where small numbers are usual.
    has_zeros = name not in ("routings", "bom") and any(d.endswith("0") for d in doubtful)
    is_usual = not has_zeros if used == {"."} else used == {","} and table.sheet.delimiter == ";"
    if marks or not is_usual:
        export.faults.suggest("settings", "decimal mark", "point  # or comma")
        return None
    (mark,) = used
    export.record.note(
        f"The {_WORDS[mark]} is taken to mark decimals; if not, give the setting 'decimal mark'",
        f"{doubtful[0]} in {table.sheet.name}",
    )
    return mark

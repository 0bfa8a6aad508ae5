"""Best-known values and lower bounds, from CSV, Excel, or MIPLIB's .solu files."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from relaxfix.errors import InputError, unknown
from relaxfix.formats.cells.sheets import HEADER_ROWS, Sheet, sheets_of
from relaxfix.formats.cells.tables import Faults, Layout, Table, folded, name_of
from relaxfix.formats.sources import Source
from relaxfix.formats.text import decode, plain_number, shown

NAMES = ("instance", "instances", "instance name", "name", "problem", "test", "file", "data set")
BEST_WORDS = ("reference", "best", "optim", "objective", "upperbound", "solution", "cost", "value")
MISSING = ("n/a", "na", "nan", "none", "?", "#n/a")


@dataclass(frozen=True)
class Reference:
    best: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True)
class Columns:
    """Headers that the user names. The others are found."""

    instance: str | None = None
    best: str | None = None
    bound: str | None = None


def read(path: Path, named: Columns) -> dict[str, Reference]:
    """By instance name. In a workbook, a name that two sheets have is `sheet/name`."""
    source = Source.at(path)
    if not source.is_workbook:
        text = decode(source.read(), source.place)
        if path.suffix.lower() == ".solu" or text.lstrip().startswith("="):
            return _solu(text, source.place)
    faults, by_sheet, headers = Faults(), {}, []
    for sheet in sheets_of(source):
        layout, seen = _layout(sheet, named)
        headers += seen
        if layout is not None:
            by_sheet[sheet.name] = _values(Table(sheet, layout, faults))
    faults.raise_any()
    if not by_sheet:
        for wanted in filter(None, (named.instance, named.best, named.bound)):
            if folded(wanted) not in map(folded, headers):
                raise InputError(f"{path}: {unknown('column', wanted, headers)}")
        raise InputError(
            f"{path}: found no columns of instances and best values among {headers[:12]}; "
            "name them with --instance-column, --best-column and --bound-column"
        )
    sheets = list(by_sheet.values())
    return {
        f"{sheet}/{name}" if sum(name in other for other in sheets) > 1 else name: reference
        for sheet, values in by_sheet.items()
        for name, reference in values.items()
    }


def _is_bound(header: str) -> bool:
    return header in ("lb", "bound", "bestlb") or any(
        word in header for word in ("lowerbound", "bestbound", "dualbound")
    )


def _is_best(header: str) -> bool:
    other = _is_bound(header) or any(word in header for word in ("gap", "time", "seconds"))
    return not other and (
        header in ("ub", "bks", "obj", "opt") or any(w in header for w in BEST_WORDS)
    )


def _layout(sheet: Sheet, named: Columns) -> tuple[Layout | None, list[str]]:
    """The columns of the first row that has them, and the headers that were seen."""
    guesses: dict[str, Callable[[str], bool]] = {
        "instance": lambda header: header in map(folded, NAMES),
        "best": _is_best,
        "bound": _is_bound,
    }

    def matches(row: list[object]) -> dict[str, list[str]]:
        cells = [name_of(cell) for cell in row]
        return {
            key: [c for c in cells if (folded(c) == folded(wanted) if wanted else guess(folded(c)))]
            for key, guess in guesses.items()
            for wanted in [getattr(named, key)]
        }

    rows = sheet.load(lambda row: sum(map(bool, matches(row).values())))
    filled = [row for row in rows[: 10 * HEADER_ROWS] if any(map(name_of, row))][:HEADER_ROWS]
    for row in filled:
        found = matches(row)
        lacking = any(getattr(named, key) and not found[key] for key in found)
        if found["instance"] and (found["best"] or found["bound"]) and not lacking:
            for key in ("best", "bound"):
                if len(found[key]) > 1:
                    raise InputError(
                        f"{sheet.place}: {' and '.join(map(repr, found[key]))} could each be "
                        f"meant; choose one with --{key}-column"
                    )
            # Keys that no header can equal, so that only the chosen headers count.
            columns = {f"{key} column": cells[:1] for key, cells in found.items() if cells}
            return Layout(columns, len(columns)), []
    header = next((row for row in filled if sum(bool(name_of(c)) for c in row) > 1), [])
    return None, [name for cell in header if (name := name_of(cell))]


def _values(table: Table) -> dict[str, Reference]:
    marks = table.marks(["best column", "bound column"])
    commas = any(
        "," in text for key in ("best column", "bound column") for text in table.names(key)
    )
    mark = None if len(marks) > 1 else "".join(marks) or ("," if commas else ".")
    if not marks and commas and table.sheet.delimiter != ";":
        mark = None

    def value(r: int, column: str) -> float | None:
        if name_of(table.cell(r, column)).casefold() in (*MISSING, "", "-", "–"):
            return None
        amount = table.amount(r, column, mark)
        if amount and amount.unit:
            table.fault(r, column, f"{shown(table.cell(r, column))} is not a number")
        return amount and amount.value

    found: dict[str, Reference] = {}
    table.refuse_strays(table.body)
    for r in table.body:
        if name := name_of(table.cell(r, "instance column")):
            reference = Reference(value(r, "best column"), value(r, "bound column"))
            if found.setdefault(name, reference) != reference:
                table.fault(r, "instance column", f"{name!r} is listed above, with other values")
    return found


def _solu(text: str, place: str) -> dict[str, Reference]:
    best: dict[str, float] = {}
    bound: dict[str, float] = {}
    targets = {"=opt=": (best, bound), "=best=": (best,), "=bestdual=": (bound,)}
    for number, line in enumerate(text.split("\n"), 1):
        kind, *rest = line.split() or ["#"]
        if kind.lower() in targets:
            if len(rest) < 2 or (value := plain_number(rest[1].replace(",", "."))) is None:
                raise InputError(f"{place}, line {number}: expected {kind} NAME VALUE")
            for target in targets[kind.lower()]:
                target[rest[0]] = value
        elif not kind.startswith(("=", "#")):
            raise InputError(f"{place}, line {number}: expected =opt=, =best= or the like")
    return {name: Reference(best.get(name), bound.get(name)) for name in best | bound}

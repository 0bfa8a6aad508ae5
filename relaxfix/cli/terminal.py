"""Results on standard output, everything else on standard error, and users' text as text."""

import logging
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from relaxfix.formats.text import printable

_READING = "relaxfix.formats.planner.record"
UNBOUNDED_WIDTH = 100_000


def console(stderr: bool = False) -> Console:
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not made.is_terminal:
        made.width = UNBOUNDED_WIDTH
    return made


def say(text: object = "") -> None:
    print(printable(text))


def tell(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def alert(kind: str, text: object) -> None:
    style = "bold red" if kind.isupper() or kind == "error" else "bold yellow"
    console(stderr=True).print(Text.assemble((f"{kind}: ", style), printable(text)), soft_wrap=True)


class _LogHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING and record.name != _READING:
            alert("warning", record.getMessage())
        else:
            tell(record.getMessage())


def show_log(verbose: bool) -> None:
    """Show the package's warnings, and if `verbose` all that it logs."""
    log = logging.getLogger("relaxfix")
    log.handlers, log.propagate = [_LogHandler()], False
    log.setLevel(logging.DEBUG if verbose else logging.WARNING)


def show_reading() -> None:
    """Say how the planner's tables were read, even if there is nothing to check."""
    logging.getLogger(_READING).setLevel(logging.INFO)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], names: int = 1) -> None:
    """The first `names` columns are text, and are repeated where a wide table has to be split."""
    out, lines = console(), [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(Text(cell).cell_len for cell in column) + 2 for column in zip(*lines)]
    parts: list[list[int]] = [list(range(names))]
    for column in range(names, len(header)):
        if len(parts[-1]) > names and sum(widths[c] for c in [*parts[-1], column]) > out.width:
            parts.append(list(range(names)))
        parts[-1].append(column)
    for part in parts:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for c in part:
            table.add_column(
                Text(lines[0][c]), justify="left" if c < names else "right", overflow="fold"
            )
        for line in lines[1:]:
            table.add_row(*(Text(line[c]) for c in part))
        out.print(table)
        out.print()

"""Bills of materials that name no parents or repeat them: indented, exploded or signed."""

import math
import re
from collections import Counter
from itertools import pairwise

from relaxfix.formats.cells.numbers import amount_or_zero
from relaxfix.formats.planner.recognise.names import loose
from relaxfix.formats.planner.recognise.table import KnownTable
from relaxfix.formats.planner.recognise.words import are_small, words
from relaxfix.formats.planner.vocabulary import listed
from relaxfix.formats.text import shown

_INDENT = re.compile(r"[.\-–>|└├─│_\s]*")


def assign_roles(table: KnownTable, known: set[str]) -> None:
    """Find the parent and the component where a header does not say. `known` are loose names."""
    if "component" in table.columns and known.isdisjoint(map(loose, table.distinct("item"))):
        table.set_aside("item")  # a position, as SAP calls it
    has = set(table.columns)
    levels = [c for c, text in table.unused.items() if _is_numbered_level(text)]
    others = [c for c in table.unused if known.intersection(map(loose, table.distinct(c)))]
    others = [c for c in others if not are_small(table.distinct(c))]
    if len(levels) > 1 and not has & {"parent", "component", "item"}:
        cells = [[table.text(r, c) for c in levels] for r in table.body]
        depths = [max((n for n, text in enumerate(row) if text), default=0) for row in cells]
        table.add_column("component", "component", (row[n] for row, n in zip(cells, depths)))
        table.add_column("level", "level", depths)
        table.settled.update(levels)
    elif "item" in has and not has & {"parent", "component", "level"} and others:
        for c in (table.columns["item"], *others):
            table.ask(c, "may be the parent or the component", hint="parent or component")
    elif "item" in has:
        role = "top" if has & {"parent", "level"} else "parent"
        table.pin(role if "component" in has else "component", "item")
    if not table.columns.keys() & {"parent", "level"}:
        depths = [
            len(str(cell)) - len(_INDENT.sub("", str(cell), 1))
            for cell in table.values("component")
        ]
        outlines = [c for c in table.unused if _is_outline(table.distinct(c))]
        if "top" in has:
            table.pin("parent", "top")
        elif len(outlines) == 1 and "item" not in table.columns:
            table.pin("level", outlines[0])
        elif any(depths):
            table.add_column("level", "level", depths)


def implies_parents(table: KnownTable) -> bool:
    """Whether a table without a column of parents tells them in another way."""
    is_signed = any(_quantity(table, r) < 0 for r in table.body)
    return "level" in table.columns or ("operation" in table.columns and is_signed)


def leave_out_tops(table: KnownTable) -> None:
    """An explosion lists each product once by itself, with no parent."""
    if {"parent", "level"} <= table.columns.keys():
        none = ("", *listed("values", "no date")[:2])
        rows = [r for r in table.body if table.text(r, "parent").casefold() in none]
        tops = [r for r in rows if table.text(r, "level") == "0"]
        table.leave_out(tops, "as a product's own line")


def add_parents(table: KnownTable, quantities_per: str) -> None:
    """Give each line its parent, and note which use of that parent it belongs to."""
    if "parent" in table.columns:
        uses, lines = Counter[str](), zip(table.names("parent"), table.names("level"))
        is_top = any(a == b and upper != lower for (a, upper), (b, lower) in pairwise(lines))
        if is_top and not table.is_told("parent"):
            cause = "has lines on several levels, so it may name the product at the top"
            table.ask("parent", cause, hint="top, if the levels give the parents; or else parent")
        for r in table.body if table.columns.keys() & {"level", "top"} else ():
            table.blocks[r] = table.text(r, "top"), uses[table.text(r, "parent")]
            uses[table.text(r, "component")] += 1
        return
    is_indented = "level" in table.columns
    above = _by_level(table) if is_indented else _by_sign(table)
    parents = {
        r: table.text(above[r], "component") if r in above else table.text(r, "top")
        for r in table.body
    }
    tops = {
        r for r in table.body if r not in above and parents[r] in ("", table.text(r, "component"))
    }
    if is_indented:
        table.blocks = {r: above.get(r, parents[r]) for r in table.body}
        for r in sorted(tops - set(above.values())):
            if table.text(r, "level") != "0":
                table.fault(r, "level", "has no parent above; list the product first, on level 0")
        is_deep = not tops.issuperset(above.values())
        if is_deep and not quantities_per and any(_quantity(table, r) not in (0, 1) for r in tops):
            cause = "lists a product for several units, so its quantities may be totals for those"
            table.questions.ask_setting(table.place, cause, "indented quantities")
    # The lines of a product are for its quantity, as those of any parent are in a list of totals.
    bases = {r: k for r, k in above.items() if k in tops or quantities_per == "top"}
    if "base quantity" not in table.columns:
        for key, own in (("base quantity", "quantity"), ("parent unit", "unit")):
            cells = [table.cell(bases[r], own) if r in bases else "" for r in table.body]
            table.add_column(key, key, cells)
    table.add_column("parent", "parent", parents.values())
    table.leave_out(sorted(tops), "as a product's own line")


def leave_out_repeats(table: KnownTable) -> None:
    """An explosion lists a shared assembly's lines wherever that is used. They count once."""
    blocks: dict[tuple[str, str], dict[object, list[int]]] = {}
    for r in table.body if table.blocks else ():
        line = table.text(r, "parent"), table.text(r, "component")
        blocks.setdefault(line, {}).setdefault(table.blocks[r], []).append(r)

    def amount(rows: list[int]) -> float:
        return sum(_quantity(table, r) / (_quantity(table, r, "base quantity") or 1) for r in rows)

    repeats = [(first, rows) for first, *rest in map(dict.values, blocks.values()) for rows in rest]
    for first, rows in repeats:
        if not math.isclose(amount(first), amount(rows), rel_tol=1e-3):
            parent = shown(table.text(rows[0], "parent"))
            cause = f"differs from the same line of {parent} in row {first[0] + 1}"
            table.fault(rows[0], "quantity", cause)
            if table.columns["parent"] in table.added:
                hint = "'per top item', if they are totals"
                table.questions.suggest(("settings", "indented quantities"), hint)
    table.leave_out([r for _, rows in repeats for r in rows], "as listed under another product")


def _by_level(table: KnownTable) -> dict[int, int]:
    """The row of each line's parent. A level is 2, ..2 or .., or as in an outline 1.4."""
    texts = [re.sub(r"\.0$", "", text) for text in table.names("level")]
    is_outline = any(re.fullmatch(r"\d+(\.\d+)+", text) for text in texts)
    above, path, c = {}, list[tuple[int, int]](), table.columns["component"]
    for r, text in zip(table.body, texts):
        digits = re.findall(r"\d{1,9}", text)
        number = int(digits[0]) if digits else len(text)
        depth = len(digits) - (text == "0") if is_outline else number
        if table.columns["level"] in table.added:
            table.put(r, c, _INDENT.sub("", table.text(r, c), 1))
        top = table.text(r, "top")
        while path and (path[-1][0] >= depth or table.text(path[-1][1], "top") != top):
            path.pop()
        if path:
            above[r] = path[-1][1]
        path.append((depth, r))
    return above


def _is_outline(texts: list[str]) -> bool:
    """Whether they number lines as 1, 1.1 and 1.2 do: each after its parent's."""
    place = {text: n for n, text in enumerate(texts)}
    lines = [text for text in texts if "." in text]
    is_nested = all(place.get(text.rpartition(".")[0], len(texts)) < place[text] for text in lines)
    return bool(lines) and is_nested and all(re.fullmatch(r"[\d.]+", text) for text in texts)


def _by_sign(table: KnownTable) -> dict[int, int]:
    """The same, where an operation makes what has a positive quantity, and uses the rest."""
    made: dict[str, int] = {}
    makers: dict[str, int] = {}
    for r in (r for r in table.body if _quantity(table, r) > 0):
        for seen, key in ((made, "operation"), (makers, "component")):
            what = "by-products" if seen is made else "alternatives"
            if (first := seen.setdefault(table.text(r, key), r)) != r:
                table.fault(r, key, f"is in row {first + 1} too, and {what} cannot be planned yet")
    above = {}
    for r in [r for r in table.body if _quantity(table, r) < 0]:
        cell = table.cell(r, "quantity")
        unsigned = cell.strip(" -−()") if isinstance(cell, str) else -cell
        table.put(r, table.columns["quantity"], unsigned)
        if table.text(r, "operation") in made:
            above[r] = made[table.text(r, "operation")]
        else:
            table.fault(r, "operation", "makes nothing: no row of it has a positive quantity")
    return above


def _quantity(table: KnownTable, r: int, key: str = "quantity") -> float:
    return amount_or_zero(table.cell(r, key), table.mark or ".").value


def _is_numbered_level(header: str) -> bool:
    *name, number = words(header) or ("",)
    return " ".join(name) in ("level", "l", *listed("headers", "level")) and number.isdecimal()

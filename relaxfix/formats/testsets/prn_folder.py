"""Sürie's folders of PRN files: the documented eleven, or Stadtler's generating factors."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.formats.sources import Source
from relaxfix.formats.testsets.numbers import Line, lines_of, table, without_title
from relaxfix.formats.text import decode, number_text
from relaxfix.lotsizing.generator import from_factors
from relaxfix.plant.bom import CycleError, levels
from relaxfix.plant.instance import Instance, default_names
from relaxfix.plant.limits import check_size

COMMON = ("INDEX", "DIREKT-B", "P-BEDARF", "PRODKOEF", "RUESTZ", "L0", "LT", "UEBER-KS")
ELEVEN = ("KAPAZ", "LAGKOST", "RUESTK")
FACTORS = ("AUSLAST", "MITT_BED", "TBO", "ZFKOEF")


def recognises(folder: Source) -> bool:
    return any(name in _files(folder) for name in (*COMMON, *ELEVEN, *FACTORS))


def files(folder: Source) -> list[Source]:
    """Those that have been read."""
    return [child for child in folder.children or [] if child.data is not None]


def read(folder: Source) -> Instance:
    files = _Folder(folder)
    lacks_tables, lacks_factors = len(files.missing(ELEVEN)), len(files.missing(FACTORS))
    by_factors = lacks_factors < lacks_tables or lacks_factors == lacks_tables == len(ELEVEN)
    if missing := files.missing((*COMMON, *(FACTORS if by_factors else ELEVEN))):
        layout = "factor" if by_factors else "eleven-file"
        names = ", ".join(f"{name}.PRN" for name in missing)
        raise InputError(
            f"{folder.place}: missing from this folder in the {layout} layout: {names}"
        )
    J, T, M = files.sizes()
    shared = {
        "name": folder.stem,
        "demand": files.table("P-BEDARF", (J, T), "a line per item, a value per period"),
        "bom": files.bom(J),
        "unit_time": files.routing("PRODKOEF", M, J),
        "setup_time": files.routing("RUESTZ", M, J),
        "initial_stock": files.vector("L0", J),
        "final_stock": files.vector("LT", J),
        "overtime_cost": files.vector("UEBER-KS", M, "resource"),
    }
    if not by_factors:
        return Instance(
            capacity=files.table("KAPAZ", (M, T), "a line per resource, a value per period"),
            holding_cost=files.vector("LAGKOST", J),
            setup_cost=files.vector("RUESTK", J),
            **shared,
        )
    utilisation = files.vector("AUSLAST", M, "resource")
    for line in files.lines("AUSLAST"):
        if 0 in line.values():
            raise line.error("a resource's utilisation must be above 0")
    with np.errstate(over="ignore", invalid="ignore"):  # the instance refuses what overflows
        return from_factors(
            mean_demand=files.vector("MITT_BED", J),
            echelon_cost=files.vector("ZFKOEF", J),
            tbo=files.vector("TBO", J),
            utilisation=utilisation,
            **shared,
        )


def losses(instance: Instance) -> Iterator[str]:
    """What the eleven files cannot hold."""
    for key in ("holding_cost", "setup_cost", "overtime_cost"):
        if np.ptp(getattr(instance, key), axis=1).any():
            yield f"{key.replace('_', ' ')}s that vary by period"
    for present, what in (
        (instance.lead_time.any(), "lead times"),
        (instance.initial_setup.any(), "the setup state at the start"),
        (np.isfinite(instance.overtime_limit).any(), "overtime limits"),
        (instance.max_batch, "largest batches"),
        (not instance.carryover, "that carry-over is switched off"),
    ):
        if present:
            yield what
    yield from (f"the {rule.name}" for rule in instance.rules)
    if instance.descriptions:
        yield "the descriptions (--drop-names lets them go)"
    for key in ("items", "periods", "resources"):
        if getattr(instance, key) != default_names(len(getattr(instance, key))):
            yield f"the names of the {key} (--drop-names numbers them instead)"


def files_of(instance: Instance) -> dict[str, str]:
    def triples(matrix: object) -> list[tuple[float, ...]]:
        entries = sparse.coo_array(matrix)
        return list(zip(entries.row + 1, entries.col + 1, entries.data))

    tables = {
        "INDEX": [(instance.n_items, instance.n_periods, instance.n_resources)],
        "DIREKT-B": triples(instance.bom),
        "PRODKOEF": triples(instance.unit_time),
        "RUESTZ": triples(instance.setup_time),
        "P-BEDARF": instance.demand,
        "KAPAZ": instance.capacity,
        "L0": [instance.initial_stock],
        "LT": [instance.final_stock],
        "LAGKOST": [instance.holding_cost[:, 0]],
        "RUESTK": instance.setup_cost[:, :1],
        "UEBER-KS": instance.overtime_cost[:, :1],
    }
    return {
        f"{name}.PRN": "\r\n".join(", ".join(map(number_text, row)) for row in rows) + "\r\n"
        for name, rows in tables.items()
    }


def _files(folder: Source) -> dict[str, list[Source]]:
    found: dict[str, list[Source]] = {}
    for child in folder.children or []:
        if child.name.upper().endswith(".PRN"):
            found.setdefault(child.name.upper().removesuffix(".PRN"), []).append(child)
    return found


class _Folder:
    def __init__(self, folder: Source) -> None:
        self._files = _files(folder)

    def missing(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if name not in self._files]

    def place(self, name: str) -> str:
        return self._files[name][0].place

    def lines(self, name: str, pairs: bool = False) -> list[Line]:
        file, *others = self._files[name]
        if any(other.read() != file.read() for other in others):
            raise InputError(f"{file.place}: {others[0].name} differs from it; keep only one")
        return without_title(lines_of(decode(file.read(), file.place), file.place, pairs))

    def sizes(self) -> list[int]:
        lines, place = self.lines("INDEX"), self.place("INDEX")
        joined = Line(place, lines[0].number if lines else 1, [t for n in lines for t in n.tokens])
        sizes = joined.sizes(3, "items, periods, resources")
        check_size(f"{place}, line {joined.number}", *sizes)
        return sizes

    def table(self, name: str, shape: tuple[int, int], what: str) -> np.ndarray:
        return table(self.lines(name, pairs=shape[1] == 2), self.place(name), shape, what)

    def vector(self, name: str, count: int, per: str = "item") -> np.ndarray:
        one_pair = count == 2 and len(self.lines(name, pairs=True)) == 1
        lines = self.lines(name, pairs=one_pair)
        return table(lines, self.place(name), (1, count), f"one per {per}")[0]

    def routing(self, name: str, resources: int, items: int) -> np.ndarray:
        return self._triples(name, ("resource", "item"), (resources, items))[0].toarray()

    def bom(self, items: int) -> sparse.csr_array:
        bom, lines = self._triples("DIREKT-B", ("component", "parent"), (items, items))
        try:
            levels(bom)
        except CycleError as error:
            arcs = zip(error.cycle, error.cycle[1:] + error.cycle[:1])
            closing = max((lines[arc] for arc in arcs), key=lambda line: line.number)
            raise closing.error(error.describe(default_names(items))) from None
        return bom

    def _triples(
        self, name: str, axes: tuple[str, str], shape: tuple[int, int]
    ) -> tuple[sparse.csr_array, dict[tuple[int, int], Line]]:
        matrix = sparse.dok_array(shape)
        lines: dict[tuple[int, int], Line] = {}
        for line in self.lines(name):
            row, column, value = line.values(3, f"{axes[0]}, {axes[1]}, amount")
            for index, axis, count in zip((row, column), axes, shape):
                if not (index.is_integer() and 1 <= index <= count):
                    raise line.error(f"{axis} {index:g} is out of range; expected 1 to {count}")
            at = (int(row) - 1, int(column) - 1)
            if at in lines:
                raise line.error(f"repeats the {axes[0]} and {axes[1]} of line {lines[at].number}")
            lines[at], matrix[at] = line, value
        return sparse.csr_array(matrix), lines

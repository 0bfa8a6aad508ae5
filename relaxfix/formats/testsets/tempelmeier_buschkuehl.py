"""Tempelmeier and Buschkühl's instances with carry-over: a folder of five files."""

import re

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.formats.sources import Source
from relaxfix.formats.testsets.numbers import Line, each_once, lines_of
from relaxfix.formats.text import counted, decode
from relaxfix.plant.bom import CycleError, levels
from relaxfix.plant.instance import Instance, default_names
from relaxfix.plant.limits import check_size

ENDINGS = (".dat", ".dem", ".sco", ".set", ".cap")


def recognises(folder: Source) -> bool:
    """By two of its own endings: `.dat` is any set's, and a stray file must not hide a folder."""
    return sum(bool(_with(folder, ending)) for ending in ENDINGS[1:]) >= 2


def files(folder: Source) -> list[Source]:
    for ending in ENDINGS:
        if (count := len(_with(folder, ending))) != 1:
            raise InputError(
                f"{folder.place}: has {count} files that end in {ending}; an instance of "
                f"Tempelmeier and Buschkühl is a folder with one each of {', '.join(ENDINGS)}"
            )
    return [_with(folder, ending)[0] for ending in ENDINGS]


def read(folder: Source) -> Instance:
    structure, orders, setup_costs, setup_times, capacities = map(_File, files(folder))
    J, M, T = (
        structure.take(1, what)[0].sizes(1, what)[0] for what in ("items", "resources", "periods")
    )
    check_size(structure.place, J, T, M)
    routes = structure.take(J, what := "item, holding cost, unit time, resource")
    _, holding_cost, unit_time, resource = each_once(routes, J, 4, what).T
    for line in routes:
        line.position(3, M, "resource")
    bom, lead_time = _bom(structure, J)
    orders.take(1, "a header")
    demand = orders.table(T, J + 1, "period, and a demand per item")[:, 1:].T
    _, initial_stock, preproduction = orders.table(J, 3, "item, initial stock, preproduction").T
    if preproduction.any():
        raise InputError(f"{orders.place}: has a preproduction, whose meaning is not documented")
    runs_on = np.arange(1, M + 1)[:, None] == resource
    instance = Instance(
        name=folder.stem,
        demand=demand,
        bom=bom,
        lead_time=lead_time,
        initial_stock=initial_stock,
        holding_cost=holding_cost,
        setup_cost=setup_costs.table(J, 2, "item, setup cost")[:, 1],
        unit_time=runs_on * unit_time,
        setup_time=runs_on * setup_times.table(J, 2, "item, setup time")[:, 1],
        capacity=capacities.table(M, T + 1, "resource, and a capacity per period")[:, 1:],
        overtime_limit=0,
    )
    for file in (structure, orders, setup_costs, setup_times, capacities):
        for line in file.left[:1]:
            raise line.error("is one line more than the sizes call for")
    return instance


class _File:
    """Its lines, taken from the top. A # begins the legend."""

    def __init__(self, source: Source) -> None:
        self.place = source.place
        self.left = lines_of(re.sub("#.*", "", decode(source.read(), self.place)), self.place)

    def take(self, count: int, what: str) -> list[Line]:
        taken, self.left = self.left[:count], self.left[count:]
        if len(taken) < count:
            raise InputError(
                f"{self.place}: ends too soon; expected {counted(count, 'line')} of {what}"
            )
        return taken

    def table(self, rows: int, columns: int, what: str) -> np.ndarray:
        return each_once(self.take(rows, what), rows, columns, what)


def _with(folder: Source, ending: str) -> list[Source]:
    return [child for child in folder.children or [] if child.name.lower().endswith(ending)]


def _bom(file: _File, n_items: int) -> tuple[sparse.csr_array, np.ndarray]:
    (head,) = file.take(1, what := "the number of arcs")
    count = int(head.values(1, what)[0])
    bom, lead_times = sparse.dok_array((n_items, n_items)), dict[int, float]()
    for line in file.take(count, what := "component, parent, quantity, lead time"):
        quantity, lead_time = line.values(4, what)[2:]
        component, parent = (line.position(column, n_items, "item") for column in (0, 1))
        bom[component, parent] += quantity
        if lead_times.setdefault(component, lead_time) != lead_time:
            raise line.error("a component must have the same lead time for all its parents")
    try:
        levels(sparse.csr_array(bom))
    except CycleError as error:
        raise head.error(error.describe(default_names(n_items))) from None
    return sparse.csr_array(bom), np.array([lead_times.get(j, 0) for j in range(n_items)])

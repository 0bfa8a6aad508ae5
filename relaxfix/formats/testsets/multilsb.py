"""Akartunalı and Miller's MULTILSB: a folder with the demand, in one with the rest of the data."""

import re

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.formats.sources import Source
from relaxfix.formats.testsets.numbers import Line, each_once, lines_of
from relaxfix.formats.text import decode
from relaxfix.plant.bom import CycleError, explode, levels, roll_up
from relaxfix.plant.instance import Instance, default_names
from relaxfix.plant.limits import check_size

DEMAND, DATA, PERIODS = "demand.txt", "multilsb_data.txt", "periods.txt"
TABLES = {
    "routes": "item, machine, unit time",
    "members": "item, family, 1",
    "setups": "family, machine, setup time",
    "links": "component, parent",
    "holding": "item, echelon holding cost",
}


def recognises(folder: Source) -> bool:
    """A planner's folder may have a `demand.txt` too, but not alone."""
    alone = len(folder.children or []) == 1
    return folder.child(DEMAND) is not None and (alone or _beside(folder, DATA) is not None)


def files(folder: Source) -> list[Source]:
    return [*filter(None, [folder.child(DEMAND), _beside(folder, DATA), _beside(folder, PERIODS)])]


def read(folder: Source) -> Instance:
    if (data := _beside(folder, DATA)) is None or folder.parent is None:
        raise InputError(
            f"{folder.place}: holds only {DEMAND}; as an instance of MULTILSB it needs {DATA} in "
            "the folder above it"
        )
    factors, tables = _sections(data)
    J = len(tables["holding"])
    echelon = each_once(tables["holding"], J, 2, TABLES["holding"])[:, 1]
    _, machine, time = each_once(tables["routes"], J, 3, TABLES["routes"]).T
    machines, bom = np.unique(machine), _bom(tables["links"], J)
    end_items = np.diff(bom.indptr) == 0
    orders = _orders(folder, int(end_items.sum()))
    check_size(folder.place, J, len(orders), len(machines))
    demand = np.zeros((J, len(orders)))
    demand[end_items] = orders.T
    families = _families(tables, J, machines)
    unit_time, holding = (machines[:, None] == machine) * time, roll_up(bom, echelon)
    work = unit_time @ explode(bom, demand.mean(axis=1))
    changing = sum((family["setup_time"] for family in families), np.zeros(len(machines)))
    return Instance(
        name=f"{folder.parent.stem}/{folder.stem}",
        resources=[f"{number:g}" for number in machines],
        demand=demand,
        bom=bom,
        unit_time=unit_time,
        capacity=(work if factors["RUT"] == 2 else work / factors["RU"]) + changing / factors["RU"],
        holding_cost=holding,
        setup_cost=0,
        overtime_limit=0,
        carryover=False,
        backlog_cost=np.where(end_items, factors["BC"] * holding, np.inf),
        clear_backlog=False,
        families=families,
    )


def _beside(folder: Source, name: str) -> Source | None:
    return None if folder.parent is None else folder.parent.child(name)


def _lines(file: Source) -> list[Line]:
    return lines_of(decode(file.read(), file.place).replace(":", " "), file.place)


def _sections(file: Source) -> tuple[dict[str, float], dict[str, list[Line]]]:
    """The three factors, and the tables, each of which follows a line of words."""
    factors: dict[str, float] = {}
    tables: list[list[Line]] = []
    for line in _lines(file):
        if (key := line.tokens[0].upper()) in ("RU", "RUT", "BC"):
            (factors[key],) = Line(line.place, line.number, line.tokens[1:]).values(1, key)
        elif re.fullmatch("[A-Z]", key) and "^" in line.tokens[-1].replace("_", "^"):
            tables.append([])
        elif tables:
            tables[-1].append(line)
    if len(factors) < 3 or not factors["RU"] or factors["RUT"] not in (1, 2):
        raise InputError(f"{file.place}: expected the lines RU (above 0), RUT (1 or 2) and BC")
    if len(tables) != len(TABLES) or not tables[-1]:
        raise InputError(f"{file.place}: expected five tables: {'; '.join(TABLES.values())}")
    if len(tables[0]) > len(tables[-1]):
        raise tables[-1][-1].error(f"the holding costs end before all {len(tables[0])} items")
    if not tables[0]:
        raise InputError(f"{file.place}: the table of {TABLES['routes']} is empty")
    return factors, dict(zip(TABLES, tables))


def _bom(links: list[Line], n_items: int) -> sparse.csr_array:
    bom = sparse.dok_array((n_items, n_items))
    for line in links:
        line.values(2, TABLES["links"])
        bom[line.position(0, n_items, "item"), line.position(1, n_items, "item")] = 1
    try:
        levels(sparse.csr_array(bom))
    except CycleError as error:
        raise links[0].error(error.describe(default_names(n_items))) from None
    return sparse.csr_array(bom)


def _orders(folder: Source, n_end_items: int) -> np.ndarray:
    file = files(folder)[0]
    rows = [line.values(n_end_items, "a demand per end item") for line in _lines(file)]
    if not rows:
        raise InputError(f"{file.place}: is empty; expected a line per period")
    stated = _beside(folder, PERIODS)
    for line in _lines(stated) if stated else ():
        if line.tokens[0].upper() == "NT" and line.tokens[1:] != [str(len(rows))]:
            raise line.error(f"does not fit the {len(rows)} periods of {file.place}")
    return np.array(rows)


def _families(tables: dict[str, list[Line]], n_items: int, machines: np.ndarray) -> list[dict]:
    families: dict[float, dict] = {}
    for line in tables["setups"]:
        number, machine, time = line.values(3, TABLES["setups"])
        if machine not in machines:
            raise line.error(f"no item runs on machine {machine:g}")
        family = families.setdefault(number, {"name": f"{number:g}", "items": [], "setup_time": 0})
        family["setup_time"] += time * (machines == machine)
    for line in tables["members"]:
        if (number := line.values(3, TABLES["members"])[1]) not in families:
            raise line.error(f"family {number:g} has no setup time")
        families[number]["items"].append(str(line.position(0, n_items, "item") + 1))
    return list(families.values())

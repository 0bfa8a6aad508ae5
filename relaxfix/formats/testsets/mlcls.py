"""The sectioned text format of Tempelmeier and Derstroff's MLCLS instances."""

import re

import numpy as np
from scipy import sparse

from relaxfix.errors import InputError
from relaxfix.formats.testsets.numbers import Line, lines_of, table
from relaxfix.plant.bom import CycleError, levels
from relaxfix.plant.instance import Instance
from relaxfix.plant.limits import check_size

# How each section's header line begins.
SECTIONS = (
    "NumberOfPeriods",
    "SetupCost",
    "BOM",
    "ExternalDemand",
    "CapacityLimits",
    "CapacityNeedsForProduction",
    "CapacityNeedsForSetup",
    "OverTimeCosts",
)
_HEADER = re.compile(rf'[\s"]*({"|".join(SECTIONS)})', re.IGNORECASE)
_ITEM_ROW = re.compile(r"\s*((?:[^\s;]+[\s;]+){4}|(?:[^,]+,){4})(.*)")


def recognises(head: str) -> bool:
    return bool(
        re.search(r'^[\s"]*(modelname|numberofperiods)', head, re.IGNORECASE | re.MULTILINE)
    )


def read(text: str, place: str, name: str) -> Instance:
    raw = text.split("\n")
    starts = {n: found[1].lower() for n, line in enumerate(raw) if (found := _HEADER.match(line))}
    spans: dict[str, range] = {}
    for start, end in zip(starts, [*list(starts)[1:], len(raw)]):
        if spans.setdefault(starts[start], range(start + 1, end)).stop != end:
            raise InputError(f"{place}, line {start + 1}: this section is given twice")
    if missing := [section for section in SECTIONS if section.lower() not in spans]:
        raise InputError(f"{place}: has no section that begins with {' or '.join(missing)}")

    def lines(section: str, pairs: bool = False) -> list[Line]:
        span = spans[section.lower()]
        body = "\n" * span.start + "\n".join(raw[span.start : span.stop])
        if found := lines_of(body, place, pairs):
            return found
        raise InputError(f"{place}, line {span.start}: the section {section} is empty")

    def section(header: str, rows: int, columns: int) -> np.ndarray:
        what = f"{header}: {rows} × {columns}"
        return table(lines(header, pairs=columns == 2), place, (rows, columns), what)

    sizes = lines("NumberOfPeriods")[0]
    T, J, M = sizes.sizes(3, "periods, items, resources")
    check_size(f"{place}, line {sizes.number}", J, T, M)
    names: list[str] = []
    for n in spans["setupcost"]:  # the name is cut off, which leaves a table of numbers
        if found := _ITEM_ROW.match(raw[n]):
            raw[n] = found[1]
            names += filter(None, [found[2].strip(' \t;,"')])
    setup_cost, holding_cost, lead_time, initial_stock = section("SetupCost", J, 4).T
    bom = sparse.csr_array(section("BOM", J, J))
    try:
        levels(bom)
    except CycleError as error:
        labels = names if len(names) == J else [str(j + 1) for j in range(J)]
        raise InputError(f"{place}, line {spans['bom'].start}: {error.describe(labels)}") from None
    return Instance(
        demand=section("ExternalDemand", J, T),
        capacity=section("CapacityLimits", M, T),
        unit_time=section("CapacityNeedsForProduction", M, J),
        setup_time=section("CapacityNeedsForSetup", M, J),
        overtime_cost=section("OverTimeCosts", 1, M)[0],
        bom=bom,
        setup_cost=setup_cost,
        holding_cost=holding_cost,
        lead_time=lead_time,
        initial_stock=initial_stock,
        items=names,
        name=name,
    )

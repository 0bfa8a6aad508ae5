"""The single-level format of Trigeiro, Thomas and McClain (1989)."""

import numpy as np

from relaxfix.errors import InputError
from relaxfix.formats.testsets.numbers import Line, lines_of, without_title
from relaxfix.plant.instance import Instance
from relaxfix.plant.limits import check_size

BLOCK = 15  # demand comes in blocks of this many items


def recognises(head: str) -> bool:
    try:
        lines = without_title(lines_of(head, ""))
    except InputError:
        return False
    return len(lines) > 2 and len(lines[0].tokens) == 2 and lines[1].tokens == ["1"]


def read(text: str, place: str, name: str) -> Instance:
    lines = iter(without_title(lines_of(text, place)))
    last = 0

    def take(what: str) -> Line:
        nonlocal last
        if (line := next(lines, None)) is None:
            raise InputError(f"{place}, line {last}: the file ends before {what}")
        last = line.number
        return line

    first = take("the sizes")
    n_items, n_periods = first.sizes(2, "items, periods")
    check_size(f"{place}, line {first.number}", n_items, n_periods, 1)
    take("the number of resources").values(1, "the number of resources")
    (capacity,) = take("the capacity").values(1, "the capacity")
    columns = "unit time, holding cost, setup time, setup cost"
    items = np.array([take(f"item {j + 1}").values(4, columns) for j in range(n_items)])
    blocks = []
    for start in range(0, n_items, BLOCK):
        width = min(BLOCK, n_items - start)
        what = f"the demand of items {start + 1} to {start + width} in period"
        blocks.append(
            [take(f"{what} {t}").values(width, f"{what} {t}") for t in range(1, n_periods + 1)]
        )
    if extra := without_title(list(lines)[:1]):
        raise extra[0].error(f"has more demand than the {n_periods} periods of line {first.number}")
    return Instance(
        demand=np.hstack(blocks).T,
        capacity=capacity,
        unit_time=items[:, 0],
        holding_cost=items[:, 1],
        setup_time=items[:, 2],
        setup_cost=items[:, 3],
        name=name,
    )

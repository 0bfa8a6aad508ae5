"""Walks over a bill of materials: a sparse matrix of components × parents."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse


class CycleError(ValueError):
    """`cycle` lists items of which each goes into the next, and the last into the first."""

    def __init__(self, cycle: list[int]) -> None:
        super().__init__(cycle)
        self.cycle = cycle

    def describe(self, items: Sequence[str]) -> str:
        path = " → ".join(items[j] for j in [*self.cycle, self.cycle[0]])
        return f"the bill of materials has a cycle, in which each item goes into the next: {path}"


def row(matrix: sparse.csr_array, index: int) -> tuple[np.ndarray, np.ndarray]:
    """The columns and values of one row. In a bill of materials: parents and quantities."""
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return matrix.indices[span], matrix.data[span]


def levels(bom: sparse.csr_array) -> np.ndarray:
    """Low-level codes: 0 for end items, else one more than the deepest parent's."""
    components = sparse.csr_array(bom.T)
    waiting = np.diff(bom.indptr)  # parents not yet placed
    level = np.zeros(len(waiting), dtype=int)
    placed = np.flatnonzero(waiting == 0).tolist()
    for parent in placed:
        for component in row(components, parent)[0].tolist():
            level[component] = max(level[component], level[parent] + 1)
            waiting[component] -= 1
            if waiting[component] == 0:
                placed.append(component)
    if waiting.any():
        raise CycleError(_find_cycle(bom, waiting > 0))
    return level


def explode(bom: sparse.csr_array, own: np.ndarray) -> np.ndarray:
    """Totals down the structure: D_j = own_j + Σ_k r_jk D_k over j's parents k."""
    total = np.array(own, dtype=float)
    for item in np.argsort(levels(bom), kind="stable"):
        parents, quantities = row(bom, item)
        total[item] += quantities @ total[parents]
    return total


def roll_up(bom: sparse.csr_array, own: np.ndarray) -> np.ndarray:
    """Totals up the structure: h_j = own_j + Σ_i r_ij h_i over j's components i."""
    return explode(sparse.csr_array(bom.T), own)


def _find_cycle(bom: sparse.csr_array, stuck: np.ndarray) -> list[int]:
    position: dict[int, int] = {}
    item = int(np.flatnonzero(stuck)[0])
    while item not in position:
        position[item] = len(position)
        item = next(int(parent) for parent in row(bom, item)[0] if stuck[parent])
    return list(position)[position[item] :]

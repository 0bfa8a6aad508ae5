"""Walks over a bill of materials: a sparse matrix of components × parents."""

import graphlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

_FEW_ARCS = 50  # on a level. A sparse matrix of so few would take most of a long chain's time.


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
    return np.array(_levels(tuple(bom.indptr.tolist()), tuple(bom.indices.tolist())))


@lru_cache(maxsize=4)  # a run walks the same structure many times, down and up
def _levels(starts: tuple[int, ...], indices: tuple[int, ...]) -> list[int]:
    parents = {j: indices[first:end] for j, (first, end) in enumerate(pairwise(starts))}
    level = [0] * len(parents)
    try:
        for j in graphlib.TopologicalSorter(parents).static_order():
            level[j] = max([level[k] + 1 for k in parents[j]], default=0)
    except graphlib.CycleError as error:
        raise CycleError(error.args[1][:0:-1]) from None  # it lists parents first, and one twice
    return level


class Parents(NamedTuple):
    """One level's rows of the matrix: each item's parents and quantities, from its start on."""

    quantities: np.ndarray
    indices: np.ndarray
    starts: np.ndarray

    def __matmul__(self, table: np.ndarray) -> np.ndarray:
        """Σ_k r_jk table_k over the parents k of each item j."""
        if 0 < len(self.indices) <= _FEW_ARCS:
            return np.add.reduceat((table[self.indices].T * self.quantities).T, self.starts[:-1])
        return sparse.csr_array(tuple(self), shape=(len(self.starts) - 1, len(table))) @ table


def by_level(bom: sparse.csr_array, level: np.ndarray) -> Iterator[tuple[np.ndarray, Parents]]:
    """The items of each level, from the end items down, and their parents."""
    order = np.argsort(level, kind="stable")
    ordered, ends = bom[order], np.bincount(level).cumsum().tolist()
    for first, end in pairwise([0, *ends]):
        starts = ordered.indptr[first : end + 1]
        arcs = slice(starts[0], starts[-1])
        parents = Parents(ordered.data[arcs], ordered.indices[arcs], starts - starts[0])
        yield order[first:end], parents


def explode(bom: sparse.csr_array, own: np.ndarray) -> np.ndarray:
    """Totals down the structure: D_j = own_j + Σ_k r_jk D_k over j's parents k."""
    total = np.array(own, dtype=float)
    for items, parents in by_level(bom, levels(bom)):
        total[items] += parents @ total
    return total


def roll_up(bom: sparse.csr_array, own: np.ndarray) -> np.ndarray:
    """Totals up the structure: h_j = own_j + Σ_i r_ij h_i over j's components i."""
    return explode(sparse.csr_array(bom.T), own)


def reciprocal(bom: sparse.csr_array) -> sparse.csr_array:
    """Parents × components: how many units of the parent one of the component is enough for."""
    turned = sparse.csr_array(bom.T, copy=True)
    turned.data = 1 / turned.data
    return turned

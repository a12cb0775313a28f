"""Condense a stiffness of large nodal blocks, by the multifrontal method of Duff and Reid (1983)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dtrtri

from fem.compiled import kernel


class Remainder(NamedTuple):
    stiffness: np.ndarray
    forces: np.ndarray
    work: np.ndarray  # of each load on each, while the unknowns that remain are held


def eliminate(
    pattern: sparse.csr_array,
    blocks_of: Callable[[np.ndarray], np.ndarray],
    ranks: np.ndarray,
    sizes: np.ndarray,
    forces: np.ndarray,
) -> Remainder:
    """Take out groups of unknowns of these `sizes` in turn. An update waits for the next that it touches.

    `ranks` is [node, unknown]: its place in that order, or -1 if it is fixed. `forces` are in that order,
    and `blocks_of` gives the blocks of some of the pattern's entries.
    """
    ends, row_nodes = np.cumsum(sizes), pattern.tocoo().coords[0]
    waiting: list[list[tuple[np.ndarray, np.ndarray]]] = [[] for _ in range(len(sizes) + 1)]
    work = np.zeros((forces.shape[1],) * 2)

    def frontal(group: int, start: int, end: int) -> tuple[np.ndarray, np.ndarray]:
        """Its unknowns, and their matrix. The group's own rows are whole, and the rest holds the updates."""
        is_own = (ranks >= start) & (ranks < end)
        entries = np.flatnonzero(np.take(is_own.any(axis=1), row_nodes))
        rows, columns = row_nodes[entries], pattern.indices[entries]
        touched = np.concatenate([ranks[np.unique(columns)].ravel(), *(front for front, _ in waiting[group])])
        front = np.unique(touched[touched >= start])
        places = np.where(ranks >= start, np.searchsorted(front, ranks), -1)
        dense = np.zeros((len(front), len(front)))
        _add(dense, np.where(is_own, places, -1)[rows], places[columns], blocks_of(entries))
        while waiting[group]:
            earlier, update = waiting[group].pop()
            where = np.searchsorted(front, earlier)[None]
            _add(dense, where, where, update[None])
        return front, dense

    for group, (own, end) in enumerate(zip(sizes, ends, strict=True)):
        front, dense = frontal(group, end - own, end)
        # Products let other threads run, which SciPy's triangular solves do not.
        inverse = dtrtri(np.linalg.cholesky(dense[:own, :own]), lower=True)[0]
        solved, loads = inverse @ dense[:own, own:], inverse @ forces[end - own : end]
        forces[front[own:]] -= solved.T @ loads
        work += loads.T @ loads
        update = solved.T @ solved
        np.subtract(dense[own:, own:], update, out=update)
        waiting[np.searchsorted(ends, front[own], "right")].append((front[own:], update))
    return Remainder(frontal(len(sizes), ends[-1], len(forces))[1], forces[ends[-1] :], work)


@kernel
def _add(dense: np.ndarray, rows: np.ndarray, columns: np.ndarray, blocks: np.ndarray) -> None:
    """Each block at its rows and columns, but for those that are -1."""
    for block in range(len(blocks)):
        for i, row in enumerate(rows[block]):
            for j in range(columns.shape[1] if row >= 0 else 0):
                if columns[block, j] >= 0:
                    dense[row, columns[block, j]] += blocks[block, i, j]

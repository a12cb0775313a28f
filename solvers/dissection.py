"""An order of elimination that keeps a mesh's factors sparse: nested dissection (George, 1973)."""

import numpy as np

from fem.lanes import WIDTH

_LEAF = 16  # nodes, for factors in tiles
_CUTS = (0.5, 0.42, 0.58, 0.33, 0.67, 0.25, 0.75)  # the shares of a part's nodes that are tried before a cut


def dissect(places: np.ndarray, rows: np.ndarray, columns: np.ndarray, leaf: int) -> np.ndarray:
    """The group of each node, numbered in the order of elimination: two halves, then what separates them.

    `places` is [node, axis] on the mesh's grid, `rows` and `columns` list the neighbours both ways, and a
    part of at most `leaf` nodes is left whole.
    """
    part = np.zeros(len(places), dtype=np.int64)  # in base 3, a digit for each cut: before, beyond, on it
    is_open = np.ones(len(places), dtype=bool)
    while is_open.any():
        inside = is_open[rows] & is_open[columns]
        rows, columns, nodes = rows[inside], columns[inside], np.flatnonzero(is_open)
        numbers = np.cumsum(is_open) - 1
        sides, is_cut = _best_cuts(part[nodes], places[nodes], numbers[rows], numbers[columns], leaf)
        part *= 3
        part[nodes] += sides * is_cut
        is_open[nodes] = is_cut & (sides < 2)
    return np.unique(part, return_inverse=True)[1]


def first_unknowns(places: np.ndarray, rows: np.ndarray, columns: np.ndarray, axes: int) -> np.ndarray:
    """Of each node, for factors in tiles. A tile that two groups shared would join their neighbours."""
    groups = dissect(places, rows, columns, _LEAF)
    padding = -axes * np.bincount(groups) % WIDTH
    rank = np.argsort(np.lexsort((*places.T, groups)))
    return axes * rank + (np.cumsum(padding) - padding)[groups]


def _best_cuts(
    part: np.ndarray, places: np.ndarray, rows: np.ndarray, columns: np.ndarray, leaf: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's side of the cut that is shortest for its balance, and whether its part is cut at all."""
    _, part, sizes = np.unique(part, return_inverse=True, return_counts=True)
    starts = np.cumsum(sizes) - sizes
    best, sides = np.full(len(sizes), np.inf), np.zeros(len(part), dtype=np.int64)
    for place in places.T:
        ordered = place[np.lexsort((place, part))]
        lowest = place.copy()  # of each node and its neighbours
        np.minimum.at(lowest, rows, place[columns])
        for share in _CUTS:
            cut = ordered[starts + (share * sizes).astype(int)][part]
            side = (place >= cut) * (1 + (lowest < cut))
            before, beyond, on = np.bincount(3 * part + side, minlength=3 * len(sizes)).reshape(-1, 3).T
            cost = np.where(
                (before * beyond > 0) & (sizes > leaf), (on + 0.5) / np.maximum(before * beyond, 1), np.inf
            )
            sides = np.where((cost < best)[part], side, sides)
            best = np.minimum(cost, best)
    return sides, np.isfinite(best)[part]

"""Which tiles the factors of a sparse matrix fill, and what goes into each: the symbolic factorisation."""

from typing import NamedTuple

import numpy as np

from fem.lanes import WIDTH


class Plan(NamedTuple):
    """In columns of tiles. The pattern is symmetric, so one slot stands for L's tile and for U's."""

    starts: np.ndarray  # each column's first slot
    rows: np.ndarray  # of each slot
    first_products: np.ndarray  # of each column's diagonal tile, and then of each of its slots
    products: np.ndarray  # [product, 2]: the slots of an earlier column that lie in the tile's row and column
    first_entries: np.ndarray  # of each column, with its row of U
    entries: np.ndarray  # [entry, 2]: where it lies among the matrix's values, and in the flattened tiles
    weights: np.ndarray  # of each entry


def plan_factors(
    size: int, rows: np.ndarray, columns: np.ndarray, sources: np.ndarray, weights: np.ndarray
) -> Plan:
    """For a matrix whose entries are `weights * values[sources]`, eliminated in the order of its rows."""
    count = -(-size // WIDTH)
    (row, in_row), (column, in_column) = np.divmod(rows, WIDTH), np.divmod(columns, WIDTH)
    keys = np.minimum(row, column).astype(np.int64) * count + np.maximum(row, column)
    order = np.argsort(keys, kind="stable")
    filled = _filled(keys[order][np.diff(keys[order], prepend=-1) > 0], count)
    slot_columns, slot_rows = np.divmod(filled, count)
    starts = np.searchsorted(slot_columns, np.arange(count + 1))

    slot = np.searchsorted(filled, keys) + len(filled) * (row < column)
    targets = (np.where(row == column, 2 * len(filled) + row, slot) * WIDTH + in_column) * WIDTH + in_row
    first_entries = np.searchsorted(keys[order], count * np.arange(count + 1))

    # Each pair of a column's slots, a slot with itself included, changes one later tile.
    slots = np.arange(len(filled))
    partners = slots - starts[slot_columns] + 1
    lower = np.repeat(slots, partners)
    upper = lower - (np.repeat(np.cumsum(partners), partners) - 1 - np.arange(len(lower)))
    changed = slot_rows[upper] * count + slot_rows[lower]
    by_tile = np.argsort(changed, kind="stable")
    first_products = np.searchsorted(
        changed[by_tile], np.sort(np.r_[filled, np.arange(count + 1) * (count + 1)])
    )
    products, entries = np.stack([lower, upper], axis=1)[by_tile], np.stack([sources, targets], axis=1)[order]
    indices = starts, slot_rows, first_products, products, first_entries, entries
    return Plan._make([*(each.astype(np.uint32) for each in indices), weights[order].astype(float)])


def _filled(keys: np.ndarray, count: int) -> np.ndarray:
    """The tiles below the diagonal after elimination, from those before; both as column * count + row."""
    bounds = np.searchsorted(keys, np.arange(1, count) * count)
    filled = [set(part.tolist()) for part in np.split(keys % count, bounds)]
    for column, below in enumerate(filled):
        below.discard(column)
        if below:  # its first row inherits the rest
            filled[min(below)] |= below
    return np.array(
        [column * count + row for column, below in enumerate(filled) for row in sorted(below)], dtype=np.int64
    )

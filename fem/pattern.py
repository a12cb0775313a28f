"""Who adds to what: the cells in batches, and the blocks of the stiffness matrix. Both are planned once."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import bsr_array

from fem.lanes import WIDTH
from meshes.mesh import Mesh


class Batches(NamedTuple):
    """The cells of each layer around the hole, in groups of WIDTH. Spare lanes repeat the last cell."""

    nodes: np.ndarray  # [batch, node, lane]
    slots: np.ndarray  # [batch, node, node, lane]: the matrix block that each pair adds to
    filled: np.ndarray  # how many lanes of each batch are not spare
    starts: np.ndarray  # each layer's first batch


class Pattern(NamedTuple):
    """Where the blocks of the stiffness matrix lie.

    The ring and the far field keep separate blocks for the nodes that they share, so that a linear
    solver can take either part alone. Sparse products add such duplicates by themselves.
    """

    rows: np.ndarray
    columns: np.ndarray
    starts: np.ndarray  # of each row
    far: np.ndarray  # whether the block comes from cells beyond the ring
    diagonal: np.ndarray  # each node's own block

    def slots(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """A block of each of these pairs of nodes."""
        count = np.int64(len(self.diagonal))
        return np.searchsorted(self.rows * count + self.columns, rows * count + columns)

    def matrix(self, blocks: np.ndarray) -> bsr_array:
        return bsr_array((blocks, self.columns, self.starts))


class JoinedPlan(NamedTuple):
    """The same for several parts in one matrix."""

    pattern: Pattern
    batches: list[Batches]  # of each part, with its slots in that matrix
    pair_slots: list[np.ndarray]  # of each interface: [side, side, pair]


def plan_assembly(mesh: Mesh) -> tuple[np.ndarray, Batches, Pattern]:
    """Also the cell in each lane, [batch, lane]. A cracked cell has no lane, but keeps its blocks."""
    count, whole = len(mesh.points), np.delete(np.arange(len(mesh.cells)), mesh.cracked)
    layer = mesh.cells[whole, 0] // mesh.nodes[0].size
    bounds = np.searchsorted(layer, np.arange(mesh.shape[0]))
    firsts = np.concatenate([np.arange(*pair, WIDTH) for pair in pairwise(bounds)])
    filled = np.minimum(bounds[layer[firsts] + 1] - firsts, WIDTH)
    in_lane = whole[firsts[:, None] + np.minimum(np.arange(WIDTH), filled[:, None] - 1)]

    nodes = np.ascontiguousarray(mesh.cells[in_lane].swapaxes(1, 2), dtype=np.int64)
    keys, cut = (
        2 * (each[:, :, None] * count + each[:, None]) + (each[:, :1, None] >= mesh.ring * mesh.nodes[0].size)
        for each in (nodes, mesh.cells[mesh.cracked].astype(np.int64))
    )
    unique, slots = np.unique(np.r_[keys.ravel(), cut.ravel()], return_inverse=True)
    batches = (nodes, slots[: keys.size].reshape(keys.shape), filled, np.searchsorted(firsts, bounds))
    return in_lane, Batches(*(each.astype(np.int32) for each in batches)), _pattern(unique, count)


def plan_joined(
    mesh: Mesh, parts: Sequence[tuple[Pattern, Batches]], pairs: Sequence[np.ndarray]
) -> JoinedPlan:
    """For a grid of several parts, and for the `pairs` of nodes that touch."""
    count, numbers = len(mesh.points), np.arange(len(mesh.points), dtype=np.int64)
    of_parts = [
        2 * (numbers[place][own.rows] * count + numbers[place][own.columns]) + own.far
        for (own, _), place in zip(parts, mesh.places, strict=True)
    ]
    first_far = mesh.nodes[0].size * (mesh.ring + 1)
    of_pairs = [2 * (numbers[each[:, None]] * count + each) + (each[0] >= first_far) for each in pairs]
    every = np.sort(np.concatenate([*of_parts, *(each.ravel() for each in of_pairs)]))
    unique = every[np.diff(every, prepend=-1) > 0]  # np.unique hashes, which is ten times slower here
    batches = [
        own._replace(slots=np.searchsorted(unique, keys).astype(np.int32)[own.slots])
        for (_, own), keys in zip(parts, of_parts, strict=True)
    ]
    return JoinedPlan(_pattern(unique, count), batches, [np.searchsorted(unique, each) for each in of_pairs])


def _pattern(unique: np.ndarray, count: int) -> Pattern:
    """From each block's key, in order: twice its place in the matrix, and 1 more if it is far."""
    rows, columns = np.divmod(unique // 2, count)
    every = np.arange(count + 1, dtype=np.int64)
    return Pattern(
        rows.astype(np.int32),
        columns.astype(np.int32),
        np.searchsorted(rows, every).astype(np.int32),
        unique % 2 == 1,
        np.searchsorted(unique, 2 * every[:-1] * (count + 1)),
    )

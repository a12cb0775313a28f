"""The exact inverse of a small stiffness: a disc's, or a patch's in 3D."""

import numpy as np
from scipy.sparse import csr_array, eye_array

from fem.pattern import Pattern
from meshes.mesh import Mesh
from solvers.dissection import first_unknowns
from solvers.tiles import Factors


class DirectInverse:
    """For the unknowns of `nodes`, with all others held.

    A disc's and a bore's lie in a surface, and are dissected. Others are eliminated in the order given.
    """

    def __init__(self, mesh: Mesh, pattern: Pattern, free: np.ndarray, nodes: np.ndarray) -> None:
        count, axes = free.shape
        ties = eye_array(count, format="csr") if mesh.ties is None else mesh.ties
        blocks, rows, columns, weights = _between(nodes, ties, pattern)
        is_flat = axes == 2 or nodes.max() < mesh.nodes[0].size
        places = np.column_stack(np.divmod(nodes, mesh.shape[2]))
        firsts = first_unknowns(places, rows, columns, axes) if is_flat else axes * np.arange(len(nodes))
        self._unknowns = firsts[:, None] + np.arange(axes)
        numbers = np.where(free[nodes], self._unknowns, -1)
        sources = blocks[:, None, None] * axes**2 + np.arange(axes**2).reshape(axes, axes)
        self._factors = Factors(
            numbers[rows, :, None],
            numbers[columns, None, :],
            sources,
            weights[:, None, None],
            exact=axes == 2,
        )

    def update(self, blocks: np.ndarray) -> None:
        self._factors.update(blocks)

    def apply(self, residual: np.ndarray) -> np.ndarray:
        """[node, axis], both ways."""
        return self._factors.solution(self._unknowns, residual)


def _between(nodes: np.ndarray, ties: csr_array, pattern: Pattern) -> tuple[np.ndarray, ...]:
    """Each block's share in the stiffness between two of `nodes`: block, row, column and weight."""
    shares = ties[:, nodes]
    left = shares[pattern.rows].tocoo()
    right = shares[pattern.columns[left.row]].tocoo()
    return left.row[right.row], left.col[right.row], right.col, left.data[right.row] * right.data

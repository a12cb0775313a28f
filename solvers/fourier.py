"""An approximate inverse of the 3D stiffness that costs about as much as a few 2D solves.

The ring around the hole is nearly axisymmetric, so waves around it hardly disturb one another, and each
can be factored alone (the optimal circulant preconditioner of T. Chan, 1988). The far field is
condensed onto the ring's rim.
"""

import numpy as np

from fem.lanes import WIDTH, aligned_zeros
from fem.pattern import Pattern
from meshes.layout import directions
from meshes.mesh import Mesh
from solvers.dissection import first_unknowns
from solvers.far_field import FarField
from solvers.harmonics import project, wave_basis, wave_products
from solvers.tiles import Factors

_FAR_CHANGE = 0.002  # in any diagonal entry, before the far field is worth factoring anew


class FourierInverse:
    def __init__(self, mesh: Mesh, pattern: Pattern, free: np.ndarray) -> None:
        self._mesh, self._pattern, self._free = mesh, pattern, free
        _, rays, depths = mesh.shape
        unknowns, rows, columns = _wave_matrix(mesh.ring + 1, depths)
        self._factors, self._values = Factors(rows, columns, count=rays), np.zeros((rays, len(rows)))
        self._places = np.arange(rays)[:, None, None] * self._factors.size + unknowns.T  # of all the waves

        basis = wave_basis(mesh)
        self._products = wave_products(basis)
        self._sums = aligned_zeros(mesh.ring + 1, self._products.shape[2], 9, 9, WIDTH)
        (cos, sin), zero = directions(mesh.angles).T, np.zeros(rays)
        turn = np.array([[cos, -sin, zero], [sin, cos, zero], [zero, zero, zero + 1]])
        self._turns = np.einsum("icr,crw->wric", turn, basis)  # [wave, ray, axis, component]
        self._synthesis = self._turns.transpose(1, 2, 0, 3).reshape(3 * rays, -1)

        layer, ray, depth = np.indices(mesh.shape, dtype=np.int16).reshape(3, -1)
        outward, around, deeper = (each[pattern.columns] - each[pattern.rows] for each in (layer, ray, depth))
        circle = np.where(layer[pattern.columns] > mesh.ring, 9, 3 * outward + deeper + 4)
        self._neighbours = np.column_stack([circle, (around + 1) % rays]).astype(np.uint8)
        self._directions, self._free_axially = directions(mesh.angles)[ray], free[:, 2].astype(float)
        self.far = FarField(mesh, pattern, free)
        self._far_diagonal: np.ndarray | None = None

    def update(self, blocks: np.ndarray) -> None:
        """Factor the ring anew."""
        if self._far_diagonal is None:
            self.renew_far_field(blocks)
            return
        pattern, depths = self._pattern, self._mesh.shape[2]
        project(pattern.starts, pattern.columns, self._neighbours, blocks.reshape(-1, 9), self._directions,
                self._free_axially, self._products, depths, self._sums, self._values)  # fmt: skip
        self._factors.update(self._values)

    def renew_far_field(self, blocks: np.ndarray) -> bool:
        """Factor everything anew, if yielding or the die has changed the far field. Says whether it did."""
        diagonal = blocks[self._pattern.diagonal[self.far.nodes]].diagonal(axis1=1, axis2=2)
        if self._far_diagonal is not None and np.allclose(diagonal, self._far_diagonal, _FAR_CHANGE, 0.0):
            return False
        self.far.update(blocks)
        self._far_diagonal, relief = diagonal, self.far.relief(self._turns)
        self._values[:, -relief[0].size :] = -relief.reshape(len(relief), -1)
        self.update(blocks)
        return True

    def apply(self, residual: np.ndarray) -> np.ndarray:
        _, rays, depths = self._mesh.shape
        end = self._places.size
        interface = slice(end - 3 * rays * depths, end)
        result = residual.copy()
        load, left = self.far.pass_inward(residual[end:])
        result[interface] -= left
        ring = result[:end].reshape(-1, rays, depths, 3).transpose(1, 3, 0, 2)  # views, with circles last
        waves = np.zeros((rays, self._factors.size))
        places = self._places.reshape(3 * rays, -1)
        waves.ravel()[places] = self._synthesis.T @ ring.reshape(places.shape)
        self._factors.solve(waves)
        ring[:] = (self._synthesis @ waves.take(places)).reshape(ring.shape)
        result[end:] = self.far.pass_outward(load, result[interface])
        return result * self._free.ravel()


def _wave_matrix(layers: int, depths: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Its unknowns as [circle, component], and the row and column of each value; -1 beyond the ring.

    The values are the ring's [circle, neighbour, entry], and then the far field's relief. That joins all of
    the rim, which is therefore eliminated last.
    """
    layer, depth, outward, deeper = np.indices((layers, depths, 3, 3)).reshape(4, -1)
    to_layer, to_depth = layer + outward - 1, depth + deeper - 1
    exists = (to_layer >= 0) & (to_layer < layers) & (to_depth >= 0) & (to_depth < depths)
    own, other, inner = layer * depths + depth, exists * (to_layer * depths + to_depth), (layers - 1) * depths
    is_inner = exists & (own < inner) & (other < inner)
    places = np.column_stack(np.divmod(np.arange(inner), depths))
    firsts = first_unknowns(places, own[is_inner], other[is_inner], 3)
    unknowns = np.r_[firsts, firsts.max() + 3 + 3 * np.arange(depths)][:, None] + np.arange(3)
    rim, columns = unknowns[inner:].ravel(), np.where(exists[:, None], unknowns[other], -1)
    return (
        unknowns,
        np.r_[np.repeat(unknowns[own], 3), np.repeat(rim, len(rim))],
        np.r_[np.tile(columns, 3).ravel(), np.tile(rim, len(rim))],
    )

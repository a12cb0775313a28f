"""A disc's fine section with its cells merged through the thickness, away from where stress varies quickly.

The short elements that contact needs would otherwise run all the way to the rim.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from meshes.mesh import Mesh

# The deepest cell, by its distance from the bore or from the support's edge.
_DEPTH_BY_DISTANCE = 0.5
# The faces carry a thin sheared layer: the deepest cell on one by that distance, and the growth inward.
_ON_FACE, _FROM_FACE = 0.03, 0.6
_FEWEST = 12  # cells through the thickness, for the bending


@dataclass(frozen=True)
class MergedMesh(Mesh):
    """All the nodes stay. One that is not a corner on both sides of its line is tied to its neighbours."""

    kept: np.ndarray  # [layer of cells, depth]: whether a cell ends there

    @cached_property
    def cells(self) -> np.ndarray:
        corners = np.flatnonzero(self.kept)
        low, high = corners[:-1], corners[1:]
        low, high = (each[high % self.shape[2] > 0] for each in (low, high))
        return np.stack([low, low + self.shape[2], high + self.shape[2], high], axis=1)

    @cached_property
    def cell_grid(self) -> np.ndarray:
        return (np.cumsum(self.kept[:, :-1]) - 1).reshape(self.shape[0] - 1, -1, 1)

    @cached_property
    def ties(self) -> csr_array:
        """Every node's displacement from the untied nodes', by straight lines through the thickness."""
        beside = np.pad(self.kept, ((1, 1), (0, 0)), mode="edge")
        untied, nodes = np.flatnonzero(beside[:-1] & beside[1:]), self.nodes.ravel()
        low, high = (
            untied[np.searchsorted(untied, nodes, "right") - 1],
            untied[np.searchsorted(untied, nodes)],
        )
        depth = self.points[:, 2]
        share = (depth - depth[low]) / np.where(high > low, depth[high] - depth[low], 1.0)
        return csr_array((np.r_[1 - share, share], (np.r_[nodes, nodes], np.r_[low, high])))


def merged(mesh: Mesh, edge: int) -> MergedMesh:
    """`edge` is the node at the support's edge."""
    radii, depths = mesh.points[mesh.nodes[:, 0, edge % mesh.shape[2]], 0], mesh.points[: mesh.shape[2], 2]
    radius, _, depth = mesh.points[edge]
    kept = np.zeros((len(radii) - 1, len(depths)), dtype=bool)

    def halve(low: int, high: int, layers: np.ndarray) -> None:
        beside = np.maximum(np.maximum(radii[layers] - radius, radius - radii[layers + 1]), 0.0)
        to_edge = np.hypot(beside, np.abs(depths[[low, high]] - depth).min())
        distance, to_face = (
            np.minimum(radii[layers] - radii[0], to_edge),
            min(depths[low], depths[-1] - depths[high]),
        )
        deepest = np.minimum(_DEPTH_BY_DISTANCE * distance, _ON_FACE * distance + _FROM_FACE * to_face)
        layers = layers[depths[high] - depths[low] > np.minimum(deepest, mesh.thickness / _FEWEST)]
        if high - low > 1 and len(layers):
            # Rounded toward the mid-plane, so that both halves of the plate are alike.
            middle = (low + high + (2 * low < len(depths) - 1)) // 2
            kept[layers, middle] = True
            for pair in pairwise((low, middle, high)):
                halve(*pair, layers)

    for pair in pairwise(sorted({0, *(mesh.cone or ()), len(depths) - 1})):  # a knee is a kink in every line
        kept[:, pair] = True
        halve(*pair, np.arange(len(kept)))
    return MergedMesh(mesh.points, mesh.shape, mesh.sector, mesh.angles, mesh.ring, kept, cone=mesh.cone)

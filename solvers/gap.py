"""The metal around a sleeve's gap, brought into balance by itself.

It yields and unloads in its own way, which no disc foretells, and would set the number of the whole plate's
iterations. This is nonlinear elimination (Lanzkron, Rose and Wilkes, 1996).
"""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from fem.body import Body, History
from fem.crack import CrackFaces
from fem.model import Model
from meshes.mesh import Mesh
from solvers.newton import Equilibrium, Load, Need

_RAYS_BESIDE = 4
_SHARE_OF_RING = 0.36  # of its layers
_MOST_ITERATIONS = 8


class GapZone:
    """A small model that copies the plate's cells there, with its inner nodes free."""

    def __init__(self, plate: Model, free: np.ndarray, loads: Sequence[Load], gap: np.ndarray) -> None:
        """`gap` lists the rays in the gap, in order."""
        mesh, self._plate, self._loads = plate.mesh, plate, loads
        count, circles = len(mesh.angles), 1 + round(_SHARE_OF_RING * mesh.ring)
        rays = np.arange(gap[0] - _RAYS_BESIDE - 1, gap[0] + len(gap) + _RAYS_BESIDE + 1)
        is_inner = (rays > rays[0]) & (rays < rays[-1])
        exists = (mesh.sector == "full") | ((rays >= 0) & (rays < count))
        rays, is_inner = rays[exists] % count, is_inner[exists]
        grid = mesh.nodes[: circles + 1, rays]
        self._nodes = grid.ravel()
        self.inner = grid[:-1, is_inner].T.ravel()  # by depth and then by ray, for a narrow band

        slips = [plate.slips[grid[..., sheet].ravel()] for sheet in mesh.sheets]
        self._model = Model([_cut_out(layer, circles, rays) for layer in plate.layers], plate.contacts, slips)
        self._whole = np.zeros_like(plate.position)
        for number, crack in self._model.cracks.items():
            crack.centres = partial(self._centres, plate.cracks[number])
        is_free = free[self._nodes] & np.isin(self._nodes, self.inner)[:, None]
        self._equilibrium = Equilibrium(self._model, is_free, [self], Counter(), is_small=True)

    def relaxed(self, increment: np.ndarray, tolerance: float, need: Need) -> np.ndarray:
        """The plate's increment with the zone's part improved, as far as a few iterations go."""
        self._whole = increment.copy()
        own = self._equilibrium.solve(increment[self._nodes], tolerance, need, _MOST_ITERATIONS)
        self._whole[self._nodes] = increment[self._nodes] if own is None else own
        return self._whole

    def _centres(self, crack: CrackFaces, _: np.ndarray) -> np.ndarray:
        """The zone holds too little of the ring to know where it lies."""
        return crack.centres(self._plate.displacement + self._whole)

    def commit(self, increment: np.ndarray) -> None:
        self._model.internal_force(increment[self._nodes])
        self._model.commit()

    def add_to(self, model: Model, increment: np.ndarray, residual: np.ndarray, need: Need) -> None:
        """The plate's loads. Their tangent passes through its stiffness, which is assembled anew."""
        plate, forces = self._plate, np.zeros_like(self._whole)
        diagonal, self._whole[self._nodes] = plate.pattern.diagonal[self._nodes], increment
        plate.stiffness[diagonal] = 0.0
        for load in self._loads:
            load.add_to(plate, self._whole, forces, need)
        residual += forces[self._nodes]
        if need is not Need.FORCE:
            model.stiffness[model.pattern.diagonal] += plate.stiffness[diagonal]


def _cut_out(layer: Body, circles: int, rays: np.ndarray) -> Body:
    mesh, (displacement, *fields) = layer.mesh, layer.history()
    grid, cells = mesh.nodes[: circles + 1, rays], mesh.cell_grid[:circles, :, rays[:-1]].ravel()
    angles = np.unwrap(mesh.angles[rays], period=360)
    history = History(displacement[grid.ravel()], *(field[cells] for field in fields))
    cracked = np.flatnonzero(np.isin(cells, mesh.cracked))
    own = Mesh(mesh.points[grid.ravel()], grid.shape, "quarter", angles, circles, cracked=cracked)
    return Body(own, layer.material, history)

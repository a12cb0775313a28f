"""A meshed part with its history: the converged state, and a trial state kept apart from it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.assembly import assemble_disc, assemble_plate
from fem.lanes import WIDTH, aligned_zeros
from fem.material import Material
from fem.pattern import Batches, Pattern, plan_assembly
from fem.plasticity import BACK_STRESS, PLASTIC_STRAIN, STRESS
from fem.shapes import parent_gradients
from meshes.mesh import Mesh


class History(NamedTuple):
    """All that the plate remembers."""

    displacement: np.ndarray  # (nodes, dimension)
    stress: np.ndarray  # (cells, points, 6)
    plastic_strain: np.ndarray  # (cells, points)
    back_stress: np.ndarray  # (cells, points, back stresses, 6), at zero pressure and 300 K

    def attainable(self, material: Material) -> "History":
        """With no more back stress than the plastic strain can have made.

        A sum or a trend of histories can have more, and then the stress update may find no solution.
        """
        flow = np.maximum(self.plastic_strain, 0.0)
        size = np.sqrt(1.5 * (self.back_stress**2 @ [1, 1, 1, 2, 2, 2]))
        most = material.largest_back_stresses(flow)
        shares = np.where(size > most, most / np.maximum(size, 1e-30), 1.0)
        return self._replace(plastic_strain=flow, back_stress=self.back_stress * shares[..., None])


class Body:
    def __init__(
        self,
        mesh: Mesh,
        material: Material,
        history: History | None = None,
        *,
        like: "Body | None" = None,
        is_elastic: bool = False,
    ) -> None:
        """`like` has the same cells, and so the same plan of assembly. An elastic one yields no further."""
        self.mesh, self.material = mesh, material
        self._law = material._replace(curve=material.curve + material.young) if is_elastic else material
        self.reference = np.ascontiguousarray(mesh.points if mesh.dimension == 3 else mesh.points[:, ::2])
        self._parent = parent_gradients(mesh.dimension)
        like = like if like and np.array_equal(like.mesh.cracked, mesh.cracked) else None
        self._plan: tuple[np.ndarray, Batches, Pattern] = like._plan if like else plan_assembly(mesh)
        self._in_lane, self.batches, self.pattern = self._plan
        self._read_as = np.arange(len(mesh.cells))  # a cracked cell reads as the one beside it
        self._read_as[mesh.cracked] += np.where(mesh.points[mesh.cells[mesh.cracked, 0], 0] > 0, 1, -1)
        self._places = np.divmod(np.searchsorted(self._in_lane.ravel(), self._read_as), WIDTH)
        self.stiffness = np.zeros((len(self.pattern.rows), mesh.dimension, mesh.dimension))
        shape = (len(self._in_lane), len(self._parent), BACK_STRESS + 6 * len(material.back_stresses), WIDTH)
        self._state, self._trial = aligned_zeros(*shape), aligned_zeros(*shape)
        # Alternate layers share no node. Threads split each list in order, so deal the costly
        # plastic layers near the bore out to both halves.
        layers = mesh.shape[0] - 1
        self._rounds = [
            np.r_[np.arange(first, layers, 4), np.arange(first + 2, layers, 4)] for first in (0, 1)
        ]
        # Blocks are zeroed by the first layer that adds to them, which then finds them in cache.
        firsts, bounds = self.pattern.starts[:: mesh.nodes[0].size], np.arange(layers + 1)
        self._cleared = [firsts[bounds + bounds % 2], np.zeros(layers + 1, dtype=firsts.dtype)]
        if layers % 2 == 0:  # the rim's nodes are left to the second round
            self._cleared[1][-2:] = firsts[-2:]
        self.restore(history)

    def restore(self, history: History | None) -> None:
        """Make that the converged state. None is for a new body."""
        self.position = self.reference + (0.0 if history is None else history.displacement)
        self._trial_position = self.position
        if history is not None:
            self._write(STRESS, history.stress)
            self._write(PLASTIC_STRAIN, history.plastic_strain)
            self._write(BACK_STRESS, history.back_stress)
        self.node_areas = self._node_areas()

    def internal_force(
        self,
        increment: np.ndarray,
        *,
        with_tangent: bool = False,
        into: tuple[Batches, np.ndarray] | None = None,
    ) -> np.ndarray | None:
        """Try a displacement from the converged state. None if it turns an element inside out.

        With the tangent, `stiffness` holds its blocks afterwards, unless they are added `into` another
        matrix, by the slots of those batches.
        """
        self._trial_position = self.position + increment
        force, valid = np.zeros_like(self.position), np.ones(self.mesh.shape[0], dtype=bool)
        batches, stiffness = into or (self.batches, self.stiffness)
        blocks = stiffness.reshape(len(stiffness), -1)[: None if with_tangent else 0]
        plan = self._law, self._parent, batches
        arrays = self._trial_position, self.position, self._state, self._trial, force, blocks
        if self.mesh.dimension == 2:
            blocks[: 0 if into else None] = 0.0
            return force if assemble_disc(*plan, *arrays) else None
        for layers, cleared in zip(self._rounds, self._cleared, strict=True):
            assemble_plate(*plan, layers, 0 * cleared if into else cleared, *arrays, valid)
        return force if valid.all() else None

    def commit(self) -> None:
        """Accept the displacement that was tried last."""
        self._state, self._trial = self._trial, self._state
        self.position = self._trial_position

    def add_stress(self, component: int, values: np.ndarray) -> None:
        """Add to the converged state at each [cell, point]. The next trial takes it as an elastic strain."""
        self._state[:, :, STRESS + component] += np.moveaxis(values[self._in_lane], 1, -1)

    def largest_trial_flow(self) -> float:
        """The most plastic strain that the last trial added at any point."""
        return float((self._trial[:, :, PLASTIC_STRAIN] - self._state[:, :, PLASTIC_STRAIN]).max())

    def history(self) -> History:
        count = len(self.material.back_stresses)
        back_stress = self._read(slice(BACK_STRESS, None)).reshape(*self.mesh.cells.shape, count, 6)
        return History(self.position - self.reference, self.stress(), self.plastic_strain(), back_stress)

    def stress(self) -> np.ndarray:
        return self._read(slice(STRESS, STRESS + 6))

    def plastic_strain(self) -> np.ndarray:
        return self._read(PLASTIC_STRAIN)

    def mean_stress(self, cells: np.ndarray, component: int) -> np.ndarray:
        batch, lane = self._places
        return self._state[batch[cells], :, STRESS + component, lane[cells]].mean(axis=-1)

    def mean_strain(self) -> np.ndarray:
        """The logarithmic strain ln V at each cell's centre."""
        motion = self._centre_jacobians(self.position) @ self._to_parent
        squares, axes = np.linalg.eigh(motion @ motion.swapaxes(1, 2))
        strain = (axes * np.log(squares)[:, None] / 2) @ axes.swapaxes(1, 2)
        return strain[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]][self._read_as]

    @cached_property
    def _to_parent(self) -> np.ndarray:
        return np.linalg.inv(self._centre_jacobians(self.reference))

    def _centre_jacobians(self, position: np.ndarray) -> np.ndarray:
        """dx/dξ, with the radius as the hoop entry of an axisymmetric cell."""
        jacobians = np.tensordot(position[self.mesh.cells], self._parent.mean(axis=0), (1, 0))
        if self.mesh.dimension == 3:
            return jacobians
        jacobians = np.insert(jacobians, 1, 0.0, axis=1)
        radius = jacobians[:, 0, 1].copy()
        jacobians[:, :, 1] = 0.0
        jacobians[:, 1, 1] = radius
        return jacobians

    def _node_areas(self) -> np.ndarray:
        """The area that turns a node's force along each axis into a stress."""
        x, y, z = np.moveaxis(self._centre_jacobians(self.position), -1, 0)
        faces = np.abs(np.cross(y, z)) + np.abs(np.cross(z, x)) + np.abs(np.cross(x, y))
        if self.mesh.dimension == 3:
            faces[:, :2] = faces[:, :2].max(axis=1, keepdims=True)
        count, corners = len(self.position), self.mesh.cells.shape[1]
        axes = range(3) if self.mesh.dimension == 3 else (0, 2)
        sums = [
            np.bincount(self.mesh.cells.ravel(), np.repeat(faces[:, axis], corners), count) for axis in axes
        ]
        return np.stack(sums, axis=1) / 2

    def _read(self, rows: int | slice) -> np.ndarray:
        batch, lane = self._places
        return np.moveaxis(self._state[:, :, rows], -1, 1)[batch, lane]

    def _write(self, row: int, values: np.ndarray) -> None:
        size = values[0, 0].size
        lanes = values.reshape(*values.shape[:2], size)[self._in_lane]
        self._state[:, :, row : row + size] = np.moveaxis(lanes, 1, -1)

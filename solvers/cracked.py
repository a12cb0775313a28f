"""K along the fronts of a crack of any shape in a plate's ligament.

The opening lives on triangles that follow the crack. Its stiffness is that of the dislocations in a bar of
the ligament's section, which is right over short distances, plus the real plate's difference from that bar.
The difference is smooth, so it is found once, by finite elements, for splines over the section.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np
import shapely
from scipy.interpolate import NdBSpline
from scipy.linalg import LinAlgError, block_diag, cho_solve, cholesky

from fem.dislocation_splines import spline_stiffness
from fem.dislocations import face_stiffness
from fem.moments import cell_moments
from fem.splines import Splines, gauss_points
from meshes.crack_face import FaceMesh, areas, mesh_face
from meshes.crack_front import Opening
from meshes.half_plate import HalfPlate
from solvers.condensed import condense
from solvers.face_contact import in_contact
from solvers.slackening import Insert, Slackening

Field = Callable[[np.ndarray, np.ndarray], np.ndarray]  # MPa, of distance and depth in mm

_RETRIES = (1.0, 1.13, 1.31)  # factors on the refinement, should a mesh hold a sliver


class FaceLoads(Protocol):
    """The stress of the uncracked plate, at several levels of load."""

    @property
    def levels(self) -> np.ndarray: ...
    @property
    def contact_loads(self) -> np.ndarray: ...
    @property
    def lowest_level(self) -> int: ...

    def applied(self, pulled: np.ndarray, extra: np.ndarray | None) -> np.ndarray:
        """A row for each level: of what 1 MPa gross gives an open hole, and of the rows of `extra`."""


class FrontK(NamedTuple):
    """In MPa√m, at the nodes of all fronts in turn."""

    lines: list[np.ndarray]  # each front's nodes, with the crack on their left
    spacing: float
    applied: np.ndarray  # [level, node]
    residual: np.ndarray
    bearing: np.ndarray  # [contact load, node]: what contact between the faces adds
    opening: Opening | None  # under any of those
    # [row, load on the bore]: in the push of a pin or a bushing, at each level and then for those of `loose`
    changes: np.ndarray | None
    loose: np.ndarray  # [end, node]: `applied` at the first and the last level, if the hole had no fit

    def scaled(self, factors: np.ndarray) -> "FrontK":
        names = "applied", "residual", "bearing", "loose"
        return self._replace(**{name: factors * getattr(self, name) for name in names})


class Ligament:
    def __init__(self, along: Splines, through: Splines, remote_forces: np.ndarray) -> None:
        self.along, self.through = along, through
        self.section = np.array([along.edges[-1], through.edges[-1]])
        forces = remote_forces.reshape(*remote_forces.shape[:-1], len(along), len(through))
        weights = np.moveaxis(along.inverse_mass @ forces @ through.inverse_mass, (-2, -1), (0, 1))
        self._remote = NdBSpline((along.at.t, through.at.t), weights, along.at.k)

    def remote_stress(self, distance: np.ndarray, depth: np.ndarray) -> np.ndarray:
        """In the uncracked plate, under 1 MPa gross."""
        stress = self._remote(np.column_stack([distance.ravel(), depth.ravel()]))
        return np.moveaxis(stress, 0, -1).reshape(*stress.shape[1:], *depth.shape)

    def stiffness_of(self, mesh: FaceMesh, poisson: float) -> np.ndarray:
        """Between the open nodes, in a bar of this section."""
        return face_stiffness(mesh.points, mesh.triangles, self.section, poisson)[mesh.shut :, mesh.shut :]

    def splines_of(self, mesh: FaceMesh) -> np.ndarray:
        """The spline nearest to each open node's shape function."""
        moments = cell_moments(mesh.points, mesh.triangles, self.along.cells, self.through.cells)[mesh.shut :]
        return (self.along.from_moments @ moments @ self.through.from_moments.T).reshape(len(moments), -1)


class CrackedPlate:
    """With `plate.both_sides`, the far ligament has a crack of the same shape, or `is_severed`."""

    def __init__(self, plate: HalfPlate, poisson: float, is_severed: bool = False) -> None:
        through, alongs = Splines(plate.depths), list(map(Splines, plate.distances[: 1 + plate.both_sides]))
        stiffness, remote, self._bore, self._compliance = condense(plate, alongs, through, poisson)
        self._plate, self._alike = plate, 1
        if is_severed:  # its faces open as they will
            self._severed, count = alongs.pop(), len(alongs[0]) * len(through)
            self._passed_on = -np.linalg.solve(stiffness[count:, count:], stiffness[count:, :count]).T
            remote = remote[:count] + self._passed_on @ remote[count:]
            stiffness = stiffness[:count, :count] + self._passed_on @ stiffness[count:, :count]
        elif plate.both_sides and plate.near == plate.far:  # the two cracks open alike
            alongs, count = alongs[:1], len(remote) // 2
            stiffness, remote = stiffness[:count, :count] + stiffness[:count, count:], remote[:count]
            self._bore, self._alike = (self._bore[:, :count] + self._bore[:, count:]) / 2, 2
        self.poisson = poisson
        self.ligaments = [
            Ligament(along, through, forces)
            for along, forces in zip(alongs, np.split(remote, len(alongs)), strict=True)
        ]
        self.difference = stiffness - block_diag(
            *(spline_stiffness(along, through, poisson) for along in alongs)
        )

    def with_release(self, residual: Field, released: Field) -> Field:
        """The near ligament's stress, once the severed one has let go of its own. Both may have rows."""
        near = self.ligaments[0]
        (distance, along), (depth, through) = (
            gauss_points(each.edges, 5) for each in (self._severed, near.through)
        )
        forces = (
            self._severed.at(distance).T
            * along
            @ released(*np.meshgrid(distance, depth, indexing="ij"))
            * through
            @ near.through.at(depth)
        )
        passed_on = forces.reshape(*forces.shape[:-2], -1) @ self._passed_on.T
        change = Ligament(near.along, near.through, passed_on).remote_stress
        return lambda distance, depth: residual(distance, depth) + change(distance, depth)

    def slackening(self, insert: Insert) -> Slackening:
        return Slackening(self._plate, self._compliance, self.poisson, insert, self._alike)

    def stress_of(self, changes: np.ndarray) -> Field:
        """On the near ligament of the uncracked plate, under each row of loads on the bore."""
        near = self.ligaments[0]
        forces = changes @ self._bore[:, : len(near.along) * len(near.through)]
        return Ligament(near.along, near.through, forces).remote_stress

    def front_k(
        self,
        face: shapely.Polygon,
        loads: FaceLoads,
        residual: Field | None,
        extra: Field | None,
        refinement: float,
        opening: Opening | None = None,
        slackening: Slackening | None = None,
    ) -> FrontK:
        """Of the near crack. The mesh is finest on the `opening` of a crack much like this one."""
        meshes, splines, stiffness, factor = self._factored(face, refinement, opening)

        def forces_of(field: Field) -> np.ndarray:
            return np.concatenate([_forces(mesh, field) for mesh in meshes], axis=-1)

        pairs = zip(meshes, self.ligaments, strict=True)
        pulled = np.concatenate([_forces(mesh, own.remote_stress) for mesh, own in pairs])
        applied = loads.applied(pulled, forces_of(extra) if extra else None)
        locked = forces_of(residual) if residual else 0 * pulled
        changes, loose = None, applied[[0, -1]]
        if slackening:
            on_faces = splines @ self._bore.T
            changes = slackening.changes(stiffness, factor, on_faces, applied + locked, loads.lowest_level)
            eased, unloaded = changes @ on_faces.T, np.searchsorted(loads.levels, 0.0)
            freed = slackening.without_fit(factor, on_faces, applied, int(unloaded))
            changes, loose = np.vstack([changes, freed]), loose + freed @ on_faces.T
            applied, locked = applied + eased - eased[unloaded], locked + eased[unloaded]
        solved = cho_solve((factor, True), np.vstack([applied, locked, loose]).T, check_finite=False).T
        linear = solved[:-2]
        touching = np.searchsorted(loads.levels, loads.contact_loads)
        overlapping = linear[touching] + linear[-1]
        bearing = [
            in_contact(stiffness, factor, forces + locked, own)
            for forces, own in zip(applied[touching], overlapping, strict=True)
        ]
        near, count = meshes[0], len(applied)
        k = _intensity(near, np.vstack([solved, *map(np.subtract, bearing, overlapping)]))
        lines = [near.points[front] for front in near.fronts]
        widest = _opening(near, np.max(bearing, axis=0))
        by_level, (residual,), at_ends, by_contact = np.split(k, count + np.array([0, 1, 3]))
        return FrontK(lines, near.spacing, by_level, residual, by_contact, widest, changes, at_ends)

    def _factored(
        self, face: shapely.Polygon, refinement: float, opening: Opening | None
    ) -> tuple[list[FaceMesh], np.ndarray, np.ndarray, np.ndarray]:
        for retry in _RETRIES:
            meshes = [mesh_face(face, own.section, retry * refinement, opening) for own in self.ligaments]
            pairs = list(zip(meshes, self.ligaments, strict=True))
            splines = block_diag(*(own.splines_of(mesh) for mesh, own in pairs))
            stiffness = block_diag(*(own.stiffness_of(mesh, self.poisson) for mesh, own in pairs))
            stiffness += splines @ self.difference @ splines.T
            with suppress(LinAlgError, ValueError):
                return meshes, splines, stiffness, cholesky(stiffness, lower=True)
        raise ArithmeticError("the crack's face is too thin or too ragged to be meshed")


def _opening(mesh: FaceMesh, displacement: np.ndarray) -> Opening:
    is_open = np.r_[np.zeros(mesh.shut, bool), displacement > 0]
    area = areas(mesh.points[mesh.triangles]) @ is_open[mesh.triangles].any(axis=1)
    return Opening(float(area), mesh.points[np.unique(mesh.spokes[is_open[mesh.spokes[:, 2]], 0])])


def _forces(mesh: FaceMesh, stress: Field) -> np.ndarray:
    shapes, corners = np.eye(3) / 2 + 1 / 6, mesh.points[mesh.triangles]
    places = shapes @ corners
    shares = stress(places[..., 0], places[..., 1]) * areas(corners)[:, None] / 3 @ shapes
    rows = shares.reshape(-1, mesh.triangles.size)
    forces = np.array([np.bincount(mesh.triangles.ravel(), row, len(mesh.points)) for row in rows])
    return forces[:, mesh.shut :].reshape(*shares.shape[:-2], -1)


def _intensity(mesh: FaceMesh, openings: np.ndarray) -> np.ndarray:
    """From w = 4 K √(ρ / 2π) at a distance ρ behind the front, as the mean over each node's spokes.

    It is extrapolated from the two inmost cuts. Those nearer the front feel the corners between its segments.
    K is not defined on a surface, and one or two spokes there read it 20 % high or low as their triangles
    fall. So a front's end has the value of the node next to it.
    """
    nodes, read = mesh.spokes[:, 0], mesh.spokes[:, -3:-1]
    fronts = shapely.MultiLineString([mesh.points[front] for front in mesh.fronts])
    behind = shapely.distance(fronts, shapely.points(mesh.points[read]))
    along = np.linalg.norm(mesh.points[read] - mesh.points[nodes, None], axis=2)
    near, far = np.moveaxis(openings[:, read - mesh.shut] * np.sqrt(np.pi / 8000 / behind), 2, 0)
    k = near + (near - far) * along[:, 0] / (along[:, 1] - along[:, 0])
    weights = (behind[:, 0] / along[:, 0]) ** 2  # a spoke that runs almost along the front says little
    inside = (own if own[0] == own[-1] else np.r_[own[1], own[1:-1], own[-2]] for own in mesh.fronts)
    known, order = np.unique(nodes), np.concatenate(list(inside))
    total = np.bincount(nodes, weights)[known]
    return np.array([np.interp(order, known, np.bincount(nodes, weights * row)[known] / total) for row in k])

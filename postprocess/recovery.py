"""From element means to values at the nodes, where the surface stresses that govern life are read.

A linear element's stress is most accurate at its centre (Barlow, 1976). Those values are interpolated
along the mesh's three families of lines, in polar components, and then made to leave the surfaces free.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from postprocess.sections import von_mises
from postprocess.solution import Grid

# Centres in each interpolation. Higher orders at a surface amplify the ripple that contact leaves.
_INSIDE, _AT_SURFACE = 4, 2
# Of a node's depth below the nearer face. The pass leaves a smooth field that far along the bore, but its
# increments ripple it from one cell to the next.
_SMOOTH_WITHIN = 0.16
_LEAST_LEAN = 0.3  # radians: less is a bore whose countersink is yet to be cut
_SEAM = 0.25  # degrees: the width of the cells in which a crack lies
_SHEARS_AROUND = [3, 4]  # rθ and θz change sign in a mirror plane


def to_nodes(grid: Grid, points: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Nodal values of a cell field: (cells,) or Cartesian tensors (cells, 6)."""
    if values.ndim == 1:
        return _interpolate(grid, points, values[:, None]).ravel()
    return _turn(_polar_at_nodes(grid, points, values), -_angles(points))


class Tractions(NamedTuple):
    """What a pin or another part puts on a part's surfaces."""

    bore: np.ndarray  # [ray, depth, (σrr, σrθ)]
    faces: np.ndarray  # [outward, ray, (entry, exit)]: σzz
    crack: np.ndarray  # [node]: σyy on the faces of a crack, and NaN elsewhere

    @classmethod
    def none(cls, shape: tuple[int, int, int]) -> "Tractions":
        return cls(np.zeros((*shape[1:], 2)), np.zeros((*shape[:2], 2)), np.full(np.prod(shape), np.nan))


def nodal_stress(
    grid: Grid, points: np.ndarray, stress: np.ndarray, tractions: Tractions | None = None
) -> np.ndarray:
    """From the Gauss points' stress (cells, points, 6). The bore and faces bear just their `tractions`."""
    on_bore, on_faces, on_crack = tractions or Tractions.none(grid.shape)
    polar = _polar_at_nodes(grid, points, stress.mean(axis=1)).reshape(*grid.shape, 6)
    # The slope between two cells overshoots the thin sheared layer on a face, and a cell's own slope falls
    # short of it. Their mean moves a third as much with the mesh.
    own = _polar_at_nodes(grid, points, _at_nearer_face(grid, stress)).reshape(polar.shape)
    polar[:, :, [0, -1]] = (polar + own)[:, :, [0, -1]] / 2
    radial, axial = 0, 2
    push, drag = np.moveaxis(on_bore, -1, 0)
    lean = _lean_of_bore(grid, points)
    bore = _leant(polar[0], lean)  # so that "radial" is along the normal of a countersink
    # Plastic flow fixes the deviator well and the pressure poorly, so it is the pressure that gives way.
    corners = [0, -1, *(grid.cone[1:] if grid.cone and lean.any() else ())]
    excess, on_corners = bore[..., radial] - push, np.pad(on_faces[0], ((0, 0), (0, len(corners) - 2)))
    excess[:, corners] = (excess[:, corners] + bore[:, corners, axial] - on_corners) / 2
    bore[..., :3] -= excess[..., None]
    bore[..., radial], bore[..., 3], bore[..., 5] = push, drag, 0.0
    bore[:, corners, axial], bore[:, corners, 4] = on_corners, 0.0
    polar[0] = _leant(bore, -lean)
    for face in (0, -1):
        polar[1:, :, face, :3] -= (polar[1:, :, face, axial] - on_faces[1:, :, face])[..., None]
        polar[1:, :, face, 4:] = 0.0
    nodal, is_cracked = polar.reshape(-1, 6), np.isfinite(on_crack)
    nodal[is_cracked, 1], nodal[is_cracked, 3:5] = on_crack[is_cracked], 0.0
    return _turn(nodal, -_angles(points))


def _lean_of_bore(grid: Grid, points: np.ndarray) -> np.ndarray:
    """At each depth, the angle from the radius to the surface's inward normal. It is zero at a knee."""
    lean = np.zeros(grid.shape[2])
    if grid.cone:
        (face, knee), (x, y, z) = grid.cone, points[: grid.shape[2]].T
        rise = np.hypot(x, y)[face] - np.hypot(x, y)[knee]
        angle = np.arctan(rise / (z[knee] - z[face]))
        lean[slice(knee + 1, None) if face else slice(knee)] = angle * (abs(angle) > _LEAST_LEAN)
    return lean


def _leant(polar: np.ndarray, lean: np.ndarray) -> np.ndarray:
    """Polar components [ray, depth, 6] in axes turned about the hoop direction, by an angle at each depth."""
    swap = [0, 2, 1, 5, 4, 3]
    angles = np.broadcast_to(lean, polar.shape[:2]).ravel()
    return (
        _turn(polar.reshape(-1, 6)[:, swap], angles)[:, swap].reshape(polar.shape)
        if lean.any()
        else polar.copy()
    )


def within_yield(grid: Grid, stress: np.ndarray, limit: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Take back what interpolation has added past the yield stress, a function of the mean stress."""
    mean = stress[:, :3].mean(axis=1)
    share = np.minimum(1.0, limit(mean) / np.maximum(von_mises(stress), 1e-30))
    # On a surface the whole tensor shrinks, or the surface would no longer be free.
    inside = np.zeros(grid.shape)
    inside[1:, :, 1:-1] = 1.0
    kept = np.outer(mean * inside.ravel(), [1, 1, 1, 0, 0, 0])
    return kept + share[:, None] * (stress - kept)


def _at_nearer_face(grid: Grid, stress: np.ndarray) -> np.ndarray:
    """For each cell, the stress that the outermost cell of its column gives its face, by its Gauss points."""
    layers, _, depths = grid.shape
    # The first half of a cell's points lie toward the entry, at 1/√3 of the way from its centre.
    low, high = (half.mean(axis=1).reshape(layers - 1, depths - 1, -1, 6) for half in np.split(stress, 2, 1))
    mean, rise = (high + low) / 2, np.sqrt(3) * (high - low) / 2
    faces = np.stack([(mean - rise)[:, 0], (mean + rise)[:, -1]], axis=1)
    return np.repeat(faces, [(depths - 1) // 2, depths // 2], axis=1).reshape(-1, 6)


def _angles(points: np.ndarray) -> np.ndarray:
    return np.arctan2(points[:, 1], points[:, 0])


def _turn(tensors: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """Components in axes turned by `angle` about z."""
    xx, yy, zz, xy, yz, xz = tensors.T
    cos, sin = np.cos(angle), np.sin(angle)
    mean, half = (xx + yy) / 2, (xx - yy) / 2
    along = half * (cos**2 - sin**2) + 2 * xy * sin * cos
    shear = xy * (cos**2 - sin**2) - 2 * half * sin * cos
    return np.stack([mean + along, mean - along, zz, shear, yz * cos - xz * sin, xz * cos + yz * sin], axis=1)


def _polar_at_nodes(grid: Grid, points: np.ndarray, tensors: np.ndarray) -> np.ndarray:
    x, y = (sum(points[corner, axis] for corner in grid.cells.T) for axis in (0, 1))
    return _interpolate(grid, points, _turn(tensors, np.arctan2(y, x)))


def _interpolate(grid: Grid, points: np.ndarray, values: np.ndarray) -> np.ndarray:
    layers, _, depths = grid.shape
    lattice = points.reshape(*grid.shape, 3)
    field = values.reshape(
        layers - 1, depths - 1, -1, values.shape[1]
    )  # cells run (outward, through, around)
    if grid.sector != "axisymmetric":
        field = _around(grid, field)
    through = _weights_through(lattice[0, 0, :, 2], grid.cone[1] if grid.cone else None)
    field = np.einsum("nk,ikjc->ijnc", through, field, optimize=True)
    radii = np.hypot(lattice[:, :, depths // 2, 0], lattice[:, :, depths // 2, 1])
    # Elastic stress around a hole is a polynomial in 1/r², so long elements follow it well in that.
    by_ray = [
        np.tensordot(_weights_along(radius, -2), field[:, ray], 1) for ray, radius in enumerate(radii.T)
    ]
    return np.stack(by_ray, axis=1).reshape(len(points), -1)


def _around(grid: Grid, field: np.ndarray) -> np.ndarray:
    """Two cells beyond each end, by mirror or by closing the circle, keep every stencil centred."""
    rays = np.append(grid.angles, 360.0) if grid.sector == "full" else grid.angles
    centres = (rays[:-1] + rays[1:]) / 2
    if (is_seam := np.diff(rays) == _SEAM).any():  # so thin a cell has a ragged pressure
        centres, field = centres[~is_seam], field[:, :, ~is_seam]
    if grid.sector == "full":
        before, after = field[:, :, -2:], field[:, :, :2]
        centres = np.r_[centres[-2:] - 360, centres, centres[:2] + 360]
    else:
        sign = np.ones(field.shape[-1])
        if len(sign) == 6:
            sign[_SHEARS_AROUND] = -1
        before, after = sign * field[:, :, 1::-1], sign * field[:, :, :-3:-1]
        centres = np.r_[2 * rays[0] - centres[1::-1], centres, 2 * rays[-1] - centres[:-3:-1]]
    weights = _lagrange(centres, grid.angles, np.searchsorted(centres, grid.angles) - 2, 4)
    return weights @ np.concatenate([before, field, after], axis=2)


def _weights_along(places: np.ndarray, power: int) -> np.ndarray:
    """[node, cell] along one line of the mesh, for polynomials in a power of the place."""
    nodes, centres = places**power, ((places[:-1] + places[1:]) / 2) ** power
    count, ends = min(_INSIDE, len(centres)), min(_AT_SURFACE, len(centres))
    first = np.clip(np.arange(len(nodes)) - count // 2, 0, len(centres) - count)
    weights = _lagrange(centres, nodes, first, count)
    weights[[0, -1]] = _lagrange(centres, nodes[[0, -1]], np.array([0, len(centres) - ends]), ends)
    return weights


def _weights_through(depths: np.ndarray, knee: int | None = None) -> np.ndarray:
    """Where the cells are short, a least-squares parabola through many takes the place of interpolation."""
    if knee:  # the stress has a cusp there, so each side is interpolated by itself
        weights = np.zeros((len(depths), len(depths) - 1))
        weights[: knee + 1, :knee] = _weights_through(depths[: knee + 1])
        weights[knee:, knee:] = _weights_through(depths[knee:])
        weights[knee] /= 2
        return weights
    weights, centres = _weights_along(depths, 1), (depths[:-1] + depths[1:]) / 2
    for node, depth in enumerate(depths):
        near = np.abs(centres - depth) < _SMOOTH_WITHIN * min(depth - depths[0], depths[-1] - depth)
        if near.sum() > _INSIDE + 1:
            weights[node] = 0.0
            weights[node, near] = np.linalg.pinv(np.vander(centres[near] - depth, 3))[-1]
    return weights


def _lagrange(known: np.ndarray, wanted: np.ndarray, first: np.ndarray, count: int) -> np.ndarray:
    """[wanted, known]: polynomials through `count` known places, from `first` on."""
    stencil = first[:, None] + np.arange(count)
    places, others = known[stencil], ~np.eye(count, dtype=bool)
    spacing = np.where(others, places[:, :, None] - places[:, None, :], 1.0)
    factors = np.where(others, (wanted[:, None] - places)[:, None, :] / spacing, 1.0)
    weights = np.zeros((len(wanted), len(known)))
    np.put_along_axis(weights, stencil, factors.prod(axis=-1), axis=1)
    return weights

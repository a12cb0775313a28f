"""A flaw's face as a polygon of (distance, depth): the usual kinds, or one that a given front bounds."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.interpolate import CubicSpline

from postprocess.errors import InputError
from postprocess.fracture.outline import arc_lengths, is_closed

MOST_POINTS = 10_000
_CORNER = np.radians(60)  # a front that turns more at one point has a corner there
_NEAR = 0.1  # of a front's length: the furthest that its end is carried on to a surface
_OUTSIDE = 0.02  # and that a point may lie outside the plate, as a reading's error
_PIECES = 400  # of a smoothed front


def usual_front(kind: str, c: float, a: float, thickness: float) -> np.ndarray:
    """Of an entry-corner, exit-corner, bore or through flaw."""
    if kind == "through":
        return np.array([[c, 0.0], [c, thickness]])
    angle = np.linspace(-np.pi / 2 if kind == "bore" else 0, np.pi / 2, 121)
    distance, depth = c * np.round(np.cos(angle), 15), a * np.sin(angle)
    return np.c_[distance, {"bore": thickness / 2 + depth, "exit-corner": thickness - depth}.get(kind, depth)]


def usual_face(kind: str, c: float, a: float, thickness: float) -> shapely.Polygon:
    front = usual_front(kind, c, a, thickness)
    return shapely.Polygon(np.vstack([front, front[[-1, 0]] * [0, 1]]))


def at_edge(face: shapely.Polygon, ligament: float) -> shapely.Polygon:
    """A flaw of the bore, moved to the other end of the ligament."""
    return shapely.transform(face, lambda points: points * [-1, 1] + [ligament, 0])


def seen_at(flaw: shapely.Polygon, thickness: float) -> float | None:
    """The depth of the plate's face that a flaw shows on; None if it shows on both, or neither."""
    _, top, _, bottom = flaw.bounds
    faces = [
        depth for depth, edge in ((0.0, top), (thickness, bottom)) if abs(edge - depth) < 1e-9 * thickness
    ]
    return faces[0] if len(faces) == 1 else None


def is_at_edge(flaw: shapely.Polygon, ligament: float) -> bool:
    """Whether a flaw lies on the plate's free edge, and so grows toward the hole."""
    return flaw.bounds[2] > ligament * (1 - 1e-9)


def size_of(
    face: shapely.Polygon, thickness: float, flaw: shapely.Polygon | None = None
) -> tuple[float, float, bool]:
    """c, a, and whether it is a through crack.

    If the `flaw` that it grew from shows on one face of the plate, c is the length there, and a the greatest
    depth. Otherwise c is the greatest length, and a half the span in depth until that is the thickness.
    """
    (nearest, top, longest, bottom), seen = face.bounds, seen_at(flaw or face, thickness)
    is_through = bottom - top > thickness * (1 - 1e-9)
    if seen is None:
        return longest - nearest, thickness if is_through else (bottom - top) / 2, is_through
    distance, depth = shapely.get_coordinates(face).T
    return float(np.ptp(distance[np.abs(depth - seen) < 1e-9 * thickness])), bottom - top, is_through


def face_within(front: np.ndarray, section: np.ndarray) -> shapely.Polygon:
    """The crack that a smooth curve through these points bounds: inside it, or on the bore's side of it."""
    if len(front) > MOST_POINTS:
        raise InputError(f"a front may have {MOST_POINTS:,} points at most. Thin them out.")
    length = arc_lengths(front)[-1]
    if (np.maximum(-front, front - section) > _OUTSIDE * length).any():
        raise InputError(
            "a point of the front lies outside the ligament. Measure distance from the bore, and depth from "
            "the entry face."
        )
    front = np.where(front < 1e-7 * length, 0.0, np.where(front > section - 1e-7 * length, section, front))
    front = front[np.r_[True, np.diff(arc_lengths(front)) > 1e-7 * length]]
    if len(front) < 2:
        raise InputError("a front needs two different points or more.")
    if len(front) > 3 and np.linalg.norm(front[0] - front[-1]) < 1e-6 * length:
        front[-1] = front[0]
    else:
        front = _to_surface(_to_surface(front, section, length)[::-1], section, length)
    if not shapely.LineString(front).is_simple:
        raise InputError("the front crosses itself. Give its points in order, from one surface to the other.")
    line = shapely.LineString(np.clip(_smoothed(front), 0, section))
    plate = shapely.box(0, 0, *section)
    parts = shapely.get_parts(
        shapely.polygonize(
            [shapely.union(plate.boundary, line if line.is_simple else shapely.LineString(front))]
        )
    )
    parts = [part for part in parts if part.area > (1e-4 * length) ** 2]
    if len(parts) != 2:
        raise InputError("the front must part the ligament in two. Let only its two ends lie on a surface.")
    return min(parts, key=lambda part: (part.bounds[2] == section[0], part.area))


def _to_surface(front: np.ndarray, section: np.ndarray, length: float) -> np.ndarray:
    """With its last point on a surface."""
    end, heading = front[-1], front[-1] - front[-2]
    gaps = np.r_[end, section - end]
    side = int(gaps.argmin())
    if not gaps[side]:
        return front
    if gaps[side] > _NEAR * length:
        raise InputError(
            "the front must run from one surface to another, or end where it began. Add its points on the "
            "surfaces, and measure distance from the bore, not from the hole's centre."
        )
    axis, place = side % 2, section[side % 2] * (side > 1)
    reach = (place - end[axis]) / heading[axis] if heading[axis] else -1.0
    is_heading_there = 0 < reach * np.linalg.norm(heading) < 3 * gaps[side]
    on_surface = np.clip(end + reach * heading * is_heading_there, 0, section)
    on_surface[axis] = place
    return np.vstack([front, on_surface])


def _smoothed(front: np.ndarray) -> np.ndarray:
    """Cubic splines between its corners."""
    arcs, steps = arc_lengths(front), np.diff(front, axis=0) @ [1, 1j]
    corners = [0, *(np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > _CORNER) + 1), len(front) - 1]
    ends = "periodic" if is_closed(front) and len(corners) == 2 else "not-a-knot"
    pieces = [front[:1]]
    for start, end in pairwise(corners):
        own, at = (
            slice(start, end + 1),
            np.linspace(0, end - start, (end - start) * (_PIECES // len(front) + 1) + 1),
        )
        curve = CubicSpline(arcs[own], front[own], bc_type=ends)(
            np.interp(at, np.arange(end - start + 1), arcs[own])
        )
        pieces += [curve[1:-1], front[end : end + 1]]
    return np.vstack(pieces)

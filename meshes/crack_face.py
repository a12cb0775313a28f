"""Triangles over a crack's face, in layers that thin toward its fronts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import cdist

from meshes.crack_front import GRADE, Opening, Spacing, rings, spread

_FIRST_ROW = 0.8  # the height of the triangles at a front, over their base

Size = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class FaceMesh:
    """The nodes on the fronts come first. A spoke runs from one of them, through the layers, inward."""

    points: np.ndarray
    triangles: np.ndarray
    fronts: list[np.ndarray]  # nodes in order; a closed front ends with its first
    spokes: np.ndarray
    spacing: float

    @property
    def shut(self) -> int:
        """The count of nodes on the fronts."""
        return max(front.max() for front in self.fronts) + 1


def mesh_face(
    face: shapely.Polygon, section: np.ndarray, refinement: float = 1.0, opening: Opening | None = None
) -> FaceMesh:
    outlines = rings(face, section)
    pieces = [piece for ring in outlines for piece in ring if piece.is_front]
    spacing = Spacing(face, pieces, section, refinement, opening)
    lines, usual = spacing.nodes(), spacing.usual
    starts, steps = np.vstack([line[:-1] for line in lines]), np.vstack([np.diff(x, axis=0) for x in lines])
    middles, lengths = starts + steps / 2, np.hypot(*steps.T)
    largest = max(section.min() / refinement, face.area / section.min() / 100)

    def size(at: np.ndarray) -> np.ndarray:
        apart = cdist(at, middles) - lengths / 2
        return np.minimum((lengths + GRADE / refinement * np.maximum(apart, 0)).min(axis=1), largest)

    in_turn = iter(lines)
    edges = [
        [next(in_turn) if piece.is_front else _surface_nodes(piece.points, size) for piece in ring]
        for ring in outlines
    ]
    shell, *holes = (np.vstack([edge[:-1] for edge in ring]) for ring in edges)
    polygon = shapely.Polygon(shell, holes)
    on_surfaces = [
        edge[int(ring[n - 1].is_front) : -1]
        for ring, its_edges in zip(outlines, edges, strict=True)
        for n, edge in enumerate(its_edges)
        if not ring[n].is_front
    ]
    on_fronts = [line[:-1] if piece.is_closed else line for piece, line in zip(pieces, lines, strict=True)]
    points = np.vstack(on_fronts + on_surfaces)
    row = middles + _FIRST_ROW * steps[:, ::-1] * [-1, 1]
    points = _with_room(points, row, 0.4 * lengths, polygon)
    inner = _quadtree(polygon, size)
    points = _with_room(points, inner, 0.6 * size(inner), polygon)

    triangles = Delaunay(points - points.mean(axis=0)).simplices
    corners = points[triangles]
    is_kept = shapely.contains_xy(polygon, *corners.mean(axis=1).T) & (
        np.abs(areas(corners)) > 1e-7 * usual**2
    )
    firsts = np.cumsum([0, *map(len, on_fronts)])
    fronts = [
        first + np.arange(len(line)) % len(own)
        for first, line, own in zip(firsts, lines, on_fronts, strict=False)
    ]
    used = np.union1d(np.arange(firsts[-1]), triangles[is_kept])
    triangles, layers = np.searchsorted(used, triangles[is_kept]), 3 if refinement < 2 else 4
    points, triangles, spokes = _layered(points[used], triangles, firsts[-1], layers)
    return FaceMesh(points, triangles, fronts, spokes, usual)


def areas(corners: np.ndarray) -> np.ndarray:
    """Positive for triangles that run anticlockwise."""
    (a, b), (c, d) = np.moveaxis(corners[:, 1:] - corners[:, :1], 0, -1)
    return (a * d - b * c) / 2


def _surface_nodes(points: np.ndarray, size: Size) -> np.ndarray:
    share = (1 - np.cos(np.linspace(0, np.pi, 120))) / 2
    line = points[0] + share[:, None] * (points[-1] - points[0])
    line[-1] = points[-1]
    return spread(line, 0.9 * size(line))


def _quadtree(polygon: shapely.Polygon, size: Size) -> np.ndarray:
    """The centres of squares that are each about as large as a triangle should be there."""
    low, high = np.reshape(polygon.bounds, (2, 2))
    centres, side, found = (low + high)[None] / 2, (high - low).max(), []
    while len(centres):
        centres = centres[((centres + side / 2 > low) & (centres - side / 2 < high)).all(axis=1)]
        is_small = side < 1.25 * size(centres)
        found.append(centres[is_small])
        side /= 2
        centres = (
            centres[~is_small, None] + side / 2 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        ).reshape(-1, 2)
    return np.vstack(found)


def _with_room(
    points: np.ndarray, more: np.ndarray, room: np.ndarray, polygon: shapely.Polygon
) -> np.ndarray:
    """The points, and those of `more` that lie inside and crowd neither the outline nor another."""
    is_clear = shapely.contains_xy(polygon, *more.T) & (KDTree(points).query(more)[0] > room)
    more, room = more[is_clear], room[is_clear]
    is_clear = shapely.distance(polygon.boundary, shapely.points(more)) > 0.7 * room
    more, room = more[is_clear], room[is_clear]
    crowds = np.triu(cdist(more, more) < np.minimum(room[:, None], room), 1)
    is_kept = np.ones(len(more), bool)
    for first in np.flatnonzero(crowds.any(axis=1)):
        is_kept &= ~(crowds[first] & is_kept[first])
    return np.vstack([points, more[is_kept]])


def _layered(
    points: np.ndarray, triangles: np.ndarray, shut: int, layers: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut each triangle that touches a front, between the two spokes that are its sides.

    The opening goes as the root of the distance, so it rises evenly from each cut to the next.
    """
    triangles = np.sort(triangles, axis=1)
    touching = (triangles < shut).sum(axis=1)
    # Each is cut on the same slant, or the openings would differ from one to the next.
    is_turned = areas(points[triangles]) < 0
    for count, swapped in ((1, [0, 2, 1]), (2, [1, 0, 2])):
        which = (touching == count) & (is_turned == (count == 1))
        triangles[which] = triangles[which][:, swapped]
    pairs = np.vstack([triangles[touching == 1][:, [0, 1, 0, 2]], triangles[touching == 2][:, [0, 2, 1, 2]]])
    ends, which = np.unique(pairs.reshape(-1, 2), axis=0, return_inverse=True)
    outer, inner = points[ends[:, :1]], points[ends[:, 1:]]
    shares = (np.arange(1, layers + 1) / (layers + 1)) ** 2
    cuts = (outer + shares[:, None] * (inner - outer)).reshape(-1, 2)
    spokes = np.c_[ends[:, 0], len(points) + np.arange(len(cuts)).reshape(len(ends), -1), ends[:, 1]]
    left, right = np.moveaxis(spokes[which.reshape(-1, 2)], 1, 0)
    pieces = np.vstack([
        np.stack([left[:, :-1], left[:, 1:], right[:, 1:]], axis=2).reshape(-1, 3),
        np.stack([left[:, :-1], right[:, 1:], right[:, :-1]], axis=2).reshape(-1, 3),
    ])  # fmt: skip
    pieces = pieces[(pieces != np.roll(pieces, 1, axis=1)).all(axis=1)]
    points, triangles = np.vstack([points, cuts]), np.vstack([triangles[touching == 0], pieces])
    return points, np.where(areas(points[triangles])[:, None] > 0, triangles, triangles[:, ::-1]), spokes

"""The fronts of a crack's face, and where their nodes go.

A face is a polygon of (distance, depth) in the ligament's section, a rectangle with a corner at the
origin. Each part of its outline lies on a surface or is a front, and runs with the crack on its left.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

_SEGMENTS = 8  # to the root of the face's area, or to the thickness
_FINEST = 0.3  # of the usual spacing: at a surface, a sharp bend or a thin ligament
_TURN = np.radians(18)  # of the front from one segment to the next
_MOST = 90  # segments of the usual spacing
GRADE = 0.45  # growth of the spacing with distance


@dataclass(frozen=True)
class Piece:
    points: np.ndarray
    is_front: bool

    @property
    def is_closed(self) -> bool:
        return bool((self.points[0] == self.points[-1]).all())


def rings(face: shapely.Polygon, section: np.ndarray) -> list[list[Piece]]:
    """Each closed outline, cut where it meets or leaves a surface and at the section's corners."""
    face = shapely.geometry.polygon.orient(face)
    found = []
    for ring in (face.exterior, *face.interiors):
        points = np.array(ring.coords)
        slack = 1e-9 * np.ptp(points, axis=0).max()
        points = np.where(points < slack, 0, np.where(points > section - slack, section, points))
        points = points[np.r_[np.hypot(*np.diff(points, axis=0).T) > slack, False]]
        is_on = np.hstack([points == 0, points == section])
        is_along = is_on & np.roll(is_on, -1, axis=0)
        side = np.where(is_along.any(axis=1), is_along.argmax(axis=1), -1)
        starts = np.flatnonzero(side != np.roll(side, 1)).tolist() or [0]
        ends = [*starts[1:], starts[0] + len(points)]
        found.append([
            Piece(points[np.arange(start, end + 1) % len(points)], bool(side[start] < 0))
            for start, end in zip(starts, ends, strict=True)
        ])  # fmt: skip
    return found


def arc_lengths(points: np.ndarray) -> np.ndarray:
    return np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]


def along(points: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    arcs = arc_lengths(points)
    return np.stack([np.interp(lengths, arcs, column) for column in points.T], axis=1)


def spread(points: np.ndarray, spacing: np.ndarray, fewest: int = 1) -> np.ndarray:
    """Nodes along a line, at about the spacing that is wanted at each of its points."""
    arcs = arc_lengths(points)
    count = np.r_[0, np.cumsum(np.diff(arcs) * (1 / spacing[1:] + 1 / spacing[:-1]) / 2)]
    nodes = along(
        points, np.interp(np.linspace(0, count[-1], max(round(count[-1]), fewest) + 1), count, arcs)
    )
    nodes[[0, -1]] = points[[0, -1]]
    return nodes


class Opening(NamedTuple):
    """The part of a crack that opens under load. It is all that can grow, and may be a small part."""

    area: float
    points: np.ndarray  # of its fronts


class Spacing:
    """Of the nodes along a face's fronts."""

    def __init__(
        self,
        face: shapely.Polygon,
        fronts: list[Piece],
        section: np.ndarray,
        refinement: float,
        opening: Opening | None,
    ) -> None:
        self._fronts, self._section, self._refinement = fronts, section, refinement
        length = sum(arc_lengths(front.points)[-1] for front in fronts)
        self._widest = max(min(np.sqrt(face.area), *section) / _SEGMENTS, length / _MOST) / refinement
        self._opening = opening if opening and len(opening.points) else None
        own = np.sqrt(self._opening.area) / _SEGMENTS / refinement if self._opening else np.inf
        self.usual = float(np.clip(own, self._widest / 4, self._widest))

    def nodes(self) -> list[np.ndarray]:
        """Closer near a surface, in a bend, and where another part of a front is near."""
        lines, grade = list(map(self._sampled, self._fronts)), GRADE / self._refinement
        nodes = []
        for front, line in zip(self._fronts, lines, strict=True):
            arc, usual = arc_lengths(line), np.full(len(line), self.usual)
            if self._opening:
                usual = np.minimum(usual + grade * KDTree(self._opening.points).query(line)[0], self._widest)
            apart = np.abs(arc[:, None] - arc)
            apart = np.minimum(apart, arc[-1] - apart) if front.is_closed else apart
            chords = cdist(line, line)
            gaps = [
                np.where(chords < 0.5 * apart, chords, np.inf),
                *(cdist(line, x) for x in lines if x is not line),
            ]
            finest = _FINEST * usual
            wanted = [
                finest + grade * np.minimum(line, self._section - line).min(axis=1),
                _TURN / self._refinement / np.maximum(_curvature(line, finest), 1e-300),
                0.5 / self._refinement * np.hstack(gaps).min(axis=1),
            ]
            spacing = (np.clip(np.min(wanted, axis=0), finest, usual) + grade * apart).min(axis=1)
            nodes.append(spread(line, spacing, fewest=6 if front.is_closed else 2))
        return nodes

    def _sampled(self, front: Piece) -> np.ndarray:
        length = arc_lengths(front.points)[-1]
        line = along(
            front.points, np.linspace(0, length, min(int(2 * length / (_FINEST * self.usual)) + 4, 1200))
        )
        line[[0, -1]] = front.points[[0, -1]]
        return line


def _curvature(line: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Its size, over this reach on each side of each point."""
    arc, heading = arc_lengths(line), np.unwrap(np.angle(np.diff(line, axis=0) @ [1, 1j]))
    before, after = (np.interp(arc + side * reach, (arc[1:] + arc[:-1]) / 2, heading) for side in (-1, 1))
    return np.abs(after - before) / (2 * reach)

"""A countersunk ligament, mapped conformally onto a rectangular one in which a free front can grow.

The map keeps small shapes, and is a mere shift far from the hole. So K is right for a small crack and for a
long one, and between them it is approximate. docs/joints.md has the error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from contourpy import contour_generator

from postprocess.fracture.crack import Field

_PLACES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_REACH = 3.0  # thicknesses, beyond which the map's slope is 1 to four digits


@dataclass(frozen=True)
class ConeMap:
    """Points are rows of distance and depth. Real distances run from the straight bore."""

    depth: float
    angle: float  # included, in degrees
    thickness: float
    is_at_exit: bool

    def surface(self, depth: np.ndarray) -> np.ndarray:
        """The real distance at which the metal begins."""
        return np.maximum(self.depth - self._from_face(depth), 0.0) * math.tan(math.radians(self.angle / 2))

    @cached_property
    def shift(self) -> float:
        """How much larger the radius of the rectangle's hole is."""
        return -float(self._mapped(np.array([1j * self.thickness]), self._knee).real[0])

    def real(self, points: np.ndarray) -> np.ndarray:
        mapped = self._mapped(self._complex(points), self._knee) + self.shift
        depth = self._from_face(np.clip(mapped.imag, 0, self.thickness))
        depth = np.where((points[..., 1] <= 0) | (points[..., 1] >= self.thickness), points[..., 1], depth)
        return np.stack([np.maximum(mapped.real, self.surface(depth)), depth], axis=-1)

    def from_surface(self, points: np.ndarray) -> np.ndarray:
        """`real`, with each distance from the cone or the bore beside it, as profiles have it."""
        real = self.real(points)
        real[..., 0] -= self.surface(real[..., 1])
        return real

    def as_grown(self, face: shapely.Polygon) -> shapely.Polygon:
        """The rectangle's crack for a real one."""
        reach = 1.5 * face.bounds[2] + self.thickness
        distances, depths = reach * np.linspace(0, 1, 160) ** 3, np.linspace(0, self.thickness, 161)
        real = self.real(np.stack(np.meshgrid(distances, depths), axis=-1))
        slack = 0.01 * math.sqrt(face.area)  # its sides on the surfaces are chords
        inside = np.pad(shapely.distance(face, shapely.points(real)) - slack, 1, constant_values=reach)
        around = (np.r_[-1e-9, distances, 2 * reach], np.r_[-1e-9, depths, self.thickness + 1e-9])
        outlines = map(shapely.Polygon, contour_generator(*around, inside).lines(0.0))
        smooth = max(outlines, key=shapely.area).buffer(0).simplify(slack / 2)
        return smooth.intersection(shapely.box(0, 0, reach, self.thickness))

    def stretch(self, points: np.ndarray) -> np.ndarray:
        """Real lengths over the rectangle's."""
        return np.abs(self._slope(self._complex(points), self._knee))

    def carried(self, field: Field) -> Field:
        """The stress that puts the same forces on the rectangle."""

        def stress(distance: np.ndarray, depth: np.ndarray) -> np.ndarray:
            points = np.stack([distance, depth], axis=-1)
            return field(*np.moveaxis(self.from_surface(points), -1, 0)) * self.stretch(points) ** 2

        return stress

    def flaw(self, kind: str, c: float, a: float) -> shapely.Polygon:
        """A real ellipse about the knee, a corner or the middle of the bore; or a through crack."""
        thickness, far = self.thickness, 4 * (c + a)
        if kind == "through":
            starts = np.c_[np.zeros(61), np.linspace(0, thickness, 61)]
            front = _reached(starts, np.array([far, 0]), lambda at: self.from_surface(at)[:, 0] / c)
            return shapely.Polygon(np.vstack([front, starts[[-1, 0]]]))
        knee, end = self._from_face(np.array([self._knee, thickness]))
        centre = np.array(
            [0, {"knee": knee, "bore": (knee + end) / 2, "entry-corner": 0}.get(kind, thickness)]
        )
        turn, middle = np.linspace(-np.pi / 2, np.pi / 2, 181), self.real(centre[None])

        def size(at: np.ndarray) -> np.ndarray:
            return np.linalg.norm((self.real(np.clip(at, 0, [np.inf, thickness])) - middle) / [c, a], axis=1)

        front = _reached(centre, (far + thickness) * np.c_[np.cos(turn).round(15), np.sin(turn)], size)
        return (
            shapely.Polygon(front).buffer(0).intersection(shapely.box(0, 0, 2 * (far + thickness), thickness))
        )

    @cached_property
    def _knee(self) -> float:
        """Its depth in the rectangle, below the countersunk face."""

        def miss(knee: float) -> float:
            return float(self._mapped(np.array([1j * knee]), knee).imag[0]) - self.depth

        from scipy.optimize import brentq  # which a solve would otherwise wait for

        return brentq(miss, 1e-4 * self.thickness, (1 - 1e-4) * self.thickness)

    def _from_face(self, depth: np.ndarray) -> np.ndarray:
        return self.thickness - depth if self.is_at_exit else depth

    def _complex(self, points: np.ndarray) -> np.ndarray:
        return np.maximum(points[..., 0], 0) + 1j * self._from_face(points[..., 1])

    def _slope(self, place: np.ndarray, knee: float) -> np.ndarray:
        """Schwarz and Christoffel's: the face's corner opens by half the cone's angle, and the knee shuts."""
        turn = (
            np.pi
            / self.thickness
            * (
                np.clip(place.real, 1e-9, 50 * self.thickness)
                + 1j * np.clip(place.imag, 1e-9, self.thickness - 1e-9)
            )
        )
        square = np.sinh(turn / 2) ** 2
        return (square / (square + math.sin(math.pi / 2 * knee / self.thickness) ** 2)) ** (self.angle / 360)

    def _mapped(self, place: np.ndarray, knee: float) -> np.ndarray:
        """Integrated inward from far away, with the points crowded where the slope may be singular."""
        share = (_PLACES + 1) / 2
        steps, weights = _REACH * self.thickness * share**4, 2 * _REACH * self.thickness * share**3 * _WEIGHTS
        return place - (self._slope(place[..., None] + steps, knee) - 1) @ weights


def _reached(start: np.ndarray, span: np.ndarray, size: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The point of each line from `start` at which `size` is 1, by bisection."""
    share = np.full((max(len(np.atleast_2d(start)), len(np.atleast_2d(span))), 1), 0.5)
    for halving in range(2, 24):
        share += np.where(size(start + share * span)[:, None] < 1, 1, -1) / 2**halving
    return start + share * span

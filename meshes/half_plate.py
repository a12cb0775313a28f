"""The half of a plate on one side of its ligaments, meshed for the elastic field of a crack in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshes.crack_front import spread

_GROWTH = 0.42  # of the cells in the crack's plane, with distance from a surface
_LAYER_GROWTH = 1.0  # and of the layers above it
_WIDEST, _NEAREST = 0.6, 0.03  # radians around the hole


@dataclass(frozen=True)
class HalfPlate:
    """The hole is at the origin, and `near` and `far` run from its centre to the two edges.

    The plate is long. Cracks of a size from `smallest` up, as far as `reach` from the bore, are resolved.
    """

    thickness: float
    hole_radius: float
    near: float
    far: float
    smallest: float
    reach: float
    both_sides: bool = False  # whether the far ligament cracks too
    refinement: float = 1.0
    at_edge: bool = False  # whether the crack starts at the near edge, and not at the bore

    @cached_property
    def finest(self) -> float:
        return min(
            self.smallest / 5, self.thickness / 16, self.hole_radius / 4, (self.near - self.hole_radius) / 12
        )

    @cached_property
    def depths(self) -> np.ndarray:
        """The cells' edges, which mirror about the mid-plane."""
        depth = np.linspace(0, self.thickness / 2, 2000)
        ligament = self.near - self.hole_radius
        half = self._spread(depth, np.minimum(self.finest + 0.7 * depth, max(ligament, self.thickness / 8)))
        return np.r_[half, self.thickness - half[-2::-1]]

    @cached_property
    def distances(self) -> tuple[np.ndarray, np.ndarray]:
        """The cells' edges along the near and the far ligament, which have as many."""
        sides = [self._wanted(self.near, True), self._wanted(self.far, self.both_sides)]
        count = max(len(self._spread(*side)) for side in sides) - 1
        near, far = (self._spread(*side, count) for side in sides)
        return near, far

    def _wanted(self, edge: float, is_cracked: bool) -> tuple[np.ndarray, np.ndarray]:
        radius, ligament = self.hole_radius, edge - self.hole_radius
        distance = np.union1d(
            np.geomspace(self.finest / 20, ligament, 600)[:-1], np.linspace(0, ligament, 600)
        )
        if not is_cracked:
            return distance, 0.8 * (radius / 2 + distance)
        limits = [
            self.finest + _GROWTH * distance,
            (radius + distance) / 3.5,
            np.maximum(self.thickness / 2, distance / 4),
            ligament / 20 + _GROWTH * (ligament - distance) + _GROWTH * max(ligament - self.reach, 0),
        ]
        if self.at_edge:
            limits[0] = np.minimum(
                self.finest + _GROWTH * (ligament - distance), ligament / 20 + _GROWTH * distance
            )
        return distance, np.min(limits, axis=0) + _GROWTH * np.maximum(distance - self.reach, 0)

    def _spread(self, places: np.ndarray, sizes: np.ndarray, fewest: int = 2) -> np.ndarray:
        return spread(np.c_[places, 0 * places], sizes / self.refinement, fewest)[:, 0]

    @cached_property
    def nodes(self) -> np.ndarray:
        """[around, outward, (x, y)], for elements of nine nodes. The first ray is the near ligament."""
        rim, radius = self._rim(), self.hole_radius
        turn = self._turn(rim)
        # A side's middle node keeps the bore a circle, and the rim straight.
        rim, turn = _with_middles(rim), _with_middles(turn)
        bore = radius * np.c_[np.cos(turn), np.sin(turn)]
        lengths = np.linalg.norm(rim - bore, axis=1)[::2, None]
        near, far = (np.log1p(each / radius) / np.log1p(each[-1] / radius) for each in self.distances)
        blend = np.clip(turn[::2, None] / np.pi * 2 - 0.5, 0, 1)
        shares = np.expm1((near + blend * (far - near)) * np.log1p(lengths / radius)) * radius / lengths
        shares = _with_middles(_with_middles(shares).T).T
        return bore[:, None] + shares[..., None] * (rim - bore)[:, None]

    @property
    def bore_angles(self) -> np.ndarray:
        """Of the elements' corners at which loads on the bore are given. None is very near another."""
        turn = self.ray_angles[::2]
        inner = turn[(turn > _NEAREST) & (turn < np.pi - _NEAREST)]
        return np.r_[0.0, inner, np.pi]

    @property
    def ray_angles(self) -> np.ndarray:
        return np.abs(np.arctan2(*self.nodes[:, 0].T[::-1]))

    def from_cracks(self) -> np.ndarray:
        """How far each ray leaves the bore from a ligament that cracks."""
        turn = self.ray_angles
        return self.hole_radius * (np.minimum(turn, np.pi - turn) if self.both_sides else turn)

    @property
    def half_length(self) -> float:
        return 1.25 * (self.near + self.far)

    def _rim(self) -> np.ndarray:
        """Up the near edge, along the loaded end and down the far edge."""
        near, far, end = self.near, -self.far, self.half_length
        rising = np.r_[0, np.geomspace(self.finest / 20, end, 600)]
        lines = [
            np.c_[near + 0 * rising, rising],
            np.linspace([near, end], [far, end], 200),
            np.c_[far + 0 * rising, rising][::-1],
        ]
        pieces = []
        for line, is_cracked in zip(lines, (True, False, self.both_sides), strict=True):
            turning = np.abs(np.gradient(self._turn(line))) / np.linalg.norm(
                np.gradient(line, axis=0), axis=1
            )
            first = self.finest if is_cracked else np.abs(line[:, 0]).max()
            sizes = np.minimum(first + _LAYER_GROWTH * line[:, 1], _WIDEST / np.maximum(turning, 1e-300))
            pieces.append(spread(line, sizes / self.refinement))
        return np.vstack([pieces[0], pieces[1][1:], pieces[2][1:]])

    def _turn(self, rim: np.ndarray) -> np.ndarray:
        """Where the ray to a point of the rim leaves the bore. Those along a cracked ligament run level."""
        (x, y), radius = rim.T, self.hole_radius
        polar = np.arctan2(y, x)
        lift = 0.7 * np.tanh(y / (0.7 * radius)) * np.cos(polar) * (1 - radius / np.hypot(x, y))
        return polar + lift * ((x > 0) | self.both_sides)


def _with_middles(values: np.ndarray) -> np.ndarray:
    doubled = np.repeat(values, 2, axis=0)[:-1]
    doubled[1::2] = (values[:-1] + values[1:]) / 2
    return doubled

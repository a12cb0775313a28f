"""What drives a crack of a given size: K along its front, and the growth of its two axes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import nnls

from postprocess.fracture.crack import Angles, Crack, Field
from postprocess.fracture.driving import Driving, Intensity
from postprocess.fracture.in_order import Drive

# m/cycle. A law with no threshold only tends to zero as the crack shuts; this is a millimetre in
# 10¹¹ cycles, and ten thousand times below the rate that defines the threshold in ASTM E647.
ARRESTED = 1e-14


@dataclass(frozen=True)
class Front:
    crack: Crack
    driving: Driving
    whole: bool  # fit the ellipse to the advance of the whole front, not of its tips
    # By the crack's `lost_width`: how a pin or a bushing changes the stress, at each of the driving's levels
    # and then for the two rows of `loose_k`
    eased: Callable[[float], Field] | None = None

    def k(self, size: np.ndarray, angles: Angles) -> Intensity:
        return self._last_k(tuple(size), angles)[0]

    def loose_k(self, size: np.ndarray, angles: Angles) -> np.ndarray:
        """[end, point]: the applied K at the first and the last level, if the hole had no fit."""
        return self._last_k(tuple(size), angles)[1]

    @cached_property
    def _last_k(self) -> Callable[[tuple[float, ...], Angles], tuple[Intensity, np.ndarray]]:
        """A step's end is checked, recorded and stepped from."""
        return lru_cache(maxsize=1)(self._k)

    def _k(self, size: tuple[float, ...], angles: Angles) -> tuple[Intensity, np.ndarray]:
        crack, stress = self.crack, self.driving.stress
        inside = np.minimum(size, crack.room).tolist()  # a trial step may overshoot
        pulled, extra = crack.remote_k(inside, angles), None
        if stress.extra or self.eased:
            *places, weights = crack._face_weights(inside, angles)
        if stress.extra:
            extra = stress.extra(*places) @ weights.T
        residual = 0 * pulled if stress.locked is None else crack.face_k(inside, angles, stress.locked)
        applied = self.driving.applied(pulled, extra)
        loose = applied[[0, -1]]
        if self.eased:
            eased, freed = np.split(self.eased(crack.lost_width(inside))(*places) @ weights.T, [-2])
            unloaded = eased[np.searchsorted(self.driving.levels, 0.0)]
            applied, residual, loose = applied + eased - unloaded, residual + unloaded, loose + freed
        return Intensity(applied, self.driving.locked(residual)), loose

    @property
    def angles(self) -> Angles:
        """Of the points that drive the axes."""
        return self.crack.front if self.whole else self.crack.tips

    def drive(self, size: np.ndarray) -> Drive:
        k = self.k(size, self.angles)
        return Drive(np.array(self.angles)[:, None], k, self.driving.rate(k, size.min()), size.min())

    def rates(self, size: np.ndarray, slowing: np.ndarray | float = 1.0) -> np.ndarray:
        """The growth of each axis in mm/cycle. `slowing` is a factor on that of each point."""
        angles = self.angles
        normal = self.driving.rate(self.k(size, angles), size.min())
        if normal.max() < ARRESTED:
            return 0 * size
        normal = normal * slowing
        if len(size) == 1:
            return 1000 * normal
        # A bore crack stays centred, so its faster end sets the pace.
        axes = _best_ellipse(size, angles, normal) if self.whole else np.array([normal[0], normal[1:].max()])
        (c, a), (low, high) = size, self.crack.aspects
        if a <= low * c * (1 + 1e-9):
            axes[1] = max(axes[1], axes[0] * a / c)
        if a >= high * c * (1 - 1e-9):
            axes[0] = max(axes[0], axes[1] * c / a)
        return 1000 * axes

    def confine(self, size: np.ndarray) -> np.ndarray:
        """The smallest crack that holds this one and whose a/c is within the formula's range."""
        if len(size) == 1:
            return size
        (c, a), (low, high) = size, self.crack.aspects
        return np.array([max(c, a / high), max(a, c * low)])


def _best_ellipse(size: np.ndarray, angles: Angles, normal: np.ndarray) -> np.ndarray:
    """dc and da that match the front's normal advance in least squares over its length."""
    (c, a), phi = size, np.radians(angles)
    arc = np.hypot(a * np.cos(phi), c * np.sin(phi))
    moves = np.stack([a * np.cos(phi) ** 2, c * np.sin(phi) ** 2], axis=1) / arc[:, None]
    return normal.max() * nnls(moves * np.sqrt(arc)[:, None], normal / normal.max() * np.sqrt(arc))[0]

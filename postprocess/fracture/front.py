"""What drives a crack of a given size: K along its front, and the growth of its two axes."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from postprocess.fracture.crack import Angles, Crack, Field
from postprocess.fracture.in_order import Drive
from postprocess.fracture.law import Law
from postprocess.fracture.loading import Block

# m/cycle. A law with no threshold only tends to zero as the crack shuts; this is a millimetre in
# 10¹¹ cycles, and ten thousand times below the rate that defines the threshold in ASTM E647.
ARRESTED = 1e-14


@dataclass(frozen=True)
class Front:
    crack: Crack
    law: Law
    block: Block
    residual: Field | None
    whole: bool  # fit the ellipse to the advance of the whole front, not of its tips
    applied: Field | None = None  # the uncracked stress for a unit load, if it is not that of an open hole

    def k(self, size: np.ndarray, angles: Angles) -> tuple[np.ndarray, np.ndarray]:
        """K per unit of applied stress, and the residual K."""
        inside = np.minimum(size, self.crack.room).tolist()  # a trial step may overshoot
        applied = (
            self.crack.face_k(inside, angles, self.applied)
            if self.applied
            else self.crack.remote_k(inside, angles)
        )
        return applied, 0 * applied if self.residual is None else self.crack.face_k(
            inside, angles, self.residual
        )

    def advance(self, size: np.ndarray, applied: np.ndarray, residual: np.ndarray) -> np.ndarray:
        """The block's mean growth in m/cycle, at points with these K."""
        high, low = self.block.peak * applied + residual, self.block.valley * applied + residual
        return self.block.share @ self.law.rate(
            np.maximum(high, low), np.minimum(high, low), length=size.min()
        )

    @property
    def angles(self) -> Angles:
        """Of the points that drive the axes."""
        return self.crack.front if self.whole else self.crack.tips

    def drive(self, size: np.ndarray) -> Drive:
        applied, residual = self.k(size, self.angles)
        rate = self.advance(size, applied, residual)
        return Drive(np.array(self.angles)[:, None], applied, residual[None], rate, size.min())

    def rates(self, size: np.ndarray, slowing: np.ndarray | float = 1.0) -> np.ndarray:
        """The growth of each axis in mm/cycle. `slowing` is a factor on that of each point."""
        angles = self.angles
        normal = self.advance(size, *self.k(size, angles))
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

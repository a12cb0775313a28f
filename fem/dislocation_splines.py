"""The stiffness of `fem/dislocations.py`, for openings that are splines over the whole section.

Its kernels depend only on the offsets between two points, so each fourfold integral is a double one over
those offsets, weighted by how the functions of each direction overlap.
"""

from functools import cache
from itertools import product

import numpy as np

from fem.dislocations import far_images, freeing
from fem.splines import Splines, gauss_points


class _Overlaps:
    """Of the splines along one direction with themselves, and with their images in its two ends."""

    def __init__(self, splines: Splines) -> None:
        edges, self._splines = splines.edges, splines
        self._images = ((1.0, 0.0), (-1.0, 0.0), (-1.0, 2 * edges[-1]))
        self._rules = [self._rule(shift + sign * edges) for sign, shift in self._images]
        self.offsets = [offsets for offsets, _ in self._rules]
        self.of = cache(self._of)

    def _rule(self, theirs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Cells that end where an overlap has a kink, and shrink toward the kernels' pole at zero."""
        edges = self._splines.edges
        kinks, finest = (edges[:, None] - theirs).ravel(), np.diff(edges).min()
        powers = np.geomspace(1e-4 * finest, 2 * edges[-1], 30)
        cuts = np.clip(np.r_[kinks, powers, -powers], kinks.min(), kinks.max())
        return gauss_points(np.unique(np.round(cuts / finest, 9)) * finest, 2)

    def _of(self, image: int, ours: str, theirs: str) -> np.ndarray:
        """[offset, i, j], weighted for the quadrature. Each side is a value, a slope or a moment."""
        (sign, shift), (offsets, weights), edges = (
            self._images[image],
            self._rules[image],
            self._splines.edges,
        )
        moved = np.clip(shift + sign * edges + offsets[:, None], edges[0], edges[-1])
        low, high = moved.min(axis=1, keepdims=True), moved.max(axis=1, keepdims=True)
        cuts = np.sort(np.hstack([moved, np.clip(edges, low, high)]), axis=1)
        unit, shares = gauss_points(np.array([0.0, 1.0]))
        places = (cuts[:, :-1, None] + np.diff(cuts)[..., None] * unit).reshape(len(offsets), -1)
        sizes = (np.diff(cuts)[..., None] * shares).reshape(len(offsets), -1) * weights[:, None]
        left = self._part(ours, places, 1.0, shift) * sizes[..., None]
        return left.transpose(0, 2, 1) @ self._part(
            theirs, sign * (places - offsets[:, None] - shift), sign, shift
        )

    def _part(self, kind: str, places: np.ndarray, sign: float, shift: float) -> np.ndarray:
        """A moment is the slope times the depth below the mirror."""
        if kind == "value":
            return self._splines.at(places)
        return self._splines.at(places, 1) * (sign if kind == "slope" else (places - shift / 2)[..., None])


def spline_stiffness(along: Splines, through: Splines, poisson: float) -> np.ndarray:
    """Between the products of the two sets, with the second set's number running faster."""
    x, z = _Overlaps(along), _Overlaps(through)
    total = _freed(x, z, poisson) + _freed(z, x, poisson).transpose(2, 3, 0, 1)
    for i, j in np.ndindex(3, 3):
        offsets = x.offsets[i][:, None]
        direct = 1 / np.hypot(offsets, z.offsets[j])
        lengthwise, tilting = (
            (0, 0) if j else far_images(offsets, along.edges[-1], through.edges[-1], poisson)
        )
        total += _integral(x.of(i, "slope", "slope"), direct + lengthwise, z.of(j, "value", "value"))
        total += _integral(x.of(i, "value", "value"), direct + tilting, z.of(j, "slope", "slope"))
    return total.transpose(0, 2, 1, 3).reshape(len(along) * len(through), -1) / (4 * np.pi)


def _freed(along: _Overlaps, below: _Overlaps, poisson: float) -> np.ndarray:
    """What the two sides that run `along` release."""
    parts = []
    for i, j in product(range(3), (1, 2)):
        tangent, normal, mixed = freeing(along.offsets[i][:, None], abs(below.offsets[j]), poisson)
        parts += [
            _integral(along.of(i, "slope", "slope"), tangent, below.of(j, "value", "value")),
            _integral(along.of(i, "value", "value"), normal, below.of(j, "moment", "moment")),
            _integral(along.of(i, "slope", "value"), mixed, below.of(j, "value", "moment")),
            _integral(along.of(i, "value", "slope"), -mixed, below.of(j, "moment", "value")),
        ]
    return np.sum(parts, axis=0)


def _integral(first: np.ndarray, kernel: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.tensordot(first, np.tensordot(kernel, second, 1), (0, 0))

"""The stiffness of `fem/dislocations.py`, for openings that are splines over the whole section.

Its kernels depend only on the offsets between two points, so each fourfold integral is a double one over
those offsets, weighted by how the functions of each direction overlap.
"""

from functools import cache
from itertools import product

import numpy as np

from fem.compiled import kernel
from fem.dislocations import far_images, freeing
from fem.splines import Splines, gauss_points

_PLACES, _WEIGHTS = gauss_points(np.array([0.0, 1.0]))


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
        (sign, shift), (offsets, weights) = self._images[image], self._rules[image]
        found = np.zeros((len(offsets), len(self._splines), len(self._splines)))
        sides = self._quadratics(ours, 1.0, shift), self._quadratics(theirs, sign, shift)
        _overlap(self._splines.edges, *sides, sign, shift + offsets, found)
        found *= weights[:, None, None]
        return found

    def _quadratics(self, kind: str, sign: float, shift: float) -> np.ndarray:
        """[cell, power, spline]: of the three in each cell, in its own coordinate from 0 to 1.

        A moment is the slope times the depth below the mirror.
        """
        places, cells = gauss_points(self._splines.edges)[0], np.arange(len(self._splines) - 2)[:, None, None]
        factor = {"value": 1.0, "slope": sign, "moment": (places - shift / 2)[:, None]}[kind]
        values = (factor * self._splines.at(places, kind != "value")).reshape(len(cells), 3, -1)
        own = np.take_along_axis(values, cells + np.arange(3), axis=2)
        return np.linalg.inv(np.vander(_PLACES, increasing=True)) @ own


@kernel
def _overlap(
    edges: np.ndarray,
    ours: np.ndarray,
    theirs: np.ndarray,
    sign: float,
    shifts: np.ndarray,
    found: np.ndarray,
) -> None:
    """Add the integrals of our functions times theirs, which are turned by `sign` and then shifted."""
    for at, shift in enumerate(shifts):
        for a in range(len(ours)):
            for b in range(len(theirs)):
                start, end = shift + sign * edges[b], shift + sign * edges[b + 1]
                low, high = max(edges[a], min(start, end)), min(edges[a + 1], max(start, end))
                for g in range(3 if high > low else 0):
                    place = low + _PLACES[g] * (high - low)
                    u, v = (place - edges[a]) / (edges[a + 1] - edges[a]), (place - start) / (end - start)
                    for i in range(3):
                        left = (ours[a, 0, i] + u * (ours[a, 1, i] + u * ours[a, 2, i])) * _WEIGHTS[g]
                        for j in range(3):
                            right = theirs[b, 0, j] + v * (theirs[b, 1, j] + v * theirs[b, 2, j])
                            found[at, a + i, b + j] += left * right * (high - low)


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


def _integral(first: np.ndarray, between: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.tensordot(first, np.tensordot(between, second, 1), (0, 0))

"""Quadratic splines along one side of the ligament's section."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

_SKIN = 0.02  # of the outermost cells: a mean over this stands for the value on the surface


def gauss_points(edges: np.ndarray, count: int = 3) -> tuple[np.ndarray, np.ndarray]:
    """Places and weights over the cells between `edges`."""
    places, weights = np.polynomial.legendre.leggauss(count)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + places)).ravel(), (halves * weights).ravel()


def basis(edges: np.ndarray, *, is_smooth: bool = True) -> BSpline:
    """Called with places, it gives a column for each function. If not smooth, they are finite elements."""
    inner = np.repeat(edges[1:-1], 1 if is_smooth else 2)
    knots = np.r_[[edges[0]] * 3, inner, [edges[-1]] * 3]
    return BSpline(knots, np.eye(len(knots) - 3), 2)


@dataclass(frozen=True)
class Splines:
    edges: np.ndarray

    @cached_property
    def at(self) -> BSpline:
        return basis(self.edges)

    def __len__(self) -> int:
        return len(self.edges) + 1

    @cached_property
    def inverse_mass(self) -> np.ndarray:
        places, weights = gauss_points(self.edges)
        return np.linalg.inv(self.at(places).T * weights @ self.at(places))

    @cached_property
    def cells(self) -> np.ndarray:
        """The edges, with a skin at each end."""
        first, last = np.diff(self.edges)[[0, -1]] * _SKIN
        return np.sort(np.r_[self.edges, self.edges[0] + first, self.edges[-1] - last])

    @cached_property
    def from_moments(self) -> np.ndarray:
        """Takes a function's integrals against 1, u and u² on each of `cells` to the spline nearest it.

        u runs from 0 to 1 across a cell. The spline keeps the function's values at both ends, where the
        stiffness that acts on it has forces, and its moments against splines with two knots fewer.
        """
        places, weights = gauss_points(self.cells)
        skins = np.zeros((len(places), 2))
        skins[:3, 0] = skins[-3:, 1] = 1 / weights[:3].sum()
        tests = np.c_[basis(np.delete(self.edges, [1, -2]))(places), skins]
        powers = np.vander(gauss_points(np.array([0.0, 1.0]))[0], 3, increasing=True)
        by_power = np.linalg.solve(powers, tests.reshape(-1, 3, len(self))).reshape(-1, len(self))
        return np.linalg.solve(tests.T * weights @ self.at(places), by_power.T)

"""One or two through cracks of length c at a hole of radius r, in a plate of half-width b."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

# Newman's fits to Bowie's solution, in rising powers of r / (r + c).
BOWIE = {1: (0.7071, 0.7548, 0.3415, 0.6420, 0.9196), 2: (1.0, 0.358, 1.425, -1.578, 2.156)}
DISLOCATIONS = 48  # K changes by under 0.05 % with more


def root_pi(length: float) -> float:
    """√(πc) in √m, for c in mm."""
    return math.sqrt(math.pi * length / 1000)


def bowie(near: Any, cracks: int) -> Any:
    p = BOWIE[cracks]
    return p[0] + near * (p[1] + near * (p[2] + near * (p[3] + near * p[4])))


def remote_k(c: float, r: float, b: float, cracks: int) -> float:
    """K under unit remote tension."""
    return root_pi(c) * bowie(r / (r + c), cracks) * width_factor(c, r, b, cracks) / _hole_cosine(r, b)


def width_factor(c: float, r: float, b: float, cracks: int) -> float:
    """The crack's share of the finite-width correction: 1 for a short crack."""
    opened = (2 * r + cracks * c) / (2 * b - (2 - cracks) * c)
    return math.sqrt(_hole_cosine(r, b) / math.cos(math.pi / 2 * opened))


def open_hole_stress(distance: np.ndarray, r: float, b: float) -> np.ndarray:
    """Kirsch's stress on the ligament under unit tension, raised by the formulas' own width factor."""
    near = (r / (r + distance)) ** 2
    return (1 + near * (0.5 + 1.5 * near)) / _hole_cosine(r, b)


def _hole_cosine(r: float, b: float) -> float:
    return math.cos(math.pi * r / (2 * b))


@lru_cache(maxsize=256)
def weights(c: float, r: float, cracks: int) -> tuple[np.ndarray, np.ndarray]:
    """Distances from the bore, and the weights that sum the face stress there to K. Infinite plate.

    The crack is a row of edge dislocations whose density is singular at the tip and bounded at the
    mouth, solved by Gauss-Jacobi collocation. Only the density at the tip is wanted, so one solve of
    the transposed system serves every stress.
    """
    sources, stations, to_tip = _collocation(DISLOCATIONS)
    half = max(c / r, 1e-6) / 2  # a shorter crack is an edge crack, and would lose digits
    x, s = 1 + half * (1 + stations[:, None]), 1 + half * (1 + sources)
    kernel = _dislocation_stress(x, s) - (_dislocation_stress(x, -s) if cracks == 2 else 0)
    matrix = kernel * (half * (1 + sources) / (2 * DISLOCATIONS + 1))
    return c * (1 + stations) / 2, -math.sqrt(2) * root_pi(c) * np.linalg.solve(matrix.T, to_tip)


@cache
def _collocation(n: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sources and the stations, from -1 to 1, and Krenk's interpolation from the sources to the tip."""
    angle = np.pi * (2 * np.arange(1, n + 1) - 1) / (2 * n + 1)
    to_tip = 2 / (2 * n + 1) * np.sin(n * angle) / np.tan(angle / 2)
    return np.cos(angle), np.cos(angle + np.pi / (2 * n + 1)), to_tip


def _dislocation_stress(x: np.ndarray, s: np.ndarray) -> np.ndarray:
    """σyy at x from a cut opened between a free hole of unit radius and s, both on the ligament.

    From Muskhelishvili's potentials by the circle theorem, scaled to 2 / (x − s) near the dislocation.
    """
    image = 1 / (1 - s * x)
    potential = s * image + (s - 1 / s) * image**2
    slope = image**2 * (s * s + 2 * (s * s - 1) * image)
    direct = (1 + 1 / x**2 + (s - 1 / s) / x) / (x - s)
    return direct + (2 + 1 / x**2) * potential + (x - 1 / x) * slope + image / x

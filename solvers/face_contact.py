"""The opening of a crack whose faces touch. `factor` is the lower Cholesky factor of their `stiffness`."""

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import nnls


def held_shut(
    stiffness: np.ndarray, factor: np.ndarray, is_shut: np.ndarray, forces: np.ndarray
) -> np.ndarray:
    """The opening with these nodes held at zero. `forces` may have a column for each case."""
    opening, free = np.zeros(forces.shape), np.flatnonzero(~is_shut)
    if is_shut.all():
        return opening
    if is_shut.any():
        factor = cholesky(stiffness[np.ix_(free, free)], lower=True, check_finite=False)
    opening[free] = cho_solve((factor, True), forces[free], check_finite=False)
    return opening


def in_contact(
    stiffness: np.ndarray, factor: np.ndarray, forces: np.ndarray, opening: np.ndarray
) -> np.ndarray:
    """The opening that is nowhere negative, by active sets. `opening` is that of faces free to overlap."""
    is_shut = opening < 0
    for _ in range(30 if is_shut.any() else 0):
        opening = held_shut(stiffness, factor, is_shut, forces)
        was_shut, is_shut = is_shut, np.where(is_shut, stiffness @ opening > forces, opening < 0)
        if (is_shut == was_shut).all():
            return opening
    if not is_shut.any() and opening.min() >= 0:
        return opening
    # Active sets can go round in a circle. Lawson and Hanson's method cannot, but is slower.
    return nnls(factor.T, solve_triangular(factor, forces, lower=True), maxiter=30 * len(forces))[0]

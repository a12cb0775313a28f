"""Tensor algebra on tuples, which the compiler keeps in registers.

A Matrix is nine components by rows. A Symmetric is six, in VTK's order: xx yy zz xy yz xz. In a disc's
section, the components that shear out of it are nil.
"""

from typing import TypeAlias

import numpy as np

from fem.compiled import inline
from fem.lanes import Lanes, load, spread, sqrt, store, unless_nil

Vector: TypeAlias = tuple[Lanes, ...]
Matrix: TypeAlias = tuple[Lanes, ...]
Symmetric: TypeAlias = tuple[Lanes, ...]

# fmt: off


@inline
def load_symmetric(rows: np.ndarray, at: int, like: Symmetric) -> Symmetric:
    return (load(rows, at), load(rows, at + 1), load(rows, at + 2),
            unless_nil(like[3], load(rows, at + 3)),
            unless_nil(like[4], load(rows, at + 4)), load(rows, at + 5))


@inline
def store_symmetric(rows: np.ndarray, at: int, s: Symmetric) -> None:
    store_tensor(rows, at, (s[0], s[1], s[2]))
    store(rows, at + 3, s[3])
    store(rows, at + 4, s[4])
    store(rows, at + 5, s[5])


@inline
def load_matrix(rows: np.ndarray, at: int) -> Matrix:
    return (load(rows, at), load(rows, at + 1), load(rows, at + 2),
            load(rows, at + 3), load(rows, at + 4), load(rows, at + 5),
            load(rows, at + 6), load(rows, at + 7), load(rows, at + 8))


@inline
def store_tensor(rows: np.ndarray, at: int, tensor: tuple[Lanes, ...]) -> None:
    for component in range(len(tensor)):
        store(rows, at + component, tensor[component])


@inline
def as_matrix(s: Symmetric) -> Matrix:
    return (s[0], s[3], s[5], s[3], s[1], s[4], s[5], s[4], s[2])


@inline
def transpose(a: Matrix) -> Matrix:
    return (a[0], a[3], a[6], a[1], a[4], a[7], a[2], a[5], a[8])


@inline
def apply(a: Matrix, v: Vector) -> Vector:
    return (a[0] * v[0] + a[1] * v[1] + a[2] * v[2],
            a[3] * v[0] + a[4] * v[1] + a[5] * v[2],
            a[6] * v[0] + a[7] * v[1] + a[8] * v[2])


@inline
def dot(u: Vector, v: Vector) -> Lanes:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inline
def add_outer(a: Matrix, u: Vector, v: Vector) -> Matrix:
    """a + u ⊗ v."""
    return (a[0] + u[0] * v[0], a[1] + u[0] * v[1], a[2] + u[0] * v[2],
            a[3] + u[1] * v[0], a[4] + u[1] * v[1], a[5] + u[1] * v[2],
            a[6] + u[2] * v[0], a[7] + u[2] * v[1], a[8] + u[2] * v[2])


@inline
def add_multiple(a: Matrix, factor: Lanes, b: Matrix) -> Matrix:
    """a + factor b."""
    return (a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2],
            a[3] + factor * b[3], a[4] + factor * b[4], a[5] + factor * b[5],
            a[6] + factor * b[6], a[7] + factor * b[7], a[8] + factor * b[8])


@inline
def product(a: Matrix, b: Matrix) -> Matrix:
    columns = transpose(b)
    x = apply(columns, (a[0], a[1], a[2]))
    y = apply(columns, (a[3], a[4], a[5]))
    z = apply(columns, (a[6], a[7], a[8]))
    return (x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2])


@inline
def symmetric_product(a: Matrix, b: Matrix) -> Symmetric:
    """a b, where that is known to be symmetric."""
    c = product(a, b)
    return (c[0], c[4], c[8], c[1], c[5], c[2])


@inline
def rotate(s: Symmetric, rotation: Matrix) -> Symmetric:
    return symmetric_product(product(rotation, as_matrix(s)), transpose(rotation))


@inline
def determinant(a: Matrix) -> Lanes:
    return (a[0] * (a[4] * a[8] - a[5] * a[7]) + a[1] * (a[5] * a[6] - a[3] * a[8])
            + a[2] * (a[3] * a[7] - a[4] * a[6]))


@inline
def inverse(a: Matrix) -> Matrix:
    r = 1.0 / determinant(a)
    return ((a[4] * a[8] - a[5] * a[7]) * r, (a[2] * a[7] - a[1] * a[8]) * r, (a[1] * a[5] - a[2] * a[4]) * r,
            (a[5] * a[6] - a[3] * a[8]) * r, (a[0] * a[8] - a[2] * a[6]) * r, (a[2] * a[3] - a[0] * a[5]) * r,
            (a[3] * a[7] - a[4] * a[6]) * r, (a[1] * a[6] - a[0] * a[7]) * r, (a[0] * a[4] - a[1] * a[3]) * r)


@inline
def polar_increment(motion: Matrix) -> tuple[Symmetric, Matrix]:
    """ln V and R of an increment V R, to third order in the strain and exact for any rotation."""
    left = symmetric_product(motion, transpose(motion))
    strain = symmetric_product(
        as_matrix(add_identity(left, spread(-1.0))), inverse(as_matrix(add_identity(left, spread(1.0))))
    )
    series = add_identity(scale(spread(0.5), strain), spread(-1.0))
    unstretch = add_identity(symmetric_product(as_matrix(strain), as_matrix(series)), spread(1.0))
    return strain, product(as_matrix(unstretch), motion)


@inline
def scale(factor: Lanes, s: Symmetric) -> Symmetric:
    return (factor * s[0], factor * s[1], factor * s[2], factor * s[3], factor * s[4], factor * s[5])


@inline
def add_scaled(s: Symmetric, factor: Lanes, t: Symmetric) -> Symmetric:
    """s + factor t."""
    return (s[0] + factor * t[0], s[1] + factor * t[1], s[2] + factor * t[2],
            s[3] + factor * t[3], s[4] + factor * t[4], s[5] + factor * t[5])


@inline
def add_identity(s: Symmetric, factor: Lanes) -> Symmetric:
    return (s[0] + factor, s[1] + factor, s[2] + factor, s[3], s[4], s[5])


@inline
def mean_normal(s: Symmetric) -> Lanes:
    return (s[0] + s[1] + s[2]) * (1 / 3)


@inline
def deviator(s: Symmetric) -> Symmetric:
    return add_identity(s, 0.0 - mean_normal(s))


@inline
def contract(s: Symmetric, t: Symmetric) -> Lanes:
    """s : t."""
    return s[0] * t[0] + s[1] * t[1] + s[2] * t[2] + 2.0 * (s[3] * t[3] + s[4] * t[4] + s[5] * t[5])


@inline
def von_mises(deviatoric: Symmetric) -> Lanes:
    """Never quite zero, so that it can divide."""
    return sqrt(1.5 * contract(deviatoric, deviatoric) + 1e-30)

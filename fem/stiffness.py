"""The hexahedron's stiffness from its points' tangents, in half the work of the plain sum.

A shape function is a signed sum of the eight modes 1, ξ, η, ξη, ζ, ξζ, ηζ and ξηζ. A mode's derivative is
another mode, and at the Gauss points so is the product of two. So the sum over the points is a Walsh–Hadamard
transform, and two more lead from the modes to the nodes.
"""

import numpy as np

from fem.compiled import helper, inline
from fem.lanes import Lanes, load, scratch, spread, store
from fem.plasticity import Tangent
from fem.shapes import CORNERS
from fem.tensors import (
    Matrix,
    Symmetric,
    Vector,
    add_identity,
    add_outer,
    apply,
    as_matrix,
    dot,
    scale,
)

# Corners, points and modes are numbered by a bit for each axis.
_BITS = (CORNERS[3] < 0) @ np.array([1, 2, 4])
_DERIVATIVES = [(mode, axis) for axis in range(3) for mode in range(8) if mode >> axis & 1]
# Each pair of modes, and the pair of axes and mode of the moduli that adds to it.
_TERMS = np.array(
    [
        (8 * m + n, 8 * (3 * a + b) + (m ^ 1 << a ^ n ^ 1 << b))
        for m, a in _DERIVATIVES
        for n, b in _DERIVATIVES
    ],
    dtype=np.uint32,
)
_SIZES = np.array(
    [3 ** ((1 - mode.bit_count()) / 2) / 8 for mode in range(8)]
)  # of a derivative, at the points
_SCALES = np.outer(_SIZES, _SIZES).ravel()[_TERMS[:, 0]]


@inline
def _times(factor: Lanes, v: Vector, other: Lanes, w: Vector) -> Vector:
    return factor * v[0] + other * w[0], factor * v[1] + other * w[1], factor * v[2] + other * w[2]


@inline
def write_moduli(
    stress: Symmetric, tangent: Tangent, volume: Lanes, to_parent: Matrix, point: int, moduli: np.ndarray
) -> None:
    """moduli[i j, a b point]: the nominal stress rate i on parent axis a, by velocity j's slope along b.

    That rate is the Jaumann rate + σ tr D + W σ − σ D. The bulk part is left out.
    """
    sigma, shear = scale(volume, stress), volume * tangent.shear
    softening, normal = as_matrix(scale(volume, tangent.softening)), as_matrix(tangent.normal)
    axes = to_parent[0:3], to_parent[3:6], to_parent[6:9]
    for first, a in enumerate(axes):
        traction, soft = apply(as_matrix(sigma), a), apply(softening, a)
        along_b, across_b = _times(1.0, traction, shear * (-2 / 3), a), _times(-0.5, traction, shear, a)
        for second, b in enumerate(axes):
            both = dot(a, b)
            block = as_matrix(add_identity(scale(-0.5 * both, sigma), shear * both + 0.5 * dot(traction, b)))
            block = add_outer(add_outer(block, along_b, b), b, across_b)
            block = add_outer(block, soft, apply(normal, b))
            block = add_outer(block, apply(as_matrix(sigma), b), (-0.5 * a[0], -0.5 * a[1], -0.5 * a[2]))
            for entry in range(9):
                store(moduli, (entry, 8 * (3 * first + second) + _BITS[point]), block[entry])


@inline
def _transform(rows: np.ndarray, first: int, stride: int) -> None:
    """Walsh–Hadamard, of eight rows in place."""
    a, b = load(rows, first), load(rows, first + stride)
    c, d = load(rows, first + 2 * stride), load(rows, first + 3 * stride)
    e, f = load(rows, first + 4 * stride), load(rows, first + 5 * stride)
    g, h = load(rows, first + 6 * stride), load(rows, first + 7 * stride)
    a, b, c, d, e, f, g, h = a + b, a - b, c + d, c - d, e + f, e - f, g + h, g - h
    a, b, c, d, e, f, g, h = a + c, b + d, a - c, b - d, e + g, f + h, e - g, f - h
    for index, value in enumerate((a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h)):
        store(rows, first + index * stride, value)


@helper
def sum_over_points(moduli: np.ndarray, blocks: np.ndarray) -> None:
    """Write ∇Na · moduli · ∇Nb to blocks[8 a + b, i j]. The moduli are lost."""
    pairs = scratch((64,))
    for entry in range(9):
        own = moduli[entry]
        for axes in range(9):
            _transform(own, 8 * axes, 1)
        for pair in range(64):
            store(pairs, pair, spread(0.0))
        for term in range(len(_TERMS)):
            pair = _TERMS[term, 0]
            store(pairs, pair, load(pairs, pair) + _SCALES[term] * load(own, _TERMS[term, 1]))
        for mode in range(1, 8):
            _transform(pairs, 8 * mode, 1)
        for node in range(8):
            _transform(pairs, node, 8)
        for a in range(8):
            for b in range(8):
                store(blocks, (8 * a + b, entry), load(pairs, 8 * _BITS[a] + _BITS[b]))

"""The one shear that locks a plate between its rays, and how the hexahedron leaves it out.

When a plate dishes, its sections turn about circles, but an element's edges are chords. That shears it
between the directions around and through, one way beside each ray, and so resists the dishing once the rays
are further apart than the plate is thick. This part of the shear, odd about the element's middle, is
projected out of the strain, as in the assumed-strain shells of Dvorkin and Bathe (1984). A uniform strain has
none of it.

The projection is made in the last converged shape, so that it is linear in the increment.
"""

import numpy as np

from fem.compiled import helper, inline
from fem.lanes import load, spread, sqrt, store
from fem.plasticity import Tangent
from fem.tensors import (
    Symmetric,
    add_multiple,
    add_scaled,
    apply,
    as_matrix,
    contract,
    determinant,
    dot,
    inverse,
    load_matrix,
    product,
    scale,
    store_tensor,
    transpose,
)


@inline
def _direction(jacobians: np.ndarray) -> Symmetric:
    """The unit tensor of that shear."""
    j = load_matrix(jacobians[0], 0)
    for point in range(1, 8):
        j = add_multiple(j, spread(1.0), load_matrix(jacobians[point], 0))
    t, z = (j[1], j[4], j[7]), (j[2], j[5], j[8])
    lean = dot(t, z) / dot(t, t)
    n = (z[0] - lean * t[0], z[1] - lean * t[1], z[2] - lean * t[2])
    s = (
        2.0 * t[0] * n[0], 2.0 * t[1] * n[1], 2.0 * t[2] * n[2],
        t[0] * n[1] + t[1] * n[0], t[1] * n[2] + t[2] * n[1], t[0] * n[2] + t[2] * n[0],
    )  # fmt: skip
    return scale(1.0 / sqrt(contract(s, s)), s)


@helper
def project(
    parent: np.ndarray,
    jacobians: np.ndarray,
    sides: np.ndarray,
    volumes: np.ndarray,
    mode: np.ndarray,
    direction: np.ndarray,
) -> None:
    """Write the shear's size at each point, the points' volumes, and the nodal `mode` that measures it."""
    unit = _direction(jacobians)
    store_tensor(direction, 0, unit)
    whole = odd = spread(0.0)
    for point in range(8):
        volume = determinant(load_matrix(jacobians[point], 0))
        store(volumes, point, volume)
        whole += volume
        odd += volume * np.sign(parent[0, point, 1])
    mean = odd / whole
    norm = 1.0 / (whole - odd * mean)
    for row in range(24):
        store(mode, row, spread(0.0))
    for point in range(8):
        side = spread(np.sign(parent[0, point, 1])) - mean
        store(sides, point, side)
        weighted = as_matrix(scale(norm * side * load(volumes, point), unit))
        shear = product(weighted, transpose(inverse(load_matrix(jacobians[point], 0))))
        for node in range(8):
            part = apply(shear, (parent[point, node, 0], parent[point, node, 1], parent[point, node, 2]))
            for axis in range(3):
                store(mode, 3 * node + axis, load(mode, 3 * node + axis) + part[axis])


@inline
def stress_under(unit: Symmetric, tangent: Tangent) -> Symmetric:
    """The stress that a unit of the shear makes."""
    return add_scaled(scale(2.0 * tangent.shear, unit), contract(tangent.normal, unit), tangent.softening)


@inline
def shear_stress_rate(unit: Symmetric, tangent: Tangent) -> Symmetric:
    """That of the stress along `unit`, by the strain, bulk part aside."""
    return add_scaled(scale(2.0 * tangent.shear, unit), contract(tangent.softening, unit), tangent.normal)

"""The hexahedron's axisymmetric twin: a quadrilateral in the plane y = 0, with y as its hoop direction."""

import numpy as np

from fem.compiled import helper, inline
from fem.lanes import Lanes, all_positive, load, log, nil, scratch, spread, store
from fem.material import Material
from fem.plasticity import Tangent, update_stress
from fem.tensors import (
    Matrix,
    Symmetric,
    add_identity,
    determinant,
    deviator,
    inverse,
    polar_increment,
    product,
)

# A nominal stress, or a velocity gradient: rr, rz, hoop, zr and zz.
Nominal = tuple[Lanes, ...]


@inline
def _weighted(corners: np.ndarray, axis: int, weights: np.ndarray) -> Lanes:
    first = load(corners, axis) * weights[0] + load(corners, axis + 2) * weights[1]
    return first + (load(corners, axis + 4) * weights[2] + load(corners, axis + 6) * weights[3])


@inline
def _jacobian(corners: np.ndarray, parent: np.ndarray) -> Matrix:
    """The radius is its hoop entry."""
    o, outward, values, through = nil(), parent[:, 0], parent[:, 1], parent[:, 2]
    return (
        _weighted(corners, 0, outward), o, _weighted(corners, 0, through),
        o, _weighted(corners, 0, values), o,
        _weighted(corners, 1, outward), o, _weighted(corners, 1, through),
    )  # fmt: skip


@inline
def _nominal_rate(stress: Symmetric, tangent: Tangent, velocity: Nominal) -> Nominal:
    """Of the stress, bulk part aside: the Jaumann rate + σ tr D + W σ − σ D."""
    rr, rz, hoop, zr, zz = velocity
    shear, spin, trace = 0.5 * (rz + zr), 0.5 * (rz - zr), rr + hoop + zz
    n, soft, twice = tangent.normal, tangent.softening, 2.0 * tangent.shear
    flow, mean = n[0] * rr + n[1] * hoop + n[2] * zz + n[5] * (rz + zr), trace * (1 / 3)
    across = twice * shear + soft[5] * flow
    return (
        twice * (rr - mean) + soft[0] * flow + stress[0] * (trace - rr) - stress[5] * zr,
        across + stress[5] * (trace - zz) + stress[2] * spin - stress[0] * shear,
        twice * (hoop - mean) + soft[1] * flow + stress[1] * (trace - hoop),
        across + stress[5] * (trace - rr) - stress[0] * spin - stress[2] * shear,
        twice * (zz - mean) + soft[2] * flow + stress[2] * (trace - zz) - stress[5] * rz,
    )


@inline
def _add_forces(nominal: Nominal, weight: Lanes, gradients: np.ndarray, forces: np.ndarray) -> None:
    rr, rz, hoop = weight * nominal[0], weight * nominal[1], weight * nominal[2]
    zr, zz = weight * nominal[3], weight * nominal[4]
    for node in range(4):
        r, around, z = load(gradients, (node, 0)), load(gradients, (node, 1)), load(gradients, (node, 2))
        store(forces, 2 * node, load(forces, 2 * node) + rr * r + rz * z + hoop * around)
        store(forces, 2 * node + 1, load(forces, 2 * node + 1) + zr * r + zz * z)


@inline
def _as_nominal(s: Symmetric) -> Nominal:
    return s[0], s[5], s[1], s[5], s[2]


@helper
def integrate(
    material: Material,
    parent: np.ndarray,
    corners: np.ndarray,
    old_corners: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    forces: np.ndarray,
    columns: np.ndarray,
    with_tangent: bool,
) -> bool:
    """Write the points' new state, the nodal forces and, if asked, the stiffness. False if invalid."""
    gradients, mean_gradient, bulk_force = scratch((4, 3)), scratch((8,)), scratch((8,))
    o, zero = nil(), spread(0.0)
    volume = old_volume = zero
    for point in range(4):
        weight = determinant(_jacobian(corners, parent[point]))
        if not all_positive(weight):
            return False
        volume += weight
        old_volume += determinant(_jacobian(old_corners, parent[point]))
    dilatation = log(volume / old_volume)
    for row in range(8):
        store(forces, row, zero)
        store(mean_gradient, row, zero)
        store(bulk_force, row, zero)
        for column in range(8 if with_tangent else 0):
            store(columns, (column, row), zero)

    for point in range(4):
        jacobian = _jacobian(corners, parent[point])
        strain, rotation = polar_increment(product(jacobian, inverse(_jacobian(old_corners, parent[point]))))
        strain = add_identity(deviator(strain), dilatation * (1 / 3))
        stress, tangent, converged = update_stress(material, old[point], strain, rotation, new[point])
        if not converged:
            return False
        weight, to_parent = determinant(jacobian), inverse(jacobian)
        for node in range(4):
            outward, value, through = parent[point, node, 0], parent[point, node, 1], parent[point, node, 2]
            store(gradients, (node, 0), to_parent[0] * outward + to_parent[6] * through)
            store(gradients, (node, 1), to_parent[4] * value)
            store(gradients, (node, 2), to_parent[2] * outward + to_parent[8] * through)
        _add_forces(_as_nominal(stress), weight, gradients, forces)
        if not with_tangent:
            continue
        one = spread(1.0)
        _add_forces((one, o, one, o, one), weight / volume, gradients, mean_gradient)
        _add_forces(_as_nominal(tangent.bulk), weight, gradients, bulk_force)
        for node in range(4):
            r, around, z = load(gradients, (node, 0)), load(gradients, (node, 1)), load(gradients, (node, 2))
            _add_forces(
                _nominal_rate(stress, tangent, (r, z, around, o, o)), weight, gradients, columns[2 * node]
            )
            _add_forces(
                _nominal_rate(stress, tangent, (o, o, o, r, z)), weight, gradients, columns[2 * node + 1]
            )

    for column in range(8 if with_tangent else 0):
        for row in range(8):
            bulk = load(bulk_force, row) * load(mean_gradient, column)
            store(columns, (column, row), load(columns, (column, row)) + bulk)
    return True

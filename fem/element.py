"""The mean-dilatation hexahedron at finite strain, for eight elements at once.

One volume change serves the whole element (Nagtegaal, Parks and Rice, 1974), so plastic flow does not
lock it, and `ray_shear` keeps dishing from doing so.
"""

import numpy as np

from fem.compiled import helper, inline
from fem.lanes import Lanes, all_positive, load, log, scratch, spread, store
from fem.material import Material
from fem.plasticity import update_stress
from fem.ray_shear import project, shear_stress_rate, stress_under
from fem.stiffness import sum_over_points, write_moduli
from fem.tensors import (
    Matrix,
    Vector,
    add_identity,
    add_outer,
    add_scaled,
    apply,
    as_matrix,
    contract,
    determinant,
    deviator,
    inverse,
    load_matrix,
    load_symmetric,
    polar_increment,
    product,
    rotate,
    store_tensor,
    transpose,
)


@inline
def _vector(rows: np.ndarray, node: int) -> Vector:
    return load(rows, 3 * node), load(rows, 3 * node + 1), load(rows, 3 * node + 2)


@inline
def _accumulate(rows: np.ndarray, node: int, weight: Lanes, vector: Vector) -> None:
    for axis in range(3):
        store(rows, 3 * node + axis, load(rows, 3 * node + axis) + weight * vector[axis])


@inline
def _jacobian(corners: np.ndarray, parent: np.ndarray) -> Matrix:
    o = spread(0.0)
    j: Matrix = (o, o, o, o, o, o, o, o, o)
    for node in range(8):
        j = add_outer(j, _vector(corners, node), (parent[node, 0], parent[node, 1], parent[node, 2]))
    return j


@helper
def integrate(
    material: Material,
    parent: np.ndarray,
    corners: np.ndarray,
    old_corners: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    forces: np.ndarray,
    blocks: np.ndarray,
    with_tangent: bool,
) -> bool:
    """Write the points' new state, the nodal forces and, if asked, the stiffness. False if invalid."""
    jacobians, old_jacobians = scratch((8, 9)), scratch((8, 9))
    gradients, moduli = scratch((24,)), scratch((9, 72))
    mean_gradient, bulk_force = scratch((24,)), scratch((24,))
    volume = old_volume = spread(0.0)
    for point in range(8):
        jacobian, old_jacobian = _jacobian(corners, parent[point]), _jacobian(old_corners, parent[point])
        if not all_positive(determinant(jacobian)):
            return False
        store_tensor(jacobians[point], 0, jacobian)
        store_tensor(old_jacobians[point], 0, old_jacobian)
        volume += determinant(jacobian)
        old_volume += determinant(old_jacobian)
    dilatation = log(volume / old_volume)
    for row in range(24):
        store(forces, row, spread(0.0))
        store(mean_gradient, row, spread(0.0))
        store(bulk_force, row, spread(0.0))

    sides, volumes, direction = scratch((8,)), scratch((8,)), scratch((6,))
    mode, mode_force, mode_rate = scratch((24,)), scratch((24,)), scratch((24,))
    o = locking = mode_stress = mode_bulk = mode_stiffness = spread(0.0)
    project(parent, old_jacobians, sides, volumes, mode, direction)
    for row in range(24):
        locking += load(mode, row) * (load(corners, row) - load(corners, row % 3))
        store(mode_force, row, o)
        store(mode_rate, row, o)

    for point in range(8):
        jacobian, side = load_matrix(jacobians[point], 0), load(sides, point)
        strain, rotation = polar_increment(product(jacobian, inverse(load_matrix(old_jacobians[point], 0))))
        unit = rotate(load_symmetric(direction, 0, strain), rotation)
        strain = add_scaled(add_identity(deviator(strain), dilatation * (1 / 3)), o - side * locking, unit)
        stress, tangent, converged = update_stress(material, old[point], strain, rotation, new[point])
        if not converged:
            return False
        weight, to_parent = determinant(jacobian), inverse(jacobian)
        to_space = transpose(to_parent)
        share = side * load(volumes, point)
        mode_stress += share * contract(unit, stress)
        for node in range(8):
            g = apply(to_space, (parent[point, node, 0], parent[point, node, 1], parent[point, node, 2]))
            _accumulate(forces, node, weight, apply(as_matrix(stress), g))
            store_tensor(gradients, 3 * node, g)
        if not with_tangent:
            continue
        write_moduli(stress, tangent, weight, to_parent, point, moduli)
        response, rate = stress_under(unit, tangent), shear_stress_rate(unit, tangent)
        mode_bulk += share * contract(unit, tangent.bulk)
        mode_stiffness += share * side * contract(unit, response)
        for node in range(8):
            g = _vector(gradients, node)
            _accumulate(mean_gradient, node, weight / volume, g)
            _accumulate(bulk_force, node, weight, apply(as_matrix(tangent.bulk), g))
            _accumulate(mode_force, node, o - side * weight, apply(as_matrix(response), g))
            _accumulate(mode_rate, node, o - share, apply(as_matrix(rate), g))

    for node in range(8):
        _accumulate(forces, node, o - mode_stress, _vector(mode, node))
        if with_tangent:
            _accumulate(mode_rate, node, o - mode_bulk, _vector(mean_gradient, node))
            _accumulate(mode_rate, node, mode_stiffness, _vector(mode, node))
    if with_tangent:
        sum_over_points(moduli, blocks)
        for a in range(8):
            for b in range(8):
                block = load_matrix(blocks[8 * a + b], 0)
                block = add_outer(block, _vector(bulk_force, a), _vector(mean_gradient, b))
                block = add_outer(block, _vector(mode_force, a), _vector(mode, b))
                store_tensor(blocks[8 * a + b], 0, add_outer(block, _vector(mode, a), _vector(mode_rate, b)))
    return True

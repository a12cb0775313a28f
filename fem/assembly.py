"""The element loops. Each adds the cells' forces, and their stiffness unless that array is empty."""

import numpy as np
from numba import prange

from fem import disc_element, element
from fem.compiled import helper, inline, kernel, threaded
from fem.lanes import WIDTH, scratch
from fem.material import Material
from fem.pattern import Batches


@inline
def _gather(position: np.ndarray, nodes: np.ndarray, axes: int, corners: np.ndarray) -> None:
    for a in range(len(nodes)):
        for lane in range(WIDTH):
            for axis in range(axes):
                corners[axes * a + axis, lane] = position[np.uint32(nodes[a, lane]), axis]


@inline
def _add_forces(f: np.ndarray, nodes: np.ndarray, filled: int, axes: int, force: np.ndarray) -> None:
    for a in range(len(nodes)):
        for lane in range(filled):
            for axis in range(axes):
                force[np.uint32(nodes[a, lane]), axis] += f[axes * a + axis, lane]


@helper
def _clear(blocks: np.ndarray) -> None:
    for block in range(len(blocks)):
        for entry in range(9):
            blocks[block, entry] = 0.0


@kernel
def assemble_disc(
    material: Material,
    parent: np.ndarray,
    batches: Batches,
    position: np.ndarray,
    old_position: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    force: np.ndarray,
    stiffness: np.ndarray,
) -> bool:
    """On one core, so that a plate can have the others. False if a cell is invalid."""
    corners, old_corners, f, columns = scratch((8,)), scratch((8,)), scratch((8,)), scratch((8, 8))
    with_tangent = len(stiffness) > 0
    for batch, filled in enumerate(batches.filled):
        _gather(position, batches.nodes[batch], 2, corners)
        _gather(old_position, batches.nodes[batch], 2, old_corners)
        if not disc_element.integrate(
            material, parent, corners, old_corners, old[batch], new[batch], f, columns, with_tangent
        ):
            return False
        _add_forces(f, batches.nodes[batch], filled, 2, force)
        for a in range(4 if with_tangent else 0):
            for b in range(4):
                for lane in range(filled):
                    slot = np.uint32(batches.slots[batch, a, b, lane])
                    for entry in range(4):
                        stiffness[slot, entry] += columns[2 * b + entry % 2, 2 * a + entry // 2, lane]
    return True


@helper
def _assemble_layer(
    material: Material,
    parent: np.ndarray,
    batches: Batches,
    layer: int,
    position: np.ndarray,
    old_position: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    force: np.ndarray,
    stiffness: np.ndarray,
) -> bool:
    corners, old_corners, f, k = scratch((24,)), scratch((24,)), scratch((24,)), scratch((64, 9))
    with_tangent = len(stiffness) > 0
    for batch in range(batches.starts[layer], batches.starts[layer + 1]):
        _gather(position, batches.nodes[batch], 3, corners)
        _gather(old_position, batches.nodes[batch], 3, old_corners)
        if not element.integrate(
            material, parent, corners, old_corners, old[batch], new[batch], f, k, with_tangent
        ):
            return False
        _add_forces(f, batches.nodes[batch], batches.filled[batch], 3, force)
        for a in range(8 if with_tangent else 0):
            for b in range(8):
                for lane in range(batches.filled[batch]):
                    slot = np.uint32(batches.slots[batch, a, b, lane])
                    for entry in range(9):
                        stiffness[slot, entry] += k[8 * a + b, entry, lane]
    return True


@threaded
def assemble_plate(
    material: Material,
    parent: np.ndarray,
    batches: Batches,
    layers: np.ndarray,
    cleared: np.ndarray,
    position: np.ndarray,
    old_position: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    force: np.ndarray,
    stiffness: np.ndarray,
    valid: np.ndarray,
) -> None:
    """For layers that share no node. Each first zeroes the blocks from its entry in `cleared` to the next.

    No sum depends on which thread takes which layer, so every thread count gives the same bits.
    """
    shear, bulk, curve, fraction, back_stresses, pressure, thermal = material
    nodes, slots, filled, starts = batches
    for index in prange(len(layers)):
        # Numba hands arrays and numbers to its threads, but not tuples of them.
        law = Material(shear, bulk, curve, fraction, back_stresses, pressure, thermal)
        plan, layer = Batches(nodes, slots, filled, starts), layers[index]
        _clear(stiffness[cleared[layer] : cleared[layer + 1]])
        valid[layer] = _assemble_layer(
            law, parent, plan, layer, position, old_position, old, new, force, stiffness
        )

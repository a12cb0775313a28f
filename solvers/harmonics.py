"""The waves around the hole that turn a 3D stiffness matrix into a few 2D ones."""

import numpy as np
from numba import prange

from fem.compiled import helper, inline, threaded
from fem.lanes import WIDTH, aligned_zeros, load, store
from fem.surfaces import ray_shares
from meshes.mesh import Mesh


def wave_basis(mesh: Mesh) -> np.ndarray:
    """[radial, hoop or axial; ray; wave], longest wave first.

    They are the modes of a string in linear elements between the rays: cosines and sines if the rays are
    evenly spaced, and the nearest thing if not.
    """
    count, closed = len(mesh.angles), mesh.sector == "full"
    steps = np.radians(np.diff(mesh.angles, append=360.0) if closed else np.diff(mesh.angles))
    differences = (np.roll(np.eye(count), 1, axis=1) - np.eye(count))[: len(steps)]
    string = differences.T @ (differences / steps[:, None])
    mass = np.diag(ray_shares(mesh)) - differences.T @ (differences * steps[:, None]) / 6

    def modes(rays: slice) -> np.ndarray:
        scaling = np.linalg.inv(np.linalg.cholesky(mass[rays, rays]))
        return scaling.T @ np.linalg.eigh(scaling @ string[rays, rays] @ scaling.T)[1]

    even = modes(slice(None))
    odd = np.zeros_like(even)
    if closed:  # the waves come in pairs, each the other's slope
        partner = np.arange(count)
        paired = partner[1 : count - 1 + count % 2]
        paired[:] = paired.reshape(-1, 2)[:, ::-1].ravel()
        odd = even[:, partner]
    else:  # nothing crosses a mirror plane
        odd[1:-1, 1:-1] = modes(slice(1, -1))
    return np.stack([even, odd, even])


def wave_products(basis: np.ndarray) -> np.ndarray:
    """[ray, side, group of waves, pair, lane]: a wave on a ray, times the same on a neighbour.

    The sides are the ray before, itself and the ray after. The pairs are even-even, even-odd, odd-even and
    odd-odd.
    """
    count = basis.shape[1]
    kinds = np.pad(basis[:2], ((0, 0), (0, 0), (0, -count % WIDTH))).reshape(2, count, -1, WIDTH)
    beside = kinds[:, (np.arange(count)[:, None] + [-1, 0, 1]) % count]
    products = aligned_zeros(count, 3, kinds.shape[2], 4, WIDTH)
    products[:] = np.einsum("argl,brsgl->rsgabl", kinds, beside).reshape(products.shape)
    return products


@inline
def _polar(k: np.ndarray, left: np.ndarray, right: np.ndarray, a: float, b: float) -> tuple[float, ...]:
    """A block between rays along `left` and `right`. `a` and `b` are 0 for a node that is fixed along z."""
    c, s = left[0], left[1]
    r0, r1, r2 = c * k[0] + s * k[3], c * k[1] + s * k[4], c * k[2] + s * k[5]
    h0, h1, h2 = c * k[3] - s * k[0], c * k[4] - s * k[1], c * k[5] - s * k[2]
    c, s = right[0], right[1]
    return (
        c * r0 + s * r1, c * r1 - s * r0, b * r2,
        c * h0 + s * h1, c * h1 - s * h0, b * h2,
        a * (c * k[6] + s * k[7]), a * (c * k[7] - s * k[6]), a * b * k[8],
    )  # fmt: skip


@helper
def _project_layer(
    layer: int,
    starts: np.ndarray,
    columns: np.ndarray,
    neighbours: np.ndarray,
    blocks: np.ndarray,
    directions: np.ndarray,
    free: np.ndarray,
    products: np.ndarray,
    depths: int,
    sums: np.ndarray,
    matrices: np.ndarray,
) -> None:
    rays = len(products)
    for depth in range(depths):
        sums.fill(0.0)
        for ray in range(rays):
            node = (layer * rays + ray) * depths + depth
            for slot in range(np.uint32(starts[node]), np.uint32(starts[node + 1])):
                circle, side = neighbours[slot, 0], neighbours[slot, 1]
                if circle == 9:
                    continue
                other = np.uint32(columns[slot])
                k = _polar(blocks[slot], directions[node], directions[other], free[node], free[other])
                for group in range(len(sums)):
                    pair, total = products[ray, side, group], sums[group, circle]
                    ee, eo, oe, oo = load(pair, 0), load(pair, 1), load(pair, 2), load(pair, 3)
                    for entry, weight in enumerate((ee, eo, ee, oe, oo, oe, ee, eo, ee)):
                        store(total, entry, load(total, entry) + weight * k[entry])
        for wave in range(rays):
            values = matrices[wave, 81 * (layer * depths + depth) :]
            for circle in range(9):
                for entry in range(9):
                    values[9 * circle + entry] = sums[wave // WIDTH, circle, entry, wave % WIDTH]


@threaded
def project(
    starts: np.ndarray,
    columns: np.ndarray,
    neighbours: np.ndarray,
    blocks: np.ndarray,
    directions: np.ndarray,
    free: np.ndarray,
    products: np.ndarray,
    depths: int,
    sums: np.ndarray,
    matrices: np.ndarray,
) -> None:
    """Write Bᵀ K B of the ring for each wave B, one circle of nodes at a time.

    `neighbours` says which of the nine circles around its own each block reaches (9 for none of the ring's)
    and on which side. `sums` is room for each layer's work.
    """
    for layer in prange(len(sums)):
        _project_layer(
            np.int64(layer), starts, columns, neighbours, blocks, directions, free, products, depths,
            sums[layer], matrices,
        )  # fmt: skip

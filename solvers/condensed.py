"""An elastic half plate, condensed onto the opening of its ligaments.

The elements are quadratic, and each is the product of one in the plane and one through the thickness. Fields
that are even about the mid-plane and those that are odd do not meet, so each kind is solved by itself.
The modulus is such that E / (1 − ν²) = 1.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag, eigh

from fem.splines import Splines, basis, gauss_points
from meshes.half_plate import HalfPlate
from solvers.dissection import dissect
from solvers.multifrontal import eliminate

_DECAYS = 15.0  # lengths of decay from a crack, after which a shape through the thickness is left out
_LEAF = 25  # nodes
# The strains xx, yy, zz, xy, yz and zx as sums of (component, direction of its derivative)
_STRAINS = ([(0, 0)], [(1, 1)], [(2, 2)], [(0, 1), (1, 0)], [(1, 2), (2, 1)], [(2, 0), (0, 2)])


class Condensed(NamedTuple):
    """For the splines of each cracked ligament in turn, with those through the thickness running faster."""

    stiffness: np.ndarray
    remote: np.ndarray  # the forces on them of the stress that 1 MPa gross leaves in the uncracked plate
    bore: np.ndarray  # and of 1 MPa at each of the `bore_angles`: a row for each pressure, and then each drag
    compliance: np.ndarray  # the work of those loads on each other, in the uncracked plate


def condense(plate: HalfPlate, ligaments: list[Splines], through: Splines, poisson: float) -> Condensed:
    nodes = np.arange(plate.nodes[..., 0].size).reshape(plate.nodes.shape[:2])
    pattern, products = _in_plane(plate.nodes)
    cracked = nodes[[0, -1][: len(ligaments)]]
    distances = np.abs(plate.nodes.reshape(-1, 2)[cracked, 0]) - plate.hole_radius
    lengthwise = block_diag(*(splines.at(own) for splines, own in zip(ligaments, distances, strict=True)))
    grid, (rows, columns) = np.indices(nodes.shape).reshape(2, -1).T, pattern.tocoo().coords
    groups = dissect(grid, rows, columns, _LEAF).reshape(nodes.shape)
    places, weights = gauss_points(plate.depths)
    even, odd = _modes(plate.depths)
    stiffness, on_bore = 0.0, _bore_loads(plate)
    for in_plane, normal in ((even, odd), (odd, even)):
        shapes = [in_plane, in_plane, normal]
        blocks = _through_thickness(shapes, weights, poisson)
        numbers = np.arange(nodes.size * blocks.shape[-1]).reshape(*nodes.shape, -1)
        along_y = slice(in_plane.values.shape[1], 2 * in_plane.values.shape[1])
        fading = np.concatenate([modes.fading for modes in shapes])
        is_free = np.broadcast_to(plate.from_cracks()[:, None, None] < fading, numbers.shape).copy()
        is_free[[0, -1], :, along_y] = False
        # Pins against the rigid motions that the ligaments leave free. They carry no load.
        is_free[(0, 0, 0) if in_plane is even else ([0, -1], -1, along_y.stop)] = False
        evenly = weights @ in_plane.values
        pull = np.zeros((*numbers.shape, 1 + on_bore.shape[-1] * (in_plane is even)))
        pull[:, -1, along_y, 0] = np.outer(_end_load(plate), evenly)
        if in_plane is even:
            pull[:, 0, : along_y.stop, 1:] = np.kron(on_bore, evenly[:, None])
        opened = numbers.reshape(nodes.size, -1)[cracked, along_y].ravel()
        group = np.broadcast_to(groups[..., None], numbers.shape)[is_free]
        order, sizes = np.r_[numbers[is_free][np.argsort(group, kind="stable")], opened], np.bincount(group)
        loads = pull.reshape(numbers.size, -1)[order]
        ranks = np.full((nodes.size, blocks.shape[-1]), -1)
        ranks.ravel()[order] = np.arange(len(order))

        def blocks_of(entries: np.ndarray, blocks: np.ndarray = blocks) -> np.ndarray:
            return np.tensordot(products[entries], blocks, 2)

        on_plane, forces, done = eliminate(pattern, blocks_of, ranks, sizes[sizes > 0], loads)
        opening = np.kron(lengthwise, in_plane.values.T * weights @ through.at(places))
        stiffness = stiffness + opening.T @ on_plane @ opening
        if in_plane is even:  # no load has a share in the odd fields
            remote, work = forces.T @ opening, done[1:, 1:]
    return Condensed(np.asarray(stiffness), remote[0], remote[1:], work)


class _Modes(NamedTuple):
    """Orthonormal shapes through the thickness, at its Gauss points. The first are Legendre's polynomials."""

    values: np.ndarray
    slopes: np.ndarray
    fading: np.ndarray  # the distance from a crack beyond which each is left out


def _modes(depths: np.ndarray) -> tuple[_Modes, _Modes]:
    """The even and the odd ones. A shape of wavenumber k dies away as exp(−k y)."""
    (places, weights), layers = gauss_points(depths), basis(depths, is_smooth=False)
    values, slopes, count = layers(places), layers(places, 1), len(layers.c)
    legendre, mass = slopes.T * weights * places * (depths[-1] - places) @ slopes, values.T * weights @ values
    found = []
    for sign, own in ((1, count // 2 + 1), (-1, count // 2)):
        mirrored = (np.eye(count) + sign * np.eye(count)[::-1])[:, :own]
        shapes = mirrored @ eigh(mirrored.T @ legendre @ mirrored, mirrored.T @ mass @ mirrored)[1]
        wavenumbers = np.sqrt(weights @ (slopes @ shapes[:, 2:]) ** 2)
        found.append(_Modes(values @ shapes, slopes @ shapes, np.r_[np.inf, np.inf, _DECAYS / wavenumbers]))
    return found[0], found[1]


def _lagrange(nodes: int) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
    """Values, slopes and weights at the Gauss points of a row of quadratic elements."""
    edges = np.arange(0.0, nodes, 2)
    (places, weights), shapes = gauss_points(edges), basis(edges, is_smooth=False)
    nodal = np.linalg.inv(shapes(np.arange(nodes)))
    values, slopes = (sparse.csr_array(np.round(shapes(places, order) @ nodal, 14)) for order in (0, 1))
    return values, slopes, weights


def _in_plane(nodes: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
    """For each pair of nodes that meet, the integrals of their ∂/∂x, ∂/∂y and value with one another."""
    (turn, by_turn, turn_weights), (out, by_out, out_weights) = map(_lagrange, nodes.shape[:2])
    value, by_u, by_v = (
        sparse.kron(*pair, format="csr") for pair in ((turn, out), (turn, by_out), (by_turn, out))
    )
    (x_u, y_u), (x_v, y_v) = ((by @ nodes.reshape(-1, 2)).T[..., None] for by in (by_u, by_v))
    area = x_u * y_v - x_v * y_u
    if area.min() <= 0:
        raise ArithmeticError("an element of the half plate is inside out")
    parts = by_u * (y_v / area) - by_v * (y_u / area), by_v * (x_u / area) - by_u * (x_v / area), value
    weights = np.kron(turn_weights, out_weights)[:, None] * area
    pattern = sparse.csr_array(abs(value).T @ abs(value))
    pairs = pattern.tocoo().coords
    products = [[sparse.csr_array((left * weights).T @ right)[pairs] for right in parts] for left in parts]
    return pattern, np.moveaxis(np.array(products), 2, 0)


def _through_thickness(shapes: list[_Modes], weights: np.ndarray, poisson: float) -> np.ndarray:
    """The block of a pair of nodes that goes with each of their nine integrals in the plane."""
    starts = np.cumsum([0, *(modes.values.shape[1] for modes in shapes)])
    strain = np.zeros((3, len(weights), 6, starts[-1]))
    for row, terms in enumerate(_STRAINS):
        for component, direction in terms:
            strain[direction, :, row, starts[component] : starts[component + 1]] = shapes[component][
                direction == 2
            ]
    shear = (1 - poisson) / 2
    moduli = shear * np.diag([2.0, 2, 2, 1, 1, 1])
    moduli[:3, :3] += 2 * shear * poisson / (1 - 2 * poisson)
    return np.einsum("g,agsi,bgsj->abij", weights, strain, moduli @ strain, optimize=True)


def _bore_loads(plate: HalfPlate) -> np.ndarray:
    """[ray, (x, y), load]: for a unit pressure and then a unit drag, which fade to the next `bore_angles`."""
    values, slopes, weights = _lagrange(len(plate.nodes))
    along, rays, places = slopes @ plate.nodes[:, 0], plate.ray_angles, plate.bore_angles
    hats = values @ np.column_stack([np.interp(rays, places, unit) for unit in np.eye(len(places))])
    directions = np.stack([along[:, ::-1] * [1, -1], along], axis=-1)
    loads = np.einsum("gn,g,gid,gh->nidh", values.toarray(), weights, directions, hats, optimize=True)
    return loads.reshape(len(rays), 2, -1)


def _end_load(plate: HalfPlate) -> np.ndarray:
    """The rim's nodal forces in the plane, for a unit pull on the end."""
    values, slopes, weights = _lagrange(len(plate.nodes))
    return -values.T @ (weights * (slopes @ plate.nodes[:, -1, 0]))

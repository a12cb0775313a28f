"""Carry a body's fields to another mesh of the same plate: the same rays and ring, another section."""

from collections.abc import Callable

import numpy as np

from meshes.layout import directions
from meshes.mesh import Mesh

Weights = Callable[[np.ndarray, np.ndarray], np.ndarray]

_GAUSS = np.array([-1.0, 1.0]) / np.sqrt(3)
_SAMPLES = (np.arange(32) + 0.5) / 16 - 1  # across a cell, for its moments
# A cell's Gauss points in the order (outward, through, around), for either element.
_ORDER = {2: [0, 3, 1, 2], 3: [0, 3, 4, 7, 1, 2, 5, 6]}


def nodal(source: Mesh, target: Mesh) -> Callable[[np.ndarray], np.ndarray]:
    """What carries vectors at the nodes, by straight lines. A disc's are turned onto each ray of a plate."""
    across, turn = _across(source, target, np.arange(len(target.angles)), _lines), directions(target.angles)

    def carry(vectors: np.ndarray) -> np.ndarray:
        moved = across(vectors.reshape(*source.shape, -1))
        if source.dimension < target.dimension:
            moved = np.concatenate([moved[..., :1] * turn[:, None], moved[..., 1:]], axis=-1)
        return moved.reshape(-1, target.dimension)

    return carry


def at_points(source: Mesh, target: Mesh, *, smooth: bool) -> Callable[[np.ndarray], np.ndarray]:
    """What carries a field at the Gauss points, (cells, points, ...), onto a plate's.

    A last axis of 6 is a tensor. Each new cell gets the field's mean and first moments, so its nodal forces
    hardly change. `smooth` first joins the old cells' means by straight lines, as a coarse field needs on its
    way to a finer mesh.
    """
    (layers, _, depths), columns = source.shape, target.closed_nodes.shape[1] - 1
    sides, rays = source.dimension - 1, np.repeat(np.arange(columns), 2)

    def outward(old: np.ndarray, new: np.ndarray) -> np.ndarray:
        weights = _projected(old, new)
        if smooth:  # but not the far field's long cells, which would not stay in balance
            weights[: 2 * target.ring] = _joined(old, new)[: 2 * target.ring]
        return weights

    across = _across(source, target, rays, _joined if smooth else _projected, outward)

    def carry(values: np.ndarray) -> np.ndarray:
        tail = values.shape[2:]
        size = int(np.prod(tail))
        if not size:  # the back stresses of a law that has none
            return np.zeros((len(target.cells), 8, *tail))
        field = values[:, _ORDER[source.dimension]].reshape(layers - 1, depths - 1, -1, 2, 2, sides, size)
        field = field.transpose(0, 3, 2, 5, 1, 4, 6).reshape(2 * (layers - 1), -1, 2 * (depths - 1), size)
        moved = across(field)
        if source.dimension == 2 and tail[-1:] == (6,):
            edges = np.radians(np.append(target.angles, 360.0)[: columns + 1])
            moved = _revolved(moved.reshape(*moved.shape[:3], size // 6, 6), _places(edges, _GAUSS).ravel())
        cells = moved.reshape(target.shape[0] - 1, 2, columns, 2, target.shape[2] - 1, 2, size)
        by_cell = cells.transpose(0, 4, 2, 1, 5, 3, 6).reshape(len(target.cells), 8, *tail)
        return by_cell[:, np.argsort(_ORDER[3])]

    return carry


def _across(
    source: Mesh, target: Mesh, rays: np.ndarray, weights: Weights, outward: Weights | None = None
) -> Callable[[np.ndarray], np.ndarray]:
    """What carries a field [outward, around, through, component]. `rays` has the ray of each place around."""
    through = weights(*(mesh.points[: mesh.shape[2], 2] for mesh in (source, target)))
    old, new = _stations(source), _stations(target)
    lines = np.vstack([np.broadcast_to(old, (len(old), new.shape[1])), new]).round(12).T
    _, firsts, alike = np.unique(lines, axis=0, return_index=True, return_inverse=True)  # by symmetry
    by_ray = np.stack([(outward or weights)(*np.split(lines[ray], [len(old)])) for ray in firsts])[
        alike.ravel()[rays]
    ]

    def carry(field: np.ndarray) -> np.ndarray:
        moved = (through @ field).swapaxes(0, 1)
        flat = by_ray @ moved.reshape(*moved.shape[:2], -1)
        return flat.reshape(*flat.shape[:2], *moved.shape[2:]).swapaxes(0, 1)

    return carry


def _stations(mesh: Mesh) -> np.ndarray:
    """[layer, ray]: from -1 at the bore to 0 at the ring, which reaming keeps, and then the distance on."""
    lines = mesh.points[mesh.nodes[:, :, mesh.shape[2] // 2]]
    distance = np.linalg.norm(lines - lines[mesh.ring], axis=-1)
    distance[: mesh.ring] /= -distance[0]
    distance[mesh.ring :] /= np.linalg.norm(lines[mesh.ring, mesh.ligament, :2])
    return distance


def _places(nodes: np.ndarray, local: np.ndarray) -> np.ndarray:
    """[cell, place] for local coordinates from -1 to 1."""
    return (nodes[:-1, None] * (1 - local) + nodes[1:, None] * (1 + local)) / 2


def _lines(known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """[wanted, known]: straight lines between the known places, and level beyond them."""
    return np.stack([np.interp(wanted, known, unit) for unit in np.eye(len(known))], axis=-1)


def _joined(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """[new point, old point], through the old cells' means, with the end slopes carried to the surfaces."""
    centres = (old[:-1] + old[1:]) / 2
    means = np.eye(len(centres))
    ends = [
        means[a] + (means[b] - means[a]) * (old[a] - centres[a]) / (centres[b] - centres[a])
        for a, b in ((0, 1), (-1, -2))
    ]
    lines = _lines(np.r_[old[0], centres, old[-1]], _places(new, _SAMPLES))
    return _fitted(np.repeat(lines @ np.vstack([ends[0], means, ends[1]]), 2, axis=-1) / 2)


def _projected(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """[new point, old point], from each old cell's own straight line."""
    at = np.clip(_places(new, _SAMPLES), old[0], old[-1])
    cell = np.clip(np.searchsorted(old, at) - 1, 0, len(old) - 2)
    local = (2 * at - old[cell] - old[cell + 1]) / (old[cell + 1] - old[cell])
    shares = np.eye(len(old) - 1)[cell][..., None] * (1 + local[..., None, None] / _GAUSS) / 2
    return _fitted(shares.reshape(*at.shape, -1))


def _fitted(samples: np.ndarray) -> np.ndarray:
    """The least-squares line through each cell's samples, at its two Gauss points."""
    line = (1 + np.outer(_GAUSS, _SAMPLES) / np.mean(_SAMPLES**2)) / len(_SAMPLES)
    return (line @ samples).reshape(-1, samples.shape[-1])


def _revolved(tensors: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """A section's tensors, [outward, around, through, count, 6], turned to each angle around."""
    radial, hoop, axial, _, _, shear = np.moveaxis(tensors, -1, 0)
    cos, sin = np.cos(angles)[:, None, None], np.sin(angles)[:, None, None]
    xx, yy = radial * cos**2 + hoop * sin**2, radial * sin**2 + hoop * cos**2
    return np.stack([xx, yy, axial, (radial - hoop) * sin * cos, shear * sin, shear * cos], axis=-1)

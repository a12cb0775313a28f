"""Carry a disc's history between its own cells and merged ones."""

import numpy as np

from fem.body import Body, History
from meshes.merged import MergedMesh
from meshes.mesh import Mesh

_SIDES = np.array([-1.0, 1.0]) / np.sqrt(12)  # a cell's Gauss points from its centre, in depths of the cell
_BY_DEPTH = [0, 1, 3, 2]  # its points in the order (through, outward), and back


def onto_merged(body: Body, mesh: MergedMesh) -> Body:
    """Each merged cell takes the mean of its parts, and their trend through the thickness."""
    parent, (centres, depths), (merged_centres, merged_depths) = _parts(body.mesh, mesh)
    firsts = np.searchsorted(parent, np.arange(len(mesh.cells)))
    share = (depths / merged_depths[parent])[:, None, None, None]
    places = centres[:, None] + depths[:, None] * _SIDES - merged_centres[parent, None]
    lever = (places / merged_depths[parent, None])[..., None, None]

    def carried(field: np.ndarray) -> np.ndarray:
        values = _by_depth(field) * share
        mean, moment = (np.add.reduceat(each.mean(axis=1), firsts) for each in (values, values * lever))
        return _by_point(mean[:, None] + 12 * moment[:, None] * _SIDES[:, None, None], field)

    displacement, *fields = body.history()
    return Body(mesh, body.material, History(displacement, *map(carried, fields)).attainable(body.material))


def from_merged(body: Body, mesh: Mesh) -> History:
    """The parts of a merged cell share its mean, along the slope between its neighbours."""
    assert isinstance(body.mesh, MergedMesh)
    parent, (centres, depths), (merged_centres, _) = _parts(mesh, body.mesh)
    cells, layer = np.arange(len(merged_centres)), body.mesh.cells[:, 0] // mesh.shape[2]
    before, after = cells - (np.diff(layer, prepend=-1) == 0), cells + (np.diff(layer, append=-1) == 0)
    offsets = (centres[:, None] + depths[:, None] * _SIDES - merged_centres[parent, None])[..., None, None]
    is_whole = (np.bincount(parent) == 1)[parent, None, None, None]

    def carried(field: np.ndarray) -> np.ndarray:
        values = _by_depth(field)
        mean = values.mean(axis=1, keepdims=True)
        slope = (mean[after] - mean[before]) / (merged_centres[after] - merged_centres[before]).reshape(
            -1, 1, 1, 1
        )
        return _by_point(np.where(is_whole, values[parent], mean[parent] + slope[parent] * offsets), field)

    displacement, *fields = body.history()
    return History(displacement, *map(carried, fields)).attainable(body.material)


def _parts(mesh: Mesh, merged: MergedMesh) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's merged cell, and the centres and depths of either kind."""
    spans = [each.points[each.cells[:, [0, 3]], 2].T for each in (mesh, merged)]
    own, theirs = (np.stack([(low + high) / 2, high - low]) for low, high in spans)
    return merged.cell_grid.ravel(), own, theirs


def _by_depth(field: np.ndarray) -> np.ndarray:
    """[cell, through, outward, component]"""
    return field[:, _BY_DEPTH].reshape(len(field), 2, 2, field[0, 0].size)


def _by_point(values: np.ndarray, like: np.ndarray) -> np.ndarray:
    return values.reshape(len(values), *like.shape[1:])[:, _BY_DEPTH]

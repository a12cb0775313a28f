"""Nodal shares of the mesh's surfaces."""

from collections.abc import Callable

import numpy as np

from fem.shapes import shape_gradients, shape_values
from meshes.mesh import Mesh


def shares_of(lengths: np.ndarray) -> np.ndarray:
    return np.r_[lengths, 0.0] / 2 + np.r_[0.0, lengths] / 2


def ray_shares(mesh: Mesh) -> np.ndarray:
    """The angle in radians that each ray stands for."""
    if mesh.dimension == 2:
        return np.ones(1)
    if mesh.sector != "full":
        return shares_of(np.radians(np.diff(mesh.angles)))
    steps = np.radians(np.diff(mesh.angles, append=360.0))
    return (steps + np.roll(steps, 1)) / 2


def bore_areas(mesh: Mesh) -> np.ndarray:
    """[ray, depth]"""
    line = mesh.points[mesh.nodes[0, mesh.ligament]]
    return np.outer(ray_shares(mesh), line[:, 0] * shares_of(np.diff(line[:, 2])))


def face_areas(mesh: Mesh, first: int, face: int) -> np.ndarray:
    """[layer, ray] on the entry (0) or the exit (-1), from the layer `first` to the rim."""
    radii = np.linalg.norm(mesh.points[mesh.nodes[first:, :, face], :2], axis=-1)
    return radii * np.apply_along_axis(shares_of, 0, np.diff(radii, axis=0)) * ray_shares(mesh)


def rim_load(mesh: Mesh, axis: int, stress: Callable | None = None) -> np.ndarray:
    """The nodal forces of σxx or σyy on the plate's undeformed rim. It is 1, or a function of x, y and z."""
    corners = mesh.points[mesh.rim_faces]
    tangents = np.einsum("fai,qad->dfqi", corners, shape_gradients(2))
    projected = np.cross(tangents[0], tangents[1])[..., axis]
    if stress:
        projected = projected * stress(*np.moveaxis(shape_values(2) @ corners, -1, 0))
    load = np.zeros_like(mesh.points)
    np.add.at(load[:, axis], mesh.rim_faces, projected @ shape_values(2))
    return load

"""The cells that a crack cuts."""

from dataclasses import replace

import numpy as np
import shapely

from meshes.mesh import Mesh


def with_crack(mesh: Mesh, outline: np.ndarray, count: int) -> Mesh:
    """Cut the cells of `count` seams whose centres lie in this outline of distance and depth."""
    cells = mesh.cell_grid[..., mesh.seams[:count]].ravel()
    x, _, z = mesh.points[mesh.cells[cells]].mean(axis=1).T
    is_cut = shapely.contains_xy(shapely.Polygon(outline), np.abs(x) - mesh.bore_radius, z)
    return replace(mesh, cracked=np.sort(cells[is_cut]))

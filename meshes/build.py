"""Mesh a layout with Gmsh: transfinite patches between rays, extruded through the thickness."""

from itertools import pairwise
from types import ModuleType

import numpy as np

from meshes.layout import Layout, directions
from meshes.mesh import Mesh
from meshes.session import gmsh_model


def build_mesh(layout: Layout) -> Mesh:
    angles = layout.angles()
    with gmsh_model() as gmsh:
        geo = gmsh.model.geo
        rays = [_add_ray(geo, layout, *ends) for ends in zip(directions(angles), layout.rim(), strict=True)]
        if layout.sector == "axisymmetric":
            base = [(1, line) for line in rays[0][1]]
        else:
            neighbours = pairwise(rays + rays[:1] if layout.sector == "full" else rays)
            base = [(2, patch) for pair in neighbours for patch in _add_patches(geo, *pair)]
        layers = layout.depths()[1:]
        geo.extrude(base, 0, 0, layout.thickness, [1] * len(layers), layers.tolist(), recombine=True)
        geo.synchronize()
        gmsh.model.mesh.generate(2)  # patches are one element wide, so their sides hold every node
        nodes = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
        feet = np.array([_nodes_along(gmsh, lines) for _, lines in rays]).swapaxes(0, 1)
    points = _columns_above(feet.reshape(-1, 3), nodes)
    shape = (feet.shape[0], feet.shape[1], len(layers) + 1)
    return Mesh(
        points.reshape(-1, 3),
        shape,
        layout.sector,
        angles,
        layout.radial,
        row=layout.row,
        cone=layout.cone(),
    )


Ray = tuple[list[int], list[int]]  # Gmsh's tags of its points and of the lines between them


def _add_ray(geo: ModuleType, layout: Layout, direction: np.ndarray, rim: np.ndarray) -> Ray:
    spans = layout.ring_spans()
    stations = [radius * direction for radius in (layout.hole_diameter / 2, *(span.end for span in spans))]
    gradings = [(span.elements, span.growth) for span in spans]
    gradings.append((layout.far, layout.far_growth(float(np.linalg.norm(rim - stations[-1])))))
    points = [geo.addPoint(x, y, 0) for x, y in (*stations, rim)]
    lines = [geo.addLine(*ends) for ends in pairwise(points)]
    for line, (count, growth) in zip(lines, gradings, strict=True):
        geo.mesh.setTransfiniteCurve(line, count + 1, "Progression", growth)
    return points, lines


def _add_patches(geo: ModuleType, ray: Ray, next_ray: Ray) -> list[int]:
    """Surfaces, one element wide, between two neighbouring rays."""
    chords = [geo.addLine(*ends) for ends in zip(ray[0], next_ray[0], strict=True)]
    for chord in chords:
        geo.mesh.setTransfiniteCurve(chord, 2)
    patches = []
    for line, next_line, (inner, outer) in zip(ray[1], next_ray[1], pairwise(chords), strict=True):
        patches.append(geo.addPlaneSurface([geo.addCurveLoop([line, outer, -next_line, -inner])]))
        geo.mesh.setTransfiniteSurface(patches[-1])
        geo.mesh.setRecombine(2, patches[-1])
    return patches


def _nodes_along(gmsh: ModuleType, lines: list[int]) -> np.ndarray:
    found = [gmsh.model.mesh.getNodes(1, line, includeBoundary=True)[1].reshape(-1, 3) for line in lines]
    nodes = np.unique(np.concatenate(found), axis=0)
    return nodes[np.argsort(np.hypot(nodes[:, 0], nodes[:, 1]))]


def _columns_above(feet: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """The extruded nodes over each foot, by depth. Extrusion along z copies x and y exactly."""
    nodes = nodes[np.lexsort(nodes.T[::-1])]
    is_new = np.abs(np.diff(nodes, axis=0, prepend=np.inf)).max(axis=1) > 1e-12 * np.ptp(nodes[:, 2])
    columns = nodes[is_new].reshape(len(feet), -1, 3)
    return columns[np.argsort(np.lexsort(feet.T[::-1]))]

"""Put a crack in a plate, and keep it in step with the cuts that trim it."""

from dataclasses import replace

import numpy as np
import shapely

from coldbore._case.crack import Crack
from coldbore._case.stack import layer_case
from coldbore._case.steps import final_countersink
from coldbore._options.flaws import AT_EDGE, SMALLEST_FLAW
from coldbore._pipeline.workpiece import Workpiece
from fem.model import Model
from meshes.mesh import Mesh
from postprocess.errors import InputError
from postprocess.fracture.countersink import ConeMap
from postprocess.fracture.faces import at_edge, face_within, size_of, usual_face
from postprocess.solution import CrackRecord
from solvers.release import release


def add_crack(piece: Workpiece, number: int, step: Crack) -> None:
    piece.progress(f"step {number}: cracking", 0.0)
    mesh = piece.model.layers[step._layer].mesh
    try:
        face = _face(piece, number, step, mesh)
    except InputError as error:
        raise InputError(f"step.{number}: {error}") from None
    outline = shapely.get_coordinates(face)
    size = _size(outline, mesh) if step.front else [step.length, step.depth or mesh.thickness]
    piece.solutions[step._layer].crack = CrackRecord(number, step.site, step.cracks, size, size, outline)
    piece.model, *piece.strategy.companions = map(piece.cracked, [piece.model, *piece.strategy.companions])
    for model, control in piece.plates:
        if model.cracks and model.displacement.any():
            release(model, control)


def trim_cracks(piece: Workpiece, before: Model) -> None:
    """To the bore of the plate, which has been cut since it was as `before`."""
    for solution, old, new in zip(piece.solutions, before.layers, piece.model.layers, strict=False):
        if solution.crack and len(solution.crack.left):
            moved = shapely.Polygon(solution.crack.left - [new.mesh.bore_radius - old.mesh.bore_radius, 0])
            left = _within(moved, new.mesh)
            solution.crack = replace(solution.crack, left=left, size_left=_size(left, new.mesh))


def _face(piece: Workpiece, number: int, step: Crack, mesh: Mesh) -> shapely.Polygon:
    ligament = float(mesh.points[mesh.nodes[-1, mesh.ligament, 0], 0]) - mesh.bore_radius
    thickness = mesh.thickness
    if step.front:
        return face_within(np.array(step.front), np.array([ligament, thickness]))
    depth = step.depth or thickness
    if step.site in AT_EDGE:
        return at_edge(usual_face(step.site.removeprefix("edge-"), step.length, depth, thickness), ligament)
    so_far = piece.case.model_copy(update={"steps": piece.case.steps[:number]})
    if cut := final_countersink(layer_case(so_far, step._layer).steps, so_far.plate.hole_diameter):
        cone = ConeMap(cut.depth, cut.angle, thickness, cut.face == "exit")
        return shapely.transform(cone.flaw(step.site, step.length, depth).segmentize(depth / 20), cone.real)
    return usual_face(step.site, step.length, depth, thickness)


def _size(outline: np.ndarray, mesh: Mesh) -> list[float]:
    """c and a. Beside a countersink, c runs from the cone."""
    if not len(outline):
        return [0.0, 0.0]
    x, z = _bore(mesh)
    face = shapely.Polygon(outline - np.outer(np.interp(outline[:, 1], z, x), [1, 0]))
    return [float(each) for each in size_of(face, mesh.thickness)[:2]]


def _bore(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """Its distance from the straight bore, at each depth."""
    x, _, z = (mesh.points[mesh.nodes[0, mesh.ligament]] - [mesh.bore_radius, 0, 0]).T
    x[mesh.shank] = 0.0
    return x, z


def _within(face: shapely.Polygon, mesh: Mesh) -> np.ndarray:
    """The outline of what lies in the metal. If the cut has parted it, the pieces are taken to join."""
    (x, z), far = _bore(mesh), float(np.abs(mesh.points).max())
    left = face.buffer(0).intersection(shapely.Polygon([*zip(x, z, strict=True), (far, z[-1]), (far, 0)]))
    if not left.area or np.ptp(np.reshape(left.bounds, (2, 2)), axis=0).min() < SMALLEST_FLAW:
        return np.empty((0, 2))
    return shapely.get_coordinates((left if isinstance(left, shapely.Polygon) else left.convex_hull).exterior)

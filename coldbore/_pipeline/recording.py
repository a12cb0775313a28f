"""What is kept of the solver's state: nodal fields, the restart arrays and the record of a pass."""

from dataclasses import replace
from itertools import product

import numpy as np

from coldbore._case.hardening import Hardening
from fem.body import Body, History
from fem.model import Model
from fem.surfaces import ray_shares
from meshes.layout import directions
from meshes.mesh import Mesh
from postprocess import recovery
from postprocess.recovery import Tractions
from postprocess.solution import Grid, State
from solvers.fastener import Pin

HOOP = 1  # σyy, on the ligament


def grid_of(mesh: Mesh) -> Grid:
    middle = int(np.abs(mesh.points[: mesh.shape[2], 2] - mesh.thickness / 2).argmin())
    is_usual = middle == mesh.shape[2] // 2
    return Grid(mesh.shape, mesh.sector, mesh.angles, mesh.cells, mesh.cone, None if is_usual else middle)


def shape_of(body: Body) -> State:
    """A state with no fields but its displacement."""
    displacement, none = body.position - body.reference, np.empty(0)
    if body.mesh.dimension == 2:
        displacement = np.insert(displacement, 1, 0.0, axis=1)
    return State(0, 0.0, body.mesh.points, displacement, none, none, none)


def tractions_of(model: Model, pin: Pin | None) -> list[Tractions]:
    """On each part, from the pin and from its neighbours."""
    mesh, found = model.mesh, [Tractions.none(part.mesh.shape) for part in model.parts]
    on_layers, stresses = pin.traction() if pin else np.zeros((*mesh.shape[1:], 2)), model.tractions()
    if model.bushing:
        found[-1].bore[:], (cos, sin) = on_layers, directions(mesh.angles).T[..., None]
        vectors = stresses.pop().reshape(*mesh.shape[1:], -1)
        x, y = vectors[..., 0], vectors[..., 1] * (mesh.dimension == 3)
        on_layers = np.stack([x * cos + y * sin, y * cos - x * sin], axis=-1)
    for own, sheet in zip(found, mesh.sheets, strict=False):
        own.bore[:] = on_layers[:, sheet]
    for above, below, vectors in zip(found, found[1:], stresses, strict=False):
        above.faces[..., 1] = below.faces[..., 0] = -vectors[:, -1].reshape(below.faces.shape[:2])
    for own, seam in product(found, mesh.seams):  # its two rays are as one
        rays = slice(seam, seam + 2)
        own.bore[rays] = np.average(own.bore[rays], axis=0, weights=ray_shares(mesh)[rays])
    for number, crack in model.cracks.items():
        pressed = crack.stress(model.displacement)[crack.is_free]
        found[number].crack[crack.own[:, crack.is_free]] = pressed
    return found


def state_of(body: Body, law: Hardening, step: int, applied_stress: float, tractions: Tractions) -> State:
    grid, points = grid_of(body.mesh), body.mesh.points
    plastic_strain = np.maximum(recovery.to_nodes(grid, points, body.plastic_strain().mean(axis=1)), 0.0)
    stress = recovery.nodal_stress(grid, points, body.stress(), tractions)
    # No hardening rule takes the stress past the monotonic curve.
    flow_stress = np.interp(plastic_strain, _STRAINS, law.flow_stress(_STRAINS))
    stress = recovery.within_yield(grid, stress, lambda mean: flow_stress * body.material.scale_at(mean))
    strain = recovery.to_nodes(grid, points, body.mean_strain())
    return State(step, applied_stress, points, shape_of(body).displacement, stress, strain, plastic_strain)


_STRAINS = np.linspace(0, 2, 513) ** 2


def restart_of(body: Body) -> dict[str, np.ndarray]:
    return body.history()._asdict() | ({"cracked": cells} if len(cells := body.mesh.cracked) else {})


def history_of(restart: dict[str, np.ndarray]) -> History:
    return History(**{name: restart[name] for name in History._fields})


def section_of(body: Body) -> tuple[np.ndarray, np.ndarray]:
    """The ligament's deformed x and z, and the hoop stress of the cells beside it."""
    mesh = body.mesh
    position = body.position[mesh.nodes[:, mesh.ligament]][..., [0, -1]]
    hoop = body.mean_stress(mesh.cell_grid[..., mesh.ligament], HOOP)
    return position.astype(np.float32), hoop.astype(np.float32)


def bore_point(body: Body) -> tuple[float, float]:
    """Hoop strain and stress in the cell where the ligament meets the bore, at mid-thickness."""
    mesh, middle = body.mesh, min(body.mesh.middle, body.mesh.shape[2] - 2)
    ray = mesh.ligament + (mesh.ligament in mesh.seams)
    corners = mesh.nodes[:2, ray : ray + 2, middle : middle + 2]

    def hoop_length(position: np.ndarray) -> float:
        centres = position[corners].mean(axis=(0, 2))
        return float(centres[0, 0] if mesh.dimension == 2 else np.linalg.norm(centres[1] - centres[0]))

    strain = np.log(hoop_length(body.position) / hoop_length(body.reference))
    return float(strain), float(body.mean_stress(mesh.cell_grid[0, middle, ray], HOOP))


def with_bending(state: State, stress: float, young: float, poisson: float) -> State:
    """With the strain and the curvature of even bending, which the solver leaves out of the body's shape."""
    thickness = np.ptp(state.points[:, 2])
    x, y, z = (state.points - [0, 0, thickness / 2]).T
    curvature = 2 * stress / (young * thickness)
    motion = np.column_stack([poisson * x * z, -y * z, (y * y - poisson * (x * x - z * z)) / 2])
    strain = np.outer(z, [poisson, -1, poisson, 0, 0, 0])
    return replace(
        state, displacement=state.displacement + curvature * motion, strain=state.strain + curvature * strain
    )

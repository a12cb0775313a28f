"""Put a bushing in the hole, and measure how tightly the passes leave it."""

import numpy as np

from coldbore._case.parts import Bushing
from coldbore._pipeline.translate import material_of
from coldbore._pipeline.workpiece import Workpiece
from fem.body import Body
from fem.interface import Fit
from fem.model import Model
from meshes.joined import bushing_mesh
from solvers.ream import hole_centre
from solvers.release import release


def insert_bushing(piece: Workpiece, bushing: Bushing) -> None:
    """In the plate, and in each of its companions."""
    outer = piece.diameter() - bushing.clearance

    def bushed(model: Model) -> Model:
        mesh, moved = model.mesh, model.position - model.reference
        centre = hole_centre(mesh, model.position) if mesh.dimension == 3 else [0.0]
        body = Body(bushing_mesh(mesh, bushing.inner_diameter, outer), material_of(bushing.material))
        body.position = body.position + np.r_[centre, moved[mesh.sets["bore"], -1].mean()]
        model = Model(
            [*model.parts, body], [*model.contacts, Fit(bushing.friction)], model.split(model.slips)
        )
        if model.tractions()[-1].any():  # a press fit, or a hole that an earlier pass has left uneven
            release(model, piece.control.unwatched())
        return model

    piece.strategy.companions = list(map(bushed, piece.strategy.companions))
    piece.add_part(bushed(piece.model), bushing.material)


def measure_fit(piece: Workpiece) -> np.ndarray:
    """The mean pressure, the interference that holds it, and the force that would push the bushing out.

    The interference is how much larger than the hole the bushing would be, if the two came apart elastically.
    """
    model, material = piece.model, piece.materials[-1]
    fit, parted = model.interfaces[-1], piece.copy(is_elastic=True, is_open=True).model
    pressure = -np.average((model.tractions()[-1] * fit.normals).sum(axis=1), weights=fit.areas) + 0.0
    bore, before = parted.mesh.sets["bore"], parted.position
    release(parted, piece.control.unwatched())
    shrinking = np.average(((before - parted.position)[bore] * fit.normals).sum(axis=1), weights=fit.areas)
    # By reciprocity, a ring's mean growth is Lamé's for the mean pressure.
    inner, outer = piece.diameter() / 2, piece.diameters()[0] / 2
    give = outer * ((outer**2 + inner**2) / (outer**2 - inner**2) - material.poisson) / material.young
    grip = model.contacts[-1].friction * pressure * fit.areas.sum() * model.mesh.copies
    return np.array([pressure, 2 * (shrinking + give * pressure) * (pressure > 0), grip])

"""Let the plate find its own balance, with no tool, support or load."""

from dataclasses import dataclass

import numpy as np

from fem.model import Model
from fem.surfaces import ray_shares
from solvers.newton import Coupled, Equilibrium, Load, Need
from solvers.stepping import Control, NotConvergedError, march
from solvers.supports import steadying_springs, unconstrained


@dataclass
class DeadLoad:
    """Nodal forces that keep their direction, times a factor."""

    forces: np.ndarray
    factor: float = 0.0

    def add_to(self, model: Model, increment: np.ndarray, residual: np.ndarray, need: Need) -> None:
        residual -= self.factor * self.forces


def free_standing(model: Model, load: DeadLoad, control: Control, pin: Coupled | None = None) -> Equilibrium:
    loads: list[Load] = [load, steadying_springs(model, axial=True)]
    return Equilibrium(
        model, unconstrained(model.mesh), loads, control.counts, coupled=pin, is_modified_newton=True
    )


def release(model: Model, control: Control) -> None:
    """Fade out whatever forces hold the plate in its present state."""
    held = model.internal_force(np.zeros_like(model.position))
    if held is None:
        raise NotConvergedError("a cut or a correction has turned an element at the bore inside out")
    load = DeadLoad(held)

    def apply(start: float, stop: float) -> None:
        load.factor = 1 - stop

    size = min(1.0, control.step_scale)
    for _ in march(
        free_standing(model, load, control), control, apply, lambda at: at + size, 1.0, final=True
    ):
        pass
    _level(model)


def _level(model: Model) -> None:
    """Undo the tilt that an uneven lip gave the plate on its die, and measure z from the exit face's rim."""
    mesh, position = model.mesh, model.position
    tilts = list(mesh.unmirrored)
    if any(tilts):
        circle, weights = position[mesh.nodes[mesh.ring, :, mesh.shape[2] // 2]], np.sqrt(ray_shares(mesh))
        terms = np.column_stack([circle[:, :2] * tilts, np.ones(len(circle))])
        x, y, _ = np.linalg.lstsq(terms * weights[:, None], circle[:, 2] * weights, rcond=None)[0]
        half_turn = np.array([[0, 0, x], [0, 0, y], [-x, -y, 0]]) / 2
        rotation = np.linalg.solve(np.eye(3) - half_turn, np.eye(3) + half_turn)  # Cayley's transform
        arm = position - [0, 0, circle[:, 2].mean()]
        model.internal_force(arm @ rotation.T - arm)
        model.commit()
    rim = mesh.nodes[-1, mesh.ligament, -1]
    model.shift((model.reference[rim] - model.position[rim]) * np.eye(mesh.dimension)[-1])

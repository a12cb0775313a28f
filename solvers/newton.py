"""Newton's method with a line search, for one increment."""

import logging
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from typing import Protocol

import numpy as np

from fem.model import Model
from solvers.linear import DirectSolver, KrylovSolver, stress_areas
from solvers.row import on_planes, plane_motions

log = logging.getLogger("coldbore.solver")

_MOST_ITERATIONS = 25
_SEARCHES = 8
_CONTACT_ITERATIONS, _DIVERGED = 4, 1000.0  # the second is times the least imbalance so far
_GAUGED_ITERATIONS = 3  # a plate that takes more is chattering on its die, and the next increment goes on
# For a tangent to be kept, the most that its iteration may leave: of the imbalance, and of the yield stress.
_MOST_RESIDUAL_RATIO, _MOST_RESIDUAL_STRESS = 0.2, 0.05
_ZONE_TOLERANCE = 3.0  # tolerances, for a zone whose surroundings are still a guess
_ROUNDING = 2 * np.finfo(float).eps  # of a coordinate
_OVERSHOOT = 0.6  # of the slope at the start of a step
# What a linear solve may leave, as a share of the tolerance.
_LEFT_BY_FULL_NEWTON, _LEFT_BY_MODIFIED_NEWTON, _LEFT_BY_CONTACT_SEARCH = 0.1, 1 / 3, 0.5


class Need(Enum):
    FORCE = auto()
    TANGENT = auto()
    # The tangent at the first guess. That guess misses the tool by more than contact's tiny penetration, so
    # contact keeps the nodes that it had; otherwise they overshoot, and every step needs a line search.
    PREDICTION = auto()


class Load(Protocol):
    """Anything that pushes on the model."""

    def add_to(self, model: Model, increment: np.ndarray, residual: np.ndarray, need: Need) -> None:
        """Subtract its forces from `residual`, and add their tangent to the model's stiffness if asked."""


class Coupled(Load, Protocol):
    """A load with a history, whose tangent joins nodes that share no element."""

    def couple(self, motion: np.ndarray, forces: np.ndarray) -> None:
        """Add to `forces` what the model's stiffness lacks of its tangent."""

    def commit(self) -> None: ...


class Zone(Protocol):
    """A part of a plate that is harder to balance than the rest."""

    inner: np.ndarray  # its nodes

    def relaxed(self, increment: np.ndarray, tolerance: float, need: Need) -> np.ndarray: ...

    def commit(self, increment: np.ndarray) -> None: ...


class Equilibrium:
    """A model under a set of loads and fixed unknowns.

    One that `is_small` is solved directly. Modified Newton suits a model with no tool: it keeps a tangent
    while that converges well. `tolerance_factor` is node by node. A plate that `seeks_contact` takes fewer
    tangents, but ends nearer to its tolerance. The stresses that `gauges` read from the residual are
    held to the tolerance too, as far as a few iterations go.
    """

    def __init__(
        self,
        model: Model,
        free: np.ndarray,
        loads: Sequence[Load],
        counts: Counter[str],
        zone: Zone | None = None,
        *,
        coupled: Coupled | None = None,
        tolerance_factor: np.ndarray | float = 1.0,
        seeks_contact: bool = False,
        gauges: np.ndarray | None = None,
        is_small: bool = False,
        is_modified_newton: bool = False,
    ) -> None:
        self._is_modified_newton, self._keeps_tangent = (
            is_modified_newton and model.mesh.dimension == 3,
            False,
        )
        self.model, self._free, self._counts = model, free, counts
        self._loads = [*loads, *filter(None, [coupled])]
        self._coupled, self._planes = coupled, plane_motions(model.mesh)
        self._on_planes = self._planes.any(axis=0).reshape(free.shape)
        self._zone, ties, patches = zone, model.mesh.ties, [zone.inner] if zone else []
        self._linear = (
            DirectSolver(model, free)
            if is_small or model.mesh.dimension == 2
            else KrylovSolver(
                model,
                free,
                counts,
                patches,
                self._planes,
                coupled.couple if coupled else None,
                is_modified_newton=is_modified_newton,
            )
        )
        self._enough = _LEFT_BY_CONTACT_SEARCH if seeks_contact else _LEFT_BY_FULL_NEWTON
        if is_modified_newton:
            self._enough = _LEFT_BY_MODIFIED_NEWTON
        self._seeks_contact = seeks_contact and isinstance(self._linear, KrylovSolver)
        self._weights = (free | self._on_planes) / (tolerance_factor * stress_areas(model))
        self._noise, self._gauges = np.zeros(free.shape), gauges
        self._to_untied = None if ties is None else ties.T.tocsr()

    def residual(self, increment: np.ndarray, need: Need = Need.FORCE) -> np.ndarray | None:
        with_tangent = need is not Need.FORCE
        self._counts["tangents" if with_tangent else "residuals"] += 1
        residual = self.model.internal_force(increment, with_tangent=with_tangent)
        if residual is not None:
            if with_tangent and not self._noise.any():
                # No force is known better than this. In a wide plate it passes a light load's tolerance.
                own = self.model.stiffness[self.model.pattern.diagonal].diagonal(axis1=1, axis2=2)
                self._noise = _ROUNDING * np.abs(self.model.position).max(axis=1, keepdims=True) * own
            if with_tangent and self._seeks_contact:
                self._unloaded = residual.copy(), self.model.stiffness[self.model.pattern.diagonal]
            residual = self._with_loads(residual, increment, need)
        return residual if residual is not None and np.isfinite(residual).all() else None

    def solve(
        self, guess: np.ndarray, tolerance: float, need: Need = Need.PREDICTION, most: int = _MOST_ITERATIONS
    ) -> np.ndarray | None:
        """The displacement increment that leaves no node out of balance by more than `tolerance`, a stress.

        On success the model's trial state is that solution, ready to commit. None if there is none.
        """
        increment = np.where(self._on_planes, on_planes(self._planes, guess), guess)
        zone, residual, length = self._zone, None, 1.0
        self._keeps_tangent &= bool(guess.any())  # otherwise the load may have turned
        self._linear.expect_change()
        if zone:
            increment = zone.relaxed(increment, _ZONE_TOLERANCE * tolerance, need)
        for iteration in range(most):
            is_new, self._keeps_tangent = not self._keeps_tangent, False
            if is_new:
                residual = self.residual(increment, Need.TANGENT if iteration else need)
            elif not iteration:
                residual = self.residual(increment)
            if residual is None:
                return None
            before = self._imbalance(residual)
            if self._is_modified_newton and before <= tolerance:
                self._keeps_tangent = not is_new
                return increment
            self._counts["newton_iterations"] += 1
            gauges = self._gauges if iteration < _GAUGED_ITERATIONS else None
            step = self._linear.solve(-residual, self._enough * tolerance, gauges, is_new=is_new)
            if self._seeks_contact and length == 1:  # or else the metal is far from linear
                step = self._in_contact(increment, step, tolerance, gauges)
            length, residual = self._search(increment, step, float(np.vdot(step, residual)))
            if residual is None:
                return None
            increment = increment + length * step
            imbalance = self._imbalance(residual)
            log.debug("iteration %d: imbalance %.3g MPa, step length %.3g", iteration + 1, imbalance, length)
            serves = imbalance <= max(
                min(_MOST_RESIDUAL_RATIO * before, _MOST_RESIDUAL_STRESS * self.model.material.curve[0]),
                tolerance,
            )
            self._keeps_tangent = self._is_modified_newton and length == 1 and serves
            if zone and self._imbalance(residual, zone.inner) > tolerance:
                increment = zone.relaxed(increment, tolerance, Need.TANGENT)
                residual[zone.inner] = 0.0
                if self._imbalance(residual) <= tolerance:  # only the zone was out of balance
                    residual = self.residual(increment)
                    imbalance = np.inf if residual is None else self._imbalance(residual)
            if imbalance <= tolerance and (
                iteration + 1 >= _GAUGED_ITERATIONS or self._gauged(residual) <= tolerance
            ):
                return increment
        return None

    def commit(self, increment: np.ndarray) -> None:
        """Accept what `solve` has just returned."""
        self.model.commit()
        if self._coupled:
            self._coupled.commit()
        if self._zone:
            self._zone.commit(increment)

    def _with_loads(self, forces: np.ndarray, increment: np.ndarray, need: Need) -> np.ndarray:
        for load in self._loads:
            load.add_to(self.model, increment, forces, need)
        forces = forces if self._to_untied is None else self._to_untied @ forces
        return self._free * forces + on_planes(self._planes, forces)

    def _in_contact(
        self, increment: np.ndarray, step: np.ndarray, tolerance: float, gauges: np.ndarray | None
    ) -> np.ndarray:
        """A better step, for which the metal stays linear while nodes meet and leave the tool and the die.

        That needs no element and no new factors of the ring. It is the best of a few tries.
        """
        assert isinstance(self._linear, KrylovSolver)
        (forces, diagonal), best, least = self._unloaded, step, np.inf
        for left in range(_CONTACT_ITERATIONS, -1, -1):
            self.model.stiffness[self.model.pattern.diagonal] = diagonal
            residual = self._with_loads(forces + self._linear.times(step), increment + step, Need.TANGENT)
            if (imbalance := self._imbalance(residual)) < least:
                best, least = step, imbalance
            if not (left and tolerance < imbalance < _DIVERGED * least):
                break
            self._counts["contact_iterations"] += 1
            step = step + self._linear.solve(-residual, self._enough * tolerance, gauges)
        return best

    def _imbalance(self, residual: np.ndarray, nodes: np.ndarray | slice = slice(None)) -> float:
        return float(((np.abs(residual[nodes]) - self._noise[nodes]) * self._weights[nodes]).max())

    def _gauged(self, residual: np.ndarray | None) -> float:
        if self._gauges is None or residual is None:
            return 0.0
        return float(np.abs(self._gauges @ residual.ravel()).max())

    def _search(
        self, increment: np.ndarray, step: np.ndarray, start: float
    ) -> tuple[float, np.ndarray | None]:
        """Shorten a step that overshoots, judged by the residual projected onto it.

        Without this, Newton cycles for ever between loading and unloading behind the mandrel's land.
        """
        low, at_low, high, at_high = 0.0, -abs(start), 1.0, np.inf
        length = 1.0
        for search in range(_SEARCHES):
            if search:
                secant = at_low / (at_low - at_high)
                length = low + (high - low) * (min(max(secant, 0.1), 0.9) if np.isfinite(at_high) else 0.25)
            residual = self.residual(increment + length * step)
            slope = np.inf if residual is None else -np.sign(start) * float(np.vdot(step, residual))
            if slope <= _OVERSHOOT * abs(start) and (search == 0 or slope >= -_OVERSHOOT * abs(start)):
                return length, residual
            if slope > 0:
                high, at_high = length, slope
            else:
                low, at_low = length, slope
        # A node is about to meet the tool. Step just past that, or the next tangent misses it again.
        return high, self.residual(increment + high * step)

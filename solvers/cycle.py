"""The cycle step: loads on the plate, from one turning point to the next."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from fem.model import Model
from solvers.fastener import Pin
from solvers.loads import KINDS, ModelLoads
from solvers.newton import Equilibrium, Load
from solvers.release import DeadLoad, free_standing
from solvers.stepping import Control, march
from solvers.supports import mid_planes, steadying_springs, turning_spring, unconstrained

_FLOW_PER_INCREMENT = 5e-4  # plastic strain. Four times as much lengthens a long life of a joint by 4 %
_LOAD_STEP = 0.7  # of the yield stress: the load in each increment, where the flow cannot set it
_MOST_INCREMENTS = 24
_MOST_REPEATED = 10.0  # times a stroke. Much of a far shorter one is what the stroke before left unbalanced
_USUAL_LOAD = 0.3  # of the yield stress
_BEARING = KINDS.index("bearing")


class TestMachine:
    """The plate in the test machine. Its `levels` of load are [layer, kind], and it bears these already."""

    def __init__(
        self,
        model: Model,
        control: Control,
        hole: float,
        pin: Pin | None = None,
        levels: np.ndarray | None = None,
    ) -> None:
        """Bearing acts on the diameter `hole`."""
        self._model, self._control, self._pin, self.hole = model, control, pin, hole
        self.levels = np.zeros((len(model.layers), len(KINDS))) if levels is None else levels
        self._loads = ModelLoads(model, hole, self.levels)
        self._load = DeadLoad(self._loads.forces(self.levels), 1.0)
        # A stroke that foretells the next: how the plate was held, the change of load and the motion.
        self._last: tuple[Equilibrium, np.ndarray, np.ndarray] | None = None

    def move_to(self, levels: np.ndarray) -> None:
        if (levels * self.levels).min() < 0:
            self._stroke(0 * levels, (0.0, 0.5))
            self._stroke(levels, (0.5, 1.0))
        else:
            self._stroke(levels, (0.0, 1.0))

    @cached_property
    def _unguided(self) -> Equilibrium:
        return free_standing(self._model, self._load, self._control, self._pin)

    @cached_property
    def _guided(self) -> Equilibrium:
        """Guides hold the far field's mid-plane, as in a test. With free ends even a stout plate buckles."""
        model, mesh, pin = self._model, self._model.mesh, self._pin
        free = unconstrained(mesh)
        free[mesh.nodes[mesh.ring + 1 :, :, mid_planes(mesh)[0]], 2] = False
        # An end load in compression would swing the plate round on slack springs. Firm ones would rob a pin.
        springs: list[Load] = (
            [steadying_springs(model, axial=False), turning_spring(model)]
            if pin
            else [steadying_springs(model, axial=False, share=1.0)]
        )
        return Equilibrium(
            model, free, [self._load, *springs], self._control.counts, coupled=pin, is_modified_newton=True
        )

    def _stroke(self, levels: np.ndarray, span: tuple[float, float]) -> None:
        """All at once if little yields, otherwise in increments. `span` is its part of the whole move."""
        model, start, change = self._model, self.levels, levels - self.levels
        # A light load is held to as many digits as a usual one. A short stroke under a heavy load is not, or
        # it would have to clear up what the last stroke was allowed to leave.
        size = max(np.abs(change).max(), np.abs(start).max() / 3)
        lightness = np.clip(size / (_USUAL_LOAD * model.material.curve[0]), 1e-3, 1.0)
        control = replace(self._control, tolerance_scale=self._control.tolerance_scale * float(lightness))
        is_guided = self._loads.needs_guides(start) or self._loads.needs_guides(levels)
        equilibrium = self._guided if is_guided else self._unguided
        if self._pin and levels[0, _BEARING] and not start[0, _BEARING]:
            self._pin.take_up_slack(np.sign(levels[:, _BEARING]))
        guess, before = self._repeated(equilibrium, change), model.position
        # Flow at a crack's tip, or at a corner that a tilting pin crushes, says nothing of the plate's.
        has_hot_spot = bool(model.cracks or (self._pin and self._pin.tilts))
        if has_hot_spot:
            motion, wanted = None, np.abs(change).max() / (_LOAD_STEP * model.material.curve[0])
        else:
            self._apply(levels)
            motion = equilibrium.solve(guess, control.tolerance(model, final=False))
            wanted = math.inf if motion is None else model.largest_trial_flow() / _FLOW_PER_INCREMENT
        count = math.ceil(min(wanted, _MOST_INCREMENTS) / control.step_scale)
        if motion is not None and count <= 1:
            motion = equilibrium.solve(motion, control.tolerance(model, final=True))
        if motion is not None and count <= 1:
            equilibrium.commit(motion)
            control.counts["increments"] += 1
            control.on_increment(span[1])
        else:

            def apply(_: float, stop: float) -> None:
                self._apply(start + stop * change)

            def forecast(at: float, stop: float) -> np.ndarray | None:
                return guess * (stop - at) if has_hot_spot else None

            size = 1 / max(count, 1)
            for done in march(
                equilibrium, control, apply, lambda at: at + size, 1.0, final=True, forecast=forecast
            ):
                control.on_increment(span[0] + done * (span[1] - span[0]))
        self.levels, self._last = levels, (equilibrium, change, model.position - before)

    def _apply(self, levels: np.ndarray) -> None:
        self._load.forces = self._loads.forces(levels)
        self._loads.bend_to(levels)

    def _repeated(self, equilibrium: Equilibrium, change: np.ndarray) -> np.ndarray:
        """The motion for a change of load, as far as the last stroke tells it."""
        if self._last is None or self._last[0] is not equilibrium or not self._last[1].any():
            return np.zeros_like(self._model.position)
        _, loads, motion = self._last
        factor = np.vdot(change, loads) / np.vdot(loads, loads)
        return motion * factor * (abs(factor) <= _MOST_REPEATED)

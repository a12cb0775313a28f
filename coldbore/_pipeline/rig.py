"""A solved plate back in the test machine, to be taken along any path of load."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from coldbore._case.case import Case
from coldbore._case.cycle import Cycle
from coldbore._errors import SolveError
from coldbore._pipeline.kernels import kernels_running
from coldbore._pipeline.meshing import with_mesh_defaults
from coldbore._pipeline.recording import tractions_of
from coldbore._pipeline.steps import mount, solve_step, work
from coldbore._pipeline.workpiece import Workpiece
from coldbore._progress import Progress
from coldbore._solved import Solved
from fem.surfaces import shares_of
from postprocess import recovery
from postprocess.assembled import joined_states
from postprocess.fracture.insert import Insert
from postprocess.solution import State
from solvers.release import release
from solvers.stepping import NotConvergedError

Loads = np.ndarray  # stresses, as [layer, kind]
_TIGHT = 20.0  # MPa, an estimate: a pin that presses less soon lets go of its bushing


@dataclass(frozen=True)
class Rig:
    """The plate at one moment. Each method works on a copy, so many paths can start from it.

    Its nodal arrays hold those of the layers, one after another.
    """

    _piece: Workpiece

    @classmethod
    def as_made(cls, case: Case, made: Solved | None, progress: Progress | None) -> "Rig":
        """In the residual state, which `made` holds or which is solved."""
        piece = Workpiece(with_mesh_defaults(case), progress or (lambda label, fraction: None))
        with solving(piece):
            if made:
                piece.resume(made.solution)
            else:
                work(piece)
        return cls(piece)

    @property
    def solved(self) -> Solved:
        return Solved(self._piece.case, self._piece.solution)

    def after_steps(self, numbers: Iterable[int]) -> "Rig":
        """At the end of these cycle steps of the case."""
        with solving(piece := self._piece.copy()):
            for number in numbers:
                solve_step(piece, number, unloaded=False)
        return Rig(piece)

    def at(self, loads: Loads) -> "Rig":
        with solving(piece := self._mounted()):
            piece.machines[0].move_to(loads)
        return Rig(piece)

    def state(self) -> State:
        return _state(self._piece)

    def states_along(self, path: list[Loads]) -> list[State]:
        with solving(piece := self._mounted()):
            return [_state(piece) for _ in _along(piece, path, "loops of load")]

    def elastic_changes(self, path: list[Loads], *, is_open: bool = False) -> np.ndarray:
        """[stop, node, 6]: how the stress changes along a path if nothing yields."""
        with solving(piece := self._mounted(is_elastic=True, is_open=is_open)):
            start = _unclipped_stress(piece)
            return np.array([_unclipped_stress(piece) - start for _ in _along(piece, path, "levels of load")])

    def elastic_contact(self, levels: list[Loads], route: list[int]) -> tuple[np.ndarray, list[Insert]]:
        """The same with the pin or the bushing in place, and how that bears on each layer.

        The `route` goes through the `levels` by their numbers, and each keeps its last visit.
        """
        with solving(piece := self._mounted(is_elastic=True)):
            start = _unclipped_stress(piece)
            stops = _along(piece, [levels[at] for at in route], "levels of load")
            found = {
                at: (_unclipped_stress(piece) - start, _contact(piece))
                for at, _ in zip(route, stops, strict=True)
            }
        stresses, contacts = zip(*(found[at] for at in range(len(levels))), strict=True)
        by_layer = zip(np.swapaxes(contacts, 0, 1), piece.materials, strict=False)
        return np.array(stresses), [
            Insert(own, *_insert(self._piece, piece), each.young) for own, each in by_layer
        ]

    def _mounted(self, *, is_elastic: bool = False, is_open: bool = False) -> Workpiece:
        piece = self._piece.copy(is_elastic=is_elastic, is_open=is_open)
        step = piece.case.steps[-1]
        assert isinstance(step, Cycle)
        piece.control.on_increment = lambda fraction: None
        with solving(piece):
            if is_open:  # which also balances a result that was stored with an earlier element
                release(piece.model, piece.control)
            mount(piece, Cycle(max_stress=1.0) if is_open else step)
        return piece


def _along(piece: Workpiece, path: list[Loads], label: str) -> Iterator[None]:
    for done, loads in enumerate(path):
        piece.progress(label, done / len(path))
        if not np.allclose(loads, piece.machines[0].levels, rtol=1e-12, atol=0):
            piece.machines[0].move_to(loads)
        yield


def _state(piece: Workpiece) -> State:
    return joined_states(piece.states(len(piece.case.steps))[: len(piece.model.layers)])


def _contact(piece: Workpiece) -> np.ndarray:
    """[layer, ray, value], as in an `Insert`: the least gap through the layer, and means of the rest."""
    model, pin, found = piece.model, next(iter(piece.pins), None), []
    gaps = pin.gaps() if pin and not model.bushing else model.interfaces[-1].gaps(model.position)
    gaps = np.maximum(gaps.reshape(model.mesh.shape[1:]), 0.0)
    friction = pin.fastener.friction if pin and not model.bushing else model.contacts[-1].friction
    for layer, sheet, on in zip(model.layers, model.mesh.sheets, tractions_of(model, pin), strict=False):
        shares = shares_of(np.diff(layer.mesh.points[: layer.mesh.shape[2], 2])) / layer.mesh.thickness
        means = -shares @ on.bore
        used = np.abs(on.bore[..., 1]) @ shares / np.maximum(means[:, 0], 1e-9)
        spare = np.maximum(friction - used, 0.0) * (means[:, 0] > 0)
        found.append(np.c_[means, gaps[:, sheet].min(axis=1), spare])
    return np.array(found)


def _insert(made: Workpiece, mounted: Workpiece) -> tuple[float, float, float]:
    """Its Young's modulus, Poisson's ratio and hollow. A bushing with a tight pin in it is taken as solid."""
    if not mounted.model.bushing:
        return mounted.pins[0].fastener.young, mounted.pins[0].fastener.poisson, 0.0
    is_solid = any(-pin.traction()[..., 0].mean() > _TIGHT for pin in made.pins)
    material, diameters = mounted.materials[-1], mounted.diameters()
    return material.young, material.poisson, 0.0 if is_solid else diameters[-1] / diameters[0]


def _unclipped_stress(piece: Workpiece) -> np.ndarray:
    tractions = tractions_of(piece.model, next(iter(piece.pins), None))
    layers = zip(piece.solutions, piece.model.layers, tractions, strict=False)
    return np.vstack(
        [recovery.nodal_stress(s.grid, part.mesh.points, part.stress(), on) for s, part, on in layers]
    )


@contextmanager
def solving(piece: Workpiece) -> Iterator[None]:
    with kernels_running(piece.progress):
        try:
            yield
        except NotConvergedError as error:
            raise SolveError(f"the hole's response to the load was not found: {error}") from None

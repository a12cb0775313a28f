"""How each kind of step is solved, and the steps in order."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from typing import Any

from coldbore._case.checks import edge_clearance
from coldbore._case.crack import Crack
from coldbore._case.cycle import Cycle, implied_clearance
from coldbore._case.joint import STEEL, Countersink, Fasten, check_pin
from coldbore._case.stack import loads_of
from coldbore._case.step import Hole, Step
from coldbore._case.steps import Expand, Ream, has_bearing
from coldbore._pipeline.bushing import measure_fit
from coldbore._pipeline.cracking import add_crack, trim_cracks
from coldbore._pipeline.expansion import expand
from coldbore._pipeline.meshing import companion_layouts, is_fine_disc
from coldbore._pipeline.strategies import Corrected, Direct, Strategy
from coldbore._pipeline.translate import fastener_of, levels_of, model_of
from coldbore._pipeline.watching import CrushingError, PloughingError
from coldbore._pipeline.workpiece import Workpiece
from fem.model import Model
from postprocess.errors import InputError
from solvers.cycle import TestMachine
from solvers.expand import FINE_DISC, FULL_ACCURACY, stand_in_factors
from solvers.fastener import fastened
from solvers.ream import CutError, countersunk, reamed
from solvers.release import release
from solvers.stepping import NotConvergedError


def _ream(piece: Workpiece, number: int, step: Ream) -> None:
    piece.progress(f"step {number}: reaming", 0.0)
    try:
        _cut(piece, partial(reamed, diameter=step.diameter))
    except CutError as error:
        low, high = map(piece.shown, error.args)
        raise InputError(
            f"step.{number}.diameter must be from {low}, which the hole already has, to {high}."
        ) from None


def _countersink(piece: Workpiece, number: int, step: Countersink) -> None:
    piece.progress(f"step {number}: countersinking", 0.0)
    try:
        _cut(piece, partial(countersunk, depth=step.depth, angle=step.angle))
    except CutError as error:
        raise InputError(
            f"step.{number}.depth makes the countersink over {piece.shown(error.args[1])} across, which is "
            "too near an edge. Lower it."
        ) from None


def _cut(piece: Workpiece, cut: Callable[[Model], Model]) -> None:
    before, piece.model = piece.model, cut(piece.model)
    trim_cracks(piece, before)
    del before  # which is large
    piece.model = piece.cracked(piece.model)
    release(piece.model, piece.control)
    for number, companion in enumerate(companions := piece.strategy.companions):
        with suppress(CutError):  # a cut of microns can miss a stand-in's slightly different hole
            companions[number] = piece.cracked(cut(companion))
            release(companions[number], piece.control)


def _fasten(piece: Workpiece, number: int, step: Fasten) -> None:
    hole, piece.open_diameters = piece.diameter(), piece.diameters()
    check_pin(step.diameter, Hole(hole, hole), f"step.{number}", piece.shown)
    size = step.diameter / hole if step.diameter else 1 + (step.interference_percent or 0) / 100
    piece.control.on_increment = partial(piece.progress, f"step {number}: fastening")
    piece.pins = [
        fastened(model, fastener_of(step, size * piece.diameter(model)), control)
        for model, control in piece.plates
    ]


def mount(piece: Workpiece, step: Cycle) -> None:
    """Put the plate in the test machine, with a pin if the step's load needs one."""
    if has_bearing([step]) and not piece.pins:
        piece.unload()
        steel, size = Fasten(young=STEEL), 1 - implied_clearance(loads_of(piece.case, step)[0])
        piece.pins = [
            fastened(model, fastener_of(steel, size * piece.narrowest(model)), piece.control.unwatched())
            for model, _ in piece.plates
        ]
    if not piece.machines:
        pairs = zip_longest(piece.plates, piece.pins[: len(piece.plates)])
        piece.machines = [
            TestMachine(model, control, piece.diameters(model)[0], pin) for (model, control), pin in pairs
        ]


def _cycle(piece: Workpiece, number: int, step: Cycle) -> None:
    mount(piece, step)
    turning_points, peaks = (
        [("max", 1.0), ("min", step.ratio)] * step.cycles,
        levels_of(loads_of(piece.case, step)),
    )
    for done, (name, share) in enumerate(turning_points):

        def on_increment(fraction: float, done: int = done) -> None:
            piece.trace(number)
            piece.progress(f"step {number}: load cycles", (done + fraction) / len(turning_points))

        piece.control.on_increment = on_increment
        for machine in piece.machines:
            machine.move_to(share * peaks + 0.0)
        piece.cycles += name == "max"
        piece.keep(f"{name}{piece.cycles}", number)


_OTHER_MESH = "try another mesh resolution"
_REMEDIES = {
    PloughingError: "Use a slender cone, a sleeve, less friction or less expansion",
    CrushingError: "Use a thicker wall, less friction or less expansion",
}
# The solve, and what to do if it does not converge.
_KINDS: dict[type[Step], tuple[Callable[[Workpiece, int, Any], None], str]] = {
    Expand: (expand, f"Check the tool and the support, try less friction, or {_OTHER_MESH}"),
    Ream: (_ream, f"Cut less, or {_OTHER_MESH}"),
    Countersink: (_countersink, f"Cut less, or {_OTHER_MESH}"),
    Crack: (add_crack, f"Give a shorter crack, or {_OTHER_MESH}"),
    Fasten: (_fasten, f"Try less interference, or {_OTHER_MESH}"),
    Cycle: (_cycle, "The plate is probably collapsing or buckling under this load: lower it"),
}


def work(piece: Workpiece) -> None:
    """Solve up to the residual state."""
    steps = piece.case.steps
    piece.strategy = _strategy(piece)
    if not piece.last_worked:
        piece.keep("residual", 0)
    piece.trace(min(piece.last_worked, 1))
    for number, step in enumerate(steps[: piece.last_worked], 1):
        if not any(isinstance(later, Expand) for later in steps[number - 1 :]):
            piece.strategy = Strategy()
        solve_step(piece, number, unloaded=not isinstance(step, Cycle))
    piece.strategy = Strategy()
    piece.keep_restart()


def _strategy(piece: Workpiece) -> Strategy:
    case = piece.case
    companions = [model_of(case, layouts) for layouts in companion_layouts(case)]
    if not (companions and case.mesh.disc_correction):
        return Direct(companions, factors=FINE_DISC if is_fine_disc(case) else FULL_ACCURACY)
    hole, thinnest = case.plate.hole_diameter, min(each.mesh.thickness for each in piece.model.layers)
    factors = stand_in_factors(edge_clearance(case.plate, case.mesh) / hole, thinnest / hole)
    return Corrected(companions, factors=factors, meshes=[part.mesh for part in piece.model.parts])


def load(piece: Workpiece) -> None:
    """Solve the steps after the residual state."""
    for number in range(piece.last_worked + 1, len(piece.case.steps) + 1):
        solve_step(piece, number, unloaded=False)


def solve_step(piece: Workpiece, number: int, *, unloaded: bool) -> None:
    step = piece.case.steps[number - 1]
    solve, advice = _KINDS[type(step)]
    try:
        if unloaded:
            piece.unload()
            piece.unfasten()
            piece.cycles = 0
        solve(piece, number, step)
        is_last = not any(isinstance(later, Expand | Ream) for later in piece.case.steps[number:])
        if piece.model.bushing and isinstance(step, Expand | Ream) and is_last:
            piece.solutions[-1].restart["fit"] = measure_fit(piece)
    except NotConvergedError as error:
        advice = _REMEDIES.get(type(error), advice)
        raise NotConvergedError(f"step {number} ({step.kind}) did not converge: {error}. {advice}.") from None
    if unloaded:
        piece.keep("residual", number)
        piece.trace(number)

"""How each kind of step is solved, and the steps in order."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from coldbore._case.steps import Cycle, Expand, Ream, Step, peak_loads
from coldbore._pipeline import recording
from coldbore._pipeline.expansion import expand
from coldbore._pipeline.meshing import companion_layouts
from coldbore._pipeline.workpiece import Workpiece
from fem.body import Body
from meshes.build import build_mesh
from postprocess.errors import InputError
from solvers.cycle import TestMachine
from solvers.ream import CutError, reamed
from solvers.release import release
from solvers.stepping import NotConvergedError


def _ream(piece: Workpiece, number: int, step: Ream) -> None:
    piece.progress(f"step {number}: reaming", 0.0)
    try:
        piece.body = reamed(piece.body, step.diameter)
    except CutError as error:
        low, high = map(piece.shown, error.args)
        raise InputError(
            f"step.{number}.diameter must be from {low}, which the hole already has, to {high}."
        ) from None
    release(piece.body, piece.control)

    def likewise(body: Body | None) -> Body | None:
        if body:
            with suppress(CutError):  # a cut of microns can miss a stand-in's slightly different hole
                body = reamed(body, step.diameter)
                release(body, piece.control)
        return body

    companions = piece.stand_in, piece.coarse_disc, piece.fine_disc
    piece.stand_in, piece.coarse_disc, piece.fine_disc = map(likewise, companions)


def _cycle(piece: Workpiece, number: int, step: Cycle) -> None:
    if not piece.machines:
        piece.machines, piece.cycles = [TestMachine(piece.body, piece.control)], 0
        if piece.stand_in:
            piece.machines.append(TestMachine(piece.stand_in, piece.unwatched))
    turning_points = [("max", 1.0), ("min", step.ratio)] * step.cycles
    for done, (name, share) in enumerate(turning_points):

        def on_increment(fraction: float, done: int = done) -> None:
            piece.trace(number)
            piece.progress(f"step {number}: load cycles", (done + fraction) / len(turning_points))

        piece.control.on_increment = on_increment
        loads = {kind: share * peak + 0.0 for kind, peak in peak_loads(step).items()}
        for machine in piece.machines:
            machine.move_to(loads)
        piece.cycles += name == "max"
        piece.keep(f"{name}{piece.cycles}", number, loads["gross"])


_OTHER_MESH = "try another mesh resolution"
# The solve, and what to do if it does not converge.
_KINDS: dict[type[Step], tuple[Callable[[Workpiece, int, Any], None], str]] = {
    Expand: (expand, f"Check the tool and the support, try less friction, or {_OTHER_MESH}"),
    Ream: (_ream, f"Cut less, or {_OTHER_MESH}"),
    Cycle: (_cycle, "The plate is probably collapsing or buckling under this load: lower it"),
}


def work(piece: Workpiece) -> None:
    """Solve up to the residual state."""
    steps = piece.case.steps
    piece.stand_in, piece.coarse_disc, piece.fine_disc = (
        Body(build_mesh(layout), piece.body.material) if layout else None
        for layout in companion_layouts(piece.case)
    )
    if not piece.last_worked:
        piece.keep("residual", 0)
    piece.trace(min(piece.last_worked, 1))
    for number, step in enumerate(steps[: piece.last_worked], 1):
        if not any(isinstance(later, Expand) for later in steps[number - 1 :]):
            piece.stand_in = piece.coarse_disc = piece.fine_disc = None
        _solve_step(piece, number, unloaded=not isinstance(step, Cycle))
    piece.stand_in = piece.coarse_disc = piece.fine_disc = None
    piece.solution.restart = recording.restart_of(piece.body)


def load(piece: Workpiece) -> None:
    """Solve the steps after the residual state."""
    for number in range(piece.last_worked + 1, len(piece.case.steps) + 1):
        _solve_step(piece, number, unloaded=False)


def _solve_step(piece: Workpiece, number: int, *, unloaded: bool) -> None:
    step = piece.case.steps[number - 1]
    solve, advice = _KINDS[type(step)]
    try:
        while unloaded and piece.machines:
            piece.machines.pop().move_to({})
        solve(piece, number, step)
    except NotConvergedError as error:
        raise NotConvergedError(f"step {number} ({step.kind}) did not converge: {error}. {advice}.") from None
    if unloaded:
        piece.keep("residual", number)
        piece.trace(number)

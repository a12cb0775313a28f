"""A cracked hole as a whole plate with the same stress, which is what a crack's K is found from.

Each crack is filled as it stands open in the empty hole. Its faces keep their stress, and the metal ahead
keeps what the pass left there. Any bushing and pin then go back in, so that their share of K is not lost.
"""

from dataclasses import replace

import numpy as np

from coldbore._case.steps import final_fastener
from coldbore._pipeline.rig import solving
from coldbore._pipeline.steps import load
from coldbore._pipeline.translate import fastener_of
from coldbore._pipeline.workpiece import Workpiece
from coldbore._progress import Progress
from coldbore._solved import Solved
from fem.body import Body
from fem.model import Model
from postprocess.sections import XY, YY, YZ
from solvers.fastener import fastened
from solvers.release import release


def healed(solved: Solved, progress: Progress | None) -> Solved:
    """With the same case, and its cycles solved anew."""
    piece = Workpiece(solved.case, progress or (lambda label, fraction: None))
    with solving(piece):
        piece.resume(solved.solution)
        empty, control = piece.copy(is_elastic=True, is_open=True).model, piece.control.unwatched()
        release(empty, control)
        layers = [_filled(empty, number) for number in range(len(empty.parts))]
        bushing = piece.copy(is_elastic=True).model.parts[len(layers) :]
        piece.model = piece.model.with_parts([*layers, *bushing])
        release(piece.model, control)
        if step := final_fastener(solved.case.steps):
            piece.pins = [fastened(piece.model, fastener_of(step, 2 * piece.pins[0].radius), control)]
            piece.open_diameters = [each.restart["open_diameter"].item() for each in piece.solutions]
        piece = piece.copy()  # which may yield again
        for solution in piece.solutions:
            solution.crack = None
            solution.restart = {key: values for key, values in solution.restart.items() if key != "cracked"}
        piece.keep("residual", piece.last_worked)
        piece.keep_restart()
        load(piece)
    return Solved(solved.case, piece.solution)


def _filled(model: Model, number: int) -> Body:
    part, history = model.parts[number], model.parts[number].history()
    if crack := model.cracks.get(number):
        history.stress[part.mesh.cracked, :, XY] = history.stress[part.mesh.cracked, :, YZ] = 0.0
        history.stress[part.mesh.cracked, :, YY] = crack.stress_in_cells(model.displacement)[:, None]
    return Body(replace(part.mesh, cracked=np.arange(0)), part.material, history, like=part, is_elastic=True)

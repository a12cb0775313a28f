"""The crack that a case's steps have left, and the stress that it grows through."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbore._case.case import with_steps
from coldbore._case.crack import Crack
from coldbore._lives.growth.credits import Credits, worked_stresses
from coldbore._lives.growth.flaw import Flaw, place_flaw
from coldbore._lives.growth.starts import Starts
from coldbore._lives.growth.stresses import HoleStress
from coldbore._lives.loading import Loading
from coldbore._options.flaws import AT_EDGE, EXISTING, SMALLEST_FLAW
from coldbore._pipeline.healing import healed
from coldbore._pipeline.solve import solve
from coldbore._progress import Progress, labelled
from coldbore._solved import Solved
from postprocess.answers.growth import Credit
from postprocess.errors import Caution
from postprocess.fracture.crack import Field
from postprocess.fracture.faces import is_at_edge
from postprocess.solution import Solution

_NOTABLY_LONGER = 1.1


def existing_flaw(layer: Solved) -> Flaw | None:
    crack = layer.solution.crack
    if crack is None or not len(crack.left):
        return None
    flaw, face = place_flaw(layer, "through", SMALLEST_FLAW, None, crack.cracks), shapely.Polygon(crack.left)
    c, a = crack.size_left
    points = layer.solution.states["residual"].points.reshape(*layer.solution.grid.shape, 3)
    ligament = points[-1, ..., 0].max() - np.hypot(*points[0, 0, :, :2].T).min()
    if crack.site in AT_EDGE or is_at_edge(face, ligament - SMALLEST_FLAW):  # the passes have moved the bore
        anchored = np.array([face.bounds[2], 0]), np.array([flaw.half_width - flaw.radius_as_grown, 0])
        face = shapely.Polygon(crack.left - anchored[0] + anchored[1])
    elif flaw.cone:
        face = flaw.cone.as_grown(face)
    return replace(flaw, kind=EXISTING, c=c, a=a, measured=face)


def credits_of(
    solved: Solved,
    loading: Loading,
    layers: Sequence[int],
    measured: Field | None,
    starts: Starts,
    progress: Progress | None,
) -> Credits:
    """Of a hole that may be cracked."""
    sound = Credits.of(_uncracked(solved, progress), loading, layers, measured, starts, progress)
    if measured is not None or not _has_wedged(solved):
        return sound
    real = repaired_stresses(solved, loading, layers, progress, sound.stresses["expanded"])
    return replace(sound, stresses=sound.stresses | {"expanded": real}, shortcut=sound.stresses["expanded"])


def _uncracked(solved: Solved, progress: Progress | None) -> Solved:
    """By the usual shortcut: the same steps on a sound plate, in which the crack is put afterwards."""
    if not solved.solution.is_cracked:
        return solved
    steps = (step for step in solved.case.steps if not isinstance(step, Crack))
    return solve(with_steps(solved.case, steps), progress=labelled(progress, "with no crack"))


def repaired_stresses(
    solved: Solved,
    loading: Loading,
    layers: Sequence[int],
    progress: Progress | None,
    by_shortcut: list[HoleStress] | None = None,
) -> list[HoleStress]:
    """Of each layer. The shortcut is right for a crack that no tool has opened."""
    own = [solved.solution.layers[number] for number in layers]
    is_real = [_is_wedged(each) or (_has_wedged(solved) and not each.is_cracked_itself) for each in own]
    if not all(is_real) and by_shortcut is None:
        by_shortcut = worked_stresses(_uncracked(solved, progress), loading, layers, progress)
    real = worked_stresses(healed(solved, progress), loading, layers, progress) if any(is_real) else []
    return [(real if each else by_shortcut or real)[at] for at, each in enumerate(is_real)]


def _has_wedged(solved: Solved) -> bool:
    return any(map(_is_wedged, solved.solution.layers))


def _is_wedged(layer: Solution) -> bool:
    """Whether a tool has passed the mouth of a crack that is still there."""
    crack = layer.crack
    if not (crack and layer.is_cracked_itself and any(each.crack_openings for each in layer.passes)):
        return False
    return crack.site not in AT_EDGE and (bool(layer.grid.cone) or crack.left[:, 0].min() < SMALLEST_FLAW)


def on_shortcut(full: Credit | None) -> Iterator[Caution]:
    if not (full and full.existing and full.shortcut and full.shortcut.life.cycles is not None):
        return
    if (real := full.existing.life.cycles) is None or real > _NOTABLY_LONGER * full.shortcut.life.cycles:
        yield Caution(
            "shortcut-is-shorter",
            "The existing crack lasts longer in the stress that the pass left round it than by the shortcut, "
            "which expands a sound hole. No test supports that gain, so plan with the shorter life.",
        )

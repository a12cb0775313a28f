"""What a crack meets in a joint: the solved stress of the uncracked ligament, at both ends of the cycle."""

from dataclasses import dataclass, replace

import numpy as np

from coldbore._case.case import Case
from coldbore._case.cycle import Cycle, peak_loads, scaled_cycle
from coldbore._case.joint import Countersink
from coldbore._case.steps import final_fastener, has_bearing
from coldbore._lives.growth.residual import cracked_rays, ligament_map, under_load
from coldbore._lives.initiation.plain import solve_plain
from coldbore._lives.loading import Loading, cycled, overload
from coldbore._pipeline.solve import plain_hole
from coldbore._progress import Progress
from coldbore._solved import Solved
from postprocess import sections
from postprocess.errors import InputError
from postprocess.fatigue.counting import CountedCycles
from postprocess.fracture import through
from postprocess.fracture.checks import stress_at
from postprocess.fracture.crack import Field
from postprocess.fracture.loading import Block

_LEVELS = 4  # of load below the highest, at which a pin's contact is solved for a spectrum
_SECOND_PEAK = 0.25  # of the cycle's range: a second one that is smaller does under 1 % of the damage


@dataclass(frozen=True)
class JointStress:
    """As a field, it is the stress with no load. `applied` is that for 1 MPa of the lead stress."""

    locked: Field
    applied: Field
    loads: np.ndarray  # a few, and
    as_if_linear: np.ndarray  # those that would give the same stress at the flaw, if it rose in proportion
    measured: Field | None = None  # the part of `locked` that is

    def __call__(self, distance: np.ndarray, depth: np.ndarray) -> np.ndarray:
        return stress_at(self.locked, distance, depth)

    def straightened(self, block: Block) -> Block:
        """A pin's contact changes with the load, so each cycle is taken at its own two ends."""
        found = block.in_order
        if len(self.loads) == 2:
            return block
        peak, valley = (np.interp(ends, self.loads, self.as_if_linear) for ends in (found.peak, found.valley))
        size = np.maximum(peak - valley, 1e-9 * block.highest)
        return Block.counted(CountedCycles(size, peak - size / 2, found.count))

    def plus(self, residual: Field) -> "JointStress":
        return replace(
            self, locked=lambda *place: self(*place) + stress_at(residual, *place), measured=residual
        )


def joint_features(case: Case, cycle: Cycle) -> list[str]:
    """What sets this hole apart from a lone, open one in tension."""
    loads = peak_loads(cycle)
    has = {
        "a fastener": final_fastener(case.steps) or has_bearing([cycle]),
        "a countersink": any(isinstance(step, Countersink) for step in case.steps),
        "a row of holes": case.plate.pitch,
        "bending": loads["bending"],
        "a transverse load": loads["transverse"],
    }
    return [name for name, is_there in has.items() if is_there]


def loaded_joint(solved: Solved, loading: Loading, progress: Progress | None) -> Solved:
    """Its last cycles fall from the highest load to each of `_levels` in turn."""
    if solved.case.mesh.model != "3d":
        raise InputError('A crack at a countersink needs a 3D solve. Run the case with mesh.model = "3d".')
    if reason := overload(solved, loading.largest):
        raise InputError(f"The load cannot be applied: {reason}")
    levels, largest = _levels(solved.case, loading), loading.largest
    if len(levels) == 1 and (loaded := under_load(solved, loading, progress)):
        return loaded
    falls = (
        scaled_cycle(largest, loading.highest, level / loading.highest, cycles=1) for level in levels[::-1]
    )
    return cycled(solved, [largest, *falls], progress)


def plain_joint(loaded: Solved, known: Solved, progress: Progress | None) -> Solved:
    return solve_plain(plain_hole(loaded), known.plain_holes, progress) if loaded.solution.passes else loaded


def joint_stresses(loaded: Solved, loading: Loading, length: float) -> dict[str, JointStress]:
    """Each that a flaw of this length might meet, by description."""
    solution, last = loaded.solution, sections.last_cycle(loaded.solution)
    loads = np.r_[_levels(loaded.case, loading), loading.highest]
    names = [*(f"min{last - back}" for back in range(len(loads) - 1)), f"max{last}"]
    stresses = np.array([solution.states[name].stress[:, sections.YY] for name in names])
    plate, found = loaded.case.plate, {}
    distance, weights = through.weights(2 * length, plate.hole_diameter / 2, 1)
    places = np.meshgrid(distance, np.linspace(0, plate.thickness, 25))
    for side, ray in cracked_rays(loaded).items():
        opening = np.array(
            [ligament_map(solution, stress, ray)(*places).mean(axis=0) @ weights for stress in stresses]
        )
        low, as_if_linear = _straightened(loads, opening)
        applied = (stresses[-1] - stresses[low]) / (loads[-1] - loads[low])
        after = stresses[-1] - loads[-1] * applied
        unloaded = stresses[loads == 0][0] if 0 in loads else after
        # What yielding under the load has changed is taken out again.
        before = after + solution.states["residual"].stress[:, sections.YY] - unloaded
        for when, locked in (("before loading", before), ("after load cycles", after)):
            maps = (ligament_map(solution, stress, ray) for stress in (locked, applied))
            found[f"solved, {when}{side}"] = JointStress(next(maps), next(maps), loads, as_if_linear)
    return found


def _levels(case: Case, loading: Loading) -> np.ndarray:
    """The lowest load, and any between it and the highest at which the stress must be known."""
    is_linear = "a fastener" not in joint_features(case, loading.largest)
    if is_linear or (loading.sequence is None and loading.lowest >= 0):
        return np.array([loading.lowest])
    rising = np.linspace(max(loading.lowest, 0.0), loading.highest, _LEVELS + 1)[:-1]
    return np.unique([loading.lowest, *rising])


def _straightened(loads: np.ndarray, opening: np.ndarray) -> tuple[int, np.ndarray]:
    """The load that opens the flaw least, and each load's equivalent between that and the highest."""
    low = int(opening[:-1].argmin())
    span = opening[-1] - opening[low]
    if span <= 0.02 * np.abs(opening).max():  # as under bending alone, which the pin hardly changes
        return 0, loads
    if opening[0] - opening[low] > _SECOND_PEAK * span:
        raise InputError(
            "The pin bears on both sides of the hole in turn, which opens a crack twice in each cycle. "
            "Growth cannot take that: give a `sequence=` with each reversed peak as a positive one."
        )
    shares = np.where(np.arange(len(loads)) < low, 0.0, (opening - opening[low]) / span)
    return low, loads[low] + np.clip(np.maximum.accumulate(shares), 0, 1) * (loads[-1] - loads[low])

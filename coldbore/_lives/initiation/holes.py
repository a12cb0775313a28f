"""The life of one hole: its loops, the search of its field, and where the crack starts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coldbore._case.case import Case
from coldbore._case.cycle import Cycle, lead_stress, scaled_cycle
from coldbore._case.steps import final_cycles, last_worked_step
from coldbore._lives.estimate import Estimate
from coldbore._lives.initiation.plain import solve_plain
from coldbore._lives.loading import Loading, cycled, overload
from coldbore._pipeline.solve import plain_hole
from coldbore._progress import Progress, labelled
from coldbore._solved import Solved
from postprocess.clock import Clock
from postprocess.errors import InputError
from postprocess.fatigue.constants import Constants
from postprocess.fatigue.field import MONOGRAPH, LifeField, averaged, life_field
from postprocess.fatigue.spectrum import Loop
from postprocess.sections import last_cycle, on_grid

MIN_CYCLES = 100.0  # below this, failure is nearer to static than the curves describe
_LEVELS = 4  # loops solved for a sequence, between which its cycles are read


@dataclass(frozen=True)
class Initiation:
    """The shortest life in a field, held to the model's range."""

    field: LifeField
    lattice: np.ndarray  # the points, as (outward, around, through, 3)
    max_cycles: float
    cone: Sequence[int] | None  # the layers of a countersink's face and knee

    @property
    def life(self) -> Estimate:
        cycles = float(self.field.cycles[self.field.node])
        if not self.field.applies:
            return Estimate(None)
        if self.field.beyond_range[self.field.node]:
            # As if the largest cycle alone just reached the curves' end, which keeps the life continuous.
            share = cycles / self.field.largest_cycle_life if math.isfinite(cycles) else 1.0
            return Estimate(round(share, 9) * self.max_cycles, "more than")
        return Estimate(MIN_CYCLES, "less than") if cycles < MIN_CYCLES else Estimate(cycles)

    @property
    def is_at_corner(self) -> bool:
        return self._index[0] == 0 and self._face is not None

    @property
    def place(self) -> tuple[float, float]:
        """The distance from the bore, and z."""
        outward, around, through = self._index
        x, y, z = self.lattice[outward, around, through]
        return math.hypot(x, y) - math.hypot(*self.lattice[0, around, through, :2]), z

    def keys(self, clock: Clock) -> dict[str, Any]:
        field, life, (outward, around, through) = self.field, self.life, self._index
        x, y, z = self.lattice[outward, around, through]
        site = {
            "place": {
                "name": self._place_name(),
                "distance_mm": self.place[0],
                "angle_deg": math.degrees(math.atan2(y, x)),
                "z_mm": z,
            },
            "plane_normal": (field.normals[field.node].round(4) + 0.0).tolist(),
            "max_normal_stress_mpa": field.max_normal_stress,
            "normal_stress_range_mpa": field.normal_stress_range,
        }
        return {
            **clock.counted(life.value),
            "bound": life.bound,
            **(site if math.isfinite(field.cycles[field.node]) else dict.fromkeys(site)),
        }

    @property
    def _index(self) -> list[int]:
        return list(map(int, np.unravel_index(self.field.node, self.lattice.shape[:3])))

    @property
    def _face(self) -> str | None:
        return {0: "entry", self.lattice.shape[2] - 1: "exit"}.get(self._index[2])

    def _place_name(self) -> str:
        if self._index[0] == 0 and self.cone and not self._face:
            (face, knee), layer = self.cone, self._index[2]
            if layer == knee or (layer < knee) == (face < knee):
                return "knee" if layer == knee else "countersink"
        if self._index[0] == 0:
            return f"{self._face} corner" if self._face else "bore"
        if self._index[0] == len(self.lattice) - 1:
            return "plate's edge"
        return f"{self._face} face" if self._face else "interior"


@dataclass(frozen=True)
class HoleLife:
    solved: Solved
    loops: list[Loop]
    averaged: Initiation
    point: Initiation


def solve_holes(
    solved: Solved, plain: Solved | None, loading: Loading, progress: Progress | None
) -> dict[str, Solved]:
    """The `expanded` hole, if the case has one, and the `plain` hole, both under the loading."""
    name, known = "expanded" if solved.solution.passes else "plain", solved.plain_holes
    if loading.sequence is not None:
        largest = loading.largest
        if reason := overload(solved, largest):
            raise InputError(f"The sequence cannot be applied: {reason}")
        # Twice between the extremes, then up to them by levels.
        peaks = np.linspace(max(loading.lowest, 0.0), loading.highest, _LEVELS + 1)[1:].tolist()
        levels = (scaled_cycle(largest, peak, loading.lowest / peak, cycles=1) for peak in peaks)
        solved = cycled(solved, [largest, *levels], labelled(progress, f"{name} hole"))
    if name == "plain":
        return {name: solved}
    wanted = plain_hole(solved)
    if plain is not None:
        _check_plain(plain.case, wanted)
    if plain is None or final_cycles(plain.case.steps) != final_cycles(wanted.steps):
        plain = solve_plain(wanted, known, progress)
    return {"expanded": solved, "plain": plain}


def hole_life(solved: Solved, loading: Loading, constants: Constants, model: str, depth: float) -> HoleLife:
    solution, loops = solved.solution, loops_of(solved, 1 if loading.sequence is None else _LEVELS)
    lattice = on_grid(solution.grid, solution.states["residual"].points)
    candidates = np.arange(lattice[..., 0].size).reshape(solution.grid.shape)
    if model == MONOGRAPH:
        reverse = solution.passes and solution.passes[-1].direction < 0
        candidates = candidates[0, :, -1 if reverse else 0]
    fields = (
        life_field(history, loading.cycles, constants, model, candidates.ravel())
        for history in ([averaged(loop, lattice, depth) for loop in loops], loops)
    )
    return HoleLife(
        solved,
        loops,
        *(Initiation(field, lattice, constants.max_cycles, solution.grid.cone) for field in fields),
    )


def loops_of(solved: Solved, count: int = 1) -> list[Loop]:
    """The last few cycles."""
    states, last = solved.solution.states, last_cycle(solved.solution)
    pairs = [(states[f"max{number}"], states[f"min{number}"]) for number in range(1, last + 1)[-count:]]
    return [
        Loop(
            lead_stress(step),
            lead_stress(step) * step.ratio,
            np.stack([peak.stress, valley.stress], axis=1),
            np.stack([peak.strain, valley.strain], axis=1),
        )
        for peak, valley in pairs
        if isinstance(step := solved.case.steps[peak.step - 1], Cycle)
    ]


def _check_plain(given: Case, wanted: Case) -> None:
    same_hole = abs(given.plate.hole_diameter / wanted.plate.hole_diameter - 1) < 0.02
    same_plate = given.plate.replace(hole_diameter=wanted.plate.hole_diameter) == wanted.plate
    same_joint = (
        given.steps[: last_worked_step(given.steps)] == wanted.steps[: last_worked_step(wanted.steps)]
    )
    if not (same_hole and same_plate and given.material == wanted.material and same_joint):
        raise InputError(
            "`plain` must be the same plate and material, with an unworked hole of the final diameter and "
            "the same countersink and fastener."
        )

"""The stress that a crack meets on any path from one hole, in each state that the load can leave."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from coldbore._case.steps import final_countersink
from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.layers import LayerResponse
from coldbore._lives.loading import Loading
from coldbore._lives.response import AS_MADE, Elastic
from coldbore._solved import Solved
from postprocess import sections
from postprocess.checks import stress_at
from postprocess.fracture.crack import Field
from postprocess.fracture.crack_path import Path, paths_at_peaks, stress_across
from postprocess.fracture.plane_stress import PlaneStress
from postprocess.fracture.through import open_hole_stress
from postprocess.solution import Grid

_ALIKE = 0.003  # of the proof stress: about what the solves are good to
_REVERSES = 0.05  # of the largest stress that the load adds


@dataclass(frozen=True)
class HoleStress:
    """Hoop stresses at the nodes of a grid."""

    grid: Grid
    points: np.ndarray
    loading: Loading
    proof_stress: float
    levels: np.ndarray
    states: dict[str, Elastic]
    open_hole: np.ndarray | None  # for 1 MPa gross; None if no formula or model of K has a hole of this kind
    measured: Field | None = None  # a residual stress that is added to each state's

    @classmethod
    def of(cls, response: LayerResponse, *, is_worked: bool, measured: Field | None = None) -> "HoleStress":
        case, solution = response.case, response.solution
        is_lone = not (case.plate.pitch or final_countersink(case.steps, case.plate.hole_diameter))
        return cls(
            solution.grid,
            solution.states["residual"].points,
            response.loading,
            case.material.proof_stress,
            response.whole.levels,
            response.elastic(is_worked=is_worked),
            response.open_hole if is_lone and response.loading.unit["gross"] > 0 else None,
            measured,
        )

    @classmethod
    def of_disc(
        cls, solved: Solved, loading: Loading, *, is_worked: bool, measured: Field | None = None
    ) -> "HoleStress":
        """A disc takes no load, so it has no more than each model of K knows: an even stress stands in."""
        state, levels = solved.solution.states["residual"], np.unique([loading.lowest, 0.0, loading.highest])
        even = np.ones(len(state.points))
        made = Elastic(
            is_worked * state.stress[:, sections.YY], np.outer(levels, loading.unit["gross"] * even)
        )
        proof = solved.case.material.proof_stress
        return cls(
            solved.solution.grid, state.points, loading, proof, levels, {AS_MADE: made}, even, measured
        )

    @property
    def ligaments(self) -> list[Path]:
        """Those that the mesh tells apart."""
        return [Path(0), Path(180)][: len(sections.ligaments(self.grid))]

    @property
    def peaks(self) -> list[Path]:
        """From where the load opens the bore most."""
        if self._is_disc:
            return []
        at_bore = self.states[AS_MADE].added.reshape(-1, *self.grid.shape)[:, 0]
        top = at_bore.max(axis=0)
        return paths_at_peaks(self.grid, (top - np.maximum(at_bore.min(axis=0), -top)).max(axis=1))

    def on(self, flaw: Flaw, state: str) -> PlaneStress:
        (locked, added, inserts), path = self.states[state], flaw.path
        across = partial(stress_across, grid=self.grid, points=self.points, length=flaw.section[0])
        pulled, gross = self.open_hole if path.is_across_y else None, self.loading.unit["gross"]
        own = across(path, hoop=locked) if np.abs(locked).max() > 0.1 * self._alike else None
        extra = whole = across(path, hoop=added)
        if pulled is not None:
            known = across(Path(path.axis), hoop=np.outer(self.levels, gross * pulled))
            extra = replace(whole, table=whole.table - known.table)
        sampled = whole(*_samples(flaw))
        return PlaneStress(
            _sum(
                self._relaxed(own, whole, flaw) if self._is_disc else own,
                self._relaxed(self.measured, whole, flaw),
            ),
            gross * (pulled is not None),
            extra if np.abs(extra.table).max() > 1e-9 * np.abs(sampled).max() else None,
            tuple(self.levels),
            bool((np.maximum.accumulate(sampled) - sampled).max() > _REVERSES * np.abs(sampled).max()),
            next((each.round_from(self.grid, path.angle) for each in inserts if not flaw.is_severed), None),
        )

    def distinct(self, flaw: Flaw) -> dict[str, PlaneStress]:
        """By state. One that differs from no earlier one on this path is left out."""
        seen: list[np.ndarray] = []
        found = {}
        for state in self.states:
            sampled = self._sampled(flaw, state)
            if not any(np.abs(sampled - other).max() < self._alike for other in seen):
                seen.append(sampled)
                found[state] = self.on(flaw, state)
        return found

    def is_even(self, flaw: Flaw) -> bool:
        """Whether the entry and the exit side of this path are mirror images."""
        both = np.array([self._sampled(flaw, state) for state in self.states])
        return not flaw.cone and np.abs(both - both[..., ::-1]).max() < self._alike

    def raise_at_edge(self, flaw: Flaw) -> float:
        """What the hole adds to the stress at the edge that this path runs to, as a share of the load."""
        unit, depth = dict(self.loading.unit), _samples(flaw)[1][-1]
        unit["bearing"] *= 2 * flaw.hole_radius / flaw.width
        bending = flaw.path.is_across_y * unit["bending"] * (1 - 2 * depth / flaw.thickness)
        pull = unit.pop("gross" if flaw.path.is_across_y else "transverse")
        end = 0 if pull * self.levels[0] > pull * self.levels[-1] else -1  # the load that opens the edge
        nominal = self.levels[end] * (pull + bending)
        highest = max((self._sampled(flaw, state)[end, -1] - nominal).max() for state in self.states)
        largest = max(abs(pull), *(abs(each) / 2 for each in unit.values()))
        return highest / abs(self.levels[end] or self.loading.highest) / largest

    def origin(self, state: str, stress: PlaneStress) -> str:
        """Of the residual stress, in words."""
        return "measured" if self.measured is not None else f"solved, {state}" if stress.locked else ""

    def _relaxed(self, locked: Field | None, added: Field, flaw: Flaw) -> Field | None:
        """Compression that no solve has cycled gives way to any load that takes it past the proof stress."""
        if locked is None or added(*_samples(flaw)).min() > -self._alike:
            return locked

        def relaxed(distance: np.ndarray, depth: np.ndarray) -> np.ndarray:
            own, pressed = stress_at(locked, distance, depth), added(distance, depth).min(axis=0)
            if self._is_disc:
                pressed = pressed * open_hole_stress(distance, flaw.hole_radius, flaw.half_width)
            return np.maximum(own, np.minimum(np.minimum(own, -self.proof_stress) - pressed, 0))

        return relaxed

    @property
    def _is_disc(self) -> bool:
        return self.grid.sector == "axisymmetric"

    @property
    def _alike(self) -> float:
        return _ALIKE * self.proof_stress

    def _sampled(self, flaw: Flaw, state: str) -> np.ndarray:
        """[level, distance, depth]: the whole stress."""
        whole = stress_across(
            flaw.path, self.grid, self.points, np.add(*self.states[state][:2]), flaw.section[0]
        )
        return whole(*_samples(flaw)) + (
            0 if self.measured is None else stress_at(self.measured, *_samples(flaw))
        )


def _samples(flaw: Flaw) -> list[np.ndarray]:
    length, thickness = flaw.section
    return list(
        np.meshgrid(length * np.linspace(0, 1, 25) ** 3, np.linspace(0, thickness, 13), indexing="ij")
    )


def _sum(first: Field | None, second: Field | None) -> Field | None:
    if first is None or second is None:
        return second if first is None else first
    return lambda distance, depth: first(distance, depth) + stress_at(second, distance, depth)

"""One flaw at one hole, grown in one state of stress."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.problem import SCREENING, Problem
from postprocess.cores import shared_property
from postprocess.fracture.faces import usual_face, usual_front
from postprocess.fracture.free_growth import FreeGrowth
from postprocess.fracture.history import Growth
from postprocess.fracture.law import Law
from postprocess.fracture.plane_stress import PlaneStress


@dataclass(frozen=True, eq=False)
class HoleGrowth:
    problem: Problem
    stress: PlaneStress
    site: Flaw  # as it is assumed. The problem's own flaw may lie inside it
    state: str = ""

    @shared_property
    def growth(self) -> Growth:
        return self.problem.grow(self.stress)

    @shared_property
    def screened(self) -> Growth:
        """In a fifth of the time. An ellipse needs no screening."""
        return (
            self.problem.grow_free(self.stress, refinement=SCREENING) if self.problem.is_free else self.growth
        )

    @shared_property
    def by_whole_front(self) -> Growth:
        if self.problem.is_free or self.growth.history.through[0]:
            return self.growth
        return self.problem.grow_ellipse(self.stress, whole_front=True)

    def with_problem(self, **changes: Any) -> "HoleGrowth":
        return replace(self, problem=replace(self.problem, **changes))

    def from_length(self, c: float) -> "HoleGrowth | None":
        """With a flaw of this length at its site; None if that does not fit."""
        site = self.site.at_bore(math.inf) if self.site.measured else self.site
        fits = c < site.half_width - site.radius_as_grown
        return self.with_problem(flaw=site.resized(c, c)) if fits else None

    def with_residual_times(self, factor: float) -> "HoleGrowth":
        return replace(self, stress=self.stress.with_residual_times(factor))

    def cycles_under(self, law: Law) -> float:
        if isinstance(self.growth, FreeGrowth):
            return self.growth.cycles_under(law)
        return self.with_problem(constants=self.problem.constants._replace(law=law)).growth.cycles

    def lines_at(self, cycles: float) -> list[np.ndarray]:
        """The crack's fronts after any count of cycles."""
        if isinstance(self.growth, FreeGrowth):
            return list(map(self.problem.flaw.real, self.growth.lines_at(cycles)))
        return [usual_front(*self._ellipse_at(cycles))]

    @property
    def last_face(self) -> shapely.Polygon:
        if isinstance(self.growth, FreeGrowth):
            return self.growth.steps[-1].front.face
        return usual_face(*self._ellipse_at(math.inf))

    def _ellipse_at(self, cycles: float) -> tuple[str, float, float, float]:
        history, flaw = self.growth.history, self.problem.flaw
        c, a = (float(np.interp(cycles, history.cycles, size)) for size in (history.c, history.a))
        is_through = history.through[min(int(np.searchsorted(history.cycles, cycles)), len(history.c) - 1)]
        return "through" if is_through else flaw.kind, c, a, flaw.thickness

    @property
    def bore_cracked(self) -> float | None:
        """The length of the bore that a free front from it has cracked when it becomes a through crack."""
        through, flaw = self.growth.history.through, self.problem.flaw
        if not isinstance(self.growth, FreeGrowth) or flaw.is_at_edge or through[0] or not through.any():
            return None
        bore = shapely.LineString([(0, 0), (0, flaw.thickness)])
        return self.growth.steps[int(through.argmax())].front.face.intersection(bore).length

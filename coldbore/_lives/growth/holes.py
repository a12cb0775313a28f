"""The figures that are reported for one hole's crack."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.inspection import Inspection
from coldbore._lives.growth.problem import Problem
from postprocess.fracture.crack import Field
from postprocess.fracture.faces import usual_face, usual_front
from postprocess.fracture.free_growth import FreeGrowth
from postprocess.fracture.history import FAILURES, Growth
from postprocess.fracture.law import Law

SENSITIVITY = {"less_residual": 0.9, "more_residual": 1.1}

Fields = Mapping[str, Field | None]  # each residual stress that a crack might meet, by its origin
NO_FIELD: Fields = {"": None}


@dataclass(frozen=True)
class HoleGrowth:
    problem: Problem
    residual: Field | None = None
    origin: str = ""  # of the residual stress, in words

    @cached_property
    def growth(self) -> Growth:
        return self.problem.grow(self.residual)

    @cached_property
    def by_whole_front(self) -> Growth:
        if isinstance(self.growth, FreeGrowth) or self.growth.history.through[0]:
            return self.growth
        return self.problem.grow_ellipse(self.residual, whole_front=True)

    def cycles_under(self, law: Law) -> float:
        if isinstance(self.growth, FreeGrowth):
            return self.growth.cycles_under(law)
        problem = replace(self.problem, constants=self.problem.constants._replace(law=law))
        return problem.grow(self.residual).cycles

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
        """The length of the bore that a free front has cracked when it becomes a through crack."""
        through = self.growth.history.through
        if not isinstance(self.growth, FreeGrowth) or through[0] or not through.any():
            return None
        bore = shapely.LineString([(0, 0), (0, self.problem.flaw.thickness)])
        return self.growth.steps[int(through.argmax())].front.face.intersection(bore).length

    @cached_property
    def sensitivity(self) -> dict[str, Growth]:
        scales = SENSITIVITY if self.residual else {}
        return {name: self.problem.grow(self.residual, scale=scale) for name, scale in scales.items()}

    def life_keys(self, inspection: Inspection) -> dict[str, Any]:
        return inspection.keys(self.growth, self.by_whole_front)

    def keys(self, inspection: Inspection, *, with_sensitivity: bool) -> dict[str, Any]:
        history, others = self.growth.history, self.sensitivity if with_sensitivity else {}
        breaks = self.growth.outcome in FAILURES
        breaks_through = history.through[-1] and not history.through[0]
        return self.life_keys(inspection) | {
            "flaw": flaw_keys(self.problem.flaw),
            "critical_length_mm": history.c[-1] if breaks else None,
            "final_length_mm": history.c[-1],
            "final_depth_mm": history.a[-1],
            **inspection.clock.counted(
                history.cycles[history.through][0] if breaks_through else None, "through_crack_"
            ),
            "whole_front": inspection.keys(self.by_whole_front),
            **{name: inspection.keys(growth) for name, growth in others.items()},
        }


def flaw_keys(flaw: Flaw) -> dict[str, Any]:
    return {"kind": flaw.kind, "length_mm": flaw.c, "depth_mm": flaw.a, "cracks": flaw.cracks}


def shortest(problem: Problem, fields: Fields) -> HoleGrowth:
    """The shortest life in any of the fields: of the flaw, of one inside it, or in its other places."""

    def rank(hole: HoleGrowth) -> tuple[float, float]:
        return hole.growth.cycles, -hole.growth.history.c[-1]

    own = min((HoleGrowth(problem, field, origin) for origin, field in fields.items()), key=rank)
    if own.residual is None or not own.growth.cycles:
        return own
    if math.isfinite(own.growth.cycles):
        fields = {own.origin: own.residual}
    inside = (
        HoleGrowth(replace(problem, flaw=flaw), field, origin)
        for flaw in (problem.flaw.contained() if problem.front == "ellipse" else problem.flaw.elsewhere())
        for origin, field in fields.items()
    )
    return min((own, *(hole for hole in inside if hole.growth.cycles < own.growth.cycles)), key=rank)

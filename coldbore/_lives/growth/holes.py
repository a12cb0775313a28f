"""The figures that are reported for one hole's crack."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from coldbore._lives.estimate import Estimate
from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.problem import Problem
from postprocess.fracture.crack import Field
from postprocess.fracture.faces import usual_face, usual_front
from postprocess.fracture.free_growth import FreeGrowth
from postprocess.fracture.history import FAILURES, Growth
from postprocess.fracture.law import Law

INSPECTIONS = 2  # chances to find the crack between its detectable size and its end
SENSITIVITY = {"less_residual": 0.9, "more_residual": 1.1}

Fields = Mapping[str, Field | None]  # each residual stress that a crack might meet, by its origin
NO_FIELD: Fields = {"": None}


def life_of(growth: Growth) -> Estimate:
    """No number after an arrest, or for a flaw that could not be grown."""
    if growth.outcome == "out-of-range":
        return Estimate(growth.cycles, "more than") if growth.cycles else Estimate(None)
    return Estimate(growth.cycles if math.isfinite(growth.cycles) else None)


@dataclass(frozen=True)
class Reckoning:
    """How lives are reported."""

    detectable: float  # mm
    per_block: float | None  # cycles; None at constant amplitude

    def counted(self, cycles: float | None, start: str = "") -> dict[str, float | None]:
        blocks = cycles / self.per_block if cycles is not None and self.per_block else None
        return {f"{start}cycles": cycles, f"{start}blocks": blocks}

    def keys(self, growth: Growth, *other_ways: Growth) -> dict[str, Any]:
        """A life and its own interval, which is the shortest that any of the ways to find that life gives."""
        visible = [
            max(way.cycles - way.cycles_to(self.detectable), 0.0)
            for way in (growth, *other_ways)
            if life_of(way).value is not None
        ]
        return {
            "front": "free" if isinstance(growth, FreeGrowth) else "ellipse",
            "outcome": growth.outcome,
            **self.counted(life_of(growth).value),
            "bound": life_of(growth).bound,
            **self.counted(min(visible) / INSPECTIONS if visible else None, "inspection_interval_"),
        }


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
            return self.growth.lines_at(cycles)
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

    def life_keys(self, reckoning: Reckoning) -> dict[str, Any]:
        return reckoning.keys(self.growth, self.by_whole_front)

    def keys(self, reckoning: Reckoning, *, with_sensitivity: bool) -> dict[str, Any]:
        history, others = self.growth.history, self.sensitivity if with_sensitivity else {}
        breaks = self.growth.outcome in FAILURES
        breaks_through = history.through[-1] and not history.through[0]
        return self.life_keys(reckoning) | {
            "flaw": flaw_keys(self.problem.flaw),
            "critical_length_mm": history.c[-1] if breaks else None,
            "final_length_mm": history.c[-1],
            "final_depth_mm": history.a[-1],
            "through_crack_cycles": history.cycles[history.through][0] if breaks_through else None,
            "whole_front": reckoning.keys(self.by_whole_front),
            **{name: reckoning.keys(growth) for name, growth in others.items()},
        }


def flaw_keys(flaw: Flaw) -> dict[str, Any]:
    return {"kind": flaw.kind, "length_mm": flaw.c, "depth_mm": flaw.a, "cracks": flaw.cracks}


def shortest(problem: Problem, fields: Fields) -> HoleGrowth:
    """The shortest life in any of the fields, of the flaw or of one that it contains."""

    def rank(hole: HoleGrowth) -> tuple[float, float]:
        return hole.growth.cycles, -hole.growth.history.c[-1]

    own = min((HoleGrowth(problem, field, origin) for origin, field in fields.items()), key=rank)
    if own.residual is None or not own.growth.cycles:
        return own
    if math.isfinite(own.growth.cycles):
        fields = {own.origin: own.residual}
    inside = (
        HoleGrowth(replace(problem, flaw=flaw), field, origin)
        for flaw in (problem.flaw.contained() if problem.front == "ellipse" else ())
        for origin, field in fields.items()
    )
    return min((own, *(hole for hole in inside if hole.growth.cycles < own.growth.cycles)), key=rank)

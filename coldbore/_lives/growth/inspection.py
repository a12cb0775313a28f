"""When to inspect first and how often after that, from a crack's growth and its residual strength."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coldbore._lives.estimate import Estimate
from postprocess.clock import Clock
from postprocess.fracture.free_growth import FreeGrowth
from postprocess.fracture.history import FAILURES, Growth

CUSTOMARY_FLAW = 0.127  # mm: the 0.005 in that an expanded hole is customarily given, with no residual stress


def life_of(growth: Growth) -> Estimate:
    """No number after an arrest, or for a flaw that could not be grown."""
    if growth.outcome == "out-of-range":
        return Estimate(growth.cycles, "more than") if growth.cycles else Estimate(None)
    return Estimate(growth.cycles if np.isfinite(growth.cycles) else None)


@dataclass(frozen=True)
class Inspection:
    detectable: float  # mm
    clock: Clock
    scatter_factor: float = 2.0
    limit_stress: float | None = None  # None if it is no more than the highest load that grows the crack

    def critical(self, growth: Growth) -> tuple[Estimate, float | None]:
        """The cycles until the plate no longer bears the limit load, and c then."""
        history, strength = growth.history, growth.strength
        weak = np.flatnonzero(strength < (self.limit_stress or -np.inf))
        if self.limit_stress is None or not len(weak):
            return life_of(growth), history.c[-1] if growth.outcome in (
                *FAILURES,
                "critical-at-once",
            ) else None
        rows = [weak[0], max(weak[0] - 1, 0)]
        cycles, c = (
            np.interp(self.limit_stress, strength[rows], each[rows]) for each in (history.cycles, history.c)
        )
        return Estimate(float(cycles)), float(c)

    def keys(self, growth: Growth, *other_ways: Growth) -> dict[str, Any]:
        """A life and its own inspections, the soonest that any of the ways to find that life gives."""
        ends = [
            (end, way) for way in (growth, *other_ways) if (end := self.critical(way)[0].value) is not None
        ]
        spans = {
            "critical_": [end for end, _ in ends],
            "first_inspection_": [end / self.scatter_factor for end, _ in ends],
            "inspection_interval_": [
                max(end - way.cycles_to(self.detectable), 0.0) / self.scatter_factor for end, way in ends
            ],
        }
        keys = {
            "front": "free" if isinstance(growth, FreeGrowth) else "ellipse",
            "outcome": growth.outcome,
            **self.clock.counted(life_of(growth).value),
            "bound": life_of(growth).bound,
            "length_at_limit_mm": self.critical(growth)[1],
        }
        for start, cycles in spans.items():
            keys |= self.clock.counted(min(cycles, default=None), start)
        return keys

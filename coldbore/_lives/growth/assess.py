"""Grow every crack that a result reports, and gather their figures and warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from coldbore._lives.estimate import Estimate, gain, gain_keys
from coldbore._lives.growth import cautions
from coldbore._lives.growth.continuing import Continuing, continuing
from coldbore._lives.growth.holes import Fields, HoleGrowth, shortest
from coldbore._lives.growth.inspection import CUSTOMARY_FLAW, Inspection, life_of
from coldbore._lives.growth.problem import Problem
from postprocess.errors import Caution
from postprocess.units import Units


@dataclass(frozen=True)
class Assessment:
    problem: Problem
    inspection: Inspection
    fields: dict[str, Fields]  # of the `expanded` hole, if there is one, and of the `plain`
    far_fields: dict[str, Fields]  # and beyond each, if it is off centre

    def _problem_at(self, name: str) -> Problem:
        flaw = self.problem.flaw.no_larger_than(CUSTOMARY_FLAW) if name == "customary" else self.problem.flaw
        return replace(self.problem, flaw=flaw if name == "expanded" else replace(flaw, may_move=False))

    @cached_property
    def holes(self) -> dict[str, HoleGrowth]:
        return {name: shortest(self._problem_at(name), fields) for name, fields in self.fields.items()}

    @cached_property
    def customary(self) -> HoleGrowth | None:
        """The usual credit for expansion: a smaller flaw, at a plain hole."""
        return (
            shortest(self._problem_at("customary"), self.fields["plain"])
            if "expanded" in self.fields
            else None
        )

    @property
    def credits(self) -> dict[str, HoleGrowth]:
        """The plan's columns, from no credit for expansion to the full."""
        found = {
            "plain": self.holes["plain"],
            "customary": self.customary,
            "expanded": self.holes.get("expanded"),
        }
        return {name: hole for name, hole in found.items() if hole}

    @cached_property
    def continued(self) -> dict[str, Continuing]:
        found = {name: continuing(self.holes[name], fields) for name, fields in self.far_fields.items()}
        return {name: each for name, each in found.items() if each}

    @property
    def lives(self) -> dict[str, Estimate]:
        return {name: life_of(hole.growth) for name, hole in self.holes.items()}

    def life_keys(self, problem: Problem, fields: Fields) -> dict[str, Any]:
        return shortest(problem, fields).life_keys(self.inspection)

    def keys(self, *, with_sensitivity: bool) -> dict[str, Any]:
        keys: dict[str, Any] = {"expanded": None, "customary": None}
        for name, hole in self.credits.items():
            keys[name] = hole.keys(self.inspection, with_sensitivity=with_sensitivity and name == "expanded")
            if self.problem.retardation:
                fields = self.fields.get(name, self.fields["plain"])
                keys[name]["unretarded"] = self.life_keys(
                    replace(self._problem_at(name), retardation=None), fields
                )
            if name in self.continued:
                keys[name]["continuing"] = self.continued[name].keys(self.inspection.clock)
        return keys | gain_keys(self.lives)

    def cautions(self, units: Units) -> Iterator[Caution]:
        for name, hole in self.holes.items():
            yield from cautions.on_growth(name, hole, self.problem.flaw, units)
        yield from cautions.on_gain(gain(self.lives).value)
        for name, hole in self.credits.items():
            yield from cautions.on_inspection(name, hole.growth, self.inspection, units)

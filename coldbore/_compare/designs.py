"""What a comparison reads of each result, and the inputs in which they differ."""

import csv
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coldbore._case.case import in_units
from coldbore._lives.estimate import Estimate
from coldbore._options.flaws import EXISTING
from coldbore._present.growth import RULES, retardation_text
from coldbore._present.inputs import flat_keys, value_text
from coldbore._present.loading import loading_text
from coldbore._present.saved_lives import STEMS
from coldbore._solved import Solved
from postprocess.answers.compare import Design
from postprocess.answers.growth import CrackLife, GrowthSummary
from postprocess.answers.life import LifeSummary, Loaded, in_part
from postprocess.errors import Caution, InputError
from postprocess.units import Units

_SAME = 1e-5  # values that differ by less are one, written in two systems of units
_NO_INPUTS = ("units", "output_units", "report", "step")
_OF_LIVES = ("life.", "grow.")


@dataclass(frozen=True)
class Entry:
    name: str
    solved: Solved
    folder: Path | None
    life: LifeSummary | None
    growth: GrowthSummary | None

    @property
    def crack(self) -> CrackLife | None:
        """At the hole as it was made."""
        return self.growth.as_made if self.growth else None

    @property
    def _growth_life(self) -> Estimate:
        return Estimate(self.crack.life.cycles, self.crack.bound) if self.crack else Estimate(None)

    @property
    def warnings(self) -> list[Caution]:
        of_lives = (warning for each in (self.life, self.growth) if each for warning in each.warnings)
        return list(dict.fromkeys([*self.solved.warnings, *of_lives]))

    def design(self, first: "Entry") -> Design:
        summary, starts = self.solved.summary, self.life.averaged if self.life else None
        layers = summary.layers
        ratio = self._growth_life / first._growth_life
        return Design(
            name=self.name,
            **{
                key: getattr(summary, key)
                for key in Design.model_fields
                if key.endswith(("mm", "percent", "_n"))
            },
            residual={
                in_part(name, plane): each
                for name, layer in layers.items()
                for plane, each in (layer.residual or {}).items()
            },
            cycle={
                in_part(name, plane): each
                for name, layer in layers.items()
                for plane, each in (layer.cycle.bore if layer.cycle else {}).items()
            },
            initiation=(starts.expanded or starts.plain) if starts else None,
            growth=self.crack,
            customary=self.growth.customary if self.growth else None,
            growth_ratio=ratio.value,
            growth_ratio_bound=ratio.bound,
        )

    def growth_curve(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The cycles and the length in mm, from growth.csv."""
        if not self.growth:
            return None
        units, hole = self.growth.own_units, "expanded" if self.growth.expanded else "plain"
        found = self._columns("growth.csv", {"hole": hole}, "cycles", units.column("c", "length"))
        return None if found is None else (found[0], units.to_internal(found[1], "length"))

    def _spectrum(self, life: Loaded, units: Units) -> str:
        """The cube mean of the ranges that were applied, which an old life has too."""
        own, kind = (
            life.own_units,
            "applied" if life.spectrum and (life.spectrum.clip_mpa or life.spectrum.omit_mpa) else "as read",
        )
        name, rows = f"{STEMS[type(life)]}-spectrum.csv", {"spectrum": kind, "measure": "range"}
        found = self._columns(name, rows, own.column("level", "stress"), "exceedances")
        if found is None or not life.spectrum:
            return "none"
        levels, reached = found[:, found[1].argsort()]
        mean = np.cbrt(np.average(levels**3, weights=np.diff(reached, prepend=0.0)))
        return f"ranges of {units.show(own.to_internal(mean, 'stress'), 'stress')} in the mean"

    def _columns(self, name: str, where: dict[str, str], *headings: str) -> np.ndarray | None:
        """[heading, row] of a table beside the result, if it is there."""
        if not (self.folder and (path := self.folder / name).exists()):
            return None
        try:
            rows = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
            own = [[row[each] for each in headings] for row in rows if where.items() <= row.items()]
            return np.array(own, dtype=float).reshape(len(own), -1).T
        except (KeyError, ValueError):
            raise InputError(f"{path} has been changed. Make its life again, or remove it.") from None

    def inputs(self, units: Units) -> dict[str, Any]:
        """Steps go by their kind, so that those of cases with different steps still line up."""
        case, seen = in_units(self.solved.case, units.name).to_dict(), Counter[str]()
        tables = {key: value for key, value in case.items() if key not in (*_NO_INPUTS, "mesh", "solver")}
        for step in case["step"]:
            seen[kind := step["kind"]] += 1
            name = kind + f" {seen[kind]}" * (seen[kind] > 1)
            tables[name] = {key: value for key, value in step.items() if key != "kind"}
        steps = {"steps": ", ".join(step["kind"] for step in case["step"])}
        settings = {key: case[key] for key in ("mesh", "solver")}
        return steps | dict(flat_keys(tables)) | dict(self._options(units)) | dict(flat_keys(settings))

    def _options(self, units: Units) -> Iterator[tuple[str, str]]:
        def size(value: float | None) -> str:
            return units.show(value or 0.0, "length")

        for start, each in (("life", self.life), ("grow", self.growth)):
            if each:
                yield f"{start}.loading", loading_text(each.model_copy(update={"units": units.name}))
                yield f"{start}.tables", ", ".join(table.name for table in each.tables) or "none"
                yield f"{start}.spectrum", self._spectrum(each, units)
                if each.spectrum and each.spectrum.fingerprint:
                    yield f"{start}.fingerprint", each.spectrum.fingerprint
        if life := self.life:
            yield "life.model", f"{life.model}, over {size(life.depth_mm)}"
            yield "life.constants", "; ".join(group.source for group in life.constants)
        if growth := self.growth:
            yield "grow.flaw", ("worst" if growth.flaw_is_worst else growth.flaw.site)
            assumed = [
                site.flaw for site in growth.sites if site.hole == "plain" and site.flaw.kind != EXISTING
            ]
            if assumed:
                yield "grow.length", size(assumed[0].length_mm)
                yield "grow.depth", size(assumed[0].depth_mm)
            yield "grow.cracks", str(growth.flaw.cracks)
            yield "grow.front", growth.front
            yield "grow.law", growth.law
            numbers = (
                f"{key} = {each:.4g}" for key, each in growth.constants.items() if isinstance(each, float)
            )
            yield "grow.constants", ", ".join(numbers)
            yield "grow.negative_r", RULES[growth.negative_r]
            yield (
                "grow.retardation",
                retardation_text(growth.retardation, units) if growth.retardation else "none",
            )
            yield "grow.toughness", units.show(growth.toughness_mpa_sqrt_m, "stress_intensity", digits=3)
            yield "grow.detectable", size(growth.detectable_length_mm)
            yield "grow.limit_stress", units.show(growth.limit_in_use, "stress")
            yield "grow.scatter_factor", f"{growth.scatter_in_use:g}"


def differing_inputs(entries: Sequence[Entry], units: Units) -> dict[str, list[str | None]]:
    """The options of a life count only among the results that have that life."""
    inputs, found = [each.inputs(units) for each in entries], {}
    for key in dict.fromkeys(key for own in inputs for key in own):
        values = [own.get(key) for own in inputs]
        first, *others = (each for each in values if each is not None or not key.startswith(_OF_LIVES))
        if not all(_is_same(first, each) for each in others):
            found[key] = [
                each if isinstance(each, str | None) else value_text(key, each, units) for each in values
            ]
    return found


def _is_same(one: Any, other: Any) -> bool:
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_is_same, one, other))
    are_numbers = isinstance(one, float | int) and isinstance(other, float | int)
    return math.isclose(one, other, rel_tol=_SAME) if are_numbers else bool(one == other)

"""Search each column of a plan for its worst flaw, and gather the figures and warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import methodcaller

from coldbore._case.sections import Plate
from coldbore._lives.estimate import Estimate, gain
from coldbore._lives.growth import cautions, plan_cautions
from coldbore._lives.growth.continuing import Continuing, continuing
from coldbore._lives.growth.holes import HoleGrowth
from coldbore._lives.growth.inspection import CUSTOMARY_FLAW, HANDBOOK_DETECTABLE, Inspection, life_of
from coldbore._lives.growth.problem import Problem
from coldbore._lives.growth.search import Search
from coldbore._lives.growth.sites import has_edge, sites_of, with_existing
from coldbore._lives.growth.stresses import HoleStress
from coldbore._options.flaws import EXISTING
from postprocess.answers.growth import CrackLife, Credit
from postprocess.cores import shared_property, side_by_side
from postprocess.errors import Caution, by_part
from postprocess.fracture.history import FAILURES
from postprocess.fracture.whole_range import NEGATIVE_R_RULES, WHOLE_RANGE
from postprocess.units import Units

LESS_RESIDUAL, MORE_RESIDUAL = 0.9, 1.1


@dataclass(frozen=True)
class Assessment:
    problems: list[Problem]  # of each layer that is assessed, with the flaw as it was asked for
    inspection: Inspection
    stresses: dict[str, list[HoleStress]]  # of the `expanded` hole, if there is one, and of the `plain`
    plate: Plate
    features: list[str]
    is_expanded: bool  # or else only a fit earns the full credit

    def layer_of(self, trial: HoleGrowth) -> int:
        """Its place among the problems."""
        return [problem.flaw.part for problem in self.problems].index(trial.site.part)

    @property
    def problem(self) -> Problem:
        """That of the layer which governs."""
        return self.problems[self.layer_of(self.headline)]

    def stress_at(self, name: str) -> HoleStress:
        """Of the layer which governs at one hole."""
        return self.stresses[name][self.layer_of(self.searches[name].governing)]

    def problems_at(self, name: str) -> list[Problem]:
        """A plain hole's own yielding is in the tests behind a law, so it needs no other rule below R = 0."""
        return [each if name == "expanded" else replace(each, is_whole_range=False) for each in self.problems]

    def search(self, name: str, stresses: list[HoleStress]) -> Search:
        return Search.among(
            [self._in_layer(name, *pair) for pair in zip(self.problems_at(name), stresses, strict=True)]
        )

    def _in_layer(self, name: str, problem: Problem, stress: HoleStress) -> Search:
        """The customary credit is a smaller flaw at a plain hole. An edge earns none."""
        asked = problem.flaw
        sites = sites_of(asked, stress, self.plate)
        if name == "customary" and sites:
            small = replace(asked, c=min(asked.c, CUSTOMARY_FLAW), a=min(asked.a, CUSTOMARY_FLAW))
            others = [] if asked.is_at_edge else sites_of(small, stress, self.plate)
            at_bore = [site for site in others if not site.is_at_edge]
            sites = [*(site.at_bore(CUSTOMARY_FLAW) for site in at_bore), *(s for s in sites if s.is_at_edge)]
        return Search.of(problem, with_existing(problem.existing, sites, stress), stress, self.inspection)

    def by_shortcut(self, stresses: list[HoleStress]) -> CrackLife:
        return self.search("expanded", stresses).of_kind(EXISTING).life

    @shared_property
    def searches(self) -> dict[str, Search]:
        """The plan's columns, from no credit to the full."""
        names = ["plain", *["customary"] * self.is_expanded, *["expanded"] * ("expanded" in self.stresses)]
        return {name: self.search(name, self.stresses.get(name, self.stresses["plain"])) for name in names}

    @property
    def credits(self) -> dict[str, HoleGrowth]:
        return {name: search.governing for name, search in self.searches.items()}

    @property
    def holes(self) -> dict[str, HoleGrowth]:
        return {name: self.searches[name].governing for name in self.stresses}

    @property
    def headline(self) -> HoleGrowth:
        """At the hole that was made."""
        return next(iter(self.holes.values()))

    @property
    def origin(self) -> str:
        return self.stress_at(next(iter(self.stresses))).origin(self.headline.state, self.headline.stress)

    @property
    def lives(self) -> dict[str, Estimate]:
        return {name: life_of(hole.growth) for name, hole in self.holes.items()}

    @shared_property
    def continued(self) -> dict[str, Continuing]:
        if self._stops_at_ligament:
            return {}
        found = side_by_side(
            lambda name: continuing(self.searches[name].governing, self.stress_at(name)), self.stresses
        )
        return {name: each for name, each in zip(self.stresses, found, strict=True) if each}

    @property
    def _stops_at_ligament(self) -> list[str]:
        return [name for name in self.features if name in ("a fastener", "a bushing", "a countersink")]

    @shared_property
    def _less_residual(self) -> Search:
        return self.searches["expanded"].varied(methodcaller("with_residual_times", LESS_RESIDUAL))

    def credit(self, name: str, with_sensitivity: bool, *, with_handbook: bool) -> Credit:
        """A column of the plan, but for its total life."""
        search, clock, is_full = self.searches[name], self.inspection.clock, name == "expanded"
        hole, handbook = search.governing, replace(self.inspection, detectable=HANDBOOK_DETECTABLE)
        history, is_varied = hole.growth.history, is_full and with_sensitivity
        breaks_through = history.through[-1] and not history.through[0]

        def life_with(**changes: object) -> CrackLife:
            is_own = all(getattr(hole.problem, key) == value for key, value in changes.items())
            return (search if is_own else search.varied(methodcaller("with_problem", **changes))).life

        more = methodcaller("with_residual_times", MORE_RESIDUAL)
        return Credit(
            **dict(search.life),
            critical_length_mm=history.c[-1] if hole.growth.outcome in FAILURES else None,
            final_length_mm=history.c[-1],
            final_depth_mm=history.a[-1],
            through_crack=clock.time(history.cycles[history.through][0] if breaks_through else None),
            whole_front=self.inspection.life(hole.by_whole_front),
            handbook_interval=search.life_under(handbook).inspection_interval if with_handbook else None,
            unretarded=life_with(retardation=None) if self.problem.retardation else None,
            continuing=self.continued[name].summary(clock) if name in self.continued else None,
            negative_r={rule: life_with(is_whole_range=rule == WHOLE_RANGE) for rule in NEGATIVE_R_RULES}
            if is_full
            else None,
            less_residual=self._less_residual.life if is_varied else None,
            more_residual=search.varied(more).life if is_varied else None,
            total=None,
            existing=search.of_kind(EXISTING).life if any(each.existing for each in self.problems) else None,
        )

    def cautions(self, units: Units) -> Iterator[Caution]:
        asked, made = self.problem.flaw, next(iter(self.stresses))
        sites = [trial.site for trial in self.searches[made].trials]
        of_layers = {
            str(each.flaw.part): [
                *cautions.on_plate(each, [s for s in sites if s.part == each.flaw.part], units)
            ]
            for each in self.problems
        }
        yield from by_part(of_layers)
        if has_edge(self.plate, (governing := self.headline.site).path):
            raised = self.stress_at(made).raise_at_edge(governing if governing.is_at_edge else asked)
            yield from cautions.on_edge(asked, raised, self.headline, gain(self.lives).value)
        if asked.is_off_centre and self._stops_at_ligament:
            yield Caution(
                "no-continuing", f"Continuing damage is not modelled with {self._stops_at_ligament[0]}."
            )
        for name, hole in self.holes.items():
            label = "fitted" if name == "expanded" and not self.is_expanded else name
            yield from cautions.on_growth(label, hole, self.stress_at(name).measured, units)
            yield from cautions.on_sites(label, self.searches[name].trials)
        if made == "expanded" and self.headline.growth.outcome == "arrest":
            yield from cautions.on_arrest(self._less_residual.governing.growth)
        yield from cautions.on_gain(gain(self.lives).value)
        for name, search in self.searches.items():
            yield from plan_cautions.on_search(name, search, units)

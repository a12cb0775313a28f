"""The search for the flaw that governs: every site is screened, and the contenders are grown in full."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.holes import HoleGrowth
from coldbore._lives.growth.inspection import Inspection
from coldbore._lives.growth.problem import Problem
from coldbore._lives.growth.stresses import HoleStress
from coldbore._pipeline.kernels import kernels_running
from postprocess.answers.growth import CrackLife, Site
from postprocess.cores import shared_property, side_by_side
from postprocess.fracture.history import Growth

# A site contends if its screened time is within this factor of the shortest, for each of Inspection.times.
# Screening errs alike at all sites, and most of all over the late growth that sets the interval.
_MARGINS = (1.12, 1.12, 1.03)
_REORDERS = 2.0  # no other assumption is taken to change the ratio of two sites' lives by more


@dataclass(frozen=True)
class Search:
    trials: list[HoleGrowth]  # a site has one for each state of stress
    inspection: Inspection
    mirrors: dict[Flaw, Flaw]  # sites that need no trial, and the site of which each is the mirror image

    @classmethod
    def of(cls, problem: Problem, sites: list[Flaw], stress: HoleStress, inspection: Inspection) -> "Search":
        trials, mirrors = [], {}
        for on_path in _by_path(sites):
            states, is_even = stress.distinct(on_path[0]), stress.is_even(on_path[0])
            for site in on_path:
                image = replace(site, kind=site.kind.replace("exit", "entry"))
                if is_even and image != site and image in sites:
                    mirrors[site] = image
                    continue
                own = replace(problem, flaw=site)
                found = [HoleGrowth(own, field, site, state) for state, field in states.items()]
                trials += found if own.is_free else [*found, *_inside(found)]
        return cls(trials, inspection, mirrors)

    @classmethod
    def among(cls, searches: list["Search"]) -> "Search":
        """One search of all their sites."""
        mirrors = {site: image for each in searches for site, image in each.mirrors.items()}
        return cls([trial for each in searches for trial in each.trials], searches[0].inspection, mirrors)

    def of_kind(self, kind: str) -> "Search":
        return Search([trial for trial in self.trials if trial.site.kind == kind], self.inspection, {})

    @shared_property
    def grown(self) -> list[HoleGrowth]:
        """Those that may give the shortest life, the soonest first inspection or the shortest interval."""
        if len(self.trials) == 1:
            return self.trials
        found = {trial: None for trial in self._best if not trial.problem.is_free}
        for measure, margin in enumerate(_MARGINS):
            times = np.array([self._times(trial.screened)[measure] for trial in self._best])
            near = np.flatnonzero(times <= margin * times.min()) if times.min() else [times.argmin()]
            found |= dict.fromkeys(self._best[each] for each in near)
        return list(found)

    @shared_property
    def governing(self) -> HoleGrowth:
        _grow(self.grown, "growth")
        return min(self.grown, key=lambda trial: self._rank(trial.growth))

    def varied(self, change: Callable[[HoleGrowth], HoleGrowth]) -> "Search":
        """The search under another assumption, among the sites that could govern then."""
        first, own = change(self.governing), self._times(self.governing.growth)
        limits = _REORDERS * np.maximum(own, self._times(first.growth))
        others = [trial for trial in self._best if trial is not self.governing] if self.trials[1:] else []
        near = [trial for trial in others if (self._times(trial.screened) <= limits).any()]
        return Search([first, *map(change, near)], self.inspection, {})

    def life_under(self, inspection: Inspection) -> CrackLife:
        """The governing flaw's life, with the soonest inspections that any site calls for."""
        ways = [way for trial in self.grown for way in (trial.growth, trial.by_whole_front)]
        missed = self.missed if inspection is self.inspection else self._missed(inspection)
        return inspection.life(self.governing.growth, *ways, missed=[trial.growth for trial in missed])

    @shared_property
    def life(self) -> CrackLife:
        """Under its own inspection, with the flaws that govern."""
        trials = {"flaw": self.governing, **{f"{name}_flaw": trial for name, trial in self.setting.items()}}
        flaws = {name: trial.problem.flaw.summary for name, trial in trials.items()}
        return self.life_under(self.inspection).model_copy(update=flaws)

    @shared_property
    def missed(self) -> list[HoleGrowth]:
        """Cracks that an inspection just misses, where the assumed flaw arrests short of that size."""
        return self._missed(self.inspection)

    def _missed(self, inspection: Inspection) -> list[HoleGrowth]:
        """Those that may give the shortest interval."""
        known = self._known
        stopped = (trial for trial in known if inspection.is_never_found(known[trial]))
        longer = filter(None, (trial.from_length(inspection.detectable) for trial in stopped))
        found = list({(trial.problem.flaw, trial.state): trial for trial in longer}.values())
        screened = [*known.values(), *_grow(found, "screened")]
        limit = _MARGINS[0] * min(inspection.times(growth)[2] for growth in screened)
        return [trial for trial in found if inspection.times(trial.screened)[2] <= limit < math.inf]

    @shared_property
    def setting(self) -> dict[str, HoleGrowth]:
        """The trial that sets each inspection."""

        def soonest(measure: int, *more: HoleGrowth) -> HoleGrowth:
            def time(trial: HoleGrowth) -> float:
                ways = [trial.growth, *([] if trial in more else [trial.by_whole_front])]
                return min(self._times(way)[measure] for way in ways)

            return min((self.governing, *self.grown, *more), key=time)

        return {"first_inspection": soonest(1), "inspection_interval": soonest(2, *self.missed)}

    def sites(self, hole: str) -> Iterator[Site]:
        """Each site's own life."""
        known = sorted(self._known.items(), key=lambda each: self._rank(each[1]))
        shown = {trial.site: (trial, growth) for trial, growth in known[::-1]}
        shown[self.governing.site] = self.governing, self.governing.growth
        for site in dict.fromkeys([*(trial.site for trial in self.trials), *self.mirrors]):
            trial, growth = shown[self.mirrors.get(site, site)]
            ways = [trial.by_whole_front] if trial in self.grown else []
            missed = [each.growth for each in self.missed if each.site == trial.site]
            life = dict(
                self.inspection.life(growth, *ways, missed=missed).model_copy(update={"flaw": site.summary})
            )
            yield Site(
                **life, hole=hole, is_screened=trial not in self.grown, governs=site == self.governing.site
            )

    @property
    def _known(self) -> dict[HoleGrowth, Growth]:
        """In full for the contenders, and as screened for the best of the other sites."""
        screened = [trial for trial in self._best if trial not in self.grown] if self.trials[1:] else []
        return {trial: trial.growth for trial in self.grown} | {trial: trial.screened for trial in screened}

    @shared_property
    def _best(self) -> list[HoleGrowth]:
        """Of each site, the trial that the screening finds shortest by each measure."""
        _grow(self.trials, "screened")
        sites = dict.fromkeys(trial.site for trial in self.trials)
        found = (
            min(
                (trial for trial in self.trials if trial.site == site),
                key=lambda trial: (self._times(trial.screened)[measure], self._rank(trial.screened)),
            )
            for measure in range(3)
            for site in sites
        )
        return list(dict.fromkeys(found))

    def _times(self, growth: Growth) -> np.ndarray:
        return self.inspection.times(growth)

    def _rank(self, growth: Growth) -> tuple[float, float]:
        """Among cracks that arrest, the longest comes first."""
        return self._times(growth)[0], -growth.history.c[-1]


def _grow(trials: list[HoleGrowth], way: str) -> list[Growth]:
    """On all the cores. Each trial keeps its own."""
    with kernels_running(trials[0].problem.progress if trials else None):
        return side_by_side(attrgetter(way), trials)


def _inside(ellipses: list[HoleGrowth]) -> list[HoleGrowth]:
    """The flaws inside one, in the state of stress that is worst for it, or in each if it arrests."""
    worst = min(ellipses, key=lambda trial: trial.growth.cycles)
    return [
        trial.with_problem(flaw=flaw)
        for trial in ([worst] if math.isfinite(worst.growth.cycles) else ellipses)
        for flaw in trial.site.contained()
        if trial.stress.locked
    ]


def _by_path(sites: list[Flaw]) -> list[list[Flaw]]:
    paths = dict.fromkeys(site.path for site in sites)
    return [[site for site in sites if site.path == path] for path in paths]

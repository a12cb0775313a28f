"""A growth law fitted to scattered rates, with bounds on its constants, and its plot."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from postprocess.errors import Caution, InputError
from postprocess.fracture.law import FittedLaw, lowest_covered
from postprocess.fracture.reduction import RATIOS_APART, GrowthRates, fit_growth_law
from postprocess.units import Units

FEWEST_POINTS = 5
_MOST_GROUPS = 200
_NOTABLE_TREND = 0.05  # in lg rate


@dataclass(frozen=True)
class LawFit:
    law: FittedLaw
    rates: GrowthRates
    replicas: list[FittedLaw]  # each fitted with one specimen or one group of points left out
    lone_ratio: float | None = None  # that of a rate which was left out, as the only one so far from the rest

    @property
    def ratio(self) -> np.ndarray:
        return self.rates.k_min / self.rates.k_max

    @property
    def names(self) -> list[str]:
        """Of the constants that were fitted."""
        return [name for name in ("c", "n", "m") if hasattr(self.law, name)]

    @property
    def misses(self) -> np.ndarray:
        """lg of each rate over the law's."""
        return np.log10(self.rates.rate / self.law.rate(self.rates.k_max, self.rates.k_min))

    @property
    def scatter(self) -> float:
        return float(np.sqrt(self.misses @ self.misses / (len(self.misses) - len(self.names))))

    def bounds(self, values: list[float], own: float, confidence: float) -> tuple[float, float]:
        """About `own`, from the same quantity in each replica: Tukey's jackknife, with Student's t."""
        count = len(values)
        reach = special.stdtrit(count - 1, (1 + confidence) / 2) * np.sqrt((count - 1) * np.var(values))
        return own - reach, own + reach

    @property
    def cautions(self) -> list[Caution]:
        """Whether a rate was left out, and whether the misses follow a trend, which would bias a life."""
        misses, level, found = self.misses, np.log(self.rates.delta_k), []
        if self.lone_ratio is not None:
            words = (
                f"Only one rate is at R = {self.lone_ratio:.3g}, which cannot show how the rates follow R. "
                "It is left out, so the law does not hold there. Add rates at that ratio."
            )
            found.append(Caution("lone-ratio", words))
        for name, terms in (("ΔK", np.vander(level - level.mean(), 4)), ("R", np.vander(self.ratio, 3))):
            weights, _, rank, _ = np.linalg.lstsq(terms, misses, rcond=1e-9)
            trend, spare = terms @ weights, len(misses) - rank
            if rank < 2 or spare < 2 or np.abs(trend).max() < _NOTABLE_TREND:
                continue
            statistic = trend @ trend / (rank - 1) / max(np.sum((misses - trend) ** 2) / spare, 1e-12)
            if special.fdtrc(rank - 1, spare, statistic) < 0.01:
                words = (
                    f"The rates follow {name} in a way that the law does not, and lie up to "
                    f"{10 ** trend.max():.2g} times above it. Look at the plot, and fit only the range that "
                    "your crack grows in."
                )
                found.append(Caution("law-misses-trend", words))
        return found


def fit_law(
    rates: GrowthRates,
    specimens: np.ndarray | None = None,
    law: str | None = None,
    toughness: float | None = None,
) -> LawFit:
    """The readings of one specimen err together, so with three or more the bounds go by whole specimens."""
    used = np.flatnonzero(rates.rate > 0)
    if len(used) < FEWEST_POINTS:
        raise InputError(f"a law needs {FEWEST_POINTS} or more rates above zero, and there are {len(used)}.")
    ratio, lone = rates.k_min[used] / rates.k_max[used], None
    has_two = _each_ratio_repeats(np.arange(len(used)) % _MOST_GROUPS, ratio)  # so that no replica lacks one
    if not has_two and np.ptp(np.maximum(ratio, 0)) >= RATIOS_APART:
        if law == "walker":
            raise InputError(
                "Walker's law needs two or more rates at a second ratio. Add some, or fit Paris's."
            )
        if law != "forman":  # whose form holds the effect of R
            ends = ratio.argmax(), ratio.argmin()
            odd = min(ends, key=lambda at: np.ptp(np.maximum(np.delete(ratio, at), 0)))
            lone, used, ratio = float(ratio[odd]), np.delete(used, odd), np.delete(ratio, odd)
            if len(used) < FEWEST_POINTS:
                raise InputError(
                    f"a law needs {FEWEST_POINTS} or more rates besides the lone one at R = {lone:.3g}."
                )
    rates, count = _rows(rates, used), len(used)
    name: Any = law or ("walker" if has_two else "paris")

    def fitted(rows: np.ndarray) -> Any:
        return fit_growth_law(_rows(rates, rows), law=name, toughness=toughness)

    def replicas(groups: np.ndarray) -> list[FittedLaw]:
        return [fitted(groups != each) for each in np.unique(groups)]

    lowest, highest = round(float(ratio.min()), 6), round(float(ratio.max()), 6)
    own = replace(fitted(ratio < 1), lowest_ratio=lowest_covered(lowest), highest_ratio=highest)
    labels = None if specimens is None else np.unique(specimens[used], return_inverse=True)[1]
    if labels is not None and labels.max() >= 2 and (name != "walker" or _each_ratio_repeats(labels, ratio)):
        return LawFit(own, rates, replicas(labels % _MOST_GROUPS), lone)
    return LawFit(own, rates, replicas(np.arange(count) % _MOST_GROUPS), lone)


def draw_law(axes: Any, fit: LawFit, confidence: float, units: Units) -> None:
    """The rates, and at each of a few ratios the law with the band of its scatter."""
    from postprocess.style import COLOURS

    k_size, rate_size = (units.from_internal(1.0, each) for each in ("stress_intensity", "growth_rate"))
    levels, reach = np.unique(fit.ratio.round(2)), 10 ** (special.ndtri((1 + confidence) / 2) * fit.scatter)
    levels = levels[np.unique(np.linspace(0, len(levels) - 1, len(COLOURS)).round().astype(int))]
    nearest = np.abs(fit.ratio[:, None] - levels).argmin(axis=1)
    for at, (ratio, colour) in enumerate(zip(levels, COLOURS, strict=False)):
        delta_k, rate = fit.rates.delta_k[nearest == at], fit.rates.rate[nearest == at]
        line = np.geomspace(delta_k.min(), delta_k.max(), 60)
        k_max = line / (1 - max(ratio, 0))
        mean = rate_size * fit.law.rate(k_max, ratio * k_max)
        axes.plot(k_size * delta_k, rate_size * rate, "o", color=colour, markersize=3, alpha=0.6)
        axes.plot(k_size * line, mean, color=colour, label=f"R = {ratio + 0.0:g}")
        axes.fill_between(k_size * line, mean / reach, mean * reach, color=colour, alpha=0.15, linewidth=0)
    axes.set(
        xscale="log",
        yscale="log",
        title=f"{fit.law.name.title()}'s law, and {100 * confidence:g} % of its scatter",
    )
    axes.set(xlabel=f"ΔK, {units.label('stress_intensity')}", ylabel=f"da/dN, {units.label('growth_rate')}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "235" else "")
    axes.legend()


def _rows(rates: GrowthRates, rows: np.ndarray) -> GrowthRates:
    return GrowthRates(*(values[rows] for values in vars(rates).values()))


def _each_ratio_repeats(specimens: np.ndarray, ratio: np.ndarray) -> bool:
    """Whether Walker's law can be fitted without any one specimen."""
    return all(
        np.ptp(np.maximum(ratio[specimens != each], 0)) >= RATIOS_APART for each in np.unique(specimens)
    )

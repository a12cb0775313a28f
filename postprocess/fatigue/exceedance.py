"""How often a spectrum's cycles reach each level, as a table and as a plot."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from postprocess.clock import Clock
from postprocess.fatigue.counting import CountedCycles
from postprocess.files import Target
from postprocess.units import Units

MEASURES = {"peak": 1, "valley": -1, "range": 1}  # and the way in which each is exceeded
_MOST_LEVELS = 200


def exceedances(cycles: CountedCycles, measure: str) -> tuple[np.ndarray, np.ndarray]:
    """Levels from the most severe, and the cycles of a block that reach each."""
    values = MEASURES[measure] * getattr(cycles, measure).round(9)
    order = np.argsort(-values)
    levels = np.unique(values)[::-1]
    if len(levels) > _MOST_LEVELS:
        levels = np.linspace(levels[0], levels[-1], _MOST_LEVELS)
    reached = np.searchsorted(-values[order], -levels, side="right")
    return MEASURES[measure] * levels + 0.0, np.cumsum(cycles.count[order])[reached - 1]


def plot_exceedances(target: Target, spectra: Mapping[str, CountedCycles], clock: Clock, units: Units) -> Any:
    """The last of the `spectra` is the one applied."""
    from postprocess.style import COLOURS, GREY, figure

    stress, applied = units.label("stress"), list(spectra)[-1]
    with figure(target, columns=2) as (ends, ranges):
        for name, cycles in spectra.items():
            for measure, colour in zip(MEASURES, (COLOURS[1], COLOURS[0], COLOURS[2]), strict=True):
                levels, counts = exceedances(cycles, measure)
                levels = units.from_internal(np.r_[levels[0], levels], "stress")
                style = {"color": colour} if name == applied else {"color": GREY, "ls": "--", "lw": 1}
                label = f"{measure}s" if name == applied else name if measure != "peak" else None
                axes = ranges if measure == "range" else ends
                axes.step(np.r_[min(counts[0], 1) / 2, counts], levels, where="pre", label=label, **style)
        stands_for = ", ".join(f"{count:,.10g} {unit}" for unit, count in clock._asdict().items() if count)
        ends.set(title="Peaks and valleys", ylabel=f"gross stress, {stress}")
        ranges.set(title="Rainflow ranges", ylabel=f"range, {stress}", ylim=(0, None))
        for axes in (ends, ranges):
            axes.set(xscale="log", xlabel="times reached in a block")
            axes.legend(fontsize=8)
        ends.figure.suptitle(f"One block of the spectrum: {stands_for}")
        return ends.figure

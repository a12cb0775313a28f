"""The loading that a life is found under: the case's last cycle, another one, or a repeated sequence."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coldbore._case.cycle import (
    LOAD_KEYS,
    Cycle,
    Loads,
    lead_kind,
    lead_stress,
    net_section_stress,
    peak_loads,
    scaled_cycle,
)
from coldbore._case.stack import loads_of, plates_of
from coldbore._case.steps import drilled_diameters, final_cycles, repeated_cycle
from coldbore._lives.spectrum import Spectrum
from coldbore._solved import Solved
from coldbore._tables import Reading
from postprocess.answers.life import Load
from postprocess.clock import Clock
from postprocess.errors import Caution, InputError
from postprocess.fatigue.counting import CountedCycles, one_cycle, wait_for_extremes


@dataclass(frozen=True)
class Loading:
    """Cycles that are all in proportion to the `largest`, which may hold any kinds of load."""

    largest: Cycle
    peaks: list[Loads]  # what that comes to in each layer
    spectrum: Spectrum | None = None  # None for constant amplitude
    sign: float = 1.0  # -1 if the spectrum and the loads of `largest` are both reversed from those given
    layer: int = 0  # the one that `unit` is of

    def on_layer(self, number: int) -> "Loading":
        return self if number == self.layer else replace(self, layer=number)

    @cached_property
    def sequence(self) -> CountedCycles | None:
        """In whole cycles, so it may be several blocks."""
        if self.spectrum is None:
            return None
        given = self.spectrum.cycles
        return replace(given, mean=self.sign * given.mean, count=given.count * self.spectrum.source.repeats)

    @property
    def unit(self) -> Loads:
        """For each MPa of the lead stress."""
        return {kind: peak / self.highest for kind, peak in self.peaks[self.layer].items()}

    @cached_property
    def wait(self) -> float:
        """The cycles that may pass before the extremes have come."""
        return wait_for_extremes(self.cycles)

    @property
    def highest_read(self) -> float:
        """Before any clipping."""
        if self.spectrum is None or self.sign < 0:
            return self.highest
        return float(self.spectrum.source.cycles.peak.max())

    @property
    def highest(self) -> float:
        """Of the lead stress, which is the gross stress unless the cycle has none."""
        return lead_stress(self.largest)

    @property
    def lowest(self) -> float:
        return self.largest.ratio * self.highest + 0.0

    def is_like(self, other: "Loading") -> bool:
        ours, theirs = (
            np.array([each.cycles.peak, each.cycles.valley, each.cycles.count]) for each in (self, other)
        )
        mix, other_mix = (
            np.array([[*own.values()] for own in each.peaks]) / each.highest for each in (self, other)
        )
        if ours.shape != theirs.shape or mix.shape != other_mix.shape or not np.allclose(mix, other_mix):
            return False
        return np.allclose(ours, theirs, atol=1e-3 * self.highest)

    @property
    def cycles(self) -> CountedCycles:
        return self.sequence or one_cycle(self.highest, self.lowest)

    @property
    def reading(self) -> Reading | None:
        return self.spectrum.source.reading if self.spectrum else None

    @property
    def clock(self) -> Clock:
        return self.spectrum.clock if self.spectrum else Clock()

    def summary(self, at_constant_amplitude: float | None = None) -> Load:
        """The argument stands for the cycles in a block, if there is none."""
        return Load(
            min_stress_mpa=self.largest.min_stress,
            lead_load=lead_kind(self.largest),
            ratio_of_loads=self.largest.ratio,
            **{f"{LOAD_KEYS[kind]}_mpa": peak for kind, peak in peak_loads(self.largest).items()},
            load_transfer_percent=self.largest.load_transfer_percent,
            spectrum=self.spectrum.edits if self.spectrum else None,
            cycles_per_block=self.clock.cycles or at_constant_amplitude,
        )


def choose_loading(
    solved: Solved, spectrum: Spectrum | None, max_stress: float | None = None, ratio: float | None = None
) -> Loading | None:
    """What is given; the case's last cycle supplies the rest. None if it has none."""
    last = repeated_cycle(solved.case.steps)
    if spectrum:
        highest, lowest = float(spectrum.cycles.peak.max()), float(spectrum.cycles.valley.min())
        if highest <= 0 and lead_kind(last) == "gross":
            raise InputError("The sequence is never in tension. Check its sign and its scale.")
    elif max_stress is None and not final_cycles(solved.case.steps):
        return None
    elif max_stress is None and ratio is None:
        highest, lowest = lead_stress(last), last.ratio * lead_stress(last)
        if _sign(last, highest, lowest) > 0:
            return Loading(last, loads_of(solved.case, last))
    else:
        highest = max_stress or lead_stress(last)
        if highest <= 0 or (ratio is None and last.max_stress < 0):
            raise InputError(
                "The case's last cycle is wholly in compression. Give both `max_stress=` and `ratio=`."
            )
        lowest = highest * (last.ratio if ratio is None else ratio)
    sign = _sign(last, highest, lowest)
    peak, valley = (highest, lowest) if sign > 0 else (lowest, highest)
    largest = scaled_cycle(last, peak, valley / peak, last.cycles)
    if reason := overload(solved, largest):
        raise InputError(f"The {'sequence' if spectrum else 'load'} cannot be applied: {reason}")
    return Loading(largest, loads_of(solved.case, largest), spectrum, sign)


def _sign(step: Cycle, highest: float, lowest: float) -> float:
    """With no gross stress, a history can be written with either sign. Its larger end is made the peak."""
    if lead_kind(step) == "gross":
        return 1.0
    return float(np.sign(highest + lowest or peak_loads(step)[lead_kind(step)]))


def overload(solved: Solved, cycle: Cycle) -> str | None:
    """Why the plate cannot bear this cycle, if it cannot."""
    case, units, reach = solved.case, solved.units, max(1, abs(cycle.ratio))
    hole = max(drilled_diameters(case.steps, case.plate.hole_diameter))
    for number, (layer, loads) in enumerate(zip(plates_of(case), loads_of(case, cycle), strict=True), 1):
        ultimate, where = layer.material.ultimate_strength, f" in part {number}" * bool(case.layers)
        if (bearing := reach * abs(loads["bearing"])) > ultimate:
            shown = units.show(bearing, "stress")
            return f"its bearing stress of {shown}{where} is above the ultimate strength."
        if (net := reach * net_section_stress(loads, case.plate, hole)) > ultimate:
            return (
                f"it gives a net-section stress of {units.show(net, 'stress')}{where}, above the ultimate "
                f"strength of {units.show(ultimate, 'stress')}: the plate would break."
            )
    return None


def on_loading(solved: Solved, loading: Loading) -> Iterator[Caution]:
    yield from loading.spectrum.cautions if loading.spectrum else ()
    if len(final_cycles(solved.case.steps)) > 1:
        yield Caution(
            "last-cycle-only",
            "The earlier cycle steps are applied once, and change the residual stress. Only the last one, "
            "or the load given in its place, repeats. For mixed loading, give a `sequence=`.",
        )

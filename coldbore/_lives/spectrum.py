"""A spectrum as it is applied: what was read, what was clipped or omitted, and what a block stands for."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldbore._inputs.sequence import LoadSequence, read_sequence
from coldbore._options.lives import SpectrumOptions
from coldbore._tables import Columns
from postprocess.answers.life import SpectrumEdits
from postprocess.clock import Clock
from postprocess.errors import Caution, InputError
from postprocess.fatigue.counting import CountedCycles
from postprocess.units import Units

_NOTABLE = 0.05  # of the damage


@dataclass(frozen=True)
class Spectrum:
    """In MPa."""

    source: LoadSequence
    flights: float | None = None
    hours: float | None = None
    clip: float | None = None
    omit: float | None = None

    @cached_property
    def _clipped(self) -> CountedCycles:
        read = self.source.cycles
        if self.clip is None:
            return read
        peak, valley = np.minimum(read.peak, self.clip), np.minimum(read.valley, self.clip)
        return CountedCycles(peak - valley, (peak + valley) / 2, read.count)

    @cached_property
    def _is_kept(self) -> np.ndarray:
        return (self._clipped.range > 0) & (self._clipped.range >= (self.omit or 0) * (1 - 1e-9))

    @cached_property
    def cycles(self) -> CountedCycles:
        return CountedCycles(*(values[self._is_kept] for values in vars(self._clipped).values()))

    @property
    def clock(self) -> Clock:
        return Clock(float(self.cycles.count.sum()), self.flights, self.hours)

    @cached_property
    def edits(self) -> SpectrumEdits:
        read = self.source.cycles
        damage, clipped = (each.count * each.range**3 for each in (read, self._clipped))
        return SpectrumEdits(
            cycles_read=read.count.sum(),
            highest_read_mpa=read.peak.max(),
            flights=self.flights,
            hours=self.hours,
            clip_mpa=self.clip,
            clipped_peaks=read.count[read.peak > (self.clip or np.inf) * (1 + 1e-9)].sum(),
            clipped_damage_share=1 - clipped.sum() / damage.sum(),
            omit_mpa=self.omit,
            omitted_cycles=read.count[~self._is_kept].sum(),
            omitted_damage_share=clipped[~self._is_kept].sum() / damage.sum(),
            fingerprint=_fingerprint(self.cycles),
        )

    @property
    def cautions(self) -> Iterator[Caution]:
        yield from (
            each for each in self.source.cautions if not (self.omit and each.code == "noisy-sequence")
        )
        lost = self.edits.clipped_damage_share + self.edits.omitted_damage_share
        if lost > _NOTABLE:
            yield Caution(
                "spectrum-edited",
                f"Clipping and omission take about {lost:.0%} of the damage out of the spectrum, so the "
                "lives may be too long. Raise `clip=`, or lower `omit=`.",
            )


def _fingerprint(cycles: CountedCycles) -> str:
    """The same at any scale and in any units. The steps are set off, so that no round number lies on one."""
    ends = np.array([cycles.peak, cycles.valley])
    steps = np.floor(1e4 * np.vstack([ends / np.abs(ends).max(), cycles.count]) + 1 / np.pi)
    return hashlib.sha256(steps.astype("<i8").tobytes()).hexdigest()[:8]


def choose_spectrum(options: SpectrumOptions, units: Units, columns: Columns = None) -> Spectrum | None:
    """The `options` are in mm and MPa, and a table with no unit is in these `units`."""
    if options.sequence is None:
        return None
    source = read_sequence(
        options.sequence, units, scale=options.scale, ratio=options.ratio, columns=columns, mix=options.mix
    )
    if not source.cycles.count.size:
        raise InputError("The sequence holds no cycle: each max equals its min.")
    flights = options.flights or source.flights
    if source.flights and flights != source.flights:
        raise InputError(f"A block has {source.flights:,} flights, not {flights:g}. Leave out `flights=`.")
    spectrum = Spectrum(source, flights, options.hours, options.clip, options.omit)
    if not spectrum.cycles.count.size:
        raise InputError(
            "No cycle is left. `clip=` and `omit=` are stresses after any `scale=`: raise the first, or "
            "lower the second."
        )
    return spectrum

"""Read a load sequence: a history of gross stresses, or blocks of like cycles."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coldbore._inputs.flights import FLIGHT_ROLES, read_flights
from coldbore._inputs.load_blocks import (
    BLOCK_ROLES,
    LOAD_WORDS,
    STRESS_NAMES,
    TURNING_POINTS,
    read_blocks,
    read_loads,
    unknown_roles,
)
from coldbore._inputs.spectrum_files import Layout, named_layout
from coldbore._tables import Column, Columns, Reading, Source, Table, options_for, read_table
from coldbore._tables.names import check_plain_numbers
from coldbore._tables.separators import SPACES
from postprocess.errors import Caution, InputError
from postprocess.fatigue.counting import MOST_LOADS, CountedCycles, count_blocks, count_in_order, whole_counts
from postprocess.units import Units

SEQUENCE_ROLES = ("stress", *BLOCK_ROLES, *FLIGHT_ROLES)
NOISE = 0.05  # of the largest range
_NO_HISTORY = re.compile(
    r"\b(time|strain|cycles?|count|range|amplitude|ratio|mean|exceedances?)\b", re.IGNORECASE
)
_ONE_END = re.compile(r"\b(s?max|s?min)(imum)?\b|peak|valley", re.IGNORECASE)
_CLEARLY_ALTERNATING = 9  # steps. Peaks in a random order alternate so far once in 35 times
_NORMALISED = 10, 15  # loads below the first as written, and the second in MPa, crack nothing. Estimated


@dataclass(frozen=True)
class LoadSequence:
    """One pass of a loading that repeats, in MPa."""

    cycles: CountedCycles  # in order
    reading: Reading
    is_history: bool
    flights: int | None
    repeats: int = 1  # the blocks that it takes to make each count whole. `cycles` has them all, shared out

    @cached_property
    def cautions(self) -> list[Caution]:
        size, count = self.cycles.range, self.cycles.count
        small = count[size < NOISE * size.max()].sum()
        if not self.is_history or 2 * small <= count.sum():
            return self.reading.cautions
        noise = Caution(
            "noisy-sequence",
            f"{self.reading.table.name}: {small:,.0f} of its {count.sum():,.0f} cycles are under "
            f"{NOISE:.0%} of the largest, and may be noise. They swell every count of cycles, so use the "
            "lives in blocks.",
        )
        return [*self.reading.cautions, noise]


def read_sequence(
    source: Source,
    units: Units,
    *,
    scale: float | None = None,
    ratio: float | None = None,
    columns: Columns = None,
    mix: str | None = None,
) -> LoadSequence:
    """The numbers times `scale` are in `units`, unless the heading has a unit. `ratio` completes levels."""
    shape = getattr(source, "shape", None) or [len(source) if isinstance(source, list | tuple) else 0]
    if max(shape) > MOST_LOADS:
        raise InputError(f"`sequence=` may have {MOST_LOADS:,} rows at most. Thin them out.")
    options = options_for(columns, SEQUENCE_ROLES, SEQUENCE_ROLES)
    layout = named_layout(source, has_roles=bool(options))
    layout = layout or Layout("", read_table(source, columns=options, order=("stress",)))
    return _read(layout, units, scale, ratio, mix)


def _read(
    layout: Layout, units: Units, scale: float | None, ratio: float | None, mix: str | None
) -> LoadSequence:
    table = layout.table
    flights = read_flights(table, mix)
    if layout.needs_mix and flights.kinds > 1 and mix is None:
        raise InputError(
            f"{table.path} has {flights.kinds} sub-spectra, but not how often each is flown. Give that with "
            f"`mix=`, as NAME*COUNT for each of {', '.join(dict.fromkeys(table.columns[0].cells))[:200]}."
        )
    blocks = read_blocks(table, units, ratio)
    if blocks is None:
        if ratio is not None:
            raise InputError(
                f"{table.path} is a load history, which sets its own ratios. Leave out `ratio=`."
            )
        loads = read_loads(_history(table), units)[flights.rows]
        _refuse_others(table)
    else:
        blocks = tuple(each[flights.rows[blocks[2][flights.rows] > 0]] for each in blocks)
        loads = np.concatenate(blocks[:2])
    if len(loads) < 2 or np.ptp(loads) == 0:
        raise InputError(
            f"{table.path} holds no load cycle: its load never changes. Give one turning point a row."
        )
    peak = np.abs(loads).max()
    has_unit = any(column.unit.strip("-") for column in table.columns if column.uses)
    is_small = peak < _NORMALISED[0] and units.to_internal(peak, "stress") < _NORMALISED[1] and not has_unit
    if scale is None and (peak <= 1 or is_small):
        raise InputError(
            f"{table.path} looks normalised, since no load is above {peak:.3g}. Give the stress that 1 "
            "stands for with `scale=`."
        )
    size = units.to_internal(scale or 1.0, "stress")
    repeats = 1
    if blocks is None:
        cycles, form = count_in_order(size * loads), f"a history of {len(table):,} loads"
    else:
        counts, repeats = whole_counts(blocks[2])
        peaks, valleys = (np.tile(size * ends, len(counts)) for ends in blocks[:2])
        cycles = count_blocks(peaks, valleys, counts.ravel())
        cycles = replace(cycles, count=cycles.count / repeats)
        form = f"{len(table):,} load levels"
    if scale:
        form += f" times {scale:g}"
    if flights.kinds > 1 or flights.total:
        flown = f"{flights.total:,} in all" if flights.total else "each flown once, as listed"
        form += f", in {flights.kinds:,} kind{'s' * (flights.kinds > 1)} of flight ({flown})"
    total = cycles.count.sum()
    form += f", with {total:,.10g} cycle{'s' * int(total != 1)} a block"
    taken_as = ": ".join(filter(None, [layout.name, form]))
    reading = table.reading(taken_as)
    reading.cautions.extend(flights.cautions)
    return LoadSequence(cycles, reading, blocks is None, flights.total, repeats)


def _history(table: Table) -> Column:
    """A lone column that is headed as peaks is a history if it rises and falls by turns."""
    is_chosen = "stress" in table.chosen
    if len(table.unknown) > 1 and not is_chosen and not table.find(*STRESS_NAMES, also=LOAD_WORDS):
        raise unknown_roles(table)
    column = table.only_column(*STRESS_NAMES, also=LOAD_WORDS)
    if is_chosen:
        return column
    name = TURNING_POINTS.sub("", column.name.replace("_", " "))
    unscaled = replace(column, quantity="stress", unit="MPa", uses={})
    rises = np.diff(unscaled.numbers() if _ONE_END.search(name) else [])
    is_zigzag = len(rises) >= _CLEARLY_ALTERNATING and (rises[1:] * rises[:-1] < 0).all()
    if word := _NO_HISTORY.search(name) or (None if is_zigzag else _ONE_END.search(name)):
        raise InputError(
            f"{table.path}: '{word[0]}' in '{column.heading}' says that it is no history of stress. If it "
            'does hold the stress at each turning point, add `column="stress=1"`. If it holds levels, but '
            "not how far each falls, add a column of min or R."
        )
    check_plain_numbers(replace(column, quantity=None))
    return column


def _refuse_others(table: Table) -> None:
    """Beside a history, whole numbers may count cycles, and words between spaces may only be a title."""
    for column in (column for column in table.unknown if not column.unit):
        is_whole = all(re.fullmatch(r"[1-9]\d{0,17}", cell) for cell in column.cells)
        steps = np.diff([int(cell) for cell in column.cells] if is_whole else [])
        may_count = is_whole and (len(steps) < 3 or steps.min() < 0 or steps.max() > max(steps.min(), 1))
        is_bare = column.separator == SPACES or column.heading.startswith("column ")
        if may_count or (is_bare and (len(table.unknown) > 1 or "stress" not in table.chosen)):
            raise unknown_roles(table)

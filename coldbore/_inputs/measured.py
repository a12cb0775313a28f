"""Read measured stresses: to set the solved ones beside them, or to grow a crack through them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coldbore._solved import Solved
from coldbore._tables import (
    Column,
    Columns,
    Reading,
    Source,
    Table,
    options_for,
    read_table,
    tables_in,
)
from coldbore._tables.places import PLACE_ROLES, Places, outside_warnings, read_places
from postprocess.errors import Caution, InputError
from postprocess.export.sampling import Sampler
from postprocess.fracture.stress_map import StressMap
from postprocess.measured.comparison import Comparison, Readings, compare

MEASURED_ROLES = (*PLACE_ROLES, "hoop", "radial", "axial", "uncertainty", "spot")
MAX_ROWS = 200_000
_DIRECTIONS = {
    "hoop": ("hoop", "hoop stress", "tangential", "circumferential", "σθ", "σθθ", "σyy", "syy"),
    "radial": ("radial", "radial stress", "σr", "σrr", "σxx", "sxx"),
    "axial": ("axial", "axial stress", "σzz", "szz"),
}
_UNDIRECTED = ("residual", "stress", "sigma", "σ", "S22", "σ22")  # another model's axes need not be ours
_WORDS = "residual stress sigma σ s rs direction component xrd contour eng engineering"
_UNCERTAINTY = ("uncertainty", "error", "std", "sd", "deviation", "tolerance")
_ON_LIGAMENT = np.radians(15)


class _Measured(NamedTuple):
    table: Table
    sampler: Sampler
    places: Places
    stresses: dict[str, np.ndarray]  # by direction
    uncertainty: Column | None
    wanted: np.ndarray  # the rows that hold a stress of the state
    warnings: list[Caution]


def read_all_measured(
    given: Source | None,
    solved: Solved,
    state: str,
    *,
    columns: Columns,
    plane: str | None,
    other_roles: Sequence[str] = (),
) -> list[Comparison]:
    """From one table or a list of them. `other_roles` are those of a table that shares the options."""
    sources = tables_in(given)
    roles = [*(MEASURED_ROLES if sources else ()), *other_roles]
    if plane and not roles:
        raise InputError("`plane=` describes a table. Give one, or leave it out.")
    columns = options_for(columns, roles, list(dict.fromkeys(roles)))
    if sources:
        solved.require_complete()
    return [_compared(_read(source, solved, state, columns, plane), state, solved) for source in sources]


def read_residual(source: Source, solved: Solved, *, columns: Columns = None) -> tuple[StressMap, Reading]:
    """The hoop stress on the ligament: one profile, profiles at several depths, or a contour map."""
    found, plate = _read(source, solved, "residual", columns, None, needs_depth=False), solved.case.plate
    table, (_, angle, depth, distance), stress = found.table, found.places, found.stresses.get("hoop")
    on_axis = found.wanted & (np.abs(np.sin(angle)) < np.sin(_ON_LIGAMENT))
    wanted = on_axis & (np.cos(angle) > 0) if (np.cos(angle[on_axis]) > 0).any() else on_axis
    if stress is None or not (wanted := wanted & np.isfinite(stress)).any():
        raise InputError(f"{table.path} holds no hoop stress on the ligament. Give some, or name its column.")
    if (wrong := wanted & (abs(depth / plate.thickness - 0.5) > 0.55)).any():
        raise InputError(
            f"{table.path}, row {table.rows[int(wrong.argmax())]}: the point lies outside the plate. "
            "Measure depth from the entry face, or from the face that a plane column names."
        )
    distance, depth = np.maximum(distance[wanted], 0).round(9), np.clip(depth[wanted], 0, plate.thickness)
    try:
        if not depth.any() and np.unique(distance).size < distance.size:
            raise InputError(
                "some distances repeat, and no depth tells them apart. "
                'Name the column with `column="depth=HEADING"`, or average the repeats.'
            )
        if distance.min() > 0.45 * plate.hole_diameter:
            raise InputError(
                f"the nearest point is {solved.units.show(distance.min(), 'length')} away. "
                "Measure distance from the bore, not from the hole's centre, and put its unit in the heading."
            )
        field = StressMap(distance, stress[wanted], depth=depth)
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None
    form = "one profile" if field.depth.size == 1 else "a map"
    reading = table.reading(f"{form} of residual hoop stress, with {wanted.sum():,} readings")
    return field, reading._replace(cautions=[*found.warnings, *reading.cautions])


def _read(
    source: Source,
    solved: Solved,
    state: str,
    columns: Columns,
    plane: str | None,
    *,
    needs_depth: bool = True,
) -> _Measured:
    """Numbers with no unit are in the result's units."""
    sampler = Sampler(solved.solution.grid, solved.solution.states[state])
    table = read_table(source, columns=columns, order=("distance", "hoop", "z"))
    if len(table) > MAX_ROWS:
        raise InputError(f"{table.path}: measured data may have {MAX_ROWS:,} rows at most. Thin them out.")
    # A measurement is made on the expanded plate, so that is where its coordinates lie.
    places = read_places(table, sampler, solved.units, plane=plane, deformed=True, needs_depth=needs_depth)
    states = table.find("state")  # as in profiles.csv
    wanted = np.array(
        [cell.casefold() == state for cell in states.take().cells] if states else [True] * len(table)
    )
    if (in_hole := wanted & (places.distance < -0.1 * (places.radius - places.distance))).any():
        raise InputError(
            f"{table.path}, row {table.rows[int(in_hole.argmax())]}: the point lies in the hole. x, y and "
            'radius start at its centre; for lengths from the bore, head the column "distance", or use '
            '`column="distance=HEADING"`.'
        )
    words = f"{_WORDS} standard dev {' '.join(_DIRECTIONS['hoop'])}"
    if uncertainty := table.find(*_UNCERTAINTY, quantity="stress", also=words):
        uncertainty.take()  # "Hoop error" is no hoop stress
    stresses, warnings = _stresses(table, solved)
    if not (wanted := wanted & np.isfinite(list(stresses.values())).any(axis=0)).any():
        raise InputError(f"{table.path} holds no stress for the state {state}.")
    return _Measured(table, sampler, places, stresses, uncertainty, wanted, warnings)


def _compared(found: _Measured, state: str, solved: Solved) -> Comparison:
    table, sampler, places, stresses, uncertainty, wanted, warnings = found
    inside = sampler(places.radius, places.angle, places.z).inside
    warnings += outside_warnings(table, np.array(table.rows)[wanted], inside[wanted], "are left out")
    kept, spot = wanted & inside, table.find("spot", quantity="length", also="size diameter width beam")
    readings = Readings(
        **{name: values[kept] for name, values in places._asdict().items()},
        spot=np.nan_to_num(_sizes(spot, solved.units.label("length"), len(table)))[kept],
        uncertainty=_sizes(uncertainty, solved.units.label("stress"), len(table))[kept],
        stresses={name: values[kept] for name, values in stresses.items() if np.isfinite(values[kept]).any()},
    )
    reading = table.reading(f"{kept.sum():,} measured stresses")
    compared = compare(table.path.name, state, readings, sampler, [*warnings, *reading.cautions])
    return replace(compared, source=reading.table)


def _stresses(table: Table, solved: Solved) -> tuple[dict[str, np.ndarray], list[Caution]]:
    columns = (
        (name, table.find(*names, quantity="stress", also=_WORDS)) for name, names in _DIRECTIONS.items()
    )
    found, unit = {name: column for name, column in columns if column}, solved.units.label("stress")
    stresses, warnings = {}, []
    if not found:
        found["hoop"] = table.column("hoop", *_UNDIRECTED, quantity="stress", also=_WORDS)
        warnings.append(
            Caution("assumed-hoop", f"{table.path}: '{found['hoop'].heading}' is taken as the hoop stress.")
        )
    for name, column in found.items():
        stresses[name] = column.numbers(default_unit=unit, allow_blank=True)
        if (wrong := abs(stresses[name]) > 3 * solved.case.material.ultimate_strength).any():
            raise column.error(
                int(wrong.argmax()), "far above the ultimate strength. Put the unit in the heading."
            )
        if name == "hoop" and 0 < np.nanmax(abs(stresses[name]), initial=0) < 2 and not column.unit:
            raise InputError(
                f"{table.path}: the stresses under '{column.heading}' are so small that they may be "
                "normalised or in GPa. Put the unit in the heading."
            )
        if not column.unit:
            warnings.append(
                Caution(
                    "assumed-unit", f"{table.path}: '{column.heading}' has no unit; it is read as {unit}."
                )
            )
    return stresses, warnings


def _sizes(column: Column | None, unit: str, count: int) -> np.ndarray:
    if column is None:
        return np.full(count, np.nan)
    cells = [cell.removeprefix("±").removeprefix("+/-").strip() for cell in column.cells]
    return abs(column.with_cells(cells).numbers(default_unit=unit, allow_blank=True))

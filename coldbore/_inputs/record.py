"""From a test machine's table to engineering stress and strain."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from coldbore._tables import Column, Quantity, Table
from coldbore._tables.names import key
from coldbore._tables.units import is_unit, split_heading
from postprocess.errors import Caution, InputError
from postprocess.units import Units

_STRESS = ("stress", "engineering stress", "eng stress", "nominal stress", "tensile stress")
_STRESS_SYMBOLS = ("sigma", "σ", "s")
_STRAIN = ("strain", "engineering strain", "eng strain", "nominal strain", "axial strain", "tensile strain")
_STRAIN_SYMBOLS = ("epsilon", "eps", "ε", "e", "extensometer", "elongation")
_FORCE = ("force", "load", "standard force", "axial force", "f", "p")
_EXTENSION = ("extension", "extensometer", "elongation", "displacement", "crosshead", "position", "stroke")
_WORDS = (
    "true engineering eng nominal tensile axial longitudinal total standard corrected std machine "
    "actuator lvdt gauge gage clip video ave extensometer strain stress log logarithmic plastic crosshead "
    "travel e t l"
)
RECORD_ROLES = ("strain", "stress", "force", "extension", "loop")
_GAUGE = ("gage", "gauge", "specimen", "initial", "original", "")


@dataclass(frozen=True)
class Specimen:
    """What the user says of the specimen, in mm. Anything left out is looked for above the table."""

    diameter: float | None = None
    area: float | None = None
    gauge_length: float | None = None


@dataclass
class Record:
    """A test in the order of its readings."""

    strain: np.ndarray
    stress: np.ndarray  # MPa
    rows: np.ndarray  # which of the table's rows they are
    sources: dict[str, str]  # where each of the two came from, in words
    warnings: list[Caution] = field(default_factory=list)
    loops: np.ndarray | None = None  # the label of each reading's loop, if a column gives it


def loop_labels(table: Table, record: Record) -> Record:
    """The record, with the column that tells its stabilised loops apart."""
    names = ("loop", "strain amplitude", "strain range", "amplitude", "specimen", "test", "cycle", "cycles")
    column = table.find(*names, also="id count total")
    return replace(record, loops=np.array(column.take().cells)[record.rows]) if column else record


def read_record(table: Table, specimen: Specimen, units: Units, *, true: bool = False) -> Record:
    """With `true`, or under a heading that says "true", a column is true stress or logarithmic strain."""
    warnings: list[Caution] = []
    strain, strain_source, strain_column = _strain(table, specimen, units, warnings)
    stress, stress_source, stress_column = _stress(table, specimen, units, warnings)
    complete = np.isfinite(strain) & np.isfinite(stress)
    if not complete.all():
        warnings.append(
            Caution(
                "rows-left-out",
                f"Left out {np.sum(~complete)} of {len(table)} rows that lack a reading, "
                f"from row {table.rows[int(np.argmin(complete))]}.",
            )
        )
    strain, stress = strain[complete], stress[complete]
    if len(strain) < 6:
        raise InputError(f"{table.path}: {len(strain)} readings are too few for a curve. Give 6 or more.")
    if not -0.9 < np.min(strain) <= np.max(strain) < 2:
        raise InputError(
            f"{table.path}, '{strain_column.heading}': a strain of {max(strain, key=abs):g} is too large. "
            f'If it is in percent, say so: `column="strain={strain_column.name} [%]"`.'
        )
    if true or "true" in strain_column.name.casefold():
        strain, strain_source = np.expm1(strain), strain_source + ", as true strain"
    if true or "true" in stress_column.name.casefold():
        stress, stress_source = stress / (1 + strain), stress_source + ", as true stress"
    return Record(strain, stress, complete, {"stress": stress_source, "strain": strain_source}, warnings)


def _stress(
    table: Table, specimen: Specimen, units: Units, warnings: list[Caution]
) -> tuple[np.ndarray, str, Column]:
    size_is_given = specimen.diameter is not None or specimen.area is not None
    if "stress" in table.chosen or not (size_is_given or "force" in table.chosen):
        column = table.find(*_STRESS, *_STRESS_SYMBOLS, quantity="stress", also=_WORDS)
        if column is None and table.find(*_FORCE, quantity="force", also=_WORDS) is None:
            column = table.column(
                *_STRESS, *_STRESS_SYMBOLS, quantity="stress", also=_WORDS
            )  # refuses, with the way to name it
        if column:
            if not column.unit:
                warnings.append(
                    Caution(
                        "assumed-unit",
                        f"'{column.heading}' has no unit, and is taken to be in {units.label('stress')}.",
                    )
                )
            values = column.numbers(default_unit=units.label("stress"), allow_blank=True)
            return values, f"'{column.heading}'", column
    column = table.column(*_FORCE, quantity="force", also=_WORDS)
    if not column.unit:
        raise InputError(
            f"{table.path}: '{column.heading}' has no unit, and machines write both N and kN. "
            f'Give it, as in `column="force={column.name} [kN]"`.'
        )
    area = _area(table, specimen, units)
    shown = f"{area / units.to_internal(1.0, 'length') ** 2:.4g} {units.label('length')}^2"
    return column.numbers(allow_blank=True) / area, f"'{column.heading}' over {shown}", column


def _strain(
    table: Table, specimen: Specimen, units: Units, warnings: list[Caution]
) -> tuple[np.ndarray, str, Column]:
    wants_extension = "extension" in table.chosen and "strain" not in table.chosen
    column = (
        None if wants_extension else table.find(*_STRAIN, *_STRAIN_SYMBOLS, quantity="strain", also=_WORDS)
    )
    if column and (column.unit_fits or "strain" in table.chosen):
        if "plastic" in column.name.casefold():
            raise InputError(
                f"{table.path}: '{column.heading}' is plastic strain, and the modulus needs total strain. "
                'Put such a curve straight into a case, with law = "table".'
            )
        return column.numbers(allow_blank=True), f"'{column.heading}'", column
    column = table.find(*_EXTENSION, quantity="length", also=_WORDS) or table.column(
        *_STRAIN, quantity="strain", also=_WORDS
    )
    names = ("extensometer gage length", "extensometer gauge length", "gage length", "gauge length", "L0")
    length = specimen.gauge_length or _dimension(table, units, *names)
    if length is None:
        raise InputError(
            f"{table.path}: there is no strain column. Give `gauge_length=`, to use '{column.heading}'."
        )
    if "extensometer" not in column.name.casefold():
        warnings.append(
            Caution(
                "crosshead-strain",
                f"The strain comes from '{column.heading}'. If that is the crosshead's travel, it includes "
                "the machine's own stretch: the modulus is then too low, and the plastic strain approximate.",
            )
        )
    extension = column.numbers(default_unit=units.label("length"), allow_blank=True)
    return extension / length, f"'{column.heading}' over {units.show(length, 'length')}", column


def _area(table: Table, specimen: Specimen, units: Units) -> float:
    if specimen.area is not None:
        return specimen.area
    if specimen.diameter is not None:
        return math.pi / 4 * specimen.diameter**2

    def names(*words: str) -> list[str]:
        return [f"{prefix} {word}" for word in words for prefix in _GAUGE]

    if stated := _setting(
        table, *names("area", "cross section", "cross-sectional area"), "S0", quantity="area"
    ):
        return _positive(stated, units.label("length") + "2")
    diameter, width, thickness = (
        _dimension(table, units, *names(word)) for word in ("diameter", "width", "thickness")
    )
    if diameter and not (width and thickness):
        return math.pi / 4 * diameter**2
    if width and thickness and not diameter:
        return width * thickness
    raise InputError(
        f"{table.path}: force needs the section's size, and the notes give no clear one. "
        "Give `diameter=` or `area=`."
    )


def _dimension(table: Table, units: Units, *names: str) -> float | None:
    stated = _setting(table, *names, quantity="length")
    return _positive(stated, units.label("length")) if stated else None


def _setting(table: Table, *names: str, quantity: Quantity) -> Column | None:
    """A value from above the header, as "label, unit, value" or "label: value unit", as a one-cell column."""
    found = {}
    for number, cells in reversed(table.preamble):
        pieces = (piece for cell in cells for piece in re.split("[:=]", cell[:200].lstrip("# ")))
        parts = [piece.strip() for piece in pieces if piece.strip()]
        if at := next((index for index, part in enumerate(parts) if re.match(r"-?\.?\d", part)), 0):
            name, unit = split_heading(" ".join(parts[:at]))
            # A unit may follow; a second number makes it unreadable.
            value = " ".join(
                [parts[at], *(p for p in parts[at + 1 : at + 2] if is_unit(p) or p[0].isdigit())]
            )
            headed = replace(table.columns[0], heading=name, name=name, unit=unit, quantity=quantity)
            found[key(name)] = replace(headed, cells=[value], rows=[number], uses={})
    return next(filter(None, map(found.get, map(key, names))), None)


def _positive(stated: Column, default_unit: str) -> float:
    value = float(stated.numbers(default_unit=default_unit)[0])
    if value <= 0:
        raise stated.error(0, "a size must be positive. Correct it, or give the size as an option.")
    return value

"""The parts that anything is shown in. Every string is plain text."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from postprocess.clock import CALENDAR
from postprocess.units import Quantity, Units

VARIANT_LABELS = {
    "less_back_stress": "half the back stress",
    "more_back_stress": "1.5 times the back stress",
    "isotropic": "the isotropic bound",
    "kinematic": "the kinematic bound",
}


@dataclass(frozen=True)
class Table:
    """With no header, a list of labels and their values."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    is_folded: bool = False  # shown on a click, for a long one


@dataclass(frozen=True)
class Items:
    lines: Sequence[str]


@dataclass(frozen=True)
class Picture:
    content: bytes  # PNG
    caption: str


Block = str | Items | Table | Picture  # a string is a paragraph


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> Table:
    """Pass a cell as text to choose its digits yourself."""
    return Table(list(map(cell_text, header)), [list(map(cell_text, row)) for row in rows], title)


def by_column(corner: str, columns: Mapping[str, Mapping[str, Any]], missing: str | None = None) -> Table:
    """The rows are those of the fullest column, and then any that only another has."""
    labels = dict.fromkeys(
        label for cells in sorted(columns.values(), key=len, reverse=True) for label in cells
    )
    rows = ([label, *(cells.get(label, missing) for cells in columns.values())] for label in labels)
    return table([corner, *columns], rows)


def with_unit(values: Mapping[str, Any], stem: str, quantity: Quantity, units: Units, digits: int = 3) -> str:
    return f"{values[units.column(stem, quantity)]:.{digits}g} {units.label(quantity)}"


def loading_text(summary: Mapping[str, Any], units: Units) -> str:
    low, block = summary[units.column("min_stress", "stress")], summary["cycles_per_block"] or 1
    repeats = f", in a repeated block of {block:,.10g} cycles" if block > 1 else ""
    known = {unit: (summary.get("spectrum") or {}).get(unit) for unit in CALENDAR}
    if stands_for := " and ".join(f"{count:,.10g} {unit}" for unit, count in known.items() if count):
        repeats = f", in a repeated block of {block:,.10g} cycles for {stands_for}"
    others = [
        f"{summary['ratio_of_loads'] * peak + 0.0:.4g} to {peak:.4g} {units.label('stress')} {kind}"
        for kind in ("bearing", "bending", "transverse")
        if (peak := summary.get(units.column(f"{kind}_stress", "stress")))
    ]
    gross = [f"{low:.4g} to {with_unit(summary, 'max_stress', 'stress', units, 4)} gross"]
    return ", ".join(gross * (summary.get("lead_load", "gross") == "gross") + others) + repeats


def edit_rows(summary: Mapping[str, Any], units: Units) -> list[tuple[str, str]]:
    """What clipping and omission did to a block."""
    keys, rows = summary.get("spectrum") or {}, []
    if keys.get(units.column("clip", "stress")):
        rows.append(
            (
                "clipping",
                f"{keys['clipped_peaks']:,.10g} peaks of up to "
                f"{with_unit(keys, 'highest_read', 'stress', units, 4)} "
                f"are cut to {with_unit(keys, 'clip', 'stress', units, 4)}, which takes out about "
                f"{keys['clipped_damage_share']:.1%} of the damage"
                if keys["clipped_peaks"]
                else "no peak is that high",
            )
        )
    if keys.get(units.column("omit", "stress")):
        rows.append(
            (
                "omission",
                f"{keys['omitted_cycles']:,.10g} of {keys['cycles_read']:,.10g} cycles have a range below "
                f"{with_unit(keys, 'omit', 'stress', units, 4)} and are left out, with about "
                f"{keys['omitted_damage_share']:.1%} of the damage",
            )
        )
    return rows


def table_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What each of the user's tables was taken to be."""
    rows = []
    for each in summary.get("tables", ()):
        by_role: dict[str, list[str]] = {}
        for column in each["columns"]:
            by_role.setdefault(column["role"], []).append(f"'{column['heading']}'")
        columns = "; ".join(f"{', '.join(headings)}: {role}" for role, headings in by_role.items())
        rows += [("table", f"{each['name']}, read as {each['taken_as']}"), ("  columns", columns)]
        if each["left_out"]:
            rows.append(("  left out", ", ".join(f"'{heading}'" for heading in each["left_out"])))
    return rows


def cell_text(value: Any) -> str:
    """Four significant digits, with no exponent for everyday sizes; a dash for no value."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if isinstance(value, Real):
        number = float(value)
        if math.isnan(number):
            return "-"
        return f"{number:,.0f}" if 1e3 <= abs(number) < 1e10 else f"{number + 0.0:.4g}"
    return " ".join(str(value).splitlines())


def rounded_text(value: float | None, bound: str | None = None) -> str | None:
    """Three significant digits, after words such as "more than" if the value is only a bound."""
    return None if value is None else f"{bound or ''} {cell_text(float(f'{value:.3g}'))}".strip()


def unit_of(keys: Mapping[str, Any], start: str = "") -> str:
    """That in which the life whose keys have this start is best shown."""
    return next((unit for unit in (*CALENDAR, "blocks") if keys.get(start + unit) is not None), "cycles")


def counted_text(keys: Mapping[str, Any], start: str = "", bound: str | None = None) -> str | None:
    """The cycles whose key has this start, and under a sequence the hours, flights or blocks too."""
    cycles, unit = rounded_text(keys.get(f"{start}cycles"), bound), unit_of(keys, start)
    return cycles if unit == "cycles" else f"{cycles} ({rounded_text(keys[start + unit])} {unit})"

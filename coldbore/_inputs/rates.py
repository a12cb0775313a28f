"""Read growth rates: a row for each point, or a column for each stress ratio."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coldbore._inputs.load_blocks import RATIO_NAMES
from coldbore._tables import Column, Columns, Quantity, Reading, Source, Table, read_table
from coldbore._tables.names import key
from coldbore._tables.units import EXAMPLES, size_of, split_heading
from postprocess.errors import Caution, InputError
from postprocess.fracture.law import Law
from postprocess.fracture.law_fit import FEWEST_POINTS, fit_law
from postprocess.fracture.rate_table import RateTable
from postprocess.fracture.reduction import GrowthRates
from postprocess.units import MM_MPA, Units

RATE_ROLES = ("delta_k", "whole_range", "tensile_range", "k_max", "rate", "ratio")
_K_IN_WORDS = ("K range", "stress intensity range", "stress intensity factor range")
_DELTA_K = ("delta_k", "ΔK", "∆K", "dK", "DelK", *_K_IN_WORDS)
_RATE = ("rate", "da/dN", "dc/dN", "dl/dN", "dadN", "crack growth rate")
_WORDS = "crack growth fatigue propagation stress intensity factor range sif full whole total i"
_RATIO = re.compile(
    r"[(\[]?(?<![a-z])R\s*(?:[=:_]\s*|\s)?([-−+]?(?:\d+(?:[.,]\d+)?|\.\d+))[)\]]?", re.IGNORECASE
)
_ROOT = r"[\s*·⋅.-]*(?:(?:√|sqrt|root)[\s(]*(?:mm|m|in)\b|(?:mm|m|in)\s*\^?[({]?(?:0?\.5|1/2))"
_IN_NOTES: dict[Quantity, str] = {
    "stress_intensity": rf"((?:MPa|ksi|psi){_ROOT})",
    "growth_rate": r"\b([mμµun]?m|in(?:ch)?)(?:\s*/\s*|\s+per\s+)cyc|da/?dn\s*[(\[](m|mm|in)[)\]]",
}
# The ΔK in MPa√m that grows a crack by 10⁻⁷ m a cycle, in any metal and at any R. Estimated, and wide.
_PLAUSIBLE = (1.5, 60.0)


class Rates(NamedTuple):
    law: Law
    reading: Reading
    source: str


class Points(NamedTuple):
    """In MPa√m and m/cycle."""

    table: Table
    k: np.ndarray
    rate: np.ndarray
    ratio: np.ndarray
    is_whole: bool | None  # whether ΔK below R = 0 is the whole range; None if the table does not say
    k_heading: str
    is_plausible: bool

    def rates(self, is_whole: bool) -> GrowthRates:
        k_max = self.k / (1 - (self.ratio if is_whole else np.maximum(self.ratio, 0)))
        return GrowthRates(np.nan * k_max, np.nan * k_max, self.rate, k_max, self.ratio * k_max)

    def reading(self, is_whole: bool) -> Reading:
        levels, name = ", ".join(f"{level:g}" for level in np.unique(self.ratio)[:12]), self.table.path.name
        meaning = "the whole range, as in NASGRO" if is_whole else "K max alone, as in ASTM E647"
        convention, is_reversed = f"below R = 0, ΔK is taken as {meaning}", bool(self.ratio.min() < 0)
        reading = self.table.reading(
            f"{len(self.k)} growth rates at R = {levels}" + f"; {convention}" * is_reversed
        )
        if not self.is_plausible:
            reading.cautions.append(
                Caution("implausible-rates", f"{name}: no metal has these rates. Check both units.")
            )
        if is_reversed and self.is_whole is None:
            other = "tensile_range" if is_whole else "whole_range"
            words = (
                f'{name}: {convention}. If that is wrong, use `column="{other}={self.k_heading}"`: at R = −1 '
                "the two differ about eightfold in rate."
            )
            reading.cautions.append(Caution("range-convention", words))
        return reading


def read_rates(source: Source, units: Units = MM_MPA, *, columns: Columns = None) -> Rates:
    """Curves are used as they are, and scattered points get a fitted law."""
    points = read_points(source, units, columns=columns)
    path = points.table.path
    try:
        law = RateTable(points.k, points.rate, ratio=points.ratio, whole_range=points.is_whole)
        return Rates(law, points.reading(law.whole_range), path.name)
    except InputError as error:
        if len(points.k) < FEWEST_POINTS:
            raise InputError(f"{path}: {error}") from None
    try:
        fit, reading = fit_law(points.rates(bool(points.is_whole))), points.reading(bool(points.is_whole))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    fitted = (
        f"{fit.law.name.title()}'s law, fitted to {path.name} with a scatter of {fit.scatter:.2g} in lg da/dN"
    )
    words = f"The rates do not rise smoothly, so they are replaced by {fitted}. `coldbore fit` draws that."
    reading.cautions.extend([Caution("rates-fitted", words), *fit.cautions])
    return Rates(fit.law, reading, fitted)


def read_points(
    source: Source, units: Units, *, columns: Columns = None, ratio: float | None = None
) -> Points:
    """A bare array holds ΔK and rate in `units`, and may hold R."""
    order = f"delta_k [{units.label('stress_intensity')}]", f"rate [{units.label('growth_rate')}]", "ratio"
    table = read_table(source, columns=columns, order=order, by_ratio=True)
    curves = _by_column(table) or [_by_row(table, ratio)]
    if ratio is not None and curves[0][2] is not ratio:
        raise InputError(f"{table.path} gives its own stress ratios. Leave out `ratio=`.")
    rate_unit = _unit(table, [rate for _, rate, _ in curves], "growth_rate", None)
    in_inches = "in" in rate_unit.casefold()
    k_unit = _unit(table, [k for k, _, _ in curves], "stress_intensity", "ksi√in" if in_inches else "MPa√m")

    def points_of(k: Column, rate: Column, ratio: np.ndarray | float) -> Sequence[np.ndarray]:
        values = (
            each.numbers(default_unit=unit, allow_blank=len(curves) > 1)
            for each, unit in ((k, k_unit), (rate, rate_unit))
        )
        return np.broadcast_arrays(*values, ratio)

    points = np.hstack([points_of(*curve) for curve in curves])
    k, rate, ratios = points[:, np.isfinite(points).all(axis=0)]
    if not len(k) or min(*k, *rate) <= 0 or ratios.max() >= 1:
        raise InputError(
            f"{table.path}: ΔK and the rate must be above zero, and R below 1. Delete the other rows."
        )
    first = curves[0][0]
    k = k * (1 - np.maximum(ratios, 0)) if first.role == "k_max" else k
    is_said = True if re.search("full|whole|total", first.name, re.IGNORECASE) else None
    is_whole = {"whole_range": True, "tensile_range": False, "k_max": False}.get(first.role, is_said)
    is_plausible = _PLAUSIBLE[0] < np.median(k * (1e-7 / rate) ** 0.3) < _PLAUSIBLE[1]
    if not is_plausible and not (first.unit and curves[0][1].unit):
        raise InputError(
            f"{table.path}: in {k_unit} and {rate_unit}, no metal has these rates. Put both units in the "
            "headings."
        )
    return Points(table, k, rate, ratios, is_whole, first.heading, bool(is_plausible))


_Curve = tuple[Column, Column, np.ndarray | float]  # ΔK, rate and R


def find_k(table: Table) -> Column | None:
    if role := next((role for role in RATE_ROLES[1:4] if key(role) in table.chosen), None):
        return table.column(role, quantity="stress_intensity")
    delta_k = table.find(*_DELTA_K, quantity="stress_intensity", also=_WORDS)
    return delta_k or table.find("k_max", quantity="stress_intensity")


def _by_row(table: Table, given: float | None) -> _Curve:
    k = (find_k(table) or table.column(*_DELTA_K, quantity="stress_intensity")).take()
    rate = table.column(*_RATE, quantity="growth_rate", also=_WORDS).take()
    if ratio := table.find(*RATIO_NAMES):
        return k, rate, ratio.numbers()
    stated = {_number(found) for found in _RATIO.findall(table.notes) if _number(found) < 1}
    if len(stated) > 1:
        raise InputError(f"{table.path}: the notes give several stress ratios. Add a column headed R.")
    return k, rate, stated.pop() if stated else 0.0 if given is None else given


def _by_column(table: Table) -> list[_Curve]:
    """Columns whose headings give an R: beside one shared column, or in pairs of ΔK and rate."""
    at_ratio: dict[float, list[Column]] = {}
    shared: list[Column] = []
    for column in table.unused:
        found = _RATIO.search(column.heading)
        name, unit = split_heading(_RATIO.sub("", column.heading).strip(" ,;@_").removesuffix(" at"))
        bare = replace(
            column, name=name, unit=unit or column.unit.strip("-") * (not _RATIO.search(column.unit))
        )
        for chosen in filter(column.is_same, table.chosen.values()):
            bare = replace(bare, unit=chosen.unit) if chosen.unit != column.unit else bare
        (at_ratio.setdefault(_number(found[1]), []) if found else shared).append(bare)
    curves: list[_Curve] = []
    for ratio, own in at_ratio.items():
        partners = [column for column in shared if column.is_numeric and not column.is_index]
        pair = own if len(own) > 1 else own + partners
        if len(pair) != 2:
            raise InputError(
                f"{table.path}: R = {ratio:g} needs one column of ΔK and one of rates, and has {len(pair)} "
                'in all. Give each R its own, or leave one out with `column="ignore=HEADING"`.'
            )
        k, rate = _k_and_rate(table, pair)
        curves.append((k, rate, ratio))
    return curves


def _k_and_rate(table: Table, pair: list[Column]) -> tuple[Column, Column]:
    """Rates are tiny beside any K, so the numbers tell which is which. A heading must not say otherwise."""
    rate, k = sorted(
        pair, key=lambda column: np.nanmedian(replace(column, uses={}).numbers(allow_blank=True))
    )
    role = next((role for role in RATE_ROLES[1:4] if key(role) in table.chosen), "delta_k")
    role = "k_max" if key(k.name) == "kmax" else role
    for column, names in ((k, (*_DELTA_K, "k_max")), (rate, _RATE)):
        if key(column.name) not in (*map(key, names), "", "firstcolumn", key(column.unit)):
            raise InputError(f"{table.path}: '{column.heading}' is not understood. Head it {names[1]}.")
    k = replace(k, quantity="stress_intensity", role=role)
    return k, replace(rate, quantity="growth_rate", role="rate")


def _unit(table: Table, columns: list[Column], quantity: Quantity, fallback: str | None) -> str:
    """That of the columns which give none: another's, or the one that the notes name."""
    noted = re.finditer(_IN_NOTES[quantity], table.notes, re.IGNORECASE)
    for written in (
        [column.unit for column in columns],
        [next(filter(None, each.groups())) for each in noted],
    ):
        sizes = {size_of(unit, quantity): unit for unit in written if unit}
        if len(sizes) == 1 or (sizes and all(written)):
            unit = next(iter(sizes.values()))
            if len(sizes) == 1 or all(column.unit for column in columns):
                return f"{unit}/cycle" if quantity == "growth_rate" and "/" not in unit else unit
            fallback = None
    if fallback is None:
        raise InputError(
            f"{table.path}, '{columns[0].heading}': no unit. Put it in the heading: {EXAMPLES[quantity]}."
        )
    return fallback


def _number(written: str) -> float:
    return float(written.replace(",", ".").replace("−", "-"))

"""A growth law from a table of rates, or of crack length against cycles."""

import json
import re

import numpy as np

from coldbore._inputs.crack_readings import (
    READING_ROLES,
    Coupon,
    find_length,
    find_specimens,
    read_crack_lengths,
)
from coldbore._inputs.rates import RATE_ROLES, read_points
from coldbore._tables import Columns, Reading, Source, Table, options_for, read_table
from postprocess.answers.printed import LawFitSummary
from postprocess.errors import InputError, as_flag, respelled
from postprocess.files import toml_comments
from postprocess.fracture.law_fit import LawFit, fit_law
from postprocess.fracture.laws import constants_of
from postprocess.units import Units, units_named

GROWTH_ROLES = (*RATE_ROLES, *READING_ROLES)
_ROOT = r" sqrt(\1)"
_RATE = re.compile(r"(?<![a-z])d[acl]\W?dn|growth.rate", re.IGNORECASE)


def has_rates(table: Table) -> bool:
    """A matrix with bare ratios for headings says what it is in its notes."""
    headings = [
        each.heading for each in table.columns if not re.fullmatch(r"column \d+|[-\d., ]*", each.heading)
    ]
    return "rate" in table.chosen or any(map(_RATE.search, headings or [table.notes]))


def has_crack_lengths(table: Table) -> bool:
    """A table of lives may note a crack's length too, but it has a stress."""
    has_stress = any(re.search(r"stress|load|^[sσ]", each.name, re.IGNORECASE) for each in table.columns)
    return "length" in table.chosen or (
        not has_stress and "stress" not in table.chosen and bool(find_length(table))
    )


def fit_growth(
    source: Source,
    column: Columns,
    law: str | None,
    toughness: float | None,
    coupon: Coupon,
    confidence: float,
    units: Units,
) -> tuple[LawFitSummary, LawFit]:
    """`toughness` is in MPa√m."""
    columns, is_loaded = options_for(column, GROWTH_ROLES, GROWTH_ROLES), any((*coupon[:2], *coupon[3:]))
    order = ("cycles", "length", "specimen") if is_loaded else RATE_ROLES[:1] + RATE_ROLES[-2:]
    table = read_table(source, columns=columns, order=order)
    specimens: np.ndarray | None
    if is_loaded or (not has_rates(table) and has_crack_lengths(table)):
        rates, specimens, taken_as = read_crack_lengths(table, coupon, units)
        reading = table.reading(taken_as)
    else:
        points = read_points(source, units, columns=columns, ratio=coupon.ratio)
        labels = find_specimens(points.table) if len(points.table) == len(points.k) else None
        rates = points.rates(bool(points.is_whole))
        specimens = labels
        reading = points.reading(bool(points.is_whole))
    if law == "forman" and (toughness or 0) <= rates.k_max.max():
        highest = units.show(rates.k_max.max(), "stress_intensity", digits=3)
        raise InputError(f"Forman's law needs a `toughness=` above the highest K of the tests, {highest}.")
    try:
        fit = fit_law(rates, specimens, law, toughness)
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None
    found = _summary(
        fit, None if specimens is None else len(set(specimens.tolist())), reading, confidence, units
    )
    return found.model_copy(update={"toml": _toml(found, fit, toughness)}), fit


def _summary(
    fit: LawFit, specimens: int | None, reading: Reading, confidence: float, units: Units
) -> LawFitSummary:
    sizes = [units.from_internal(1.0, each) for each in ("growth_rate", "stress_intensity")]
    own, *replicas = (constants_of(each, *sizes) for each in (fit.law, *fit.replicas))
    bounds = {
        name: fit.bounds([each[name] for each in replicas], own[name], confidence) for name in fit.names
    }
    low, high = np.exp(fit.bounds([np.log(each["c"]) for each in replicas], np.log(own["c"]), confidence))
    return LawFitSummary(
        units=units.name,
        law=fit.law.name,
        rate_unit=units.label("growth_rate"),
        k_unit=units.label("stress_intensity"),
        constants={name: own[name] for name in fit.names},
        bounds=bounds | {"c": (low, high)},
        confidence=confidence,
        scatter=fit.scatter,
        points=len(fit.ratio),
        specimens=specimens,
        delta_k_range=(sizes[1] * fit.rates.delta_k.min(), sizes[1] * fit.rates.delta_k.max()),
        ratios=np.unique(fit.ratio.round(3) + 0.0).tolist(),
        tables=[reading.table],
        warnings=[*reading.cautions, *fit.cautions],
        toml="",
    )


def _toml(found: LawFitSummary, fit: LawFit, toughness: float | None) -> str:
    (table,), (low, high) = found.tables, found.delta_k_range
    source = (
        f"fitted to {found.points:,} rates of {table.name}, at ΔK from {low:.3g} to {high:.3g} "
        f"{found.k_unit}, with a scatter of {found.scatter:.3f} in lg da/dN"
    )
    notes = [
        f"{table.name} is read as {table.taken_as}.",
        *(f"'{each.heading}': {each.role}." for each in table.columns),
        *[f"Left out: {', '.join(map(repr, table.left_out))}."] * bool(table.left_out),
        *(f"Warning: {respelled(warning, as_flag)}" for warning in found.warnings),
    ]
    keys = {"law": found.law, "rate_unit": found.rate_unit, "k_unit": found.k_unit}
    lines = [f"{key} = {json.dumps(re.sub('√(.+)', _ROOT, value))}" for key, value in keys.items()]
    for name, value in found.constants.items():
        span = " to ".join(f"{bound:.4g}" for bound in found.bounds[name])
        lines.append(f"{name} = {value:.6g}  # {100 * found.confidence:g} % bounds: {span}")
    lowest, highest = fit.law.ratio_range()
    lines += [f"lowest_ratio = {lowest:g}", f"highest_ratio = {highest:g}"]
    if toughness:
        lines.append(
            f"toughness = {units_named(found.units).from_internal(toughness, 'stress_intensity'):.6g}"
        )
    source = "".join(filter(str.isprintable, source))
    lines.append(f"source = {json.dumps(source, ensure_ascii=False)}")
    return "".join(f"{line}\n" for line in [*toml_comments(notes), *lines])

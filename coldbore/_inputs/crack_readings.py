"""Read crack length against cycles, and reduce it to growth rates."""

import math
import re
from typing import NamedTuple

import numpy as np

from coldbore._inputs.load_blocks import RATIO_NAMES
from coldbore._inputs.rates import find_k
from coldbore._tables import Column, Table
from postprocess.errors import InputError
from postprocess.fracture.intensity import centre_crack_k
from postprocess.fracture.reduction import GrowthRates, reduce_test
from postprocess.units import Units

READING_ROLES = ("length", "cycles", "specimen")
_LENGTH = ("length", "crack length", "half length", "crack size", "a", "c", "2a", "2c")
_WORDS = "crack half total length size a c 2a 2c corrected elapsed cumulative n k kilo thousands"
_SPECIMEN = ("specimen", "sample", "panel", "coupon", "test", "id")


class Coupon(NamedTuple):
    """What the user says of the test, in mm, N and MPa."""

    max_stress: float | None  # on a middle-tension panel
    max_force: float | None  # on a compact specimen
    ratio: float | None
    width: float | None
    thickness: float | None


def find_length(table: Table) -> Column | None:
    return table.find(*_LENGTH, quantity="length", also=_WORDS)


def find_specimens(table: Table) -> np.ndarray | None:
    """A label may stand on a specimen's first row alone."""
    if not (column := table.find(*_SPECIMEN, also="id name nr")):
        return None
    cells = np.array(column.take().cells)
    return cells[np.maximum.accumulate(np.arange(len(cells)) * (cells != ""))]


def read_crack_lengths(table: Table, coupon: Coupon, units: Units) -> tuple[GrowthRates, np.ndarray, str]:
    """The rates by the secant method, the specimen of each, and what the table was taken to be."""
    lengths = find_length(table) or table.column(*_LENGTH, quantity="length")
    is_whole = bool(re.search(r"\b2\s?[ac]\b|total", lengths.name, re.IGNORECASE))
    length = lengths.numbers(default_unit=units.label("length")) / (1 + is_whole)
    cycles = table.column(
        "cycles", "N", "cycle", "kilocycles", "kcycles", quantity="cycles", also=_WORDS
    ).numbers()
    ratios, labels = table.find(*RATIO_NAMES), find_specimens(table)
    if (ratios is None) == (coupon.ratio is None):
        raise InputError(f"{table.path}: give the stress ratio once, with `ratio=` or in a column headed R.")
    ratio = ratios.numbers() if ratios else np.full(len(table), coupon.ratio)
    k_max, geometry = _k_max(table, length, ratio, coupon, units)
    # With no labels, a specimen starts wherever both the count and the crack start again.
    starts = (np.diff(cycles) < 0) & (np.diff(length) < 0)
    specimens = np.r_[0, starts.cumsum()] if labels is None else labels
    tests = []
    for rows in (np.flatnonzero(specimens == each) for each in dict.fromkeys(specimens.tolist())):
        try:
            if np.ptp(ratio[rows]) > 0.01:
                raise InputError("its stress ratio changes. Give each ratio a label of its own.")
            tests.append(reduce_test(cycles[rows], length[rows], k_max[rows], ratio=ratio[rows[0]]))
        except InputError as error:
            raise InputError(f"{table.path}, the specimen from row {table.rows[rows[0]]}: {error}") from None
    rates = GrowthRates(*map(np.concatenate, zip(*(vars(test).values() for test in tests), strict=True)))
    taken_as = f"{len(table):,} readings of {len(tests)} {geometry}" + ", from tip to tip" * is_whole
    return rates, np.repeat(np.arange(len(tests)), [len(test.rate) for test in tests]), taken_as


def _k_max(
    table: Table, length: np.ndarray, ratio: np.ndarray, coupon: Coupon, units: Units
) -> tuple[np.ndarray, str]:
    width, thickness = coupon.width, coupon.thickness
    if coupon.max_stress and not (coupon.max_force or thickness):
        if not width or 2 * length.max() >= width:
            raise InputError(
                f"{table.path}: give the panel's whole `width=`, which is over twice the half-length."
            )
        return centre_crack_k(length, stress=coupon.max_stress, half_width=width / 2), "middle-tension panels"
    if coupon.max_force and width and thickness and not coupon.max_stress:
        if not 0.2 <= (share := length / width).min() <= share.max() < 1:
            raise InputError(
                f"{table.path}: a compact specimen's crack runs from the load line, and a/W is 0.2 to 1."
            )
        # ASTM E647 and E399
        shape = (2 + share) / (1 - share) ** 1.5 * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], share)
        return coupon.max_force / thickness / math.sqrt(1000 * width) * shape, "compact specimens"
    if any((*coupon[:2], width, thickness)) or not (column := find_k(table)):
        raise InputError(
            f"{table.path}: crack lengths need K. Give `max_stress=` and `width=` for a middle-tension "
            "panel; `max_force=`, `width=` and `thickness=` for a compact specimen; or only a column of ΔK "
            "or Kmax."
        )
    k = column.numbers(default_unit=units.label("stress_intensity"))
    lowest = {"k_max": 0 * ratio, "whole_range": ratio}.get(column.role, np.maximum(ratio, 0))
    return k / (1 - lowest), "specimens, with their own K"

"""Signs that a test, and so the material fitted to it, is not to be trusted."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coldbore._calibration.tensile import Tensile
from coldbore._tables import Table
from postprocess.errors import Caution, InputError


class Metal(NamedTuple):
    name: str
    pattern: str  # how a file's notes may name it
    young: tuple[float, float]  # GPa
    poisson: float


# Bands for screening only: the usual room-temperature moduli, widened by some 5 % for scatter.
METALS = (
    Metal("aluminium", r"alumin|\b(al|aa)\b|\b(aa|al)?[267]\d{3}-?t\d|\bd16", (65, 80), 0.33),
    Metal("titanium", r"titan|\bti\b|ti-?6", (102, 125), 0.34),
    Metal("steel or nickel", r"steel|stahl|inconel|nickel", (180, 225), 0.29),
    Metal("magnesium", r"magnes", (41, 47), 0.35),
)
OTHER_POISSON = 0.3
_MODULUS_TOLERANCE = 0.07  # against a modulus that the user gives
_SLIP = 0.05  # of the strain across the elastic window
_BOW = 0.1  # between the slopes of the elastic window's halves


def named_metal(table: Table) -> Metal | None:
    """The metal that the notes above the table name, if they name just one."""
    notes = " ".join(cell for _, cells in table.preamble for cell in cells).casefold()
    named = [metal for metal in METALS if re.search(metal.pattern, notes)]
    return named[0] if len(named) == 1 else None


def metal_with(young: float) -> Metal | None:
    return next((metal for metal in METALS if metal.young[0] <= young / 1e3 <= metal.young[1]), None)


def check_modulus(young: float) -> None:
    if not 3e3 < young < 1e6:
        raise InputError(
            f"the elastic slope is {young / 1e3:.3g} GPa, which no metal has. A unit or the specimen's size "
            'is wrong. If the strain is in percent, say so: `column="strain=HEADING [%]"`.'
        )


def modulus_cautions(young: float, named: Metal | None, given: float | None) -> Iterator[Caution]:
    gpa = young / 1e3
    if given is not None:
        if abs(young / given - 1) <= _MODULUS_TOLERANCE:
            return
        fault, is_high = f"is {young / given - 1:+.0%} off the modulus given", young > given
    elif named:
        low, high = named.young
        if low <= gpa <= high:
            return
        is_high = gpa > high
        fault = f"is too {'high' if is_high else 'low'} for {named.name} ({low} to {high} GPa)"
    elif metal_with(young):
        return
    else:
        spans = ", ".join(f"{metal.name} {metal.young[0]} to {metal.young[1]}" for metal in METALS[:3])
        fault, is_high = f"fits no usual airframe metal ({spans} GPa)", gpa > METALS[0].young[1]
    cause = (
        "the extensometer slipped or sat on one side of a bent specimen, or its gauge length is wrong"
        if is_high
        else "the strain includes the machine's stretch or the specimen's bending, or a unit is wrong"
    )
    remedy = "" if given else " Repeat the test, or give the known modulus with `young=`."
    yield Caution(
        "suspect-modulus",
        f"The measured Young's modulus, {gpa:.1f} GPa, {fault}. Most likely {cause}. "
        f"A wrong section would do it too, and would spoil every stress.{remedy}",
    )


def record_cautions(test: Tensile) -> Iterator[Caution]:
    if test.spikes:
        words = f"Left out {test.spikes} lone reading(s) far above the curve, as electrical spikes."
        yield Caution("spikes", words)
    if len(test.elastic) < 5:
        words = f"Only {len(test.elastic)} readings lie on the elastic line, so the modulus is rough."
        yield Caution("few-elastic-readings", words)
    else:
        yield from _line_cautions(test.strain[test.elastic], test.stress[test.elastic], test.young)
    yield from _slip_cautions(test)


def _line_cautions(strain: np.ndarray, stress: np.ndarray, young: float) -> Iterator[Caution]:
    place = 2 * (stress - stress.min()) / np.ptp(stress) - 1
    if len(np.unique(place)) < 4:
        return
    (bow, slope, _), covariance = np.polyfit(place, strain, 2, cov=True)
    change = 2 * abs(bow / slope)  # between the compliances at the middles of the two halves
    if slip := _elastic_slip(strain, stress):
        yield Caution("extensometer-slip", slip)
    elif change > _BOW and abs(bow) > 3 * np.sqrt(covariance[0, 0]):
        yield Caution(
            "bent-elastic-line",
            f"The elastic line is bent: its slope changes by {change:.0%} between its lower and upper "
            "half. The specimen may have straightened in the grips, or the extensometer slipped.",
        )
    elif (error := np.sqrt(covariance[1, 1]) / abs(slope)) > 0.03:
        words = f"The strain is noisy: the modulus of {young / 1e3:.1f} GPa is uncertain by {error:.0%}."
        yield Caution("noisy-strain", words)


def _elastic_slip(strain: np.ndarray, stress: np.ndarray) -> str | None:
    """Try two parallel lines with a jump between them, at each place in turn."""
    if len(strain) < 12:
        return None
    fits = []
    for at in np.unique(np.linspace(3, len(strain) - 3, 100).astype(int)):
        terms = np.column_stack([np.ones_like(stress), stress, np.arange(len(stress)) >= at])
        constants = np.linalg.lstsq(terms, strain, rcond=None)[0]
        fits.append(
            (float(np.std(terms @ constants - strain)), int(at), float(constants[1]), float(constants[2]))
        )
    scatter, at, compliance, jump = min(fits)
    if compliance <= 0 or abs(jump) < max(_SLIP * compliance * np.ptp(stress), 7 * scatter):
        return None
    return (
        f"The extensometer slipped: the strain jumps by {jump:+.3%} at {stress[at]:.0f} MPa, on the elastic "
        f"line. On either side of the jump the slope is {1e-3 / compliance:.1f} GPa."
    )


def _slip_cautions(test: Tensile) -> Iterator[Caution]:
    """Past yield, a sound record neither loses plastic strain nor gains stress without it."""
    strain, stress = test.strain[: test.peak + 1], test.stress[: test.peak + 1]
    plastic = strain - stress / test.young
    furthest = np.maximum.accumulate(plastic)
    lost = np.where(stress > test.proof_stress, furthest - plastic, 0.0)
    stalled = stress[furthest > furthest[-1] - 1e-4]
    if lost.max() > 0.002:
        yield Caution(
            "extensometer-slip",
            f"The strain jumps back by {lost.max():.2%} under load, after {furthest[lost.argmax()]:.2%} of "
            "plastic strain: the extensometer slipped or was taken off. The law is wrong from there on.",
        )
    elif len(stalled) > 3 and stalled[-1] - stalled[0] > 0.02 * stress[-1]:
        yield Caution(
            "strain-stops",
            f"The strain stops at {strain[-1]:.2%} while the stress still rises: the extensometer "
            "reached the end of its travel or was taken off. The law is fitted only that far.",
        )

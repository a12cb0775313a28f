"""The constants of the one plasticity model that every hardening law maps onto."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

# The flow curve is tabulated at equal steps of √εp: one look-up serves every law, and the knots are
# dense where curves bend. Between knots, Steinberg–Guinan's curves err by under 0.01 MPa.
CURVE_CELLS = 4096
CURVE_SPACING = 2.0 / CURVE_CELLS  # the last knot is at εp = 4; the curve goes on straight from there
CURVE_STRAINS = (CURVE_SPACING * np.arange(CURVE_CELLS + 1)) ** 2
_SHEARED = 0.1  # the plastic strain at which the flow stress gives the shear strength


class Material(NamedTuple):
    """Von Mises plasticity with isotropic, Prager and Armstrong–Frederick hardening."""

    shear_modulus: float
    bulk_modulus: float
    curve: np.ndarray  # flow stress at CURVE_STRAINS, without the Armstrong–Frederick terms
    kinematic_fraction: float  # the share of the curve's rise that goes to the first back stress
    back_stresses: np.ndarray  # a row of C and γ for each
    pressure_coefficient: float  # Steinberg–Guinan's G'p/G0 = Y'p/Y0
    thermal_factor: float  # Steinberg–Guinan's 1 + (G'T/G0)(T − 300)

    @property
    def young(self) -> float:
        return 9 * self.bulk_modulus * self.shear_modulus / (3 * self.bulk_modulus + self.shear_modulus)

    @property
    def shear_strength(self) -> float:
        """The most that friction can put on a surface. Past it, the skin would shear without end."""
        return self.flow_stress(_SHEARED) / 3**0.5

    def flow_stress(self, plastic_strain: float) -> float:
        """That of a tension test, at no pressure."""
        modulus, rate = self.back_stresses.T
        back = np.where(
            rate > 0, self.largest_back_stresses(np.array(plastic_strain)), modulus * plastic_strain
        )
        return self.thermal_factor * float(np.interp(plastic_strain, CURVE_STRAINS, self.curve) + back.sum())

    def largest_back_stresses(self, plastic_strain: np.ndarray) -> np.ndarray:
        """Those of a tension test, on a new last axis. One that does not saturate has no limit."""
        modulus, rate = self.back_stresses.T
        saturated = np.divide(modulus, rate, out=np.zeros_like(rate), where=rate > 0)
        return np.where(rate > 0, -saturated * np.expm1(-rate * plastic_strain[..., None]), np.inf)

    def scale_at(self, mean_stress: np.ndarray) -> np.ndarray:
        """Steinberg–Guinan's bracket, which multiplies the shear modulus and the yield stress."""
        pressure = -mean_stress * np.exp(mean_stress / (3 * self.bulk_modulus))  # p / η^(1/3)
        return self.thermal_factor + self.pressure_coefficient * pressure


def make_material(
    young: float,
    poisson: float,
    flow_stress: Callable[[np.ndarray], np.ndarray],
    *,
    kinematic_fraction: float = 0.0,
    back_stresses: Sequence[tuple[float, float]] = (),
    pressure_coefficient: float = 0.0,
    thermal_factor: float = 1.0,
) -> Material:
    rows = [(0.0, 0.0), *back_stresses] if kinematic_fraction else list(back_stresses)
    return Material(
        young / (2 * (1 + poisson)),
        young / (3 * (1 - 2 * poisson)),
        np.array(flow_stress(CURVE_STRAINS), dtype=float),
        float(kinematic_fraction),
        np.array(rows, dtype=float).reshape(-1, 2),
        float(pressure_coefficient),
        float(thermal_factor),
    )

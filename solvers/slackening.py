"""How the pressure of a pin or a bushing falls as a crack opens the hole.

The change is even through the thickness, and straight between places round the bore. The half plate gives its
response to the part that mirrors about the crack. The rest leaves the crack alone, so a wide plate will do.
Friction falls with the pressure, but does not resist the crack's opening, which errs toward a larger ΔK.
"""

from typing import Protocol

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import nnls

from meshes.half_plate import HalfPlate

_SHIFTING = 300.0  # the insert's compliance as a whole, over that of the bore: it takes up any net force
_MOST_ITERATIONS = 12


class Insert(Protocol):
    @property
    def contact(self) -> np.ndarray:
        """[level, angle, (pressure, drag, gap)] on the uncracked bore, evenly round it from the crack."""

    @property
    def young(self) -> float: ...
    @property
    def poisson(self) -> float: ...
    @property
    def hollow(self) -> float: ...
    @property
    def plate_young(self) -> float: ...


def ring_compliance(waves: np.ndarray, other: float, poisson: float) -> np.ndarray:
    """E u / (p R) at a rim under a pressure p cos nθ, if the `other` rim's radius is that many times its own.

    Michell's solution in plane stress (Barber, Elasticity, chapter 9). A net force, n = 1, is left out.
    """
    other, n = np.clip(other, 1e-3, 1e3), np.maximum(waves, 2)[:, None]
    powers = np.hstack([2 + n, n, 2 - n, -n])
    at_other = other ** np.where(powers * (other - 1) > 0, 0, powers)  # each term is scaled to its largest
    at_rim = other ** np.where(powers * (other - 1) > 0, -powers, 0)
    radial, shear = powers - n**2, powers - 1
    rules = np.stack([radial * at_rim, shear * at_rim, radial * at_other, shear * at_other], axis=1)
    terms = np.linalg.inv(rules)[..., 0]
    moved = (terms * at_rim * (radial / shear - poisson * powers)).sum(axis=1)
    lame = (1 + other**2) / (1 - other**2) - poisson
    return np.abs(np.where(waves > 1, moved, lame * (waves == 0)))


class Slackening:
    """Displacements are times E / (1 − ν²) of the plate, as in its condensed model."""

    def __init__(
        self, plate: HalfPlate, compliance: np.ndarray, poisson: float, insert: Insert, cracks: int
    ) -> None:
        """`compliance` is the half plate's, for pressure at its `bore_angles`. All `cracks` open alike."""
        half, count = plate.bore_angles, insert.contact.shape[1]
        angles, samples = np.r_[half, 2 * np.pi - half[-2:0:-1]], 2 * np.pi * np.arange(count) / count
        hats = np.column_stack(
            [np.interp(samples, angles, unit, period=2 * np.pi) for unit in np.eye(len(angles))]
        )
        area = 2 * np.pi * plate.hole_radius * plate.thickness / count
        mirror = np.eye(len(angles))[-np.arange(len(angles))]
        even, odd = (np.eye(len(angles)) + mirror) / 2, (np.eye(len(angles)) - mirror) / 2
        self._even, self._odd, self._cracks = even[: len(half)], odd[: len(half)], cracks

        def of_waves(other: float, own_poisson: float) -> np.ndarray:
            each = ring_compliance(np.arange(count // 2 + 1), other, own_poisson)[:, None]
            moved = np.fft.irfft(each * np.fft.rfft(hats, axis=0), axis=0)
            return area * plate.hole_radius / (1 - poisson**2) * hats.T @ moved

        self._compliance = 2 * self._even.T @ compliance @ self._even + odd @ of_waves(np.inf, poisson) @ odd
        self._compliance += insert.plate_young / insert.young * of_waves(insert.hollow, insert.poisson)
        net = hats.T @ np.c_[np.cos(samples), np.sin(samples)]
        self._compliance += _SHIFTING * area * plate.hole_radius / count * net @ net.T
        # The pressure that takes a drag's net force along the crack
        self._balance = np.outer(np.cos(angles), net[:, 1]) / (net[:, 0] @ np.cos(angles))
        pressure, drag, gap = np.moveaxis(hats.T @ insert.contact, -1, 0)
        self._pressure, self._drag = pressure / hats.sum(axis=0), drag / hats.sum(axis=0)
        self._gap = area * insert.plate_young / (1 - poisson**2) * gap * (pressure <= 0)

    def changes(
        self, stiffness: np.ndarray, factor: np.ndarray, on_faces: np.ndarray, forces: np.ndarray
    ) -> np.ndarray:
        """[level, load]: of the pressure and then the drag at each of the `bore_angles`.

        `on_faces` is [node, load], and `forces` are those of each level if nothing changed.
        """
        pushes = on_faces[:, : len(self._even)] @ self._even
        is_shut, factors, found = np.zeros(len(stiffness), bool), {b"": factor}, []
        for level in range(len(forces))[::-1]:
            for _ in range(_MOST_ITERATIONS):
                free = np.flatnonzero(~is_shut)
                key = is_shut.tobytes() * bool(is_shut.any())
                if key not in factors:
                    factors[key] = cholesky(stiffness[np.ix_(free, free)], lower=True, check_finite=False)
                loads = np.c_[forces[level], pushes]
                opened = np.zeros(loads.shape)
                opened[free] = (
                    cho_solve((factors[key], True), loads[free], check_finite=False) if len(free) else 0
                )
                change = self._change(level, 2 * self._cracks * pushes.T @ opened)
                opening, load = opened @ np.r_[1, change], loads @ np.r_[1, change]
                was_shut, is_shut = is_shut, np.where(is_shut, stiffness @ opening > load, opening < 0)
                if (is_shut == was_shut).all():
                    break
            lost = self._drag[level] * np.minimum(change, 0) / np.maximum(self._pressure[level], 1e-9)
            found.append(np.r_[self._even @ (change + self._balance @ lost), self._odd @ lost])
        return np.array(found[::-1])

    def _change(self, level: int, parting: np.ndarray) -> np.ndarray:
        """`parting` is how far the crack moves the bore away: as things are, and for each pressure."""
        before, compliance = self._pressure[level], self._compliance + parting[:, 1:]
        root = cholesky(compliance, lower=True)
        wanted = compliance @ before - self._gap[level] - parting[:, 0]
        return nnls(root.T, solve_triangular(root, wanted, lower=True), maxiter=50 * len(before))[0] - before

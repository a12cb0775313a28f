"""How the push of a pin or a bushing changes as a crack opens the hole.

The change is even through the thickness, and straight between places round the bore. The half plate gives its
response to the part that mirrors about the crack. The rest leaves the crack alone, so a wide plate will do.

Friction falls with the pressure. What the uncracked bore has to spare of it resists the crack as that opens
and shuts. Where the uncracked bore slides anyway, the crack gets no such help, which errs toward a larger ΔK.
"""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import lsq_linear, nnls

from meshes.half_plate import HalfPlate
from solvers.face_contact import held_shut

_SHIFTING = 300.0  # the insert's compliance as a whole, over that of the bore: it takes up any net force
# MPa/mm, an estimate: rough faces give before they slide. Rigid ones would hold a short crack too well.
_STICK = 2e5
_MOST_ITERATIONS = 12
_SETTLED = 0.05  # of the most friction to spare: the last change that leaves the grip solved


class Insert(Protocol):
    @property
    def contact(self) -> np.ndarray:
        """[level, angle, (pressure, drag, gap, spare)] evenly round the uncracked bore, from the crack."""

    @property
    def young(self) -> float: ...
    @property
    def poisson(self) -> float: ...
    @property
    def hollow(self) -> float: ...
    @property
    def plate_young(self) -> float: ...


def ring_compliance(waves: np.ndarray, other: float, poisson: float, *, in_shear: bool = False) -> np.ndarray:
    """E u / (p R) at a rim under a pressure p cos nθ, if the `other` rim's radius is that many times its own.

    With `in_shear`, both p and u run round the rim. This is Michell's solution in plane stress (Barber,
    Elasticity, chapter 9). A net force or torque is left out.
    """
    other, n = np.clip(other, 1e-3, 1e3), np.maximum(waves, 2)[:, None]
    powers = np.hstack([2 + n, n, 2 - n, -n])
    at_other = other ** np.where(powers * (other - 1) > 0, 0, powers)  # each term is scaled to its largest
    at_rim = other ** np.where(powers * (other - 1) > 0, -powers, 0)
    radial, shear = powers - n**2, powers - 1
    rules = np.stack([radial * at_rim, shear * at_rim, radial * at_other, shear * at_other], axis=1)
    terms, outward = np.linalg.inv(rules)[..., int(in_shear)], radial / shear - poisson * powers
    around = (powers * shear - poisson * radial - outward) / n**2
    moved = (terms * at_rim * (around if in_shear else outward)).sum(axis=1)
    lame = (1 + other**2) / (1 - other**2) - poisson
    return np.abs(np.where(waves > 1, moved, lame * (waves == 0) * (not in_shear)))


class _Opened(NamedTuple):
    """A crack with some nodes held shut, under each level's forces and then under each load on the bore."""

    opening: np.ndarray  # [node, case]
    parting: np.ndarray  # [load, case]: how far that moves the bore


class Slackening:
    """Displacements are times E / (1 − ν²) of the plate, as in its condensed model."""

    def __init__(
        self, plate: HalfPlate, compliance: np.ndarray, poisson: float, insert: Insert, cracks: int
    ) -> None:
        """`compliance` is the half plate's, for its loads on the bore. All `cracks` open alike."""
        half, count = plate.bore_angles, insert.contact.shape[1]
        angles, samples = np.r_[half, 2 * np.pi - half[-2:0:-1]], 2 * np.pi * np.arange(count) / count
        hats = np.column_stack(
            [np.interp(samples, angles, unit, period=2 * np.pi) for unit in np.eye(len(angles))]
        )
        area = 2 * np.pi * plate.hole_radius * plate.thickness / count
        mirror = np.eye(len(angles))[-np.arange(len(angles))]
        even, odd = (np.eye(len(angles)) + mirror) / 2, (np.eye(len(angles)) - mirror) / 2
        self._even, self._odd, self._cracks = even[: len(half)], odd[: len(half)], cracks

        def of_waves(
            loads: np.ndarray, other: float, own_poisson: float, in_shear: bool = False
        ) -> np.ndarray:
            each = ring_compliance(np.arange(count // 2 + 1), other, own_poisson, in_shear=in_shear)[:, None]
            moved = np.fft.irfft(each * np.fft.rfft(loads, axis=0), axis=0)
            return area * plate.hole_radius / (1 - poisson**2) * loads.T @ moved

        softness, pressed = insert.plate_young / insert.young, compliance[: len(half), : len(half)]
        self._compliance = (
            2 * self._even.T @ pressed @ self._even + odd @ of_waves(hats, np.inf, poisson) @ odd
        )
        self._compliance += softness * of_waves(hats, insert.hollow, insert.poisson)
        net = hats.T @ np.c_[np.cos(samples), np.sin(samples)]
        shifting = _SHIFTING * area * plate.hole_radius / count * net
        self._compliance += shifting @ net.T
        self._taking_over = shifting @ (net[:, ::-1] * [-1, 1]).T  # asks the pressure for a drag's net force
        # The pressure that takes a drag's net force along the crack
        self._balance = np.outer(np.cos(angles), net[:, 1]) / (net[:, 0] @ np.cos(angles))
        pressure, drag, gap, spare = np.moveaxis(hats.T @ insert.contact, -1, 0)
        self._pressure, self._drag = pressure / hats.sum(axis=0), drag / hats.sum(axis=0)
        self._gap = area * insert.plate_young / (1 - poisson**2) * gap * (pressure <= 0)
        self._spare = spare / hats.sum(axis=0)

        # The grip is a drag that mirrors about the crack, with the pressure that balances it.
        folded = np.minimum(samples, 2 * np.pi - samples)
        grips = np.column_stack([np.interp(folded, half, unit) for unit in np.eye(len(half))])
        grips *= np.sign(np.pi - samples)[:, None] * (samples > 0)[:, None]
        balance = np.outer(np.cos(half), np.sin(samples) @ grips) / (net[:, 0] @ np.cos(angles))
        self._grips = np.vstack([balance, np.eye(len(half))])
        self._sliding = 2 * self._grips.T @ compliance @ self._grips
        self._sliding += softness * of_waves(grips, insert.hollow, insert.poisson, in_shear=True)
        self._sliding += area * insert.plate_young / (1 - poisson**2) / _STICK * grips.T @ grips

    def without_fit(
        self, factor: np.ndarray, on_faces: np.ndarray, applied: np.ndarray, unloaded: int
    ) -> np.ndarray:
        """The `changes` that turn what the first and the last level add into the push of a smooth, neat fit.

        That is how a pin bears under a load far beyond them. `applied` is zero at the `unloaded` level.
        """
        pushes, found = on_faces[:, : len(self._even)] @ self._even, []
        parting = 2 * self._cracks * cho_solve((factor, True), pushes, check_finite=False).T
        compliance = self._compliance + parting @ pushes
        for end in (0, -1):
            before, drag, gap = (
                each[end] - each[unloaded] for each in (self._pressure, self._drag, self._gap)
            )
            wanted = compliance @ before - gap - parting @ applied[end] + self._taking_over @ drag
            pressure = _pressure(compliance, wanted)
            found.append(np.r_[self._even @ (pressure - before), -self._odd @ drag])
        return np.array(found)

    def changes(
        self, stiffness: np.ndarray, factor: np.ndarray, on_faces: np.ndarray, forces: np.ndarray, lowest: int
    ) -> np.ndarray:
        """[level, load]: of the pressure and then the drag at each of the `bore_angles`.

        `on_faces` is [node, load], and `forces` are those of each level if nothing changed. The crack has
        crept open at the highest level, with no grip. From there it goes down, and up again from the level
        that is a cycle's `lowest`.
        """
        pushes = np.c_[on_faces[:, : len(self._even)] @ self._even, on_faces @ self._grips]
        loads, count, known = np.c_[forces.T, pushes], len(forces), dict[bytes, _Opened]()

        def opened(is_shut: np.ndarray) -> _Opened:
            if (key := is_shut.tobytes()) not in known:
                opening = held_shut(stiffness, factor, is_shut, loads)
                known[key] = _Opened(opening, 2 * self._cracks * pushes.T @ opening)
            return known[key]

        # Each level, and the one that it is reached from
        route = [(level, level + 1) for level in range(count)[::-1]]
        route += [(level, level - 1) for level in range(lowest + 1, count) if self._spare.any()]
        shut, slips = dict[int, np.ndarray](), dict[int, np.ndarray]()
        found = np.empty((count, on_faces.shape[1]))
        is_shut, grip = np.zeros(len(stiffness), bool), np.zeros(len(self._even))
        for level, last in route:
            is_shut = shut.get(level, is_shut)
            for _ in range(_MOST_ITERATIONS):
                opening, parting = opened(is_shut)
                own = parting[:, np.r_[level, count : loads.shape[1]]]
                change, grip, slips[level], is_settled = self._settle(level, own, grip, slips.get(last))
                weights = np.r_[np.arange(count) == level, change, grip]
                opening, load = opening @ weights, loads @ weights
                was_shut, is_shut = is_shut, np.where(is_shut, stiffness @ opening > load, opening < 0)
                if is_settled and (is_shut == was_shut).all():
                    break
            shut[level] = is_shut
            lost = self._drag[level] * np.minimum(change, 0) / np.maximum(self._pressure[level], 1e-9)
            found[level] = np.r_[self._even @ (change + self._balance @ lost), self._odd @ lost]
            found[level] += self._grips @ grip
        return found

    def _settle(
        self, level: int, parting: np.ndarray, grip: np.ndarray, slip: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, bool]:
        """The change of pressure under this `grip`; then the grip and the slip, and whether the grip stayed.

        `parting` is how far the crack moves the bore: as things are, and for each pressure and each grip.
        The bore sticks at its last `slip`, as far as friction lets it.
        """
        before, places = self._pressure[level], len(self._compliance)
        normal, around = np.split(parting, [places])
        compliance = self._compliance + normal[:, 1 : 1 + places]
        wanted = compliance @ before - self._gap[level] - normal[:, 0] - normal[:, 1 + places :] @ grip
        pressure = _pressure(compliance, wanted)
        compliance = self._sliding + around[:, 1 + places :]
        free = around[:, : 1 + places] @ np.r_[1, pressure - before]
        spare = self._spare[level] * pressure
        most = np.minimum(spare, spare[-np.arange(places)])[: len(grip)]
        last, grip, held = grip, 0 * grip, np.flatnonzero(most > _SETTLED * most.max())
        if slip is not None and len(held):
            squares = _as_squares(compliance[np.ix_(held, held)], (slip - free)[held])
            grip[held] = lsq_linear(*squares, (-most[held], most[held]), method="bvls").x
        is_settled = np.abs(grip - last).max() <= _SETTLED * most.max()
        return pressure - before, grip, free + compliance @ grip, bool(is_settled)


def _pressure(compliance: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """It nowhere pulls, and moves the bore as `wanted` wherever it pushes."""
    return nnls(*_as_squares(compliance, wanted), maxiter=50 * len(wanted))[0]


def _as_squares(compliance: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least-squares problem whose solution makes the least complementary energy."""
    root = cholesky(compliance, lower=True, check_finite=False)
    return root.T, solve_triangular(root, wanted, lower=True, check_finite=False)

"""Life from a history of stress and strain tensors: each model's rule for the plane, and its life there.

The multiaxial models are those compared by Savchuk and Shukaev (2023). The uniaxial models take the
normal stress and strain on the plane of largest normal strain range.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from postprocess.cores import side_by_side
from postprocess.errors import InputError
from postprocess.fatigue import planes
from postprocess.fatigue.constants import AXIAL_CURVE, SHEAR_CURVE, Constants
from postprocess.fatigue.curves import axial_curve, check_choice, cycles_at, energy_curve, finite, shear_curve
from postprocess.fatigue.planes import PlaneLoads
from postprocess.fatigue.sensitivity import shear_model_cycles
from postprocess.fatigue.static import breaks_at_once
from postprocess.fatigue.uniaxial import STRAIN_MODELS, on_strain_curve, on_stress_curve
from postprocess.sections import von_mises

MAX_INSTANTS = 1000  # the longest chord costs the square of this


def _shear_strain(on: PlaneLoads) -> np.ndarray:
    return on.shear_strain_range


def _normal_strain(on: PlaneLoads) -> np.ndarray:
    return on.normal_strain_range


def _peak_stress(on: PlaneLoads) -> np.ndarray:
    return on.max_normal_stress


def _swt(on: PlaneLoads) -> np.ndarray:
    return on.max_normal_stress * on.normal_strain_range / 2


def _normal_work(on: PlaneLoads) -> np.ndarray:
    return on.normal_stress_range * on.normal_strain_range


def _shear_work(on: PlaneLoads) -> np.ndarray:
    return on.shear_stress_range * on.shear_strain_range


@dataclass(frozen=True)
class Model:
    title: str
    needs: tuple[str, ...]
    credits_compression: bool = True  # if not, it cannot see what expansion does
    largest: planes.Measure = _normal_strain  # what the critical plane has most of
    tie_break: planes.Measure = _peak_stress  # and, among equals, what makes one the most damaging


_AXIAL = ("young", *AXIAL_CURVE)
_SHEAR = ("shear_modulus", *SHEAR_CURVE)
_BOTH = (*_AXIAL, "poisson", *_SHEAR)

MODELS = {
    "swt": Model("Smith–Watson–Topper", _AXIAL, largest=_swt),
    "swt-strain-plane": Model("Smith–Watson–Topper on the plane of largest strain range", _AXIAL),
    "fatemi-socie": Model("Fatemi–Socie", _BOTH, largest=_shear_strain),
    "wang-brown": Model("Wang–Brown", _BOTH, False, _shear_strain, _normal_strain),
    "liu-1": Model("Liu I", _AXIAL, False, _normal_work, _shear_work),
    "liu-2": Model("Liu II", _SHEAR, False, _shear_work, _normal_work),
    "coffin-manson": Model("Coffin–Manson", _AXIAL, False),
    "morrow": Model("Morrow", _AXIAL),
    "ince-glinka": Model("Ince–Glinka", _AXIAL),
    "goodman": Model("Goodman", ("sigma_f", "b", "ultimate")),
    "gerber": Model("Gerber", ("sigma_f", "b", "ultimate"), False),
    "soderberg": Model("Soderberg", ("sigma_f", "b", "yield_stress")),
    "walker": Model("Walker", ("sigma_f", "b", "walker_exponent")),
}


@dataclass(frozen=True)
class PlaneLife:
    """For one history these are a number, a vector and a flag; for many, arrays of them.

    Attributes
    ----------
    cycles : ndarray
        Infinite where the model sees no damage; 0, with a `fracture.RangeWarning`, for a static failure.
    normal : ndarray
        Of the critical plane.
    applies : ndarray
        False where Wang and Brown's S or Fatemi and Socie's k is negative.
    """

    cycles: np.ndarray
    normal: np.ndarray
    applies: np.ndarray


def critical_plane_life(
    stress: ArrayLike, strain: ArrayLike, constants: Constants, *, model: str = "swt"
) -> PlaneLife:
    """Cycles to a crack, and its plane, for one load cycle that repeats.

    `stress` and `strain` have the shape (instants, 6), or (..., instants, 6) for many points. The
    components are xx yy zz xy yz xz, and shear strains are tensor components: half the engineering ones.

    Parameters
    ----------
    stress, strain : array_like
        Stress in MPa.
    constants : Constants
    model : str
        Any model of `coldbore.life` but ``monograph``.

    Returns
    -------
    PlaneLife
    """
    check_choice("life model", model, MODELS)
    stress, strain = finite("stress", stress), finite("strain", strain)
    if stress.shape != strain.shape or stress.ndim < 2 or stress.shape[-1] != 6 or stress.size == 0:
        raise InputError(
            f"stress and strain must share a shape (..., instants, 6), not {stress.shape} and {strain.shape}."
        )
    *points, instants, _ = stress.shape
    if not 2 <= instants <= MAX_INSTANTS:
        raise InputError(f"Describe the cycle by 2 to {MAX_INSTANTS} instants, not {instants}.")
    stress, strain = stress.reshape(-1, instants, 6), strain.reshape(-1, instants, 6)
    normals = critical_normals(stress, strain, model)
    cycles, applies = plane_cycles(planes.resolve(stress, strain, normals[:, None]), constants, model)
    # The effective stress of each instant in tension, and its amplitude about the cycle's middle.
    effective = np.where(stress[..., :3].sum(axis=-1) >= 0, von_mises(stress), 0.0).max(axis=1)
    swing = von_mises(
        stress - (stress.max(axis=1, keepdims=True) + stress.min(axis=1, keepdims=True)) / 2
    ).max(axis=1)
    by_strain = MODELS[model].needs[0] != "sigma_f"
    cycles = np.where(
        breaks_at_once(effective, constants, cyclic_amplitude=swing * by_strain), 0.0, cycles[:, 0]
    )
    return PlaneLife(cycles.reshape(points)[()], normals.reshape(*points, 3), applies.reshape(points)[()])


def critical_normals(stress: np.ndarray, strain: np.ndarray, model: str) -> np.ndarray:
    """The critical plane's normal at each point, its largest component positive."""
    batch = max(1, 4000 // stress.shape[1] ** 2)  # keeps the work arrays small
    batches = (slice(start, start + batch) for start in range(0, len(stress), batch))
    normals = np.concatenate(
        side_by_side(lambda own: _choose(stress[own], strain[own], MODELS[model]), batches)
    )
    return normals * np.sign(np.take_along_axis(normals, np.abs(normals).argmax(axis=1)[:, None], axis=1))


def _choose(stress: np.ndarray, strain: np.ndarray, model: Model) -> np.ndarray:
    axes = planes.own_axes(stress)
    found = _search(planes.in_axes(stress, axes), planes.in_axes(strain, axes), model)
    return np.einsum("pij,pj->pi", axes, found)


def _search(stress: np.ndarray, strain: np.ndarray, model: Model) -> np.ndarray:
    if model.largest is _shear_strain:
        candidates = planes.largest_shear_planes(strain)
    elif model.largest is _normal_strain:
        candidates = planes.largest_normal_strain_planes(strain)
    else:
        # Work is largest on or near the planes of largest range. Those of shear come in pairs that tie.
        exact = planes.shear_plane_pairs if model.largest is _shear_work else planes.principal_planes
        candidates = planes.hilltop_planes(
            stress, strain, model.largest, None if model.largest is _swt else exact(strain)
        )
    loads = planes.resolve(stress, strain, candidates)
    heights = model.largest(loads)
    top = heights.max(axis=1, keepdims=True)
    worst = np.where(heights >= top - planes.TIE * np.abs(top), model.tie_break(loads), -np.inf)
    return candidates[np.arange(len(candidates)), worst.argmax(axis=1)]


def plane_cycles(on: PlaneLoads, constants: Constants, model: str) -> tuple[np.ndarray, np.ndarray]:
    """The life under the loads on a plane, and whether the model applies at that life."""
    shear_amplitude, amplitude = on.shear_strain_range / 2, on.normal_stress_range / 2
    mean = on.max_normal_stress - amplitude
    if model == "wang-brown":
        return shear_model_cycles(shear_amplitude, on.normal_strain_range, model, constants)
    if model == "fatemi-socie":
        return shear_model_cycles(shear_amplitude, shear_amplitude * on.max_normal_stress, model, constants)
    if model in ("liu-1", "liu-2"):
        if model == "liu-1":
            curve = energy_curve(axial_curve(constants), *constants.need("sigma_f"))
        else:
            curve = energy_curve(shear_curve(constants), *constants.with_shear_curve().need("tau_f"))
        cycles = cycles_at(curve, (_normal_work(on) + _shear_work(on)) / 4)
    elif (uniaxial := model.removesuffix("-strain-plane")) in STRAIN_MODELS:
        cycles = on_strain_curve(on.normal_strain_range / 2, constants, uniaxial, mean, amplitude)
    else:
        cycles = on_stress_curve(amplitude, mean, constants, model)
    return cycles, np.ones(np.shape(cycles), dtype=bool)

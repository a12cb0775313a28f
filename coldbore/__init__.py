"""Residual stress and fatigue life of cold-expanded fastener holes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from coldbore._shadowing import refuse_if_hidden as _refuse_if_hidden
from coldbore._version import __version__

_refuse_if_hidden()

# Each module's public names. They load on first use, so that `coldbore --help` is instant.
_NAMES = {
    "coldbore._calibration.calibrate": ["Calibration", "calibrate"],
    "coldbore._case.case": ["Case", "load_case"],
    "coldbore._case.hardening": [
        "BackStress",
        "Chaboche",
        "LinearKinematic",
        "SteinbergGuinan",
        "TabulatedHardening",
    ],
    "coldbore._case.material": ["Material"],
    "coldbore._case.sections": ["MeshSettings", "Plate", "SolverSettings"],
    "coldbore._case.cycle": ["Cycle"],
    "coldbore._case.joint": ["Countersink", "Fasten"],
    "coldbore._case.steps": ["Expand", "Ream", "Sleeve"],
    "coldbore._errors": ["SolveError", "SolveInterrupted"],
    "coldbore._export.files": ["Export"],
    "coldbore._fit": ["Fit", "fit"],
    "coldbore._lives.estimate": ["Estimate"],
    "coldbore._lives.growth.predict": ["grow"],
    "coldbore._lives.growth.result": ["GrowthLife"],
    "coldbore._lives.initiation.predict": ["life"],
    "coldbore._lives.initiation.result": ["Life"],
    "coldbore._present.report": ["Report"],
    "coldbore._result.result": ["Result", "load_result"],
    "coldbore._result.run": ["run"],
    "coldbore._study.result": ["StudyResult", "load_study"],
    "coldbore._study.run": ["run_study"],
    "postprocess.errors": ["Caution", "InputError"],
}
_EXPORTS = {name: module for module, names in _NAMES.items() for name in names}
_SUBMODULES = ("fatigue", "fracture")

__all__ = [*_EXPORTS, *_SUBMODULES]

if TYPE_CHECKING:
    from coldbore._calibration.calibrate import Calibration, calibrate
    from coldbore._case.case import Case, load_case
    from coldbore._case.cycle import Cycle
    from coldbore._case.hardening import (
        BackStress,
        Chaboche,
        LinearKinematic,
        SteinbergGuinan,
        TabulatedHardening,
    )
    from coldbore._case.joint import Countersink, Fasten
    from coldbore._case.material import Material
    from coldbore._case.sections import MeshSettings, Plate, SolverSettings
    from coldbore._case.steps import Expand, Ream, Sleeve
    from coldbore._errors import SolveError, SolveInterrupted
    from coldbore._export.files import Export
    from coldbore._fit import Fit, fit
    from coldbore._lives.estimate import Estimate
    from coldbore._lives.growth.predict import grow
    from coldbore._lives.growth.result import GrowthLife
    from coldbore._lives.initiation.predict import life
    from coldbore._lives.initiation.result import Life
    from coldbore._present.report import Report
    from coldbore._result.result import Result, load_result
    from coldbore._result.run import run
    from coldbore._study.result import StudyResult, load_study
    from coldbore._study.run import run_study
    from postprocess.errors import Caution, InputError


def __getattr__(name: str) -> Any:
    if name in _EXPORTS:
        return getattr(import_module(_EXPORTS[name]), name)
    if name in _SUBMODULES:
        return import_module(f"coldbore.{name}")
    raise AttributeError(f"module 'coldbore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])

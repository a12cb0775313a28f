"""Stress-life curves from a table of fatigue tests."""

import numpy as np

from coldbore._inputs.fatigue_tests import read_fatigue_tests
from coldbore._inputs.series import split_series
from coldbore._tables import Columns, Source
from postprocess.answers.printed import Curve, CurvePoint, FitSummary
from postprocess.errors import Caution, InputError
from postprocess.fatigue.basquin import BasquinFit, Method, fit_basquin
from postprocess.fatigue.knee import with_knee
from postprocess.fatigue.plots import Series
from postprocess.units import units_named

_STEEPEST = 1.0  # β: a life that halves when the stress doubles is far beyond any metal's


def fit_stress_life(
    table: Source, column: Columns, method: Method, confidence: float, units: str | None
) -> tuple[FitSummary, dict[str, Series]]:
    tests = read_fatigue_tests(table, column)
    written = tests.stress_column.unit.casefold()
    system = units_named(units or ("in-ksi" if written in ("ksi", "psi") else "mm-MPa"))
    unit = system.label("stress")
    stress = system.from_internal(tests.stress_column.numbers(default_unit=unit), "stress")
    series, warnings, groups = {}, list(tests.warnings), split_series(tests)
    for name, rows in groups.items():
        own, start = (stress[rows], tests.cycles[rows], tests.runout[rows]), f"{name}: " * bool(name)
        try:
            curve = _curve(*own, method, confidence)
            warnings += [Caution(each.code, start + each) for each in curve.warnings]
        except InputError as error:
            curve, fault = None, f"{start}{error}"
            warnings.append(Caution("series-not-fitted", fault))
        series[name] = Series(curve, *own)
    fitted = [_summary(name, each.fit, each.stress) for name, each in series.items() if each.fit]
    if not fitted:
        pooled = ' To pool the series, add `column="ignore=HEADING"`.' * (len(series) > 1)
        raise InputError(f"{tests.table.path}: {fault}{pooled}")
    reading = tests.table.reading(
        f"{len(stress):,} fatigue tests" + f" in {len(series)} series" * (len(series) > 1)
    )
    points = [point.model_copy(update={"series": each.label}) for each in fitted for point in each.curve]
    summary = FitSummary(
        **(dict.fromkeys(Curve.model_fields) | {"curve": points} if len(series) > 1 else dict(fitted[0])),
        method=method,
        series=fitted,
        confidence=confidence,
        units=system.name,
        columns={"stress": tests.stress_column.heading, "cycles": tests.cycles_column.heading},
        tables=[reading.table],
        warnings=[*reading.cautions, *warnings],
    )
    return summary, series


def _curve(
    stress: np.ndarray, cycles: np.ndarray, runout: np.ndarray, method: Method, confidence: float
) -> BasquinFit:
    straight = fit_basquin(stress, cycles, runout=runout, method=method, confidence=confidence)
    curve = with_knee(straight, stress, cycles, runout)
    if not (0 < curve.beta < _STEEPEST and np.isfinite(curve.alpha)):
        trend = "rises with stress" if curve.beta < 0 else "hardly depends on stress"
        raise InputError(
            f"Life {trend} in these tests, so they give no fatigue curve. Check which column is which, which "
            "tests ran out, and whether they are several series."
        )
    return curve


def _summary(label: str, fit: BasquinFit, stress: np.ndarray) -> Curve:
    levels = np.unique(stress)[::-1]
    points = [
        CurvePoint(
            stress=level,
            cycles=float(fit.cycles(level)),
            confidence_bounds=np.array(fit.confidence_bounds(level)).tolist(),
            prediction_bounds=np.array(fit.prediction_bounds(level)).tolist(),
        )
        for level in (np.geomspace(levels[0], levels[-1], 6) if len(levels) > 10 else levels)
    ]
    constants = {name: getattr(fit, name, None) for name in Curve.model_fields}  # a straight one has no knee
    return Curve.model_validate(constants | {"label": label, "curve": points})

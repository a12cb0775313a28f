"""A material from a test, as users ask for it and hold it."""

import tomllib
from dataclasses import dataclass
from typing import Any

from coldbore._calibration.cautions import named_metal
from coldbore._calibration.fitting import FittedLaw, fit_law
from coldbore._calibration.stable_loops import FittedLoops, fit_loops, is_stabilised
from coldbore._calibration.summary import loops_summary, summary
from coldbore._case.base import choose
from coldbore._case.material import Material
from coldbore._inputs.record import RECORD_ROLES, Record, Specimen, loop_labels, read_record
from coldbore._present.blocks import Block, Items
from coldbore._present.page import Shown
from coldbore._tables import Columns, Source, Table, options_for, read_table, tables_in
from postprocess.errors import InputError
from postprocess.files import Target, check_picture_name
from postprocess.units import Units, units_named


@dataclass(frozen=True, repr=False)
class Calibration(Shown):
    """A material fitted to a test.

    Attributes
    ----------
    summary : dict
        What ``coldbore calibrate --json`` prints. Its ``toml`` is ready to paste into a case file.
    """

    summary: dict[str, Any]
    _fitted: FittedLaw | FittedLoops

    def __repr__(self) -> str:
        return f"<Calibration: {self._fitted.law.law}, within {self._fitted.fit_error:.1%} of the test>"

    @property
    def material(self) -> Material:
        """For a case in the same units."""
        return Material(**tomllib.loads(self.summary["toml"])["material"])

    def plot(self, target: Target = None) -> Any:
        """The elastic line, the proof stress, and the law against the test.

        Parameters
        ----------
        target : path or binary stream, optional
            Where to save it too.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from coldbore._calibration.plot import plot_calibration

        return plot_calibration(target, self._fitted, units_named(self.summary["units"]))

    def _blocks(self) -> list[Block]:
        return [Items(self.summary["toml"].splitlines())]


def calibrate(
    table: Source,
    *,
    law: str = "auto",
    test: str = "auto",
    diameter: float | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    young: float | None = None,
    poisson: float | None = None,
    true: bool = False,
    units: str = "mm-MPa",
    plot: Target = None,
    column: Columns = None,
) -> Calibration:
    """Fit a material to a tensile test, a reversed loop, or stabilised loops.

    Parameters
    ----------
    table : path, array or DataFrame, or a list of them
        Stress or force, and strain or extension. An array's columns are strain and stress. Several
        tables are stabilised loops, and are fitted together.
    law : str
        ``auto``, ``steinberg-guinan``, ``table`` or ``chaboche``.
        ``auto`` takes Chaboche's for a loop; otherwise Steinberg–Guinan if it is within 2 %, or a table.
    test : str
        ``auto``, ``first-loading`` or ``stabilised``.
        ``auto`` takes a record that starts under load, or closes on itself, for stabilised loops.
    diameter, area : float, optional
        The section, to turn force into stress. By default from the notes above a file's header.
    gauge_length : float, optional
        To turn extension into strain.
    young : float, optional
        A known modulus, in place of the measured one.
    poisson : float, optional
        By default the metal's usual one.
    true : bool
        Whether the table holds true stress and true strain.
    units : str
        ``mm-MPa`` or ``in-ksi``.
        Of these arguments, of the result, and of a column with no unit.
    plot : path, optional
        Where to draw the fit.
    column : str, list or dict, optional
        Which column is which, as ``"force=Load [kN]"``.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> round(coldbore.calibrate("examples/data/synthetic-tensile.csv").material.young, -3)
    72000.0
    """
    check_picture_name(plot)
    system, law = units_named(units), choose("`law=`", law, ("auto", "steinberg-guinan", "table", "chaboche"))
    length, stress = system.to_internal(1.0, "length"), system.to_internal(1.0, "stress")
    specimen = Specimen(
        _scaled("diameter", diameter, length),
        _scaled("area", area, length**2),
        _scaled("gauge_length", gauge_length, length),
    )
    young = _scaled("young", young, stress)
    if diameter and area:
        raise InputError("give `diameter=` or `area=`, not both.")
    if young and not 2e4 < young < 5e5:
        raise InputError(f"`young=` is in {system.label('stress')}: aluminium has about {72e3 / stress:.0f}.")
    if poisson is not None and not 0 <= poisson < 0.5:
        raise InputError(f"`poisson=` must be from 0 to under 0.5, not {poisson:g}.")

    test = choose("`test=`", test, ("auto", "first-loading", "stabilised"))
    columns = options_for(column, RECORD_ROLES, RECORD_ROLES)
    tables = [read_table(each, columns=columns, order=RECORD_ROLES[:2]) for each in tables_in(table)]
    records = [read_record(each, specimen, system, true=true) for each in tables]
    is_stable = test == "stabilised" or (test == "auto" and all(map(is_stabilised, records)))
    if len(tables) != 1 and not (is_stable and tables):
        raise InputError(
            'Give one test, or several stabilised loops. If they are such, add `test="stabilised"`.'
        )
    try:
        if is_stable:
            found = _from_loops(tables, records, law, young, poisson, system)
        else:
            found = _from_first_loading(tables[0], records[0], law, young, poisson, system)
    except InputError as error:
        raise InputError(f"{', '.join(str(each.path) for each in tables)}: {error}") from None
    if plot:
        found.plot(plot)
    return found


def _from_first_loading(
    table: Table, record: Record, law: str, young: float | None, poisson: float | None, units: Units
) -> Calibration:
    fitted = fit_law(record, law=law, young=young, poisson=poisson, metal=named_metal(table))
    read = [table.reading("a first loading and its reversal" if fitted.branches else "a tensile test").table]
    found = summary(fitted, record.sources, read, units, poisson_is_given=poisson is not None)
    return Calibration(found.to_keys(), fitted)


def _from_loops(
    tables: list[Table],
    records: list[Record],
    law: str,
    young: float | None,
    poisson: float | None,
    units: Units,
) -> Calibration:
    if law not in ("auto", "chaboche"):
        raise InputError(
            'stabilised loops hold no first loading to fit a flow curve to. Use `law="chaboche"`.'
        )
    fitted = fit_loops(list(map(loop_labels, tables, records)), young)
    read = [each.reading("stabilised loops").table for each in tables]
    found = loops_summary(fitted, records[0].sources, read, units, poisson, named_metal(tables[0]))
    return Calibration(found.to_keys(), fitted)


def _scaled(name: str, value: float | None, size: float) -> float | None:
    if value is not None and not 1e-9 < value < 1e9:
        raise InputError(f"`{name}=` must be a positive number of everyday size, not {value:g}.")
    return None if value is None else value * size

"""The user's tables for one crack-growth life."""

from dataclasses import dataclass

import numpy as np
import shapely

from coldbore._case.case import Case
from coldbore._case.messages import quoted
from coldbore._inputs.growth_constants import choose_constants, is_rate_table
from coldbore._inputs.measured import MEASURED_ROLES, read_residual
from coldbore._inputs.rates import RATE_ROLES, Rates, read_rates
from coldbore._inputs.retardation import choose_retardation
from coldbore._inputs.sequence import SEQUENCE_ROLES
from coldbore._lives.growth.flaw import kind_named, section_of
from coldbore._lives.spectrum import Spectrum, choose_spectrum
from coldbore._options.kinds import listed
from coldbore._options.lives import GrowOptions
from coldbore._solved import Solved
from coldbore._tables import Reading, shared_out
from coldbore._tables.fronts import FRONT_ROLES, MARK_ROLES, read_beach_marks, read_flaw
from postprocess.errors import InputError
from postprocess.fracture.crack import Field
from postprocess.fracture.laws import LAWS, law_name
from postprocess.units import units_named


@dataclass(frozen=True)
class Inputs:
    spectrum: Spectrum | None
    rates: Rates | None
    flaw: str | shapely.Polygon  # a kind, or a measured face
    marks: dict[str, np.ndarray]
    measured: Field | None  # a residual stress
    readings: list[Reading]  # of all but the spectrum

    @classmethod
    def read(cls, options: GrowOptions, solved: Solved) -> "Inputs":
        units, section, kind = solved.units, section_of(solved), kind_named(options.flaw)
        for_sequence, for_rates, for_residual, for_flaw, for_marks = columns_by_table(options)
        spectrum = choose_spectrum(options, units, for_sequence)
        has_rates = is_rate_table(options.constants)
        rates = read_rates(options.constants, units, columns=for_rates) if has_rates else None
        flaw, of_flaw = (kind, None) if kind else read_flaw(options.flaw, section, units, for_flaw)
        marks, of_marks = (
            ({}, None)
            if options.beach_marks is None
            else read_beach_marks(options.beach_marks, section, units, for_marks)
        )
        is_table = options.residual is not None and not callable(options.residual)
        measured, of_residual = options.residual, None
        if is_table:
            measured, of_residual = read_residual(options.residual, solved, columns=for_residual)
        readings = (rates.reading if rates else None, of_flaw, of_marks, of_residual)
        return cls(spectrum, rates, flaw, marks, measured, list(filter(None, readings)))


def columns_by_table(options: GrowOptions) -> list[list[str]]:
    tables = [
        (SEQUENCE_ROLES, options.sequence),
        (RATE_ROLES, options.constants if is_rate_table(options.constants) else None),
        (MEASURED_ROLES, options.residual),
        (FRONT_ROLES, None if kind_named(options.flaw) else options.flaw),
        (MARK_ROLES, options.beach_marks),
    ]
    return shared_out(options.column, tables)


def check_inputs(options: GrowOptions, case: Case) -> None:
    """As far as can be done before the resolved `case` is solved."""
    units, (for_sequence, for_rates, *_) = units_named(case.output_units), columns_by_table(options)
    choose_spectrum(options, units, for_sequence)
    choose_retardation(options.retardation, units)
    rates = (
        read_rates(options.constants, units, columns=for_rates) if is_rate_table(options.constants) else None
    )
    if options.constants is not None:  # any stress will do
        choose_constants(rates or options.constants, options.law, 100.0, case, case.material.proof_stress)
    elif options.law and law_name(options.law) not in LAWS:
        raise InputError(f"`law=` must be {listed([*LAWS])}, not {quoted(options.law)}.")

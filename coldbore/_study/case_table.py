"""A user's table of cases: a row is a case, and a column is a key or a label."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, get_args, get_origin

from coldbore._case.base import all_sections
from coldbore._case.dimensions import ANGLE, PERCENT
from coldbore._case.material import Material
from coldbore._case.messages import quoted, suggestion
from coldbore._case.parts import Layer
from coldbore._case.sections import Plate
from coldbore._case.steps import KINDS
from coldbore._study.keys import TABLES, option_of, tidy_key, unit_of
from coldbore._study.sampling import MAX_CASES, rounded
from coldbore._study.study_file import Study
from coldbore._tables import Column, read_table
from coldbore._tables.units import size_of
from postprocess.errors import InputError

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": None}
# A crack's keys, such as part and site, are usual headings of labels.
_SECTIONS: tuple[Any, ...] = (
    Plate,
    Material,
    Layer,
    *(step for kind, step in KINDS.items() if kind != "crack"),
)
_BARE_KEYS = {key for table in _SECTIONS for key in table.model_fields} - {"name", "file"}


class CaseTable(NamedTuple):
    values: dict[str, list[Any]]  # by key; None where the cell is empty
    labels: dict[str, list[str]]  # by heading
    size: int
    left_out: Sequence[str] = ()


def read_case_table(study: Study) -> CaseTable:
    headings = [rf"\b({'|'.join(TABLES)})s?\.\w", *map(re.escape, study.headings.values())]
    table = read_table(study.table, header="|".join(headings))
    if len(table) > MAX_CASES:
        raise InputError(f"{table.path} has {len(table):,} rows, and a study may have {MAX_CASES:,} cases.")
    by_key = {key: _column_headed(heading, table.columns) for key, heading in study.headings.items()}
    labels = {}
    for column in table.columns:
        if any(column is taken for taken in by_key.values()):
            continue
        key = _key_of(column, study)
        if key in by_key or column.heading in labels:
            raise InputError(f"{table.path}: two columns give {key or column.heading}. Remove one.")
        if key:
            by_key[key] = column
        elif any(column.cells):
            labels[column.heading] = list(column.cells)
    if not by_key:
        raise InputError(
            f'{table.path}: no column is headed by a key of the case. Head one so, as in "plate.thickness", '
            "or say which is which under [columns] in the study file."
        )
    values = {key: _values(key, column, study) for key, column in by_key.items()}
    return CaseTable(values, labels, len(table), table.aside)


def _column_headed(heading: str, columns: tuple[Column, ...]) -> Column:
    wanted = heading.strip().casefold()
    found = [c for c in columns if c.heading.casefold() == wanted] or [
        c for c in columns if c.name.casefold() == wanted
    ]
    if len(found) != 1:
        headings = [column.heading for column in columns]
        hint = "Rename one." if found else suggestion(heading, headings) or f"It has: {', '.join(headings)}."
        raise InputError(
            f"{columns[0].path} has {len(found) or 'no'} columns headed {quoted(heading)}. {hint}"
        )
    return found[0]


def _key_of(column: Column, study: Study) -> str | None:
    """None for a label. What is nearly a key is refused: as a label it would quietly change nothing."""
    name = column.name.strip().lower()
    if (
        f"{name}_percent".rpartition(".")[2] in _BARE_KEYS and "." in name
    ):  # the reader took that for its unit
        name = f"{name}_percent"
    first, dot, rest = name.partition(".")
    try:
        if dot and rest.strip() and (suggestion(first, TABLES) or rest.rpartition(".")[2] in _BARE_KEYS):
            return tidy_key(name, study.base)
        words = name.replace(" ", "_")
        is_near = words in _BARE_KEYS or any(
            words.startswith(t) and words.endswith(f"_{k}") for t in TABLES for k in _BARE_KEYS
        )
        if is_near and not study.headings:
            return tidy_key(name, study.base)
    except InputError as error:
        raise InputError(f"{column.path}: the heading {error}") from None
    return None


def _takes(name: str, kind: type) -> bool:
    """Whether a key of this name holds such a value. It holds the same in every table."""

    def within(mark: Any) -> bool:
        is_choice = get_origin(mark) is Literal
        return mark is kind or any(within(type(part) if is_choice else part) for part in get_args(mark))

    fields = (section.model_fields.get(name) for section in all_sections())
    return any(field and within(field.annotation) for field in fields)


def _values(key: str, column: Column, study: Study) -> list[Any]:
    name, option = key.rpartition(".")[2], option_of(key)
    if option.kind.flag_type not in (float, int, bool) if option else _takes(name, str):
        return [cell or None for cell in column.cells]
    if option.kind.flag_type is bool if option else name == "skip" or _takes(name, bool):
        for index, cell in enumerate(column.cells):
            if cell.lower() not in _TRUTH:
                raise column.error(index, f"write true or false, not {quoted(cell)}.")
        return [_TRUTH[cell.lower()] for cell in column.cells]
    return [None if math.isnan(number) else rounded(number) for number in _numbers(key, column, study)]


def _numbers(key: str, column: Column, study: Study) -> list[float]:
    """In the key's own units, which a column is in unless its heading says otherwise."""
    dimension, units = unit_of(key, study.base)
    quantity = dimension.quantity
    column = replace(column, unit="") if column.unit == "-" else column
    if quantity in ("length", "stress", "stress_intensity"):
        measured = replace(column, quantity=quantity)
        if column.unit and size_of(column.unit, quantity) is None:
            raise InputError(f"{column.path}, '{column.heading}': '{column.unit}' is no unit of {quantity}.")
        internal = measured.numbers(default_unit=units.label(quantity), allow_blank=True)
        return units.from_internal(internal, quantity).tolist()
    if dimension == ANGLE:
        return replace(column, quantity="angle").numbers(allow_blank=True).tolist()
    is_percent = dimension == PERCENT
    if column.unit.lower() not in (("", "%", "percent", "pct") if is_percent else ("", "1", "k")):
        raise InputError(
            f"{column.path}, '{column.heading}': give {key} as the case file does, with no unit."
        )
    cells = [cell.removesuffix("%").strip() if is_percent else cell for cell in column.cells]
    return column.with_cells(cells).numbers(allow_blank=True).tolist()

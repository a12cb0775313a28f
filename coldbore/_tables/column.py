"""One column of a table: its text, and its numbers in Coldbore's units."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from coldbore._tables.numbers import (
    is_number,
    parse_number,
    parse_simple,
    proven_decimal_mark,
    split_bound,
    split_unit,
)
from coldbore._tables.units import EXAMPLES, OWN_UNITS, Quantity, counted_in, size_of
from postprocess.errors import InputError

_BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"))
_INDEX = re.compile(
    r"(elapsed |total |test )?(time|t|zeit|date|index|idx|row|line|point|step|seq\w*|order|block|level|"
    r"#|id|n[or]\.?|"
    r"(specimen|sample|coupon|test|point|step|block|level|reading|scan)[\s_]*(#|id|n[or]\.?|number)?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """A column. `cells[i]` is the trimmed text in row `rows[i]` of the file, counted from 1."""

    path: Path
    heading: str  # as written, or "column 2" in a file with no header
    name: str  # the heading without its unit
    unit: str  # as written; "" if the file gives none
    cells: Sequence[str]
    rows: Sequence[int]
    separator: str
    table_decimal: str | None  # the decimal mark, if some number in the table proves it
    quantity: Quantity | None = None
    role: str = "NAME"  # what the command calls this column
    # What it was read as. Every copy of a column shares this, so its table can tell.
    uses: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def is_numeric(self) -> bool:
        filled = [cell for cell in self.cells[:1000] if cell.casefold() not in _BLANKS]
        return 2 * sum(is_number(cell) or is_number(split_unit(cell)[0]) for cell in filled) > len(filled)

    @property
    def is_index(self) -> bool:
        """Whether it only counts the rows or gives their times."""
        if _INDEX.fullmatch(self.name):
            return True
        values = parse_simple([cell.replace(",", ".") for cell in self.cells[:1000]])
        if values is None or len(values) <= 3:
            return False
        return np.array_equal(values - (values[0] == 1), range(len(values)))

    def is_same(self, other: "Column | None") -> bool:
        return other is not None and other.uses is self.uses

    def take(self, role: str | None = None, unit: str = "") -> "Column":
        """Note that it is used. Reading its numbers does so too."""
        self.uses[role or self.role] = unit
        return self

    @property
    def unit_fits(self) -> bool:
        """False if the column's unit is not one of its quantity."""
        return not (self.quantity and self.unit) or size_of(self.unit, self.quantity) is not None

    def numbers(self, *, default_unit: str | None = None, allow_blank: bool = False) -> NDArray[np.float64]:
        """The values in mm, mm², N, MPa, plain strain, cycles, degrees, MPa√m or m/cycle.

        A column with no unit is taken to be in `default_unit`, or else in the unit above; check
        `unit` to warn of that. With no `quantity`, the values come as written. A blank or "n/a"
        cell is refused, or is NaN with `allow_blank`.
        """
        return self._convert(self.cells, default_unit, allow_blank)

    def lower_bounds(
        self, *, default_unit: str | None = None, allow_blank: bool = False
    ) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
        """Like `numbers`, but ">1e6" is allowed: the values, and which of them are marked so."""
        split = [split_bound(cell) for cell in self.cells]
        values = self._convert([number for number, _ in split], default_unit, allow_blank)
        return values, np.array([marked for _, marked in split])

    def with_cells(self, cells: Sequence[str]) -> "Column":
        """This column with other text, say with run-out words taken off, ready for `numbers`."""
        return replace(self, cells=cells)

    def error(self, index: int, message: str) -> InputError:
        """An error to raise about `cells[index]`, naming the file, row and column."""
        return InputError(f"{self.path}, row {self.rows[index]}, '{self.heading}': {message}")

    def _size(self, default_unit: str | None) -> float:
        unit = self.unit or default_unit
        if self.quantity == "cycles":
            size = counted_in(self.name, unit or "")
        elif self.quantity is None or not unit:
            return 1.0
        else:
            size = size_of(unit, self.quantity)
        if size is None:
            raise InputError(
                f"{self.path}, '{self.heading}': '{unit}' is not a unit of "
                f"{self.quantity.replace('_', ' ')}. Give {EXAMPLES[self.quantity]} in the heading, "
                f'or with `column="{self.role}={self.name} [UNIT]"`.'
            )
        return size

    def _decimal_mark(self, cells: Sequence[str]) -> str:
        if proven := proven_decimal_mark(cells):
            return proven
        # What is left is "1,500" or "1.500". Grouped cycles are common beside either decimal mark,
        # but the rest of the table still shows which convention its writer follows.
        if self.table_decimal:
            return self.table_decimal
        point_is_doubtful = self.separator == ";" or (self.quantity == "cycles" and self._size(None) <= 1)
        for index, cell in enumerate(cells):
            if "," not in cell and "." not in cell:
                continue
            cell = split_unit(cell)[0] if not is_number(cell) else cell
            doubtful = "," in cell or ("." in cell and point_is_doubtful)
            if doubtful and parse_number(cell, ".") is not None:
                raise self.error(
                    index,
                    f"'{cell}' is ambiguous: its mark may be a decimal mark or group thousands. "
                    "Save the numbers without grouping, or with another count of decimals than three.",
                )
        return "."

    def _convert(
        self, cells: Sequence[str], default_unit: str | None, allow_blank: bool
    ) -> NDArray[np.float64]:
        size = self._size(default_unit)
        decimal = self._decimal_mark(cells)
        self.take(unit=self._unit_in_words(default_unit, size))
        if decimal == "." and (simple := parse_simple(cells)) is not None:
            return simple * size
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            value = parse_number(cell, decimal)
            if value is not None and math.isfinite(value * size):
                values[index] = value * size
            elif allow_blank and cell.casefold() in _BLANKS:
                values[index] = math.nan
            else:
                values[index] = self._with_own_unit(index, cell, decimal)
        return values

    def _unit_in_words(self, default_unit: str | None, size: float) -> str:
        if self.quantity == "cycles":
            return "" if size == 1 else f"times {size:,.10g}"
        if self.unit or not self.quantity or not is_number(self.cells[0]):
            return ""
        return f"taken as {default_unit or OWN_UNITS[self.quantity]}"

    def _with_own_unit(self, index: int, cell: str, decimal: str) -> float:
        """The value of a cell such as "0.5 %" or "300 MPa"; anything else is refused here."""
        if not cell:
            raise self.error(index, "the cell is empty. Fill it in or delete the row.")
        number, unit = split_unit(cell)
        value = parse_number(number, decimal)
        size = size_of(unit, self.quantity) if self.quantity else {"%": 0.01}.get(unit)
        if value is not None and size is not None and math.isfinite(value * size):
            return value * size
        if value is None and is_number(cell) and not split_bound(cell)[1]:
            raise self.error(index, f"'{cell}' lacks the decimal mark '{decimal}' of the rest. Use one mark.")
        raise self.error(index, f"'{cell[:40]}' is not a number. Correct it or delete the row.")

"""Numbers as people write them: decimal points or commas, grouped thousands, typeset signs."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from coldbore._tables.units import is_unit

_TYPESET = str.maketrans({"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_TYPESET |= {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
_EXPONENT = r"(?:[eEdD][-+]?\d+)?"


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?: \d{{3}})+|(?:'\d{{3}})+)"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+){_EXPONENT}", re.ASCII)


_GRAMMAR = {".": _grammar(r"\.", ","), ",": _grammar(",", r"\.")}
_TO_PYTHON = {".": str.maketrans("dD", "ee", ", '"), ",": str.maketrans("dD,", "ee.", ". '")}
_POWER_OF_TEN = re.compile(r" ?[x×*·] ?10\^([-+]?\d+)$")
_NUMBER_AND_UNIT = re.compile(r"([-+−\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)")
_BOUND = re.compile(r"(?:>=?|≥)\s*")


def _plain(cell: str) -> str:
    if not cell.isascii():
        cell = cell.translate(_TYPESET)
    if "^" in cell:
        cell = _POWER_OF_TEN.sub(r"e\1", re.sub(r"^10\^", "1x10^", cell))
    return cell


def split_bound(cell: str) -> tuple[str, bool]:
    """Take the `>` off a lower bound such as ">1e6"."""
    bound = _BOUND.match(cell)
    return (cell[bound.end() :], True) if bound else (cell, False)


def split_unit(cell: str) -> tuple[str, str]:
    """Split "0.5 %" or "300 MPa" after its number. Neither part is checked."""
    parts = _NUMBER_AND_UNIT.fullmatch(cell[:100])
    return (parts[1], parts[2]) if parts else (cell, "")


def parse_simple(cells: Sequence[str]) -> np.ndarray | None:
    """All of `cells` at once, if each is a finite number as a program writes it."""
    if re.search(r"[^-+0-9.eE]", "".join(cells)):
        return None
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        return None
    return values if np.all(np.abs(values) < 1e290) else None


def parse_number(cell: str, decimal: str) -> float | None:
    """The value of `cell` with `decimal` as its decimal mark, or None if it is no number."""
    cell = _plain(cell)
    return float(cell.translate(_TO_PYTHON[decimal])) if _GRAMMAR[decimal].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    """Whether `cell` is a number or a lower bound, with either decimal mark."""
    if _GRAMMAR["."].fullmatch(cell):
        return True
    cell = _plain(split_bound(cell)[0])
    return bool(_GRAMMAR["."].fullmatch(cell) or _GRAMMAR[","].fullmatch(cell))


def _before_unit(cell: str) -> str:
    number, unit = split_unit(cell)
    return number if is_unit(unit) else ""


def proven_decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that reads one way only: "0,5" does, "1,500" does not."""
    for cell in cells:
        if "." in cell or "," in cell:
            number = _plain(split_bound(cell)[0] if is_number(cell) else _before_unit(cell))
            marks = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(number)]
            if len(marks) == 1:
                return marks[0]
    return None

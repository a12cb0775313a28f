"""The header and the units row: the last rows above the data."""

import re
from collections import Counter
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from coldbore._tables.layout import SAMPLE, is_comment, is_data, is_rule, number_places
from coldbore._tables.numbers import is_number, parse_number
from coldbore._tables.separators import SPACES
from coldbore._tables.sources import Row
from coldbore._tables.units import is_unit, names_a_unit, split_heading
from postprocess.errors import InputError

MAX_COLUMNS = 1000
_IN_BRACKETS = re.compile(r"[(\[].*[)\]]")
_TOTAL = re.compile(r"(totals?|sum\w{0,2})[.:]?", re.IGNORECASE)
_OTHER_UNITS = ("s", "sec", "min", "h", "hz", "°c", "k", "v")  # of columns that no command reads


class Header(NamedTuple):
    preamble: list[Row]  # the rows above it
    headings: list[str]  # one for each column; "" where there is none
    units: list[str]


def read_header(above: list[Row], data: list[Row], path: Path, separator: str) -> Header:
    """In a spaced file, this also joins the words of a remark at the end of a row of `data`."""
    if spaced := separator == SPACES:
        _join_remarks(data, path)
    widths = Counter(len(cells) for _, cells in data)
    usual, widest = widths.most_common(1)[0][0], max(widths)
    above = _without_last_comments([row for row in above if not is_rule(row[1])], usual)
    if len(above) > 1 and not spaced and len(above[-1][1]) == 1 < usual and _is_text_above(above, usual):
        above = above if _is_units_row(above[-1][1]) else above[:-1]  # a label such as "Batch A"
    units: list[str] = []
    if len(above) > 1 and _is_units_row(above[-1][1]) and len(" ".join(above[-2][1]).split()) >= usual:
        units = _words(above.pop()[1]) if spaced else above.pop()[1]
    headings: list[str] = []
    if above and not is_data(above[-1][1], spaced):
        headings = _headings_from_words(above[-1], widths, path) if spaced else above[-1][1]
        if len(headings) == 1 < usual:  # a title
            headings = []
        if headings:
            if _is_upper_half(above, headings):
                headings = [f"{top} {bottom}" for top, bottom in zip(above.pop(-2)[1], headings, strict=True)]
            above.pop()
    # Digits past the last heading may be the rest of a number. Any other cell there only lacks a heading.
    too_wide = (row for row in data if re.match(r"\d", "".join(row[1][len(headings) :][:1])))
    for number, cells in (
        too_wide if headings and separator in (",", SPACES) and widest > len(headings) else ()
    ):
        raise InputError(
            f"{path}, row {number}: {len(cells)} cells under {len(headings)} headings. Head every column, "
            "and put quotes around a number or a text that holds the separator."
        )
    if spaced and units and len(units) <= max(number_places(data), default=0):
        raise InputError(
            f"{path}: the units row is short, and spaces do not show where. Write - for no unit."
        )
    width = max(widest, len(headings))
    if width > MAX_COLUMNS:
        raise InputError(
            f"{path}: {width} columns, and the limit is {MAX_COLUMNS}. Put each reading in a row."
        )
    units = [unit[1:-1].strip() if _IN_BRACKETS.fullmatch(unit) else unit for unit in units]
    return Header(above, (headings + [""] * width)[:width], (units + [""] * width)[:width])


def name_ratios(rows: list[Row]) -> list[Row]:
    """The rows, with a header of bare stress ratios written as R=0, R=0.1 and so on."""
    filled = [index for index, (_, cells) in enumerate(rows[:SAMPLE]) if any(cells) and not is_comment(cells)]
    for index, below in pairwise(filled):
        (number, cells), data = rows[index], rows[below][1]
        cells = [cell for cell in cells if cell]
        cells = cells if cells[1:] else cells[0].split()  # lined up with spaces, over columns split by tabs
        corner, ratios = ("", cells) if is_number(cells[0]) else (cells[0], cells[1:])
        values = [parse_number(cell.replace(",", "."), ".") for cell in ratios]
        are_ratios = len(set(values)) == len(values) > 1 and all(
            v is not None and -10 <= v < 1 for v in values
        )
        if are_ratios and sum(map(bool, data)) == len(ratios) + 1 and is_number(data[0]):
            corner = corner if corner.casefold().strip(" =:") not in ("", "r") else "first column"
            headings = iter([corner, *(f"R={cell}" for cell in ratios)])
            return [*rows[:index], (number, [cell and next(headings) for cell in data]), *rows[index + 1 :]]
        if is_number(cells[0]):
            break
    return rows


def under_header(rows: list[Row], pattern: str) -> tuple[list[Row], list[Row]] | None:
    """Those down to the header that has such a heading, and the rest, but for comments and footnotes."""
    headed = (
        at for at, (_, cells) in enumerate(rows[:SAMPLE], 1) if any(re.match(pattern, c, re.I) for c in cells)
    )
    if not (pattern and (end := next(headed, 0))):
        return None
    end += any(_is_units_row(cells) for _, cells in rows[end : end + 1])
    data = [row for row in rows[end:] if not (is_comment(row[1]) or is_rule(row[1]))]
    data = [row for row in data if row[1][1:] or len(row[1][0].split()) < 3]
    while data and _TOTAL.fullmatch(data[-1][1][0]):  # but "max" or "mean" may well name a case
        data.pop()
    return (rows[:end], data) if data else None


def _is_text_above(above: list[Row], width: int) -> bool:
    """Whether the last row has a row of `width` names right above it."""
    (upper, cells), (lower, _) = above[-2:]
    return upper == lower - 1 and len(cells) == width and not any(map(is_number, cells))


def _is_upper_half(above: list[Row], headings: list[str]) -> bool:
    """Whether the header takes two rows, with units in the upper one that must not be lost."""

    def has_units(cells: list[str]) -> bool:
        return any(names_a_unit(split_heading(cell[:200])[1]) for cell in cells)

    is_stacked = len(above) > 1 and len(headings) > 1 and _is_text_above(above, len(headings))
    return is_stacked and has_units(above[-2][1]) and not has_units(headings)


def _without_last_comments(above: list[Row], width: int) -> list[Row]:
    """Drop the comments under a header. With no other header, the last comment is one, as NumPy writes it."""
    plain = [index for index, (_, cells) in enumerate(above) if not is_comment(cells)]
    if plain and len(above[plain[-1]][1]) >= width and not any(map(is_number, above[plain[-1]][1])):
        return above[: plain[-1] + 1]
    for index in range(max(len(above) - 2, 0), len(above)):
        number, cells = above[index]
        first = cells[0].lstrip("#/! ")
        if is_comment(cells) and (first or len(cells) > 1):
            above[index] = number, [first, *cells[1:]] if first or len(cells) == width else cells[1:]
    return above


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    sure = [bool(_IN_BRACKETS.fullmatch(cell)) or names_a_unit(cell) or cell == "-" for cell in filled]
    possible = [is_unit(cell) or cell.casefold() in _OTHER_UNITS for cell in filled]
    # "S, N" and "strain, cycles" are all units, and yet a header.
    return any(sure) and 2 * sum(map(max, sure, possible)) > len(filled)


def _words(cells: list[str]) -> list[str]:
    return " ".join(cells).split()


def _headings_from_words(row: Row, widths: Counter[int], path: Path) -> list[str]:
    """One heading for each column, where spaces stand both between headings and inside them."""
    number, cells = row
    words = _words(cells)
    with_units: list[str] = []
    for word in words:
        if with_units and (word[0] in "([" or names_a_unit(word) or word.isdigit()):
            with_units[-1] += " " + word
        else:
            with_units.append(word)
    closed_by_units = re.findall(r"\s*(.+?(?:[)\]]|$))", " ".join(words))
    for width, headings in product((max(widths), min(widths)), (cells, with_units, closed_by_units, words)):
        if len(headings) == width and not any(heading[:1] in "([" for heading in headings):
            return headings
    if any(_IN_BRACKETS.fullmatch(word) or names_a_unit(word) for word in words if word != "in"):
        raise InputError(
            f"{path}, row {number}: cannot tell which words head each of the {max(widths)} columns. "
            "Put two spaces between headings, or quotes around them."
        )
    return []  # a title


def _join_remarks(data: list[Row], path: Path) -> None:
    end = max(number_places(data), default=0) + 1
    for number, cells in data:
        if len(cells) < end or (len(cells) > end and is_number(cells[end])):
            raise InputError(
                f"{path}, row {number}: not as many numbers as in the other rows, and spaces do not show "
                "which column is meant. Fill in every cell, and write no spaces inside a number."
            )
        if len(cells) > end + 1:
            cells[end:] = [" ".join(cells[end:])]

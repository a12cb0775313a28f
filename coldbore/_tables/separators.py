"""From text to cells: which separator the file uses, and the split."""

import csv
import re
from collections import Counter
from pathlib import Path

from coldbore._tables.layout import SPREADSHEET_ERROR
from coldbore._tables.numbers import is_number
from coldbore._tables.sources import Row
from coldbore._tables.units import is_unit, names_a_unit, size_of
from postprocess.errors import InputError

SPACES = " "
ONE_COLUMN = "\x00"  # never occurs in decoded text
_SAMPLE = 400  # lines from each end of the file
_SAMPLE_WIDTH = 2000
_COMMENTED = re.compile(r"([-+>\d.,;\seE]*\d)[,;\s]*((?:#|//).*)")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def split_comments(lines: list[str]) -> dict[int, str]:
    """Take the comments off the ends of rows of numbers. Returns them by row."""
    comments = {}
    for at, line in enumerate(lines):
        if (
            ("#" in line or "//" in line)
            and (found := _COMMENTED.fullmatch(line))
            and not SPREADSHEET_ERROR.match(found[2])
        ):
            lines[at], comments[at + 1] = found[1], found[2].lstrip("#/ ")
    return comments


def split_cells(lines: list[str], path: Path, header: str = "") -> tuple[list[Row], str]:
    """The rows, and the separator that splits them."""
    headed = next((line for line in lines[:_SAMPLE] if header and re.search(header, line, re.IGNORECASE)), "")
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0], re.IGNORECASE):  # Excel's own hint
        lines, separator = ["", *lines[1:]], declared[1]
    elif not (separator := next((mark for mark in "\t;|," if mark in headed), "")):
        filled = [line[:_SAMPLE_WIDTH] for line in lines if line.strip()]
        separator = _find_separator(filled[:_SAMPLE] + filled[_SAMPLE:][-_SAMPLE:])
    return _split(lines, separator, path), separator


def _split(lines: list[str], separator: str, path: Path) -> list[Row]:
    if separator == SPACES:
        return [(number, _split_line(line, SPACES)) for number, line in enumerate(lines, start=1)]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and _swallows_rows(cells, separator):
                raise InputError(f'{path}, row {number}: a quote (") is not closed. Close or remove it.')
            rows.append((number, [cell.strip() for cell in cells]))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, row {number}: {error}. Look for a quote that is not closed.") from error
    return rows


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds rows of numbers, and not a note."""
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(_count_numbers(line.split(separator)) for line in inner)


def _split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return _split_at_spaces(line)
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return []


def _split_at_spaces(line: str) -> list[str]:
    line = re.sub(r"([>≥]=?) +(?=\d)", r"\1", line)
    if '"' in line:
        return [quoted or word for quoted, word in _WORD.findall(line)]
    words = line.split()
    if "  " in line.strip() and _count_numbers(words) == 0:  # aligned headings, perhaps of several words
        return re.split(r"\s{2,}", line.strip())
    return words


def _count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def _find_separator(lines: list[str]) -> str:
    split = {mark: [_split_line(line, mark) for line in lines] for mark in ("\t", ";", "|", ",", SPACES)}
    data = {mark: [cells for cells in rows if _count_numbers(cells)] for mark, rows in split.items()}
    # Tabs, semicolons and bars never stand inside a number; commas and spaces may.
    most = max(_weight(rows) for rows in data.values())
    for mark in ("\t", ";", "|"):
        if 2 * _weight([cells for cells in data[mark] if len(cells) > 1]) >= most > 0:
            return mark
    if _has_header(split[","], data[","]):
        return ","
    if 2 * sum(is_number(line.strip().strip('"')) for line in lines) > most and not _spaced(data[SPACES]):
        return ONE_COLUMN
    return SPACES if _weight(data[SPACES]) >= _weight(data[","]) and _spaced(data[SPACES]) else ","


def _weight(rows: list[list[str]]) -> int:
    """How many rows are data. A title with a year in it, split at its spaces, is not."""
    mostly_numbers = sum(3 * _count_numbers(cells) >= sum(map(bool, cells)) for cells in rows)
    return mostly_numbers or min(len(rows), 1)


def _spaced(rows: list[list[str]]) -> bool:
    """Whether spaces part most rows into several cells, with no comma left hanging."""
    parted = sum(len(cells) > 1 and not any(cell.endswith(",") for cell in cells) for cells in rows)
    return 2 * parted > len(rows)


def _has_header(rows: list[list[str]], data: list[list[str]]) -> bool:
    """Whether a row of names is as wide as the usual row of numbers."""
    if not data:
        return False
    width = Counter(map(len, data)).most_common(1)[0][0]
    names = (cells for cells in rows if len(cells) == width > 1 and not _count_numbers(cells))
    return any(width > 2 or not _is_name_and_unit(*cells) for cells in names)


def _is_name_and_unit(first: str, second: str) -> bool:
    """Above "1,5", the line "Load, kN" heads one column, but "stress, kcycles" heads two."""
    return names_a_unit(second) and size_of(second, "cycles") is None and not is_unit(first)

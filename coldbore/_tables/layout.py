"""Finding the rows of data among a file's titles, metadata, comments, sums and footnotes."""

import re
from collections import Counter
from itertools import groupby
from pathlib import Path

from coldbore._tables.numbers import is_number, parse_number, split_unit
from coldbore._tables.sources import Row
from coldbore._tables.units import is_unit
from postprocess.errors import InputError

SAMPLE = 200  # rows that stand for a block
SPREADSHEET_ERROR = re.compile(r"#(\d+|[A-Z/0]+[!?]|N/A|#{3,7})")  # or a specimen's number, "#12"
_BROKEN_NUMBER = re.compile(r"[-+]?(n/a|nan|inf|infinity|\.?\d[\d.,]*\S{0,2}\d*)", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(totals?|sum\w{0,2}|mean|average|avg|median|m(in|ax)(imum)?|st(an)?d(ard)?\.? ?dev\w*)[.:]?",
    re.IGNORECASE,
)


def split_rows(rows: list[Row], path: Path, *, spaced: bool) -> tuple[list[Row], list[Row]]:
    """The rows above the data, and the data. A file is refused sooner than a row of data is dropped."""
    runs = [(numeric, list(run)) for numeric, run in groupby(rows, lambda row: is_data(row[1], spaced))]
    blocks = {index: run for index, (numeric, run) in enumerate(runs) if numeric}
    if not blocks:
        raise InputError(f"{path}: found no rows of numbers. Give a table with one row for each reading.")
    main = max(reversed(blocks), key=lambda index: _rank(blocks[index]))
    places = number_places(blocks[main])
    alike = [
        i for i, block in blocks.items() if i == main or any(_is_alike(row, places) for row in block[:SAMPLE])
    ]
    above, data = [row for _, run in runs[: alike[0]] for row in run], []
    header = [cells for _, cells in above[-3:]]
    for numeric, run in runs[alike[0] : alike[-1] + 1]:
        data += run * numeric
        for number, cells in () if numeric else run:
            if not (is_comment(cells) or is_rule(cells) or cells in header):
                raise InputError(
                    f"{path}, row {number}: '{' '.join(cells).strip()[:40]}' stands between rows of numbers. "
                    "Keep one table in the file, and start a comment with #."
                )
    return above, data[: _end(data, places)]


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "//", "!")) and not SPREADSHEET_ERROR.fullmatch(cells[0])


def is_rule(cells: list[str]) -> bool:
    """A line of dashes, as under a Markdown header. Single dashes are a row of empty units."""
    return all(re.fullmatch(r"[-=_:+#`]{3,}|", cell) for cell in cells)


def is_data(cells: list[str], spaced: bool) -> bool:
    if is_value(cells[0]):
        return True
    if is_comment(cells) or is_rule(cells):
        return False
    if len(cells) == 1:  # a slip in a first or last row must not pass for a title or a footnote
        lone = cells[0][:60]
        return bool(_BROKEN_NUMBER.fullmatch(lone) or SPREADSHEET_ERROR.fullmatch(lone) or _has_unit(lone))
    count = sum(map(is_value, cells))
    if spaced:  # a title or a heading may shed a number: "Tests of 2024", "Time Strain 1"
        is_pair = count == 1 and len(cells) == 2
        return is_pair or (count > 1 and (2 * count >= len(cells) or is_value(cells[1])))
    return count > 0 or _has_unit(cells[0])


def is_value(cell: str) -> bool:
    return is_number(cell) or (cell.endswith("%") and _has_unit(cell))


def number_places(rows: list[Row]) -> tuple[int, ...]:
    """The columns in which the usual row has numbers."""
    return Counter(_places(cells) for _, cells in rows[:SAMPLE]).most_common(1)[0][0]


def _end(data: list[Row], places: tuple[int, ...]) -> int:
    """Where the readings end, and sums or notes begin."""
    is_labelled = bool(_SUMMARY.fullmatch(next(filter(None, data[0][1]))))
    step, end = min(data[1][0] - data[0][0], 2) if data[1:] else 1, len(data)
    for at in range(len(data) - 1, 0, -1):
        number, cells = data[at]
        is_summary = not is_labelled and _SUMMARY.fullmatch(next(filter(None, cells)))
        if _is_alike(data[at], places) and not is_summary:
            break
        is_apart = number - data[at - 1][0] > step or not set(places) & set(_places(cells))
        if is_summary or (is_apart and len(places) > 1) or _is_sum(data[: at + 1]):
            end = at
    return end


def _is_sum(rows: list[Row]) -> bool:
    """Whether the last number of the last row is the sum of those above it."""
    if not 2 < len(rows) < SAMPLE or not (places := _places(rows[-1][1])):
        return False
    *above, last = (
        parse_number("".join(cells[places[-1] :][:1]).replace(",", "."), ".") or 0 for _, cells in rows
    )
    return abs(sum(above) - last) < 1e-6 * abs(last)


def _has_unit(cell: str) -> bool:
    number, unit = split_unit(cell)
    return is_number(number) and is_unit(unit)


def _places(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if is_value(cell))


def _is_alike(row: Row, places: tuple[int, ...]) -> bool:
    return set(places) <= set(_places(row[1]))


def _rank(block: list[Row]) -> tuple[bool, int]:
    """The longest block is the table, but metadata (a label and one number a row) comes last."""
    is_metadata = all(
        cells[0] and len(places := _places(cells)) == 1 and places[0] > 0 for _, cells in block[:SAMPLE]
    )
    return not is_metadata, len(block)

"""From a file, or from a table in memory, to its columns."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from coldbore._tables import sources
from coldbore._tables.column import Column
from coldbore._tables.header import Header, name_ratios, read_header, under_header
from coldbore._tables.in_memory import headed_cells
from coldbore._tables.layout import split_rows
from coldbore._tables.names import chosen_column, key
from coldbore._tables.numbers import parse_simple, proven_decimal_mark
from coldbore._tables.roles import IGNORE, Columns, column_options, options_for
from coldbore._tables.separators import ONE_COLUMN, SPACES, split_cells, split_comments
from coldbore._tables.side_cells import side_columns
from coldbore._tables.sources import Row
from coldbore._tables.table import Table
from coldbore._tables.units import is_same_unit, is_unit, split_heading
from postprocess.errors import InputError

Source: TypeAlias = Any  # a path, a DataFrame, a dict of columns or an array

MAX_CELLS = 10_000_000
_HEAD = 1000  # lines
_TWO_INTEGERS = re.compile(r"-?(\d+),(?:0|[1-9]\d*)")


def read_table(
    source: Source,
    *,
    columns: Columns = None,
    order: Sequence[str] = (),
    by_ratio: bool = False,
    header: str = "",
) -> Table:
    """Read a CSV, TSV, space-separated or .xlsx table ("book.xlsx#Sheet 2" picks a sheet), or one in memory.

    `columns` holds the user's choices, each "ROLE=HEADING" or "ROLE=NUMBER" (from 1), with an optional unit
    that replaces the file's: "cycles=V2 [kilocycles]". `order` heads the columns of a bare array.
    With `by_ratio`, a row of bare stress ratios may head the columns after the first. `header` is a
    pattern for a heading, below which rows need hold no numbers.
    """
    if isinstance(source, str | PathLike):
        table = _read_file(Path(source), by_ratio, header)
    else:
        name, cells = Path("the table"), headed_cells(source, order)
        found = (Column(name, h, *split_heading(h), c, range(1, len(c) + 1), ",", ".") for h, c in cells)
        table = Table(name, tuple(found))
    chosen: dict[str, Column] = {}
    ignored = []
    for option in column_options(columns):
        if key(option.partition("=")[0]) != IGNORE:
            chosen.update([chosen_column(option, table.columns, table.path)])
            continue
        with suppress(InputError):  # it may be meant for another of the command's tables
            ignored.append(chosen_column(option, table.columns, table.path)[1])
    if not (kept := tuple(column for column in table.columns if not any(map(column.is_same, ignored)))):
        raise InputError(f"{table.path}: every column is ignored. Leave out a `column=`.")
    aside = [*(each.heading for each in ignored), *table.aside]
    return replace(table, columns=kept, chosen=chosen, aside=aside)


def table_of(path: Path, headings: list[str], rows: list[Row]) -> Table:
    """For a file whose layout fixes its columns. Each heading is its column's role."""
    found = _columns(Header([], headings, [""] * len(headings)), rows, path, SPACES)
    return Table(path, found, chosen={column.name: column for column in found})


def _read_file(path: Path, by_ratio: bool, header: str) -> Table:
    file, sheet = sources.split_sheet(path)
    if (lines := sources.text_lines(file)) is None:
        return _read_rows(sources.read_sheet(file, sheet), "", file, by_ratio, header)
    comments = split_comments(lines)
    table = _read_long_sequence(lines, file)
    table = table or _read_rows(*split_cells(lines, file, header), file, by_ratio, header)
    if not comments:
        return table
    cells = [comments.get(row, "") for row in table.rows]
    remarks = replace(table.columns[0], heading="comment", name="comment", unit="", cells=cells, uses={})
    return replace(table, columns=(*table.columns, remarks))


def _read_rows(
    rows: list[Row], separator: str, path: Path, by_ratio: bool = False, heading: str = ""
) -> Table:
    is_spaced, rows = separator == SPACES, name_ratios(rows) if by_ratio else rows
    side = [] if is_spaced or heading else side_columns([row for row in rows if any(row[1])])
    for _, cells in rows:
        for at in side:
            cells[at : at + 1] = [""]
        while cells and not cells[-1]:
            cells.pop()
    rows = [row for row in rows if row[1]]
    above, data = under_header(rows, heading) or split_rows(rows, path, spaced=is_spaced)
    header = read_header(above, data, path, separator)
    if separator == ONE_COLUMN and not header.headings[0]:
        _refuse_if_two_integers(data, path)
    aside = [f"column {at + 1}, beside the table" for at in side]
    aside += [f"the rows below row {data[-1][0]}"] * (rows[-1] is not data[-1])
    return Table(path, _columns(header, data, path, separator), header.preamble, aside=aside)


def _read_long_sequence(lines: list[str], path: Path) -> Table | None:
    """A shortcut for a million plain numbers, one a line: only the top of the file needs looking at."""
    tail = "\n".join(map(str.strip, lines[_HEAD:])).rstrip().split("\n")
    if parse_simple([*map(str.strip, lines[_HEAD // 2 : _HEAD]), *tail]) is None:
        return None
    table = _read_rows(*split_cells(lines[:_HEAD], path), path)
    if table.columns[1:] or table.rows[-1] != _HEAD:
        return None
    (column,), rows = table.columns, [*table.rows, *range(_HEAD + 1, _HEAD + 1 + len(tail))]
    return replace(table, columns=(replace(column, cells=[*column.cells, *tail], rows=rows),))


def _refuse_if_two_integers(data: list[Row], path: Path) -> None:
    whole_parts = set()
    for _, cells in data:
        if not (pair := _TWO_INTEGERS.fullmatch(cells[0])):
            return
        whole_parts.add(pair[1])
    if whole_parts - {"0", "1"}:  # these alone are a normalised load
        raise InputError(
            f"{path}, row {data[0][0]}: '{data[0][1][0]}' is ambiguous: it may be one number or two. "
            "Add a header with one name for each column."
        )


def _columns(header: Header, data: list[Row], path: Path, separator: str) -> tuple[Column, ...]:
    width = len(header.headings)
    if width * len(data) > MAX_CELLS:
        raise InputError(f"{path}: a table may have {MAX_CELLS:,} cells at most. Thin out its rows.")
    numbers = [number for number, _ in data]
    texts = [[cells[at] if at < len(cells) else "" for _, cells in data] for at in range(width)]
    marks = {proven_decimal_mark(cells) for cells in texts} - {None}
    decimal = marks.pop() if len(marks) == 1 else None
    columns = []
    for at, cells in enumerate(texts):
        heading = " ".join(header.headings[at][:200].split()) or f"column {at + 1}"
        name, unit = _name_and_unit(heading, header.units[at][:200])
        columns.append(Column(path, heading, name, unit, cells, numbers, separator, decimal))
    return tuple(columns)


def _name_and_unit(heading: str, unit_below: str) -> tuple[str, str]:
    name, unit = split_heading(heading)
    if not unit_below or (unit and unit_below == "-"):
        return name, unit
    if not is_unit(unit) or (len(unit) == 1 and heading.endswith(unit)):  # a symbol, as in "Cycles N"
        return heading, unit_below
    # Two units that disagree make one that is refused if the column is ever read.
    return name, unit if is_same_unit(unit, unit_below) else f"{unit} and {unit_below}"


def shared_out(columns: Columns, tables: Sequence[tuple[Sequence[str], Any]]) -> list[list[str]]:
    """The choices for each of a command's tables, given as its roles and its source or None.

    A choice for a role that several of them have goes to those in which it finds its column.
    """
    among = [role for roles, source in tables if source is not None for role in roles]
    shares = [options_for(columns, roles, list(dict.fromkeys(among))) for roles, _ in tables]
    for option in column_options(columns):
        takers = [(own, source) for own, (_, source) in zip(shares, tables, strict=True) if option in own]
        takers = [(own, source) for own, source in takers if source is not None and not callable(source)]
        is_shared = len(takers) > 1 and key(option.partition("=")[0]) != IGNORE
        lacking = [own for own, source in takers if is_shared and not _has_column(source, option)]
        for own in lacking if len(lacking) < len(takers) else ():
            own.remove(option)
    return shares


def _has_column(source: Source, option: str) -> bool:
    with suppress(InputError):
        return bool(read_table(source, columns=option).chosen)
    return False

"""A table, and finding its columns by name."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from coldbore._inputs.tables import sources
from coldbore._inputs.tables.column import Column
from coldbore._inputs.tables.header import Header, read_header
from coldbore._inputs.tables.in_memory import headed_cells
from coldbore._inputs.tables.layout import name_ratios, split_rows
from coldbore._inputs.tables.names import (
    best_matches,
    check_plain_numbers,
    chosen_column,
    key,
    listed,
    unknown_part,
)
from coldbore._inputs.tables.numbers import parse_simple, proven_decimal_mark
from coldbore._inputs.tables.reading import Reading
from coldbore._inputs.tables.separators import ONE_COLUMN, SPACES, split_cells, split_lines
from coldbore._inputs.tables.sources import Row
from coldbore._inputs.tables.units import Quantity, is_same_unit, is_unit, split_heading
from postprocess.errors import InputError

Source: TypeAlias = Any  # a path, a DataFrame, a dict of columns or an array
Columns = str | Iterable[str] | Mapping[str, str | int] | None

MAX_CELLS = 10_000_000
IGNORE = "ignore"  # a role that any table has
_HEAD = 1000  # lines
_TWO_INTEGERS = re.compile(r"-?(\d+),(?:0|[1-9]\d*)")


@dataclass(frozen=True)
class Table:
    """The columns of a file. Ask for them with `column`, `find` or `only_column`."""

    path: Path
    columns: tuple[Column, ...]
    rows: Sequence[int]  # each data row's number in the file, from 1
    preamble: list[Row]  # titles and metadata above the header
    chosen: dict[str, Column]  # the user's own choices, by role
    ignored: tuple[Column, ...] = ()  # by the user's choice; they are not among the `columns`

    def __len__(self) -> int:
        return len(self.rows)

    def find(
        self, role: str, *aliases: str, quantity: Quantity | None = None, also: str = ""
    ) -> Column | None:
        """The column that plays `role`, or None.

        The user's choice wins. Next comes a heading that is `role` or an alias, the
        earliest alias first, ignoring case, punctuation and the unit. Last comes a heading that
        holds one as whole words ("Max stress S"); aliases under three letters do not count there, and a
        word that is neither in an alias nor in `also` is refused.
        Two equally good columns are refused. `quantity` says what `numbers` converts to.
        """
        if found := self.chosen.get(key(role)):
            found = replace(found, quantity=quantity, role=role)
            check_plain_numbers(found)
            return found
        free = [
            each
            for each in self.columns
            if not each.uses and not any(map(each.is_same, self.chosen.values()))
        ]
        matches = best_matches(free, (role, *aliases), quantity)
        if len(matches) > 1:
            raise InputError(
                f"{self.path}: {listed(matches)} could each be the {role} column. "
                f'Choose one, as in `column="{role}={matches[0].heading}"`.'
            )
        if not matches:
            return None
        found = replace(matches[0], quantity=quantity, role=role)
        if unknown := unknown_part(found, (role, *aliases), also):
            unit = " [UNIT]" if quantity not in (None, "cycles") and not found.unit else ""
            raise InputError(
                f"{self.path}: the '{unknown[:40]}' in '{found.heading}' is not understood, and may change "
                f"what the numbers mean. If they are the plain {role}, say so: "
                f'`column="{role}={found.heading}{unit}"`. If not, convert them, or leave them out with '
                f'`column="{IGNORE}={found.heading}"`.'
            )
        return found

    @property
    def unused(self) -> list[Column]:
        """The columns that hold something and have not been read so far."""
        return [column for column in self.columns if not column.uses and any(column.cells)]

    @property
    def notes(self) -> str:
        """The text above the header."""
        return "\n".join(" ".join(cells)[:1000] for _, cells in self.preamble[-200:])

    def reading(self, taken_as: str) -> Reading:
        """For a table that has been read."""
        used = {column.heading: column.uses for column in self.columns if column.uses}
        left_out = [column for column in self.unused if column.is_numeric]
        return Reading(
            self.path.name,
            taken_as,
            {
                heading: ", ".join(filter(None, [" and ".join(uses), *set(uses.values())]))
                for heading, uses in used.items()
            },
            [column.heading for column in (*left_out, *self.ignored)],
            [column.heading for column in left_out if not column.is_index],
        )

    def column(self, role: str, *aliases: str, quantity: Quantity | None = None, also: str = "") -> Column:
        """Like `find`, but a missing column is refused, with the way to name it."""
        found = self.find(role, *aliases, quantity=quantity, also=also)
        if found is None:
            raise InputError(
                f"{self.path}: no {role} column among {listed(self.columns)}. "
                f'Head one "{role}", or name it with `column="{role}=HEADING"` or `column="{role}=NUMBER"`.'
            )
        return found

    def only_column(
        self, role: str, *aliases: str, quantity: Quantity | None = None, also: str = ""
    ) -> Column:
        """The column of a one-column file, whatever its heading; in a wider file, as `column`."""
        there = [c for c in self.columns if any(c.cells) or not re.fullmatch(r"column \d+", c.heading)]
        if len(there) == 1 and key(role) not in self.chosen:
            return replace(there[0], quantity=quantity, role=role)
        return self.column(role, *aliases, quantity=quantity, also=also)

    def setting(self, *names: str, quantity: Quantity) -> Column | None:
        """A value from above the header, such as `Gage Diameter,(mm),7.26`, as a one-cell column.

        The label must be one of `names`, the earliest first.
        """
        settings = [found for row in self.preamble if (found := self._as_setting(row))]
        for name in names:
            for found in settings:
                if key(found.name) == key(name):
                    return replace(found, quantity=quantity)
        return None

    def _as_setting(self, row: Row) -> Column | None:
        """Read "label, unit, value" or "label: value unit", in one cell or several."""
        number, cells = row
        parts = [part.strip() for cell in cells for part in re.split("[:=]", cell[:200].lstrip("# "))]
        parts = list(filter(None, parts))
        at = next((index for index, part in enumerate(parts) if re.match(r"-?\.?\d", part)), 0)
        if at == 0:
            return None
        name, unit = split_heading(" ".join(parts[:at]))
        value = " ".join(parts[at : at + 2])  # a unit may follow; a second number makes it unreadable
        if parts[at + 1 :] and not is_unit(parts[at + 1]) and not parts[at + 1][0].isdigit():
            value = parts[at]
        return replace(
            self.columns[0], heading=name, name=name, unit=unit, cells=[value], rows=[number], uses={}
        )


def read_table(
    source: Source, *, columns: Columns = None, order: Sequence[str] = (), by_ratio: bool = False
) -> Table:
    """Read a CSV, TSV, space-separated or .xlsx table ("book.xlsx#Sheet 2" picks a sheet), or one in memory.

    `columns` holds the user's choices, each "ROLE=HEADING" or "ROLE=NUMBER" (from 1), with an optional unit
    that replaces the file's: "cycles=V2 [kilocycles]". `order` heads the columns of a bare array.
    With `by_ratio`, a row of bare stress ratios may head the columns after the first.
    """
    file, preamble, found = (
        _read_file(Path(source), by_ratio)
        if isinstance(source, str | PathLike)
        else _from_memory(source, order)
    )
    chosen: dict[str, Column] = {}
    ignored = []
    for option in column_options(columns):
        if key(option.partition("=")[0]) != IGNORE:
            chosen.update([chosen_column(option, found, file)])
            continue
        with suppress(InputError):  # it may be meant for another of the command's tables
            ignored.append(chosen_column(option, found, file)[1])
    kept = tuple(column for column in found if not any(map(column.is_same, ignored)))
    if not kept:
        raise InputError(f"{file}: every column is ignored. Leave out a `column=`.")
    return Table(file, kept, found[0].rows, preamble, chosen, tuple(ignored))


def text_lines(path: Path) -> list[str] | None:
    """None for a workbook."""
    content = sources.read_bytes(sources.split_sheet(path)[0])
    return None if sources.is_workbook(content) else split_lines(sources.decode(content, path), path)


def table_of(path: Path, headings: list[str], rows: list[Row]) -> Table:
    """For a file whose layout fixes its columns. Each heading is its column's role."""
    found = _columns(Header([], headings, [""] * len(headings)), rows, path, SPACES)
    return Table(path, found, found[0].rows, [], {column.name: column for column in found})


def tables_in(given: Source | None) -> list[Source]:
    """One table, or each of a list of them. A list of numbers or of rows is one."""
    is_many = isinstance(given, list | tuple) and not any(
        isinstance(each, list | tuple | Real) or getattr(each, "ndim", 2) < 2 for each in given
    )
    return list(given) if is_many and given is not None else [] if given is None else [given]


def column_options(columns: Columns) -> list[str]:
    if isinstance(columns, Mapping):
        return [f"{role}={heading}" for role, heading in columns.items()]
    return [columns] if isinstance(columns, str) else list(columns or ())


def options_for(columns: Columns, roles: Sequence[str], among: Sequence[str]) -> list[str]:
    """The choices for one table's `roles`. `among` are the roles of all the tables that were given."""
    options = {option: option.partition("=")[0].strip().lower() for option in column_options(columns)}
    for role in options.values():
        if not among:
            raise InputError("`column=` describes a table. Give one, or leave it out.")
        if key(role) not in map(key, (*among, IGNORE)):
            raise InputError(
                f"`column=`: '{role}' is no role here. Use one of: {', '.join(among)} or {IGNORE}."
            )
    return [option for option, role in options.items() if key(role) in map(key, (*roles, IGNORE))]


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


def _from_memory(source: Any, order: Sequence[str]) -> tuple[Path, list[Row], tuple[Column, ...]]:
    name = Path("the table")
    found = (
        Column(name, heading, *split_heading(heading), cells, range(1, len(cells) + 1), ",", ".")
        for heading, cells in headed_cells(source, order)
    )
    return name, [], tuple(found)


def _read_file(path: Path, by_ratio: bool) -> tuple[Path, list[Row], tuple[Column, ...]]:
    file, sheet = sources.split_sheet(path)
    content = sources.read_bytes(file)
    if sources.is_workbook(content):
        header, found = _read_rows(sources.read_sheet(content, file, sheet), "", file, by_ratio)
    else:
        lines = split_lines(sources.decode(content, file), file)
        header, found = _read_long_sequence(lines, file) or _read_rows(
            *split_cells(lines, file), file, by_ratio
        )
    return file, header.preamble, found


def _read_rows(
    rows: list[Row], separator: str, path: Path, by_ratio: bool = False
) -> tuple[Header, tuple[Column, ...]]:
    rows = name_ratios(rows) if by_ratio else rows
    above, data = split_rows(rows, path, spaced=separator == SPACES)
    header = read_header(above, data, path, spaced=separator == SPACES)
    if separator == ONE_COLUMN and not header.headings[0]:
        _refuse_if_two_integers(data, path)
    return header, _columns(header, data, path, separator)


def _read_long_sequence(lines: list[str], path: Path) -> tuple[Header, tuple[Column, ...]] | None:
    """A shortcut for a million plain numbers, one a line: only the top of the file needs looking at."""
    tail = list(map(str.strip, lines[_HEAD:]))
    while tail and not tail[-1]:
        tail.pop()
    if not tail or parse_simple([*map(str.strip, lines[_HEAD // 2 : _HEAD]), *tail]) is None:
        return None
    header, (column, *others) = _read_rows(*split_cells(lines[:_HEAD], path), path)
    if others or column.rows[-1] != _HEAD:
        return None
    rows = [*column.rows, *range(_HEAD + 1, _HEAD + 1 + len(tail))]
    return header, (replace(column, cells=[*column.cells, *tail], rows=rows),)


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

"""A table, and finding its columns by name."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from coldbore._tables.column import Column
from coldbore._tables.names import best_matches, check_plain_numbers, key, listed, unknown_part
from coldbore._tables.roles import IGNORE
from coldbore._tables.sources import Row
from coldbore._tables.units import Quantity
from postprocess.answers.base import ColumnRead, TableRead
from postprocess.errors import Caution, InputError


class Reading(NamedTuple):
    table: TableRead
    cautions: list[Caution]


@dataclass(frozen=True)
class Table:
    """The columns of a file. Ask for them with `column`, `find` or `only_column`."""

    path: Path
    columns: tuple[Column, ...]
    preamble: list[Row] = field(default_factory=list)  # titles and metadata above the header
    chosen: dict[str, Column] = field(default_factory=dict)  # the user's own choices, by role
    aside: list[str] = field(default_factory=list)  # what is ignored, or stands beside or below the table

    @property
    def rows(self) -> Sequence[int]:
        """Each data row's number in the file, from 1."""
        return self.columns[0].rows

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
            each for each in self.columns if not (each.uses or any(map(each.is_same, self.chosen.values())))
        ]
        matches = best_matches(free, (role, *aliases), quantity)
        if len(matches) > 1 and not _agree(matches):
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
    def unknown(self) -> list[Column]:
        """Those of them that hold numbers, and are no index."""
        return [column for column in self.unused if column.is_numeric and not column.is_index]

    @property
    def notes(self) -> str:
        """The text above the header."""
        return "\n".join(" ".join(cells)[:1000] for _, cells in self.preamble[-200:])

    def reading(self, taken_as: str) -> Reading:
        """For a table that has been read."""
        used = [
            ColumnRead(
                heading=each.heading,
                role=", ".join(filter(None, [" and ".join(each.uses), *set(each.uses.values())])),
            )
            for each in self.columns
            if each.uses
        ]
        unused, name = [each for each in self.unused if each.is_numeric], self.path.name
        left_out = [*(each.heading for each in unused), *self.aside]
        table = TableRead(name=name, taken_as=taken_as, columns=used, left_out=left_out)
        if not self.unknown:
            return Reading(table, [])
        words = (
            f"{name}: the numbers under {listed(self.unknown)} are left out. If they matter, give them a "
            f'role with `column=`; if not, say so: `column="{IGNORE}={self.unknown[0].heading}"`.'
        )
        return Reading(table, [Caution("columns-left-out", words)])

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
        there = [
            each for each in self.columns if each.is_numeric or not re.match("column|comment", each.heading)
        ]
        if len(there) == 1 and key(role) not in self.chosen:
            return replace(there[0], quantity=quantity, role=role)
        return self.column(role, *aliases, quantity=quantity, also=also)


def tables_of(readings: Iterable[Reading | None]) -> list[TableRead]:
    return [each.table for each in readings if each]


def _agree(columns: list[Column]) -> bool:
    """Whether they are one quantity in several units."""
    if not (columns[0].quantity and all(each.unit for each in columns)):
        return False
    first, *others = (replace(each, uses={}).numbers(allow_blank=True) for each in columns)
    return all(np.allclose(each, first, rtol=0.01, atol=0, equal_nan=True) for each in others)

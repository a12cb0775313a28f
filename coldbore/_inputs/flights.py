"""The kinds of flight in a spectrum, and the order in which one block flies them."""

import re
import unicodedata
from difflib import SequenceMatcher
from itertools import combinations
from typing import NamedTuple

import numpy as np

from coldbore._case.messages import quoted
from coldbore._tables import Column, Table
from coldbore._tables.names import key
from postprocess.errors import Caution, InputError
from postprocess.fatigue.counting import MOST_LOADS

_HEADINGS = {
    "flight": ("flight type", "type of flight", "flight kind", "kind of flight", "flight name", "mission"),
    "flights": ("flights per block", "number of flights", "no of flights", "times flown", "missions"),
}
FLIGHT_ROLES = tuple(_HEADINGS)
_MOST_COMPARED = 200  # names
_OF_A_BLOCK = re.compile(r"(cycles|occurrences).*block", re.IGNORECASE)
_TERM = re.compile(r"(.+?)\s*(?:[*×=:]\s*(\d{1,12}))?")


class Flights(NamedTuple):
    rows: np.ndarray  # the table's, in the order flown
    total: int | None  # None if the table does not say how often each kind is flown
    kinds: int
    cautions: tuple[Caution, ...] = ()


def read_flights(table: Table, mix: str | None) -> Flights:
    names = _column(table, "flight")
    if names is None:
        if mix is not None or _column(table, "flights"):
            raise InputError(
                f'{table.path} has no column that names each row\'s kind of flight. Head one "flight", or '
                'name it with `column="flight=HEADING"`.'
            )
        return Flights(np.arange(len(table)), None, 1)
    if not names.take().cells[0]:
        raise names.error(0, "the first row needs the name of its flight.")
    named = [(at, _name(cell)) for at, cell in enumerate(names.cells) if cell]
    starts = [
        (at, name) for (at, name), (_, last) in zip(named, [(0, ""), *named], strict=False) if name != last
    ]
    runs = np.split(np.arange(len(table)), [at for at, _ in starts[1:]])
    counts, labels = _column(table, "flights"), [name for _, name in starts]
    if mix is not None and counts is not None:
        raise InputError(f"{table.path}: '{counts.heading}' says how often each is flown. Leave out `mix=`.")
    if mix is None and counts is None:
        return Flights(np.arange(len(table)), None, len(set(labels)), _on_names(labels, table))
    if clash := next((each.heading for each in table.unused if _OF_A_BLOCK.search(each.name)), None):
        raise InputError(f"{table.path}: '{clash}' would repeat in every flight. Give one flight's cycles.")
    kinds = dict(zip(labels, runs, strict=True))
    flown = _counted(counts, runs) if counts else _mixed(str(mix), kinds, len(runs), table)
    if sum(len(rows) * times for rows, times in flown) > MOST_LOADS:
        raise InputError(
            f"{table.path}: written out, a block may have {MOST_LOADS:,} rows at most. Fly fewer flights "
            "in it."
        )
    if not (total := sum(times for _, times in flown)):
        raise InputError(f"{table.path}: no flight is flown. Give a count above 0.")
    order = np.concatenate([np.tile(rows, times) for rows, times in flown])
    return Flights(order, total, len(kinds), _on_names(labels, table))


def _name(cell: str) -> str:
    """Whatever its letter case, its spacing, any last stop, and the way that its accents are saved."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split()).rstrip(".,;: ") or cell


def _on_names(labels: list[str], table: Table) -> tuple[Caution, ...]:
    """Names that differ in a number or in a lone letter, as "type A" and "type B" do, are meant to."""
    numbering = re.compile(r"\d+|\b\w\b")
    words = {name: numbering.sub("", name.replace("_", " ")).strip() for name in labels[:_MOST_COMPARED]}
    return tuple(
        Caution(
            "flight-names-alike",
            f"{table.path.name}: the flights {quoted(one)} and {quoted(other)} count as two kinds. If one is "
            "mistyped, correct it, or the lives in flights are too long.",
        )
        for one, other in combinations(words, 2)
        if words[one] != words[other] and SequenceMatcher(None, words[one], words[other]).ratio() >= 0.75
    )[:3]


def _column(table: Table, role: str) -> Column | None:
    """By its whole heading only, since "flight hours" is neither."""
    known = set(map(key, (role, *_HEADINGS[role])))
    is_there = role in table.chosen or any(
        key(each.name) in known and not any(map(each.is_same, table.chosen.values())) for each in table.unused
    )
    return table.find(role, *_HEADINGS[role]) if is_there else None


def _counted(column: Column, runs: list[np.ndarray]) -> list[tuple[np.ndarray, int]]:
    counts, flown = column.numbers(allow_blank=True), []
    for rows in runs:
        given = np.unique(counts[rows][~np.isnan(counts[rows])])
        if len(given) != 1 or given[0] < 0 or given[0] % 1:
            raise column.error(
                rows[0], "give one whole number for this flight, on one of its rows or on all."
            )
        flown.append((rows, int(given[0])))
    return flown


def _mixed(mix: str, kinds: dict[str, np.ndarray], runs: int, table: Table) -> list[tuple[np.ndarray, int]]:
    if len(kinds) < runs:
        raise InputError(
            f"{table.path} lists a kind of flight twice. For `mix=`, keep each one's rows together."
        )
    terms = [_TERM.fullmatch(term.strip()) for term in re.split("[,;+]", mix)]
    flown = [(_name(term[1]), int(term[2] or 1)) if term else ("", 0) for term in terms]
    example = ", ".join(f"{name[:20]}*{times}" for name, times in zip(kinds, (10, 1), strict=False))
    if (unknown := next((name for name, _ in flown if name not in kinds), None)) is not None:
        raise InputError(f'`mix=`: {table.path} has no flight {quoted(unknown)}. Write it as "{example}".')
    if missing := kinds.keys() - {name for name, _ in flown}:
        raise InputError(
            f'`mix=` leaves out flight {quoted(min(missing))}. Add it, with "*0" if it is not flown.'
        )
    return [(kinds[name], times) for name, times in flown]

"""Which column a name means: a command's aliases, or the user's own choice."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from coldbore._tables.column import Column
from coldbore._tables.units import Quantity, is_unit, split_heading
from postprocess.errors import InputError

# "Stress ratio" and "stress level number" are no stress, and "log cycles" no count of cycles.
_OTHER_MEANING = frozenset(("ratio", "rate", "log", "log10", "lg", "ln", "cell", "per"))
# Words that change no column's meaning. Any other word must be known to the reader that asks.
_HARMLESS = (
    "the of in at to for and value values data measured measurement measurements test tested specimen sample "
    "applied actual recorded reading channel ch no number avg average final 0 1 2 3 4 5 6 7 8 9"
)
# These say that the numbers are not in the plain unit, so not even a column chosen by the user gets it.
_RESCALED = re.compile(
    r"/|÷|\b(norm\w*|relative|fraction|dimensionless|ratio|over|per|percent\w*|radii|diameters|thousands?|millions?)\b|"
    r"[x×*]\s?10|\d\d\d",
    re.IGNORECASE,
)
_LOGARITHM = frozenset(("log", "log10", "lg", "ln", "logn", "lgn", "lognf", "logs"))


def words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+", text.casefold())


def key(text: str) -> str:
    """`text` without case, spaces or punctuation."""
    return "".join(words(text))


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(f"'{column.heading[:40]}'" for column in columns[:20])


def best_matches(
    columns: Sequence[Column], aliases: Sequence[str], quantity: Quantity | None
) -> list[Column]:
    """The columns that fit the aliases equally well, as `Table.find` describes."""
    columns = [replace(column, quantity=quantity) for column in columns]
    # A known unit of some other quantity rules a column out; an unknown one is refused on reading.
    possible = [column for column in columns if column.unit_fits or not is_unit(column.unit)]
    for alias in map(key, aliases):
        if whole := [column for column in columns if key(column.heading) == alias]:
            # The end of "sigma_m" only looks like a unit.
            return [
                replace(column, name=column.heading, unit="")
                if column.heading.endswith(column.unit) and not column.unit_fits
                else column
                for column in whole
            ]
        if named := [
            column for column in possible if key(column.name) in (alias, alias + "s" * (len(alias) > 2))
        ]:
            return named
    for alias in aliases:
        if len(key(alias)) > 2 and (holding := [c for c in possible if _holds(c.name, alias)]):
            return holding
    return []


def unknown_part(column: Column, aliases: Sequence[str], also: str) -> str | None:
    """A word or sign in a heading that neither the aliases nor the words in `also` account for."""
    if key(column.name).removesuffix("s") in (key(each).removesuffix("s") for each in aliases) and (
        "/" not in column.name or any("/" in each for each in aliases)
    ):
        return None
    known = set(words(" ".join([*aliases, also, _HARMLESS]))) | set(map(key, aliases))
    unknown = [word for word in words(column.name) if word not in known]
    signs = [sign for sign in "/÷%<>" if sign in column.name and not any(sign in each for each in aliases)]
    return next(iter([*signs, *unknown]), None)


def check_plain_numbers(column: Column) -> None:
    """For a column that the user has chosen."""
    if _LOGARITHM.intersection(words(column.name)):
        raise InputError(f"{column.path}: '{column.heading}' holds logarithms. Give the values themselves.")
    name = re.sub(r"(?i)d[acl]\s?/\s?dn", "", column.name)
    if column.quantity not in (None, "cycles") and not column.unit and (found := _RESCALED.search(name)):
        raise InputError(
            f"{column.path}: '{found[0]}' in '{column.heading}' suggests that the numbers are scaled. "
            f'Convert them, or give their unit: `column="{column.role}={column.name} [UNIT]"`.'
        )


def _holds(name: str, alias: str) -> bool:
    found, wanted = words(name), words(alias)
    if _OTHER_MEANING.intersection(found).difference(wanted) or found[2:][-1:] in (
        ["number"],
        ["no"],
        ["id"],
    ):
        return False
    return f" {' '.join(wanted)} " in f" {' '.join(found)} "


def chosen_column(option: str, columns: Sequence[Column], path: Path) -> tuple[str, Column]:
    """The role and the column of one `ROLE=HEADING [UNIT]`."""
    role, _, wanted = (part.strip() for part in option.partition("="))
    if not role or not wanted:
        raise InputError(f'`column="{option}"`: write ROLE=HEADING or ROLE=NUMBER, as in "stress=2 [ksi]".')
    name, unit = split_heading(wanted) if wanted.endswith(("]", ")")) else (wanted, "")
    if matches := [column for column in columns if column.heading.casefold() == wanted.casefold()]:
        unit = ""
    elif name.isdecimal() and len(name) < 6:
        matches = list(columns[int(name) - 1 : int(name)])
    else:
        matches = [column for column in columns if key(name) in (key(column.heading), key(column.name))]
    if len(matches) != 1:
        raise InputError(
            f'{path}: `column="{option}"` fits {"several columns" if matches else "no column"}. '
            f"Give a number from 1 to {len(columns)}, or one of {listed(columns)}."
        )
    return key(role), replace(matches[0], unit=unit or matches[0].unit)

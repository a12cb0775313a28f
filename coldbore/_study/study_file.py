"""The study file: a base case, the ways to vary it, and the options of the lives."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationError

from coldbore._case.base import Count, Section
from coldbore._case.case import Case, case_from_keys, load_case
from coldbore._case.messages import explain, quoted
from coldbore._case.toml_file import read_toml
from coldbore._study.keys import tidy_key
from coldbore._study.life_options import LifeTables
from coldbore._study.sampling import MAX_CASES, Tolerance, read_levels, read_tolerance
from coldbore._tables import Source
from postprocess.errors import InputError

_OWN_KEYS = {"from", "to", "count", "mean", "std"}  # a table of these is a value, and not more of a key


class _Keys(Section):
    case: Any
    set: dict[str, object] = Field(default_factory=dict)
    vary: dict[str, object] = Field(default_factory=dict)
    table: Any = None
    columns: dict[str, object] = Field(default_factory=dict)
    tolerance: dict[str, object] = Field(default_factory=dict)
    samples: Annotated[Count, Field(ge=2, le=MAX_CASES)] | None = None
    seed: Count = 0
    life: Any = True
    grow: Any = True


@dataclass(frozen=True)
class Study:
    """A checked study file. Every mapping is by dotted key, and every value in the base case's units."""

    folder: Path  # that its paths start from
    base: Case
    fixed: dict[str, object]
    levels: dict[str, list[Any]]
    table: Source | None
    headings: dict[str, str]  # of the table's columns, where they are not the keys themselves
    tolerances: dict[str, Tolerance]
    samples: int
    seed: int
    lives: LifeTables


def read_study_file(source: str | Path | Mapping[str, Any]) -> Study:
    """From a TOML file, or from its keys, in which `case` may be a Case."""
    if isinstance(source, Mapping):
        return _study(source, Path())
    if not isinstance(source, str | Path):
        raise InputError("A study is the path of a study file, or a dict of its keys.")
    keys = read_toml(Path(source))
    try:
        return _study(keys, Path(source).parent)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _study(given: Mapping[str, Any], folder: Path) -> Study:
    if any(str(key).lower() == "plate" for key in given):
        raise InputError(
            'this is a case, not a study. A study names its case, as in case = "plate.toml", '
            "and lists the values to try under [vary]."
        )
    try:
        keys = _Keys.model_validate(given)
    except ValidationError as error:
        raise InputError(explain(error)) from None
    if not (keys.vary or keys.table is not None or keys.tolerance):
        raise InputError("nothing varies. Give [vary], [tolerance] or a table of cases.")
    if keys.columns and keys.table is None:
        raise InputError('[columns] describes a table. Name one at the top: table = "cases.csv".')
    base = _base_case(keys.case, folder)
    study = Study(
        folder=folder,
        base=base,
        fixed=_by_key("set", keys.set, base, lambda value: value),
        levels=_by_key("vary", keys.vary, base, read_levels),
        table=folder / keys.table if isinstance(keys.table, str | Path) else keys.table,
        headings=_by_key("columns", keys.columns, base, str),
        tolerances=_by_key("tolerance", keys.tolerance, base, read_tolerance),
        samples=keys.samples or 1,
        seed=keys.seed,
        lives=LifeTables({"life": keys.life, "grow": keys.grow}, base, folder),
    )
    if bool(keys.tolerance) != bool(keys.samples):
        raise InputError(
            "[tolerance] and `samples` go together. Give both: samples = 40 at the top of the file."
        )
    return study


def _base_case(given: Any, folder: Path) -> Case:
    if isinstance(given, Case):
        return given
    if isinstance(given, str | Path):
        return load_case(folder / given)
    if isinstance(given, Mapping):
        return case_from_keys(given, folder=folder, place="[case]: ")
    raise InputError(f"case must be the name of a case file, in quotes, not {quoted(given)}.")


def _by_key(heading: str, table: Mapping[str, Any], base: Case, read: Callable[[Any], Any]) -> dict[str, Any]:
    found = {}
    for written, value in _flattened(table):
        if written.lower() in _Keys.model_fields:
            raise InputError(f"{written} belongs at the top of the file, above [{heading}].")
        try:
            key = tidy_key(written, base)
        except InputError as error:
            raise InputError(f"[{heading}] {error}") from None
        if key in found:
            raise InputError(f"[{heading}] {key} is given twice. Remove one.")
        try:
            found[key] = read(value)
        except InputError as error:
            raise InputError(f"[{heading}] {key} {error}") from None
    return found


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key without quotes as tables within tables."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value and not _OWN_KEYS & {str(own).lower() for own in value}:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value

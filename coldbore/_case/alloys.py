"""The one library of alloys, alloys.toml, and the one way to look a name up."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, Literal

from coldbore._case.messages import quoted, suggestion
from postprocess.errors import InputError
from postprocess.fracture.toughness import toughness_at

Record = dict[str, Any]
Part = Literal["hardening", "fatigue", "growth"]
_PART_NAMES = {"hardening": "strength", "fatigue": "fatigue", "growth": "crack-growth"}


@cache
def records() -> dict[str, Record]:
    return tomllib.loads(Path(__file__).with_name("alloys.toml").read_text(encoding="utf-8"))


def alloys_with(part: Part) -> dict[str, Record]:
    return {name: record for name, record in records().items() if part in record}


def spelling(name: str) -> str:
    """The same for names that differ in letter case, spaces or hyphens."""
    return re.sub(r"[\s_–-]", "", name).casefold()


def known_as(name: str, names: Iterable[str]) -> str | None:
    return next((known for known in names if spelling(known) == spelling(name)), None)


def alloy_named(name: str, part: Part) -> str:
    """The library's spelling of an alloy that has this part."""
    names = alloys_with(part)
    if known := known_as(name, names):
        return known
    hint = "" if known_as(name, records()) else suggestion(name, names)
    advice = f"{hint} The library has them for {', '.join(names)}.".strip()
    raise InputError(f"There are no {_PART_NAMES[part]} constants for {quoted(name)}. {advice}")


def toughness_of(name: str, thickness: float) -> tuple[float, str]:
    """In MPa√m, and its source, for an alloy that has growth constants."""
    own = records()[name]
    fit = dict(own.get("toughness") or records()[own["growth"]["like"]]["toughness"])
    source = "borrowed from " * ("toughness" not in own) + fit.pop("source")
    return toughness_at(thickness, **fit), source


def source_of(record: Record, key: str) -> str:
    return next(text for keys, text in record["source"].items() if key in keys.split(", "))

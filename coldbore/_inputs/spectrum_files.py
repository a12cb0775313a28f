"""The spectrum files of other programs, as tables of flight, max, min and cycles."""

import re
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from coldbore._tables import Source, Table, table_of
from coldbore._tables.numbers import is_number
from coldbore._tables.sources import Row, text_lines
from postprocess.errors import InputError

_HEAD = 20  # lines, by which a layout is told
_XML = re.compile(r"\s*<[?!\w]")
_STRESS_UNIT = re.compile(r"\b(ksi|psi|mpa)\b", re.IGNORECASE)
_NAMES_THE_ORDER = re.compile(r"max\W+min\W+cycles?\W+(?![(\[])\w|\w\W+max\W+min\W+cycle", re.IGNORECASE)
_SPX_ELEMENTS = ("subspectra", "subspectrum", "b", "title", "description")


class Layout(NamedTuple):
    name: str
    table: Table
    needs_mix: bool = False  # its own program orders the sub-spectra, in a way that we cannot read


def named_layout(source: Source, *, has_roles: bool) -> Layout | None:
    """One that cannot be taken for anything else. `has_roles` says that the user has named columns."""
    lines = text_lines(Path(source)) if isinstance(source, str | PathLike) else None
    if not lines:
        return None
    path, head = Path(source), _untitled(list(_rows(lines[:_HEAD])))
    if _XML.match("".join(lines[:_HEAD])):
        return Layout("an AFGROW .spx file", _read_spx("\n".join(lines), path), needs_mix=True)
    if path.suffix.lower() == ".sp3":
        raise InputError(f"{path} only describes a spectrum. Give the .sub file that holds its loads.")
    if len(head) > 1 and _is_sub_header(head[0][1]) and _is_level(head[1][1]):
        return Layout("an AFGROW .sub file", _read_sub(_untitled(list(_rows(lines))), path))
    if not has_roles and head and _is_level(head[0][1]):
        title = " ".join(line for line in lines[: head[0][0] - 1] if not line.lstrip().startswith("#"))
        if _NAMES_THE_ORDER.search(title):
            return _titled_levels(title, _untitled(list(_rows(lines))), path)
    return None


def _titled_levels(title: str, levels: list[Row], path: Path) -> Layout | None:
    """NASGRO's rows of max, min and cycles, under a title that says so."""
    units = {unit.lower(): f" [{unit}]" for unit in _STRESS_UNIT.findall(title)}
    if len(units) > 1 or not all(_is_level(cells) for _, cells in levels):
        return None
    unit = "".join(units.values())
    return Layout(
        "a NASGRO max-min-cycles file", table_of(path, [f"max{unit}", f"min{unit}", "count"], levels)
    )


def _rows(lines: list[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        cells = re.split(r",?[\s;|]+", line.replace('"', " ").strip(" \t;,|"))
        if cells != [""] and not cells[0].startswith(("#", "!", "//")):
            yield number, cells[0].split(",") if len(cells) == 1 else cells


def _untitled(rows: list[Row]) -> list[Row]:
    return rows[next((at for at, (_, cells) in enumerate(rows) if all(map(is_number, cells))), len(rows)) :]


def _is_sub_header(cells: list[str]) -> bool:
    return len(cells) == 2 and all(re.fullmatch(r"\d{1,12}", cell) for cell in cells)


def _is_level(cells: list[str]) -> bool:
    return len(cells) == 3 and all(map(is_number, cells))


def _levels(path: Path, rows: list[Row]) -> Table:
    if not rows:
        raise InputError(f"{path} holds no load level. Give a max, a min and a count for each.")
    return table_of(path, ["flight", "max", "min", "count"], rows)


def _read_sub(rows: list[Row], path: Path) -> Table:
    levels: list[Row] = []
    starts = [at for at, (_, cells) in enumerate(rows) if _is_sub_header(cells)]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        (line, (name, promised)), own = rows[start], rows[start + 1 : end]
        if wrong := next((number for number, cells in own if not _is_level(cells)), None):
            raise InputError(f"{path}, row {wrong}: a level is three numbers. Give its max, min and cycles.")
        if len(own) != int(promised):
            raise InputError(
                f"{path}, row {line}: sub-spectrum {name} should have {promised} levels, and has {len(own)}. "
                "Restore the missing rows, or correct that number."
            )
        levels += [(number, [name, *cells]) for number, cells in own]
    return _levels(path, levels)


def _read_spx(text: str, path: Path) -> Table:
    parser, levels = expat.ParserCreate(), []
    names: list[str] = []
    tags: list[str] = []

    def refuse(words: str) -> None:
        raise InputError(f"{path}, row {parser.CurrentLineNumber}: {words}")

    def element(tag: str, attributes: dict[str, str]) -> None:
        tag, keys = tag.rpartition(":")[2].lower(), {key.lower(): value for key, value in attributes.items()}
        if tags and tag not in _SPX_ELEMENTS:
            refuse(
                f"the element '{tag[:40]}' may change the loads, and is not understood. Remove it, and "
                "give the order of the sub-spectra with `mix=`."
            )
        tags.append(tag)
        if tag == "subspectrum":
            names.append(keys.get("name") or str(len(names) + 1))
        if tag == "b" and not (names and keys.keys() >= {"mx", "mn", "c"}):
            refuse("a B element needs Mx, Mn and C, inside a SubSpectrum. Give them.")
        if tag == "b":
            cells = [names[-1], *(keys[key].strip() for key in ("mx", "mn", "c"))]
            levels.append((parser.CurrentLineNumber, cells))
        for key, value in keys.items():
            if re.search("mult|scale|factor|repeat", key) and not re.fullmatch(r"1([.,]0*)?", value.strip()):
                refuse(f"'{key[:40]}' may change the loads, and is not understood. Apply it, and remove it.")

    parser.StartElementHandler = element
    parser.StartDoctypeDeclHandler = lambda *_: refuse("a spectrum takes no DOCTYPE. Remove it.")
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{path}: its XML is damaged: {error}. Save it again.") from None
    return _levels(path, levels)

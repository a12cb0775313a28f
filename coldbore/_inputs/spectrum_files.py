"""The spectrum files of other programs, as tables of flight, max, min and cycles."""

import re
from collections.abc import Callable, Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from coldbore._inputs.tables import Source, Table, table_of, text_lines
from coldbore._inputs.tables.numbers import is_number
from coldbore._inputs.tables.sources import Row
from postprocess.errors import InputError

_HEAD = 20  # lines, by which a layout is told
_XML = re.compile(r"\s*<[?!\w]")
_STRESS_UNIT = re.compile(r"\b(ksi|psi|mpa)\b", re.IGNORECASE)
_NAMES_THE_ORDER = re.compile(r"max\W+min\W+cycles", re.IGNORECASE)
_NAMES_A_COLUMN = re.compile(
    r"max|min(?![a-z])|minimum|peak|valley|range|ampl|mean|ratio|count|cycles|time|strain|exceed",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    name: str
    table: Table


def named_layout(source: Source) -> Layout | None:
    """AFGROW's two, which cannot be taken for anything else."""
    lines = text_lines(Path(source)) if isinstance(source, str | PathLike) else None
    if not lines:
        return None
    path, head = Path(source), _untitled(list(_rows(lines[:_HEAD])))
    if _XML.match("".join(lines[:_HEAD])):
        return Layout("an AFGROW .spx file", _read_spx("\n".join(lines), path))
    if path.suffix.lower() == ".sp3":
        raise InputError(f"{path} only describes a spectrum. Give the .sub file that holds its loads.")
    if len(head) > 1 and _is_sub_header(head[0][1]) and _is_level(head[1][1]):
        return Layout("an AFGROW .sub file", _read_sub(_untitled(list(_rows(lines))), path))
    return None


def titled_levels(source: Source) -> Layout | None:
    """NASGRO's title and rows of max, min and cycles. It has no headings, so every row must bear that out."""
    lines = text_lines(Path(source)) if isinstance(source, str | PathLike) else None
    rows = list(_rows(lines or []))
    levels = _untitled(rows)
    title = " ".join(" ".join(cells) for _, cells in rows[: len(rows) - len(levels)])
    if not (title and levels and all(_is_level(cells) for _, cells in levels)):
        return None
    if _NAMES_A_COLUMN.search(title) and not _NAMES_THE_ORDER.search(title):
        return None  # it may be a header that was not understood
    units = {unit.lower() for unit in _STRESS_UNIT.findall(title)}
    unit = f" [{_STRESS_UNIT.findall(title)[0]}]" if len(units) == 1 else ""
    table = table_of(Path(source), [f"max{unit}", f"min{unit}", "count"], levels)
    high, low, count = (column.numbers() for column in table.columns)
    is_borne_out = len(units) < 2 and (high >= low).all() and (count >= 1).all() and not (count % 1).any()
    return Layout("a NASGRO max-min-cycles file", table) if is_borne_out else None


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

    def refusal(words: str) -> Callable[..., None]:
        def refuse(*_: object) -> None:
            raise InputError(f"{path}, row {parser.CurrentLineNumber}: {words}")

        return refuse

    def element(tag: str, attributes: dict[str, str]) -> None:
        tag, keys = tag.rpartition(":")[2].lower(), {key.lower(): value for key, value in attributes.items()}
        if tag == "subspectrum":
            names.append(keys.get("name") or str(len(names) + 1))
        if tag == "b" and not (names and keys.keys() >= {"mx", "mn", "c"}):
            refusal("a B element needs Mx, Mn and C, inside a SubSpectrum. Give them.")()
        if tag == "b":
            levels.append(
                (parser.CurrentLineNumber, [names[-1], *(keys[key].strip() for key in ("mx", "mn", "c"))])
            )
        for key, value in keys.items():
            if re.search("mult|scale|factor|repeat", key) and not re.fullmatch(r"1([.,]0*)?", value.strip()):
                refusal(
                    f"'{key[:40]}' may change the loads, and is not understood. Apply it, and remove it."
                )()

    parser.StartElementHandler = element
    parser.StartDoctypeDeclHandler = refusal("a spectrum takes no DOCTYPE. Remove it.")
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{path}: its XML is damaged: {error}. Save it again.") from None
    return _levels(path, levels)

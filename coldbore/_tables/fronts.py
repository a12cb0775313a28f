"""Read measured crack fronts: a flaw to grow, or beach marks to draw."""

import numpy as np
import shapely

from coldbore._tables import Columns, Reading, Source, Table, read_table
from coldbore._tables.places import PLACE_WORDS, check_from_bore, read_depths
from postprocess.errors import InputError
from postprocess.fracture.faces import MOST_POINTS, face_within
from postprocess.units import Units

FRONT_ROLES = ("distance", "z", "depth", "plane")
MARK_ROLES = (*FRONT_ROLES, "mark")
_MOST_MARKS = 100
_SMALLEST = 0.01  # mm


def read_front(
    source: Source, section: np.ndarray, units: Units, columns: Columns
) -> tuple[np.ndarray, Reading]:
    """`section` is the ligament's length and the thickness. Columns with no unit are in `units`."""
    table, points, marks = _read(source, section, units, columns)
    if len(set(marks)) > 1:
        raise InputError(f"{table.path} holds {len(set(marks))} fronts. Keep the rows of the one to grow.")
    try:
        face = face_within(points, section)
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None
    if np.ptp(np.reshape(face.bounds, (2, 2)), axis=0).min() < _SMALLEST:
        raise InputError(
            f"{table.path}: the flaw is smaller than {units.show(_SMALLEST, 'length')}. Put the unit in the "
            "headings."
        )
    return points, table.reading(f"a crack's front, with {len(points):,} points")


def read_flaw(
    source: Source, section: np.ndarray, units: Units, columns: Columns
) -> tuple[shapely.Polygon, Reading]:
    points, reading = read_front(source, section, units, columns)
    return face_within(points, section), reading


def read_beach_marks(
    source: Source, section: np.ndarray, units: Units, columns: Columns
) -> tuple[dict[str, np.ndarray], Reading]:
    """The points of each mark, by its label."""
    table, points, marks = _read(source, section, units, columns)
    labels = dict.fromkeys(marks)
    if len(labels) > _MOST_MARKS:
        raise InputError(
            f"{table.path} holds {len(labels):,} marks, and {_MOST_MARKS} at most can be drawn. Keep fewer."
        )
    found = {label: points[np.array(marks) == label] for label in labels}
    return found, table.reading(f"beach marks, with {len(points):,} points")


def _read(
    source: Source, section: np.ndarray, units: Units, columns: Columns
) -> tuple[Table, np.ndarray, list[str]]:
    table, unit = read_table(source, columns=columns, order=("distance", "z", "mark")), units.label("length")
    if len(table) > MOST_POINTS:
        raise InputError(f"{table.path}: fronts may have {MOST_POINTS:,} points at most. Thin out its rows.")
    distances = table.column("distance", "distance from the bore", quantity="length", also=PLACE_WORDS)
    if "distance" not in table.chosen:
        check_from_bore(distances)
    distance = distances.numbers(default_unit=unit)
    before = len(table.unused)
    depth, _ = read_depths(table, section[1], unit, None, required=False)
    if len(table.unused) == before:
        raise InputError(
            f'{table.path}: no column gives the depth. Head one "z" or "depth", or name it with '
            '`column="depth=HEADING"`.'
        )
    points = np.c_[distance, depth]
    if (outside := (np.maximum(-points, points - section) > 0.03 * section[1]).any(axis=1)).any():
        raise InputError(
            f"{table.path}, row {table.rows[int(outside.argmax())]}: the point lies outside the ligament. "
            "Measure distance from the bore and depth from the entry face, and put the unit in the headings."
        )
    labels = table.find(
        "mark", "beach mark", "marker", "cycles", "flights", "front", "label", also="number no id band"
    )
    marks = [""] * len(table)
    for row, cell in enumerate(labels.take().cells if labels else ()):
        marks[row] = cell or marks[row - 1]  # a label may stand in a mark's first row alone
    return table, np.clip(points, 0, section), marks

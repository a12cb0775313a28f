"""Read a row for each load level: any two of max, min, range, amplitude, mean and R, and a count."""

import re
from dataclasses import replace

import numpy as np

from coldbore._tables import Column, Table
from coldbore._tables.names import key, listed
from postprocess.errors import InputError
from postprocess.units import Units

STRESS_NAMES = ("stress", "load", "sigma", "σ", "S", "value")
LOAD_WORDS = (
    "stress load sigma σ s gross remote nominal far field level axial normalised normalized cycle cyclic"
)
# Each measure of a cycle as a sum of its max and its min, and its headings.
_MEASURES = {
    "max": ((1, 0), ("maximum", "peak", "upper", "high", "Smax", "σmax", "sigmamax", "Mx")),
    "min": ((0, 1), ("minimum", "valley", "trough", "lower", "low", "Smin", "σmin", "sigmamin", "Mn")),
    "range": ((1, -1), ("ΔS", "Δσ", "∆S", "∆σ", "dS", "delta", "Sr")),
    "amplitude": ((0.5, -0.5), ("alternating", "amp", "ampl", "alt", "Sa", "σa", "sigma a", "Salt")),
    "mean": ((0.5, 0.5), ("Sm", "σm", "sigma m", "Smean", "σmean", "midrange")),
}
RATIO_NAMES = ("ratio", "R", "stress ratio", "R ratio", "load ratio")
_COUNT = (
    *("count", "counts", "cycles", "n", "ni", "occurrences", "repeats", "repetitions", "reps"),
    *("cycles per block", "cycles per flight", "occurrences per block", "kilocycles", "reversals"),
)
_COUNT_WORDS = "cycle block half thousands millions num i"
TURNING_POINTS = re.compile(r"peaks?\W+(and |or )?(valley|trough)", re.IGNORECASE)
BLOCK_ROLES = (*_MEASURES, "ratio", "count")
_AGREE = 0.02  # of the largest load: columns that say the same twice may each be rounded


def read_blocks(table: Table, units: Units, ratio: float | None) -> tuple[np.ndarray, ...] | None:
    """Each row's peak and valley in `units`, and its count. None if the table is a history."""
    is_lone = sum(column.is_numeric for column in table.unused) == 1
    if is_lone and ratio is None and not table.chosen.keys() & set(BLOCK_ROLES):
        return None
    ratios = table.find(*RATIO_NAMES, also=LOAD_WORDS)
    ratios = ratios and ratios.take()
    count = _count(table)
    found = _measures(table)
    is_named = any(each.is_same(table.chosen.get("stress")) for each in found.values())  # as a history
    if ratios is None and count is None and (not found or (is_named and len(found) == 1 and ratio is None)):
        return None
    if len(found) + (ratios is not None) < 2 and not found.keys() - {"min", "mean"}:
        # A plain stress beside a min, an R or a count is the max. Beside a mean it could be anything.
        if "mean" in found:
            raise InputError(
                f"{table.path}: '{found['mean'].heading}' needs a range, an amplitude or a max beside it. "
                'Name that column, as in `column="amplitude=HEADING"`.'
            )
        found["max"] = replace(table.column(*STRESS_NAMES, also=LOAD_WORDS), role="max")
        found["max"].take()
    is_short = len(found) + (ratios is not None) < 2
    if table.unknown and (count is None or (is_short and ratio is None)):
        raise unknown_roles(table)
    if is_short and ratio is None:
        raise InputError(
            f"{table.path}: {listed(list(found.values()))} gives load levels, but not how far each falls. "
            "Add a column of min or R, or give `ratio=`."
        )
    if not is_short and ratio is not None:
        raise InputError(f"{table.path} gives both ends of each cycle. Leave out `ratio=`.")
    counts = count.numbers() if count else np.ones(len(table))
    if count and (wrong := (counts < 0) | (counts > 1e12) | (not counts.any())).any():
        raise count.error(int(wrong.argmax()), "a count must be from 0 to 10¹², and some must be above 0.")
    return *_ends(table, found, ratios.numbers() if ratios else ratio, units), counts


def unknown_roles(table: Table) -> InputError:
    """It names no role for any one column, since following a guess would give a wrong life."""
    return InputError(
        f"{table.path}: it is not known what {listed(table.unknown)} may hold. Give each a role with "
        f'`column="ROLE=NUMBER"`, counting from 1: {", ".join(BLOCK_ROLES)}, stress for a history, or ignore.'
    )


def read_loads(column: Column, units: Units, unit: str = "") -> np.ndarray:
    """In `units`. `unit` is that of the table's other loads."""
    unit = unit if column.unit in ("", "-") else column.unit
    stresses = replace(column, quantity="stress", unit=column.unit.strip("-"))
    return units.from_internal(stresses.numbers(default_unit=unit or units.label("stress")), "stress")


def _measures(table: Table) -> dict[str, Column]:
    # The user may have chosen a level's column as the stress: its heading still says which measure it is.
    free = replace(table, chosen={role: each for role, each in table.chosen.items() if role != "stress"})
    free = replace(
        free, columns=tuple(each for each in table.columns if not TURNING_POINTS.search(each.name))
    )
    found = {}
    for name, (_, aliases) in _MEASURES.items():
        if column := free.find(name, *aliases, also=LOAD_WORDS):
            chosen = table.chosen.get("stress")
            if key(column.heading) in map(key, aliases):  # the end of "sigma_m" is no unit
                column = replace(column, unit="") if column.heading.endswith(column.unit) else column
            column = replace(column, unit=chosen.unit) if chosen and column.is_same(chosen) else column
            found[name] = column.take()
    return found


def _count(table: Table) -> Column | None:
    column = table.find(*_COUNT, quantity="cycles", also=_COUNT_WORDS)
    if column is None or "count" in table.chosen:
        return column and column.take()
    steps = np.diff(column.numbers())
    if len(steps) > 2 and steps.min() >= 0 and 0 < steps.max() <= 1:
        raise InputError(
            f"{table.path}: '{column.heading}' rises by steps of one, so it may number the cycles, not count "
            f'them. Use `column="ignore={column.heading}"` if so, or else `column="count={column.heading}"`.'
        )
    return column


def _ends(
    table: Table, found: dict[str, Column], ratio: np.ndarray | float | None, units: Units
) -> tuple[np.ndarray, np.ndarray]:
    """The max and min that meet every measure given, by least squares in each row."""
    unit = next((column.unit for column in found.values() if column.unit.strip("-")), "")
    ones = np.ones(len(table))
    terms = [np.outer(ones, _MEASURES[name][0]) for name in found]
    values = [read_loads(column, units, unit) for column in found.values()]
    if ratio is not None:
        terms.append(np.column_stack([ratio * ones, -ones]))
        values.append(0 * ones)
    matrix, given = np.stack(terms, axis=1), np.stack(values, axis=1)[..., None]
    ends = (np.linalg.pinv(matrix) @ given)[..., 0]
    size, ranks = np.abs(ends).max(), np.linalg.matrix_rank(matrix)
    misfit, rise = np.abs(matrix @ ends[..., None] - given).max(axis=(1, 2)), ends[:, 0] - ends[:, 1]
    named = listed(list(found.values())) + " and R" * (ratio is not None)
    faults = {
        "its numbers do not fix both ends of the cycle. Give its max and its min": ranks < 2,
        f"{named} disagree. Correct one, or ignore it with `column=`": misfit > _AGREE * size,
        "its min lies above its max. Check the order of the columns, and the signs": rise < -1e-9 * size,
    }
    for fault, wrong in faults.items():
        if wrong.any():
            raise InputError(f"{table.path}, row {table.rows[int(wrong.argmax())]}: {fault}.")
    peak, valley = np.round(ends / (size or 1), 13).T * size
    return peak, valley

"""Which fatigue tests belong on one curve."""

import re
from dataclasses import replace

import numpy as np
from scipy import special

from coldbore._inputs.fatigue_tests import FatigueTests
from coldbore._tables import Column
from postprocess.errors import InputError

# Tests that differ in one of these are never pooled. Any other column must show that it matters.
_CONDITIONS = re.compile(
    r"\b(r|ratio|series|group|set|condition|material|alloy|temper\w*|temp|treatment|process|kt|notch\w*|expan\w*|"
    r"cx|environment|orientation|finish|surface|coating|type)\b",
    re.IGNORECASE,
)
_SIGNIFICANCE = 0.01
MOST_SERIES = 12


def split_series(tests: FatigueTests) -> dict[str, np.ndarray]:
    """The rows of each series, under a label such as "R = 0.1". The label of a lone series is empty."""
    table, labels = tests.table, np.full(len(tests.cycles), "", dtype=object)
    chosen = table.chosen.get("series")
    columns = [chosen] if chosen else sorted(table.unused, key=lambda column: not _is_condition(column))
    for column in columns:
        for named in _labellings(column, tests):
            joined = np.array(
                [", ".join(filter(None, pair)) for pair in zip(labels, named, strict=True)], dtype=object
            )
            is_finer = len(set(joined)) > len(set(labels))
            is_few = len(set(joined)) <= min(MOST_SERIES, len(joined) / 2)
            if chosen and not is_few:
                raise InputError(
                    f"{table.path}: '{column.heading}' has {len(set(joined))} values. There may be "
                    f"{MOST_SERIES} series at most, each with several tests."
                )
            if chosen or (is_finer and is_few and _separates(tests, labels, joined, _is_condition(column))):
                labels = joined
                column.take("series")
                break
    return {label: np.flatnonzero(labels == label) for label in dict.fromkeys(labels)}


def _is_condition(column: Column) -> bool:
    return bool(_CONDITIONS.search(column.name.replace("_", " "))) and not re.search(
        "(?i)fail|fract", column.name
    )


def _labellings(column: Column, tests: FatigueTests) -> list[list[str]]:
    """By the column's values; and by their ratio to the stress, as a min or a mean at constant R needs."""
    cells = list(column.cells)
    for index in range(1, len(cells)):  # a label may stand on the first row of its series alone
        cells[index] = cells[index] or cells[index - 1]
    try:
        values = replace(column, cells=cells, uses={}).numbers()
    except InputError:
        spellings = {cell.casefold(): cell for cell in reversed(cells)}
        return [[f"{column.heading} = {spellings[cell.casefold()] or 'none'}" for cell in cells]]
    shares = np.round(values / replace(tests.stress_column, quantity=None, uses={}).numbers(), 2) + 0.0
    return [
        [f"{column.heading} = {value + 0.0:g}" for value in values],
        [f"{column.name} ÷ {tests.stress_column.name} = {share:g}" for share in shares],
    ]


def _separates(tests: FatigueTests, before: np.ndarray, after: np.ndarray, is_condition: bool) -> bool:
    """Whether the finer series are curves of their own: by Chow's F test on the failures, unless
    `is_condition`.
    """
    failed = ~tests.runout
    level, life = np.log10(tests.stress[failed]), np.log10(tests.cycles[failed])

    def misfit(labels: np.ndarray) -> tuple[float, int, int]:
        """The sum of squares about a line for each series, the constants fitted, and how many have
        a slope.
        """
        squares, constants, sloped = 0.0, 0, 0
        for rows in (labels[failed] == label for label in set(labels[failed])):
            design = np.vander(level[rows] - level[rows].mean(), 2)
            weights, _, rank, _ = np.linalg.lstsq(design, life[rows], rcond=1e-9)
            squares += float(np.sum((life[rows] - design @ weights) ** 2))
            constants, sloped = constants + int(rank), sloped + int(rank == 2 and rows.sum() >= 3)
        return squares, constants, sloped

    (pooled, few, _), (apart, many, sloped) = misfit(before), misfit(after)
    if not sloped:  # the column only follows the stress
        return False
    if is_condition or not few < many < len(life):
        return is_condition
    statistic = (pooled - apart) / (many - few) / (max(apart, 1e-12) / (len(life) - many))
    return bool(special.fdtrc(many - few, len(life) - many, max(statistic, 0)) < _SIGNIFICANCE)

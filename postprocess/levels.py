"""Reading a response between the levels of load at which it is known."""

import numpy as np
from numpy.typing import ArrayLike


def level_weights(levels: np.ndarray, loads: ArrayLike) -> np.ndarray:
    """[load, level]: straight lines between the levels, which rise. Beyond them the last one holds."""
    return np.column_stack([np.interp(np.ravel(loads), levels, unit) for unit in np.eye(len(levels))])


def turning_level(values: np.ndarray) -> np.ndarray:
    """For each column of [level, place], the level at which it turns back as the load rises; or else 0.

    A pin that bears on each side of the hole in turn stresses the bore least near zero load. A cycle of load
    across that level is two cycles of stress: one from it to the peak, and one from it to the valley.
    """
    if (values[1:] >= values[:-1]).all():  # as at most holes, and far quicker to tell
        return np.zeros(values.shape[1:], dtype=int)
    ends = values[[0, -1]]
    dip, hump = ends.min(axis=0) - values.min(axis=0), values.max(axis=0) - ends.max(axis=0)
    turns = np.maximum(dip, hump) > 1e-6 * np.ptp(values, axis=0)
    return np.where(dip >= hump, values.argmin(axis=0), values.argmax(axis=0)) * turns


def cell_of(lines: np.ndarray, at: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The line before each place, and the share of the way to the next."""
    place = np.interp(np.asarray(at, dtype=float), lines, np.arange(lines.size))
    index = np.minimum(place.astype(int), max(lines.size - 2, 0))
    return index, place - index

"""Follow a growing crack in steps of size, not of cycles, so that a long life costs no more than a short.

The unknowns are the logarithms of the crack's axes, and the cycles. The independent variable is
the sum of those logarithms. It can only rise, by at least SHORTEST a step, so growth always ends.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq

LONGEST, SHORTEST = 0.08, 1e-3  # the first is for each axis


class ArrestError(Exception):
    """No part of the front grows."""


def growth_steps(
    start: np.ndarray,
    rates: Callable[[np.ndarray], np.ndarray],
    margin: Callable[[np.ndarray], float],
    confine: Callable[[np.ndarray], np.ndarray],
) -> Iterator[tuple[np.ndarray, float]]:
    """Yields each size and the cycles spent on reaching it, until `margin(size)` falls to zero.

    `rates(size)` gives each axis's growth in mm/cycle, and `confine` returns a size to the shapes
    allowed. Raises ArrestError on meeting a size whose rates are all zero.
    """

    def slope(size: np.ndarray) -> np.ndarray:
        relative = rates(size) / size
        if not relative.any():
            raise ArrestError
        return np.append(relative, 1.0) / relative.sum()

    def stride(logs: np.ndarray, first: np.ndarray, step: float) -> tuple[np.ndarray, float, bool]:
        stages = [first]
        for part in (0.5, 0.5, 1.0):  # the classical Runge-Kutta method
            stages.append(slope(np.exp(logs + part * step * stages[-1][:-1])))
        table = np.array(stages)
        low, high = table.min(axis=0), table.max(axis=0)
        smooth = high[-1] < 1.3 * low[-1] and high[0] - low[0] < 0.1
        change = step / 6 * (np.array([1, 2, 2, 1]) @ table)
        return confine(np.exp(logs + change[:-1])), change[-1], smooth

    size, step = start, LONGEST
    while True:
        advance = cache(partial(stride, np.log(size), slope(size)))
        while True:
            try:
                size, cycles, smooth = advance(step)
                if smooth or step <= SHORTEST:
                    break
            except ArrestError:
                if step <= SHORTEST:
                    raise
            step /= 2
        if margin(size) <= 0:
            break
        yield size, cycles
        step = min(2 * step, LONGEST * len(size))
    yield advance(brentq(lambda part: margin(advance(part)[0]), 0, step, xtol=1e-9))[:2]

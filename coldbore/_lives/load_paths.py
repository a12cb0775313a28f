"""The loads at which a hole's response is solved, and the loops that the states at them make."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from coldbore._lives.loading import Loading
from postprocess.fatigue.spectrum import Loops
from postprocess.solution import State

Stop = tuple[int, int]  # the load that a descent began at and the one that it has reached, by their places

_FEW = 5  # loads, which are all solved. More are read between about as many
# Of the proof stress: the steps in which a pin's contact is followed, under a few loads and under many.
_CONTACT_STEPS = (1 / 6, 1 / 12)
_BEARING_SHARE = 1 / 3  # of the stress at the hole that a gross stress of the same size gives, roughly


def loop_loads(loading: Loading, *, with_zero: bool) -> np.ndarray:
    lowest, highest = loading.lowest, loading.highest
    fixed = [lowest, *[0.0] * (with_zero and lowest < 0 < highest), highest]
    if len(loads := _joined(fixed, _ends(loading), 1e-6 * (highest - lowest))) <= _FEW:
        return loads
    counts = np.ceil((_FEW - 1) * np.diff(fixed) / (highest - lowest)).astype(int)
    return np.unique(np.concatenate(list(map(np.linspace, fixed, fixed[1:], counts + 1))))


def contact_loads(loading: Loading, proof_stress: float) -> np.ndarray:
    """On a grid that does not move with the extremes, so that a higher peak leaves the other cycles alone."""
    lowest, highest, ends = loading.lowest, loading.highest, _ends(loading)
    peaks = (
        abs(peak) * (_BEARING_SHARE if kind == "bearing" else 1)
        for own in loading.peaks
        for kind, peak in own.items()
    )
    size = max(peaks) / abs(highest)
    step = _CONTACT_STEPS[len(ends) > _FEW] * proof_stress / size
    fixed = _joined(
        [lowest, 0.0, highest], ends[: len(ends) * (len(ends) <= _FEW)], 1e-6 * (highest - lowest)
    )
    return _joined(fixed, step * np.arange(math.ceil(lowest / step), math.ceil(highest / step)), step / 20)


def contact_route(levels: np.ndarray, lowest: float, *, is_cycled: bool) -> list[int]:
    """The order in which to take the `contact_loads`: up from the `lowest` of a loop, and then any below it.

    Friction sticks for longer on a loop than on a first loading, which comes only once. A plate that
    `is_cycled` is on its loop already.
    """
    start, top = int(np.abs(levels - lowest).argmin()), len(levels) - 1
    return [*[top] * (not is_cycled), *range(start, top + 1), *range(start)[::-1]]


def descents(places: Sequence[int]) -> list[Stop]:
    """Up to each load in turn, and from it down through those below."""
    return [(top, each) for top in places for each in range(top, places[0] - 1, -1)]


def loops_from(loads: np.ndarray, states: Mapping[Stop, State], first_peak: State) -> Loops:
    """A descent that stopped short of a load is taken to fall no further."""

    def at(top: int, load: int) -> State:
        return states[top, max(load, min(reached for start, reached in states if start == top))]

    places, pairs = range(len(loads)), np.transpose(np.tril_indices(len(loads), -1)).tolist()
    return Loops(
        loads,
        np.stack([at(top, top).stress for top in places], axis=1),
        np.stack([at(places[-1], load).stress for load in places], axis=1),
        np.stack([at(top, top).stress - at(top, load).stress for top, load in pairs], axis=1),
        np.stack([at(top, top).strain - at(top, load).strain for top, load in pairs], axis=1),
        first_peak.stress[:, None],
    )


def _ends(loading: Loading) -> np.ndarray:
    span, cycles = loading.highest - loading.lowest, loading.cycles
    return span * np.unique(np.round(np.r_[cycles.peak, cycles.valley] / span, 9))


def _joined(fixed: Sequence[float] | np.ndarray, more: np.ndarray, apart: float) -> np.ndarray:
    """Those of `more` that are near a fixed one are left out."""
    return np.union1d(fixed, more[np.abs(more[:, None] - fixed).min(axis=1) > apart])

"""Count the cycles of each step of growth one by one and in order, with retardation.

The front still steps in size, at the block's mean rate times what retardation left of it in the step before.
The spectrum is then played until the front has made that step. If a step takes many blocks, one of them
stands for all: the highest peak wipes out every earlier zone, so blocks that start from it are all alike.
"""

import math
from typing import NamedTuple

import numpy as np

from postprocess.fracture.law import Law
from postprocess.fracture.loading import Block
from postprocess.fracture.retardation import Retardation, Willenborg

_FEW = 3  # blocks, up to which all of a step's cycles are played
_LENGTHS = 0.2  # in the logarithm of the crack's size, between the tables of a law that depends on it


class Drive(NamedTuple):
    """What drives a few points of a front."""

    points: np.ndarray  # a row of coordinates for each, in any measure of their distance apart
    applied: np.ndarray  # K for each MPa
    locked: np.ndarray  # [level of load, point]: the residual K
    rate: np.ndarray  # the block's mean in m/cycle, with no retardation
    length: float  # the crack's, for the law


class InOrder:
    """`levels` are the loads at which the residual K is given. The last is the block's highest."""

    def __init__(
        self,
        law: Law,
        block: Block,
        model: Retardation,
        yield_stress: float,
        levels: np.ndarray,
        start: Drive,
    ) -> None:
        found = block.in_order
        among_levels = np.interp(found.peak, levels, np.arange(len(levels)))
        self._cycles = np.column_stack([found.peak, np.log(found.range), found.count, among_levels])
        constants = (
            (1 / (model.shut_off - 1), model.threshold, 0)
            if isinstance(model, Willenborg)
            else (0, 0, model.m)
        )
        self._model = np.array([math.pi * yield_stress**2, *constants])
        self._law, self._block, self._levels, self._top = law, block, levels, float(found.peak.argmax())
        self._tables: dict[float, np.ndarray] = {}
        self._place, self._is_steady = np.zeros(2), False
        self._points, self._zones = start.points, np.zeros(len(start.points))  # as shares of the largest
        self._slowing = self._share_of(self._steady_rate(start), start.rate)

    def slowing(self, points: np.ndarray) -> np.ndarray:
        """The share of the mean rate that retardation leaves at these points."""
        return self._carried(self._slowing, points)

    def cycles_of(self, expected: float, start: Drive, end: Drive, weights: np.ndarray) -> float:
        """Of a step that takes the `expected` cycles at the present `slowing`."""
        if expected <= 0:
            return 0.0
        slowing = self.slowing(start.points)
        first = weights @ (slowing * start.rate)
        rise = math.log(max(weights @ (slowing * end.rate) / first, 1e-3)) or 1e-9
        weights = weights * -math.expm1(-rise) / (rise * first * expected)  # the step's advance sums to 1
        drives = np.stack([self._rows(start), self._rows(end)])
        largest = np.maximum(drives[..., 1], 1e-9) ** 2
        # A crack that breaks through has a new front, with no zone ahead of it.
        is_same_front = len(start.points) == len(self._points)
        needed = self._carried(self._zones, start.points) * largest[0] * is_same_front
        done, cycles, advance = 0.0, 0.0, 0 * weights
        if not self._is_steady:
            done, cycles, advance = self._play(self._place, _FEW, drives, weights, needed, start.length)
        rate, mean = advance / (cycles or 1), np.sqrt(start.rate * end.rate)
        if done < 1 - 1e-9:
            middle = self._between(start, end, (1 + done) / 2)
            rate, mean = self._steady_rate(middle), middle.rate
            left = (math.exp(-rise * done) - math.exp(-rise)) / -math.expm1(-rise)
            cycles += expected * left * max(weights @ (slowing * mean), 1e-300) / max(weights @ rate, 1e-300)
            self._place, needed = np.array([self._top, 0.0]), 0 * needed
        self._is_steady = cycles > _FEW * self._block.cycles
        self._points, self._zones, self._slowing = end.points, needed / largest[1], self._share_of(rate, mean)
        return cycles

    def _between(self, start: Drive, end: Drive, share: float) -> Drive:
        applied, locked = (
            (1 - share) * ours + share * theirs for ours, theirs in zip(start[1:3], end[1:3], strict=True)
        )
        return start._replace(
            applied=applied, locked=locked, rate=self._mean_rate(applied, locked, start.length)
        )

    def _mean_rate(self, applied: np.ndarray, locked: np.ndarray, length: float) -> np.ndarray:
        block = self._block
        own = block.by_level(self._levels) @ locked
        return block.share @ self._law.rate(
            block.peak * applied + own, block.valley * applied + own, length=length
        )

    def _steady_rate(self, drive: Drive) -> np.ndarray:
        nothing, place = np.zeros(len(drive.points)), np.array([self._top, 0.0])
        drives = np.stack([self._rows(drive)] * 2)
        return self._play(place, 1, drives, nothing, nothing.copy(), drive.length)[2] / self._block.cycles

    def _play(
        self,
        place: np.ndarray,
        blocks: int,
        drives: np.ndarray,
        weights: np.ndarray,
        needed: np.ndarray,
        length: float,
    ) -> tuple[float, float, np.ndarray]:
        from postprocess.fracture.cycle_kernel import apply_cycles

        most = blocks * len(self._cycles)
        return apply_cycles(
            self._cycles, place, most, drives, weights, needed, self._table(length), self._model
        )

    def _rows(self, drive: Drive) -> np.ndarray:
        top = self._block.highest * drive.applied + drive.locked[-1]
        return np.column_stack([drive.applied, top, *drive.locked, drive.locked[-1]])

    def _table(self, length: float) -> np.ndarray:
        """The law's rates. A table lets compiled code use any law, a user's own included."""
        from postprocess.fracture.cycle_kernel import COLUMNS, ROWS

        k_max = np.minimum(np.exp(ROWS), 0.99 * self._law.critical_k())[:, None]
        length = math.exp(_LENGTHS * round(math.log(length) / _LENGTHS))
        if np.allclose(self._law.rate(k_max, length=length), self._law.rate(k_max), 0.02, 1e-12):
            length = math.inf
        if length not in self._tables:
            self._tables = {length: self._law.rate(k_max, -k_max * np.expm1(COLUMNS), length=length)}
        return self._tables[length]

    def _carried(self, values: np.ndarray, points: np.ndarray) -> np.ndarray:
        """From the points of the last step to these, by inverse distance."""
        nearness = (np.linalg.norm(points[:, None] - self._points, axis=2) + 1e-9) ** -3
        return nearness @ values / nearness.sum(axis=1)

    @staticmethod
    def _share_of(rate: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """A point that stands still has no share of its own, and takes that of the fastest."""
        shares = rate / np.maximum(mean, 1e-300)
        return np.clip(np.where(mean > 1e-6 * mean.max(), shares, shares[mean.argmax()]), 1e-12, None)

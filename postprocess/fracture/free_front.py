"""What drives a crack of free shape: K and the rate at each node of its fronts, and one step of growth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely

from postprocess.fracture import outline
from postprocess.fracture.law import Law
from postprocess.fracture.loading import Block

_LEVELS = 4  # of load, at which the contact between the faces is solved
_STEEPEST = 30  # exponent of the rate in K that a step allows for; at a threshold it is infinite
_MARGIN = 1.35  # on the loss of K that a step allows for; at 1, a front's ends begin to zigzag
_HOT_SPOT = 20  # times the rate of the fastest tenth of the front, which no node exceeds


class FrontK(Protocol):
    """In MPa√m, at the nodes of all fronts in turn. `bearing` has a row for each gross stress asked for."""

    @property
    def lines(self) -> list[np.ndarray]: ...
    @property
    def spacing(self) -> float: ...
    @property
    def applied(self) -> np.ndarray: ...
    @property
    def residual(self) -> np.ndarray: ...
    @property
    def bearing(self) -> np.ndarray: ...


# Of a face, the peaks of gross stress, and its own answer for the step before, by which it places its nodes
SourceOfK = Callable[[shapely.Polygon, Sequence[float], FrontK | None], FrontK]


def contact_levels(block: Block) -> np.ndarray:
    """The block's peaks, or a few loads that span those above a fifth of the highest."""
    peaks = np.unique(np.r_[block.peak.ravel(), block.highest])
    return peaks if len(peaks) <= _LEVELS else np.linspace(max(peaks[0], 0.2 * peaks[-1]), peaks[-1], _LEVELS)


@dataclass(frozen=True)
class FreeFront:
    face: shapely.Polygon
    k: FrontK
    law: Law
    block: Block

    @cached_property
    def points(self) -> np.ndarray:
        return np.vstack(self.k.lines)

    @cached_property
    def shares(self) -> np.ndarray:
        return np.concatenate([outline.shares(line) for line in self.k.lines])

    def by_line(self, values: np.ndarray) -> list[np.ndarray]:
        return np.split(values, np.cumsum([len(line) for line in self.k.lines])[:-1])

    def k_residual(self, peaks: np.ndarray) -> np.ndarray:
        """[peak, node], with the push of the faces that touch at that peak."""
        levels = contact_levels(self.block)
        weights = np.array([np.interp(peaks, levels, row) for row in np.eye(len(levels))])
        return self.k.residual + weights.T @ self.k.bearing

    @cached_property
    def locked(self) -> np.ndarray:
        """The residual K at the highest load."""
        return self.k_residual(np.array([self.block.highest]))[0]

    @property
    def k_max(self) -> np.ndarray:
        return self.block.highest * self.k.applied + self.locked

    @property
    def k_min(self) -> np.ndarray:
        return self.block.lowest * self.k.applied + self.locked

    @cached_property
    def cycle_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """[kind of cycle, node]. The range is that of the open crack, as in the tests behind a law."""
        locked = self.k_residual(self.block.peak.ravel())
        return self.block.peak * self.k.applied + locked, self.block.valley * self.k.applied + locked

    def _rate(self, scale: float) -> np.ndarray:
        (high, low), size = self.cycle_ends, np.ptp(np.reshape(self.face.bounds, (2, 2)), axis=0).min()
        return self.block.share @ self.law.rate(scale * high, scale * low, length=size)

    @cached_property
    def rate(self) -> np.ndarray:
        """In m/cycle. A cusp of ligament tears, and is held back only so far that it sets no clock."""
        rate = self._rate(1.0)
        usual = self.exceeded(rate, 0.1 * self.shares.sum())
        return np.minimum(rate, _HOT_SPOT * usual) if usual > 1e-3 * rate.max() or rate.max() > 1e-5 else rate

    def exceeded(self, values: np.ndarray, length: float) -> float:
        """The value that this length of front reaches."""
        order = np.argsort(-values)
        return float(np.interp(length, np.cumsum(self.shares[order]) - self.shares[order] / 2, values[order]))

    @property
    def area_rate(self) -> float:
        """In mm² a cycle."""
        return 1000 * float(self.rate @ self.shares)

    def advance(self, step: float) -> np.ndarray:
        """How far each node moves while the fastest moves `step`.

        A node that gains on its neighbours loses K. A step that allows for this stays stable when it is
        longer than the spacing of the nodes.
        """
        exponent = np.log(np.maximum(self._rate(1.0), 1e-300) / np.maximum(self._rate(0.9), 1e-300))
        exponent = np.clip(exponent / np.log(1 / 0.9), 0, _STEEPEST)
        response = _MARGIN * (exponent * self.rate)[:, None] * self._loss_of_k()
        cycles = step / self.rate.max()
        for _ in range(4):
            advance = np.linalg.solve(np.eye(len(response)) / cycles + response, self.rate)
            cycles *= step / advance.max()
        # No node runs out so far past another as to make a spike that the nodes could not follow.
        advance = np.maximum(advance, 0) * step / advance.max()
        return (advance + np.linalg.norm(self.points[:, None] - self.points, axis=2)).min(axis=1)

    def _loss_of_k(self) -> np.ndarray:
        """The share of K that each node loses for a unit advance of each (Rice, J. Appl. Mech. 52, 1985).

        A node on a surface feels its neighbours' images too.
        """
        apart = ((self.points[:, None] - self.points) ** 2).sum(axis=2)
        coupling = np.divide(self.shares, 2 * np.pi * apart, out=np.zeros_like(apart), where=apart > 0)
        # The sum leaves out each node's own piece of front, which adds half as much again to its neighbours.
        coupling *= 1 + (np.eye(len(apart), k=1) + np.eye(len(apart), k=-1)) / 2
        images = np.concatenate([np.r_[2.0, np.ones(len(line) - 2), 2.0] for line in self.k.lines])
        return images[:, None] * (np.diag(coupling.sum(axis=1)) - coupling)

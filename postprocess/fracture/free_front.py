"""What drives a crack of free shape: K and the rate at each node of its fronts, and one step of growth."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely

from postprocess.fracture import outline
from postprocess.fracture.driving import Driving, Extremes, Intensity
from postprocess.fracture.in_order import Drive

_STEEPEST = 30  # exponent of the rate in K that a step allows for; at a threshold it is infinite
_MARGIN = 1.35  # on the loss of K that a step allows for; at 1, a front's ends begin to zigzag
_PROBES = 12  # nodes along the front at which a spectrum is played in order
_HOT_SPOT = 20  # times the rate of the fastest tenth of the front, which no node exceeds


class FrontK(Protocol):
    """In MPa√m, at the nodes of all fronts in turn.

    `applied` has a row for each of the driving's levels, and `bearing` for each of its contact loads.
    """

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
    @property
    def loose(self) -> np.ndarray: ...
    @property
    def changes(self) -> np.ndarray | None: ...

    def scaled(self, factors: np.ndarray) -> "FrontK": ...


# Of a face, and its own answer for the step before, by which it places its nodes
SourceOfK = Callable[[shapely.Polygon, FrontK | None], FrontK]


@dataclass(frozen=True)
class FreeFront:
    face: shapely.Polygon
    k: FrontK
    driving: Driving
    stretch: np.ndarray | float = 1.0  # real lengths over those of the face, beside a countersink
    slowing: np.ndarray | float = 1.0  # the share of each node's rate that retardation leaves

    @cached_property
    def points(self) -> np.ndarray:
        return np.vstack(self.k.lines)

    @cached_property
    def shares(self) -> np.ndarray:
        return np.concatenate([outline.shares(line) for line in self.k.lines])

    def by_line(self, values: np.ndarray) -> list[np.ndarray]:
        return np.split(values, np.cumsum([len(line) for line in self.k.lines])[:-1])

    @cached_property
    def intensity(self) -> Intensity:
        return Intensity(self.k.applied, self.driving.locked(self.k.residual, self.k.bearing))

    @cached_property
    def extremes(self) -> Extremes:
        return self.driving.extremes(self.intensity)

    @property
    def _length(self) -> float:
        return np.ptp(np.reshape(self.face.bounds, (2, 2)), axis=0).min()

    def _rate(self, scale: float) -> np.ndarray:
        applied, locked = self.intensity
        return self.driving.rate(Intensity(scale * applied, scale * locked), self._length)

    @cached_property
    def mean_rate(self) -> np.ndarray:
        """The block's, in m/cycle."""
        return self._rate(1.0)

    @cached_property
    def rate(self) -> np.ndarray:
        """A cusp of ligament tears, and is held back only so far that it sets no clock."""
        rate = self.mean_rate
        usual = self.exceeded(rate, 0.1 * self.shares.sum())
        is_held = usual > 1e-3 * rate.max() or rate.max() > 1e-5
        return self.slowing / self.stretch * (np.minimum(rate, _HOT_SPOT * usual) if is_held else rate)

    def slowed(self, slowing: np.ndarray) -> "FreeFront":
        front = replace(self, slowing=slowing)
        vars(front)["mean_rate"] = self.mean_rate  # which is dear under a long spectrum
        return front

    @cached_property
    def probes(self) -> tuple[np.ndarray, np.ndarray]:
        """A few nodes, the fastest among them, and the length of front that each stands for."""
        nodes = np.arange(len(self.points))
        chosen = np.r_[self.mean_rate.argmax(), np.linspace(0, nodes[-1], _PROBES).round().astype(int)]
        return chosen, np.bincount(np.abs(nodes[:, None] - chosen).argmin(axis=1), self.shares, len(chosen))

    def drive(self, points: np.ndarray) -> Drive:
        """At the nodes nearest to these points."""
        nodes = np.linalg.norm(points[:, None] - self.points, axis=2).argmin(axis=1)
        return Drive(self.points[nodes], self.intensity.at(nodes), self.mean_rate[nodes], self._length)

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
        exponent = np.log(np.maximum(self.mean_rate, 1e-300) / np.maximum(self._rate(0.9), 1e-300))
        exponent = np.clip(exponent / np.log(1 / 0.9), 0, _STEEPEST)
        response = _MARGIN * (exponent * self.rate)[:, None] * self._loss_of_k()
        cycles = step / self.rate.max()
        for _ in range(4):
            advance = np.linalg.solve(np.eye(len(response)) / cycles + response, self.rate)
            cycles *= step / advance.max()
        # No node runs out so far past another as to make a spike that the nodes could not follow.
        advance = np.maximum(advance, 0) * step / advance.max()
        return (advance + np.linalg.norm(self.points[:, None] - self.points, axis=2)).min(axis=1)

    def moved(self, advance: np.ndarray, section: np.ndarray) -> shapely.Polygon:
        return outline.advanced(self.face, section, self.k.lines, self.by_line(advance), self.k.spacing)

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

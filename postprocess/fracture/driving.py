"""From K at a few levels of load to a rate of growth: the one route for both kinds of front."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from postprocess.fracture.insert import Insert
from postprocess.fracture.law import Law
from postprocess.fracture.loading import Block
from postprocess.fracture.plane_stress import PlaneStress
from postprocess.fracture.whole_range import walker_exponent, whole_range_rate
from postprocess.levels import level_weights, turning_level

_CONTACT_LEVELS = 4  # of load on each side of zero, at which the contact between a crack's faces is solved
_APART = 0.02  # of a load: a slope to a nearer level would hold the error of their contact solves


class Intensity(NamedTuple):
    """K in MPa√m, as [level of load, point of the front]."""

    applied: np.ndarray  # what the load adds to the open crack's
    locked: np.ndarray  # the residual K, with the push of the faces that touch at that load

    def at(self, points: np.ndarray) -> "Intensity":
        return Intensity(self.applied[:, points], self.locked[:, points])


class Extremes(NamedTuple):
    """K at each point over the whole block, and the part of both that is locked in."""

    k_max: np.ndarray
    k_min: np.ndarray
    locked: np.ndarray


@dataclass(frozen=True)
class Driving:
    """A block of cycles, the stress that it makes on the crack's plane, and the law."""

    law: Law
    block: Block
    stress: PlaneStress
    is_whole_range: bool = False

    @cached_property
    def exponent(self) -> float | None:
        """Walker's, for the whole-range rule. None where that changes nothing."""
        return walker_exponent(self.law) if self.is_whole_range and self.stress.locked else None

    @property
    def has_overloads(self) -> bool:
        block = self.block
        return block.has_overloads or (self.stress.opens_both_ways and len(block.in_order.count) > 1)

    @cached_property
    def contact_loads(self) -> np.ndarray:
        """The loads that open the crack furthest in their cycles, or a few that span them."""
        block = self.block
        peaks = _spanned(np.r_[block.peak.ravel(), block.highest])
        if not self.stress.opens_both_ways:
            return peaks
        return np.union1d(peaks, -_spanned(-np.r_[block.valley.ravel(), block.lowest]))

    @cached_property
    def levels(self) -> np.ndarray:
        block = self.block
        return np.unique([*self.stress.levels, *self.contact_loads, block.lowest, 0.0, block.highest])

    @property
    def lowest_level(self) -> int:
        """The number of the one at the block's lowest load."""
        return int(np.searchsorted(self.levels, self.block.lowest))

    @cached_property
    def insert(self) -> Insert | None:
        """At its own levels."""
        insert = self.stress.insert
        return insert and insert._replace(contact=np.tensordot(self._from_stress, insert.contact, 1))

    def applied(self, pulled: np.ndarray, extra: np.ndarray | None) -> np.ndarray:
        """[level, point], from what 1 MPa gross gives an open hole and from the stress's own levels."""
        applied = np.outer(self.stress.pull * self.levels, pulled)
        return applied if extra is None else applied + self._from_stress @ extra

    def locked(self, residual: np.ndarray, bearing: np.ndarray | None = None) -> np.ndarray:
        """[level, point]. `bearing` is what contact adds at each of the `contact_loads`."""
        if bearing is None:
            return residual[None].repeat(len(self.levels), axis=0)
        return residual + self._from_contact @ bearing

    def cycles(self, k: Intensity) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The share of each kind of cycle, and as [kind, point] its top and bottom applied K and locked K.

        The range is that of the open crack, as in the tests behind a law.
        """
        both, share = np.array(k), self.block.share
        peak, valley = (weights @ both for weights in self._to_ends)
        if (turn := turning_level(k.applied)).any():
            load, at_turn = self.levels[turn], np.take_along_axis(both, turn[None, None], axis=1)
            between = np.where(
                load >= self.block.peak, peak, np.where(load <= self.block.valley, valley, at_turn)
            )
            peak, valley, share = np.hstack([peak, between]), np.hstack([between, valley]), np.tile(share, 2)
        rises = peak[0] >= valley[0]  # bending shuts one side as it opens the other
        top, locked = np.where(rises, peak, valley)
        return share, top, np.minimum(peak[0], valley[0]), locked

    def rate(self, k: Intensity, length: float) -> np.ndarray:
        """The block's mean at each point, in m/cycle."""
        share, top, bottom, locked = self.cycles(k)
        if self.exponent is None:
            return share @ self.law.rate(top + locked, bottom + locked, length=length)
        return share @ whole_range_rate(self.law, self.exponent, top, bottom, locked, length)

    def extremes(self, k: Intensity) -> Extremes:
        applied, locked = k.applied[self._in_block], k.locked[self._in_block]
        at_top = locked[applied.argmax(axis=0), np.arange(applied.shape[1])]
        return Extremes(applied.max(axis=0) + at_top, applied.min(axis=0) + at_top, at_top)

    def breaking_load(self, k: Intensity, critical: float, loose: np.ndarray) -> np.ndarray:
        """At each point, the highest load of a block like this one that would take K to `critical`.

        Beyond an extreme, K rises as it did on the way there, or as on the last part of that way if faster.
        A pin or a bushing may let go there, so K also rises at least in proportion to `loose`, which the
        first and the last level would apply with no fit.
        """
        factors = np.full(k.applied.shape[1], np.inf)
        for end in (-1, 0):
            if (load := self.levels[end]) == 0:
                continue
            apart = np.abs(self.levels - load)
            inner = np.where(apart > _APART * abs(load), apart, np.inf).argmin()
            slope = (k.applied[end] - k.applied[inner]) / (load - self.levels[inner])
            gain = np.maximum(np.maximum(k.applied[end], slope * load), 1e-9)
            left = critical - k.applied[end] - k.locked[end]
            gain = np.maximum(gain, (left > 0) * loose[end])
            factors = np.minimum(factors, 1 + left / gain)
        return self.block.highest * factors

    @cached_property
    def _in_block(self) -> np.ndarray:
        return (self.levels >= self.block.lowest) & (self.levels <= self.block.highest)

    @cached_property
    def _to_ends(self) -> list[np.ndarray]:
        return [level_weights(self.levels, ends) for ends in (self.block.peak, self.block.valley)]

    @cached_property
    def _from_stress(self) -> np.ndarray:
        return level_weights(np.array(self.stress.levels), self.levels)

    @cached_property
    def _from_contact(self) -> np.ndarray:
        return level_weights(self.contact_loads, self.levels)


def _spanned(loads: np.ndarray) -> np.ndarray:
    """These loads, or a few that span those above a fifth of the highest."""
    loads = np.unique(loads)
    if len(loads) <= _CONTACT_LEVELS:
        return loads
    return np.linspace(max(loads[0], loads[-1] - 0.8 * abs(loads[-1])), loads[-1], _CONTACT_LEVELS)

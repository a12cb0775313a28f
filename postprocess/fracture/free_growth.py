"""Grow a crack of free shape, each point by its own K, to a named outcome."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from postprocess.fracture import outline
from postprocess.fracture.countersink import ConeMap
from postprocess.fracture.driving import Driving
from postprocess.fracture.faces import is_at_edge, seen_at, size_of
from postprocess.fracture.free_front import FreeFront, FrontK, SourceOfK
from postprocess.fracture.front import ARRESTED
from postprocess.fracture.growth import Limits, concluded
from postprocess.fracture.history import Growth, History
from postprocess.fracture.in_order import InOrder
from postprocess.fracture.law import Law
from postprocess.fracture.retardation import Retardation

_STEP = 1.0  # of the nodes' usual spacing
_LONG_STEP = 0.14  # of the length of a through crack, if that is more
_SHORTEST = 1 / 16  # of those
_CHANGE = 0.35  # of the logarithm of the rate, in a step
_LAST_OF_LIGAMENT = 0.02  # of its length: that little is taken to yield under any load
_MOST_STEPS = 1500


class Step(NamedTuple):
    cycles: float
    front: FreeFront
    advance: np.ndarray  # of each node, to the next step


@dataclass(frozen=True)
class FreeGrowth(Growth):
    steps: list[Step] = field(repr=False)
    shown: np.ndarray = field(repr=False)  # at each step: c, or the length on the other face if that is more

    def lines_at(self, cycles: float) -> list[np.ndarray]:
        """The fronts after any count of cycles. Their ends may lie a little outside the plate."""
        place = np.interp(cycles, self.history.cycles, np.arange(len(self.steps)))
        _, front, advance = self.steps[int(place)]
        return [
            line + (place % 1) * own[:, None] * outline.normals(line)
            for line, own in zip(front.k.lines, front.by_line(advance), strict=True)
        ]

    def face_at(self, cycles: float, section: np.ndarray) -> shapely.Polygon:
        place = np.interp(cycles, self.history.cycles, np.arange(len(self.steps)))
        _, front, advance = self.steps[int(place)]
        return front.moved(place % 1 * advance, section)

    def cycles_under(self, law: Law) -> float:
        """The life by another law, if the crack took the same shapes."""
        driving = replace(self.steps[0].front.driving, law=law)
        rates = np.array(
            [(step.front.area_rate, replace(step.front, driving=driving).area_rate) for step in self.steps]
        )
        if not rates.all():
            return math.inf
        slower = rates[:, 0] / rates[:, 1]
        return float(np.diff(self.history.cycles) @ np.sqrt(slower[1:] * slower[:-1]))


@dataclass(frozen=True)
class FreeCrack:
    """A flaw of any shape in a ligament, with its source of K."""

    face: shapely.Polygon
    source: SourceOfK
    section: np.ndarray  # the ligament's length, and the thickness
    hole_diameter: float
    width: float
    cracks: int = 1
    is_severed: bool = False  # whether the ligament on the hole's other side has broken
    cone: ConeMap | None = None  # with one, `face`, `source` and `section` are those of its rectangle

    @cached_property
    def _seen_at(self) -> float | None:
        return seen_at(self.face, self.section[1])

    def size(self, face: shapely.Polygon) -> tuple[float, float, bool]:
        return size_of(self._real(face), self.section[1], flaw=self.face)

    def shown(self, face: shapely.Polygon) -> float:
        """The greater of its lengths on the plate's two faces."""
        distance, depth = shapely.get_coordinates(self._real(face)).T
        on_faces = (distance[np.abs(depth - each) < 1e-9 * self.section[1]] for each in (0, self.section[1]))
        return max((float(np.ptp(own)) for own in on_faces if own.size), default=0.0)

    def _real(self, face: shapely.Polygon) -> shapely.Polygon:
        return shapely.transform(face, self.cone.from_surface) if self.cone else face

    def front(self, face: shapely.Polygon, k: FrontK, driving: Driving) -> FreeFront:
        if self.cone is None:
            return FreeFront(face, k, driving)
        # The map is singular at the knee itself, so a node has the stretch just inside.
        stretch = self.cone.stretch(np.vstack(k.lines) + np.array([k.spacing / 2, 0]))
        return FreeFront(face, k.scaled(stretch**-1.5), driving, stretch)

    def tips(self, front: FreeFront) -> list[int]:
        """The nodes at the ends of c and a."""
        distance, depth = front.points.T
        distance = -distance if is_at_edge(self.face, self.section[0]) else distance
        if self._seen_at is None:
            return [int(distance.argmax()), int(depth.argmax())]
        below = np.abs(depth - self._seen_at)
        return [np.lexsort([-distance, below])[0], np.lexsort([distance, below])[-1]]

    def _left(self, front: FreeFront) -> tuple[float, float]:
        """The mean length of ligament ahead, and the gross stress that yields the section, over σy."""
        mean = front.face.area / self.section[1]
        ligament = self.section[0] - mean
        if self.is_severed:  # the load is off the ligament's middle, and bends it as well
            lost = 1 - ligament / self.width
            return ligament, math.hypot(lost, 1 - lost) - lost
        return ligament, 1 - (self.hole_diameter + self.cracks * mean) / self.width

    def _along_enough(self, front: FreeFront, values: np.ndarray) -> float:
        """The value that more than a cusp reaches."""
        return front.exceeded(values, min(self.section[1], front.shares.sum()) / 2)

    def margins(self, front: FreeFront, limits: Limits) -> dict[str, float]:
        """The share that is left before each event."""
        (c, a, _), length, (ligament, net_share) = self.size(front.face), self.section[0], self._left(front)
        k_max, proof = self._along_enough(front, front.extremes.k_max), limits.yield_stress or math.inf
        plastic_zone = 1000 / math.pi * (max(k_max, 0) / proof) ** 2  # Irwin's, in plane stress
        return {
            "fracture": 1 - k_max / limits.critical_k(front.driving.law),
            "net-section-yield": net_share - max(front.driving.block.highest, 0) / limits.section_strength,
            "ligament-yield": (ligament - max(plastic_zone, _LAST_OF_LIGAMENT * length)) / length,
            # Bending can hold the rest of the section shut for long after that, which no plan should count
            # on.
            "ligament-cut": 1 - _LAST_OF_LIGAMENT - np.ptp(front.face.bounds[::2]) / length,
            "final-size": 1
            - max(c / (limits.final_length or math.inf), a / (limits.final_depth or math.inf)),
        }

    def strength(self, front: FreeFront, limits: Limits) -> float:
        """The gross stress at which the first three of those margins would be spent."""
        (ligament, net_share), proof = self._left(front), limits.yield_stress or math.inf
        critical = min(
            limits.critical_k(front.driving.law), proof * math.sqrt(math.pi * ligament / 1000), 1e9
        )
        breaking = front.driving.breaking_load(front.intensity, critical, front.k.loose)
        return min(-self._along_enough(front, -breaking), net_share * limits.section_strength)

    def usual_step(self, front: FreeFront, refinement: float) -> float:
        length, thickness = self.section
        mean = front.face.area / thickness
        return min(max(_STEP * front.k.spacing, _LONG_STEP / refinement * mean), 0.25 * (length - mean))


def follow_free(
    crack: FreeCrack,
    driving: Driving,
    limits: Limits,
    refinement: float = 1.0,
    progress: Callable[[float], None] | None = None,
    retardation: Retardation | None = None,
    until: float = math.inf,
) -> FreeGrowth:
    """`refinement` is that of the crack's source of K, and shortens the steps alike.

    The step that passes the cycles `until` is the last.
    """
    order: InOrder | None = None

    def slowed(front: FreeFront) -> FreeFront:
        return front.slowed(order.slowing(front.points)) if order else front

    def front_of(face: shapely.Polygon, before: FrontK | None) -> FreeFront:
        return slowed(crack.front(face, crack.source(face, before), driving))

    def moved(step: float) -> tuple[FreeFront, np.ndarray]:
        advance = front.advance(step)
        return front_of(front.moved(advance, crack.section), front.k), advance

    front = front_of(crack.face, crack.source(crack.face, None))
    order = limits.in_order(driving, retardation, front.drive(front.points[front.probes[0]]))
    front, cycles, share = slowed(front), 0.0, 1.0
    steps: list[Step] = []
    margins = first = crack.margins(front, limits)
    outcome = next((event for event, left in margins.items() if left <= 0), None)
    while outcome is None:
        if front.mean_rate.max() < ARRESTED or len(steps) == _MOST_STEPS:
            outcome = "out-of-range" if len(steps) == _MOST_STEPS else "arrest"
            break
        step = share * crack.usual_step(front, refinement)
        after, advance = moved(step)
        change = math.log(max(after.area_rate, 1e-300) / front.area_rate)
        if change < -2 * _CHANGE / refinement and share > _SHORTEST:
            share /= 2
            continue
        before, margins = margins, crack.margins(after, limits)
        if parts := {
            event: before[event] / (before[event] - left) for event, left in margins.items() if left <= 0
        }:
            outcome = min(parts, key=parts.__getitem__)
            after, advance = moved(step * max(parts[outcome], 0.02))
        steps.append(Step(cycles, front, advance))
        cycles += _cycles_in_order(order, steps[-1], after) if order else _cycles_between(front, after)
        outcome = outcome or ("final-size" if cycles >= until else None)
        front, share = (
            slowed(after),
            float(np.clip(share * min(2, _CHANGE / refinement / max(-change, 1e-9)), _SHORTEST, 1)),
        )
        if progress:
            progress(float(np.clip(1 - min(margins[event] / first[event] for event in first), 0, 1)))
    steps.append(Step(cycles, front, 0 * front.rate))
    history = History(*map(np.array, zip(*(_row(crack, step) for step in steps), strict=True)))
    history = history._replace(c=np.maximum.accumulate(history.c))  # against rounding
    notes = {"lower-bound": "the crack still grew after the most steps allowed, so the life is a lower bound"}
    growth = concluded(
        outcome,
        history,
        notes if outcome == "out-of-range" else {},
        driving.law,
        None if order else driving.block,
    )
    strength = np.array([crack.strength(step.front, limits) for step in steps])
    shown = np.maximum.accumulate(np.maximum(history.c, [crack.shown(step.front.face) for step in steps]))
    return FreeGrowth(
        growth.outcome, growth.cycles, history, growth.warnings, steps, shown, strength=strength
    )


def _cycles_between(before: FreeFront, after: FreeFront) -> float:
    """For a rate that is exponential in the area."""
    first, last = before.area_rate, max(after.area_rate, 1e-3 * before.area_rate)
    change = math.log(last / first)
    return (after.face.area - before.face.area) / first * (-math.expm1(-change) / change if change else 1)


def _cycles_in_order(order: InOrder, step: Step, after: FreeFront) -> float:
    front, (nodes, weights) = step.front, step.front.probes
    moved = front.points + step.advance[:, None] * np.vstack(list(map(outline.normals, front.k.lines)))
    start, end = front.drive(front.points[nodes]), after.drive(moved[nodes])
    return order.cycles_of(_cycles_between(front, after), start, end, weights)


def _row(crack: FreeCrack, step: Step) -> tuple:
    front = step.front
    tips = crack.tips(front)
    return (
        step.cycles,
        *crack.size(front.face),
        *(each[tips] for each in front.extremes),
        front.rate[tips],
    )

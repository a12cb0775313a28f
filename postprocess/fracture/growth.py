"""Grow a crack from its first size to a named outcome."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from postprocess.checks import require_positive
from postprocess.errors import Caution, InputError
from postprocess.fatigue.counting import MOST_LOADS, count_in_order
from postprocess.fracture.crack import Angles, Crack, Field
from postprocess.fracture.cracks import BoreCrack
from postprocess.fracture.driving import Driving, Intensity
from postprocess.fracture.edges import on_ratio, on_readings, on_toughness
from postprocess.fracture.faces import usual_face
from postprocess.fracture.front import Front
from postprocess.fracture.history import FAILURES, Growth, History
from postprocess.fracture.in_order import Drive, InOrder
from postprocess.fracture.law import Law
from postprocess.fracture.loading import Block
from postprocess.fracture.plane_stress import PlaneStress
from postprocess.fracture.retardation import Retardation
from postprocess.fracture.stepping import ArrestError, growth_steps
from postprocess.fracture.stress_map import StressMap
from postprocess.fracture.whole_range import WHOLE_RANGE, rule_named

FEWEST_BLOCKS = 10  # in a shorter life, the order of the cycles in a block matters


def grow(
    crack: Crack,
    law: Law,
    *,
    max_stress: float | None = None,
    ratio: float = 0.0,
    sequence: ArrayLike | None = None,
    residual: Field | None = None,
    toughness: float | None = None,
    yield_stress: float | None = None,
    final_length: float | None = None,
    final_depth: float | None = None,
    whole_front: bool = False,
    retardation: Retardation | None = None,
    negative_r: str = "law",
) -> Growth:
    """Grow a crack from its first size to a named outcome.

    Parameters
    ----------
    crack : Crack
    law : Law
    max_stress, ratio : float, optional
        The gross stress in MPa, and the stress ratio.
    sequence : array_like, optional
        Or a repeated block of gross stresses, in MPa.
    residual : callable, optional
        The stress across the crack's plane in MPa, of distance and depth in mm.
    toughness, yield_stress : float, optional
        Growth ends when K reaches the first, in MPa√m, or the net section the second, in MPa.
    final_length, final_depth : float, optional
        Or when c or a reaches these, in mm.
    whole_front : bool
        Fit the ellipse to the advance of the whole front, not of its tips.
    retardation : Willenborg or Wheeler, optional
        Applies the sequence cycle by cycle from its start, and lets overloads retard. It needs
        `yield_stress`, and takes up to three million loads.
    negative_r : str
        ``law`` or ``whole-range``.
        The rule where `residual` holds the crack below R = 0. By default the law is applied as it is given.
        The second is safer, and is the default of `coldbore.grow`.

    Returns
    -------
    Growth

    Examples
    --------
    >>> law = coldbore.fracture.Paris(1e-10, 3)
    >>> round(grow(coldbore.fracture.CentreCrack(1), law, max_stress=100, final_length=10).cycles, -3)
    78000.0
    """
    if (max_stress is None) == (sequence is None) or (sequence is not None and ratio):
        raise InputError("Give either max_stress and ratio, or sequence.")
    if not (isinstance(crack, Crack) and isinstance(law, Law)):
        raise InputError("grow takes a crack, such as CornerCrack(...), and then a law, such as Paris(...).")
    if retardation is not None and not (isinstance(retardation, Retardation) and yield_stress):
        raise InputError("retardation takes Willenborg(...) or Wheeler(...), and needs yield_stress.")
    if retardation and np.size(sequence) > MOST_LOADS:  # type: ignore[arg-type]
        raise InputError(f"With retardation, a sequence may have {MOST_LOADS:,} loads at most. Shorten it.")
    block = (
        Block.counted(count_in_order(np.asarray(sequence)))
        if max_stress is None
        else Block.constant(max_stress, ratio)
    )
    limits = Limits(toughness, yield_stress, final_length, final_depth)
    driving = Driving(law, block, PlaneStress(residual), rule_named(negative_r) == WHOLE_RANGE)

    def under(law: Law) -> Growth:
        return follow(Front(crack, replace(driving, law=law), whole_front), limits, retardation)

    growth = under(law)
    more = [*on_toughness(toughness, law), *on_ratio(driving, growth, lambda other: under(other).cycles)]
    if isinstance(residual, StressMap):
        history, thickness = growth.history, vars(crack)["thickness"]
        kind = (
            "through" if history.through[-1] else "bore" if isinstance(crack, BoreCrack) else "entry-corner"
        )
        more += on_readings(residual, usual_face(kind, history.c[-1], history.a[-1], thickness), thickness)
    return replace(growth, warnings=[*growth.warnings, *more])


@dataclass(frozen=True)
class Limits:
    toughness: float | None = None
    yield_stress: float | None = None
    final_length: float | None = None
    final_depth: float | None = None
    section_load: float = 1.0  # the gross stress that would load the section as 1 MPa of the load does

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    @property
    def section_strength(self) -> float:
        """The load that would yield the plate if nothing were cut out of it."""
        return (self.yield_stress or math.inf) / self.section_load

    def critical_k(self, law: Law) -> float:
        return min(self.toughness or math.inf, law.critical_k())

    def in_order(self, driving: Driving, model: Retardation | None, start: Drive) -> InOrder | None:
        """None if nothing is retarded."""
        if model is None or self.yield_stress is None or not (driving.has_overloads and start.rate.any()):
            return None
        return InOrder(driving, model, self.yield_stress, start)

    def margins(self, front: Front, size: np.ndarray) -> dict[str, float]:
        """The share that is left before each event."""
        crack, driving, block = front.crack, front.driving, front.driving.block
        k = front.k(size, crack.tips + crack.front if front.whole else crack.tips)
        depth = size[1] if len(size) == 2 else 0
        return {
            "fracture": 1 - driving.extremes(k).k_max.max() / self.critical_k(driving.law),
            "net-section-yield": _net_share(crack, size) - max(block.highest, 0) / self.section_strength,
            "final-size": 1
            - max(size[0] / (self.final_length or math.inf), depth / (self.final_depth or math.inf)),
            "out-of-range": 1 - size[0] / max(crack.room[0], 1e-300),
            "breakthrough": 1 - depth / crack.room[-1] if depth else 1,
            "too-long": 1 - size[0] / crack.longest_part_through,
        }


def _net_share(crack: Crack, size: np.ndarray) -> float:
    return 1 - crack.lost_width(size.tolist()) / (2 * crack.half_width)


def follow(front: Front, limits: Limits, retardation: Retardation | None = None) -> Growth:
    """`grow`, for a load that is counted already."""
    log = _Log(limits, retardation)
    outcome = _follow_one_shape(front, limits, log)
    if outcome == "too-long":
        log.notes["taken-as-through"] = (
            f"from cycle {log.cycles:,.0f} the crack is too long for Newman and Raju's formula, "
            "and is taken as a through crack, which is safe"
        )
    if outcome in ("breakthrough", "too-long"):
        # The first cycles of the through crack, whose front is still slanted, are given away.
        outcome = _follow_one_shape(
            replace(front, crack=front.crack.broken_through(log.rows[-1][1])), limits, log
        )
    history = History(*map(np.array, zip(*log.rows, strict=True)))
    growth = concluded(
        outcome, history, log.notes, front.driving.law, None if log.order else front.driving.block
    )
    return replace(growth, strength=np.array(log.strength))


def concluded(
    outcome: str, history: History, notes: dict[str, str], law: Law, averaged: Block | None
) -> Growth:
    """The life of a crack whose growth has ended. `notes` are warnings by their codes.

    `averaged` is the block, unless its cycles were applied in order.
    """
    cycles, notes = math.inf if outcome == "arrest" else float(history.cycles[-1]), dict(notes)
    if outcome in FAILURES and not cycles:
        how = outcome.replace("-yield", " yield").replace("-cut", " cut")
        notes["critical-at-once"] = f"the flaw is critical under the first load, by {how}"
        outcome = "critical-at-once"
    if averaged and averaged.cycles > 1 and 0 < cycles < FEWEST_BLOCKS * averaged.cycles:
        notes["few-blocks"] = (
            f"the life is only {cycles / averaged.cycles:.2g} passes of the sequence, and growth is "
            "averaged over a pass, so it may be out by up to one pass"
        )
    warnings = [*(Caution(*note) for note in notes.items()), *law.beyond_range(history.k_max, history.k_min)]
    return Growth(outcome, cycles, history, warnings)  # type: ignore[arg-type]


def _follow_one_shape(front: Front, limits: Limits, log: "_Log") -> str:
    size = np.array(front.crack.size, dtype=float)
    beyond = front.crack.beyond_range(front.crack.size)
    unusable = [beyond[key] for key in ("aspect", "edge") if key in beyond]
    log.add(front, size, 0.0, known=not unusable)
    if unusable:
        log.notes["not-grown"] = f"the crack was not grown, because {unusable[0]}"
        return "out-of-range"
    if spent := [event for event, left in limits.margins(front, size).items() if left <= 1e-12]:
        return spent[0]
    try:
        steps = growth_steps(
            size,
            lambda at: front.rates(at, log.slowing(front.angles)),
            lambda at: min(limits.margins(front, at).values()),
            front.confine,
        )
        for size, cycles in steps:
            log.add(front, size, cycles)
    except ArrestError:
        return "arrest"
    margins = limits.margins(front, size)
    event = min(margins, key=margins.__getitem__)
    if event == "out-of-range":
        log.notes["lower-bound"] = (
            "the crack reached the end of the K formula's range unbroken, so the life is a lower bound"
        )
    return event


class _Log:
    def __init__(self, limits: Limits, retardation: Retardation | None) -> None:
        self.limits, self.retardation = limits, retardation
        self.order: InOrder | None = None
        self.drive: Drive | None = None  # at the last size
        self.rows: list[tuple] = []
        self.strength: list[float] = []
        self.cycles = 0.0
        self.notes: dict[str, str] = {}  # by code

    def slowing(self, angles: Angles) -> np.ndarray | float:
        return self.order.slowing(np.array(angles)[:, None]) if self.order else 1.0

    def _retarded(self, front: Front, size: np.ndarray, cycles: float) -> float:
        before, self.drive = self.drive, front.drive(size)
        if before is None:
            self.order = self.limits.in_order(front.driving, self.retardation, self.drive)
        elif self.order and cycles:
            return self.order.cycles_of(cycles, before, self.drive, np.ones(len(front.angles)))
        return cycles

    def add(self, front: Front, size: np.ndarray, cycles: float, *, known: bool = True) -> None:
        """Record a size. If K is not `known` there, it is recorded as zero."""
        crack, driving, through = front.crack, front.driving, len(size) == 1
        self.cycles += float(self._retarded(front, size, cycles) if self.retardation and known else cycles)
        k = (
            front.k(size, crack.tips)
            if known
            else Intensity(*np.zeros((2, len(driving.levels), len(crack.tips))))
        )
        rate = driving.rate(k, size.min()) * self.slowing(crack.tips)
        loose = front.loose_k(size, crack.tips) if known else k.applied[[0, -1]]
        breaking = driving.breaking_load(k, self.limits.critical_k(driving.law), loose)
        self.strength.append(min(*breaking, _net_share(crack, size) * self.limits.section_strength))
        tips = [0, 0 if through else 1 + int(rate[1:].argmax())]
        depth = getattr(crack, "thickness", self.rows[-1][2] if self.rows else 0.0) if through else size[1]
        extremes = (each[tips] for each in driving.extremes(k))
        self.rows.append((self.cycles, float(size[0]), depth, through, *extremes, rate[tips]))
        if not known:
            return
        since = f"from cycle {self.cycles:,.0f}" if self.cycles else "from the start"
        for key, sentence in crack.beyond_range(np.minimum(size, crack.room).tolist()).items():
            self.notes.setdefault(f"k-extrapolated-{key}", f"K is extrapolated {since}: {sentence}")
        for limit in crack.aspects if cycles and not through else ():
            if math.isclose(size[1] / size[0], limit):
                self.notes.setdefault(
                    "aspect-held",
                    f"{since}, a/c is held at {limit:g}, the formula's limit, by enlarging the shorter axis",
                )

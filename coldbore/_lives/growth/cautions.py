"""What must be said beside a crack-growth life."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from coldbore._lives.growth.flaw import Flaw, kind_named
from coldbore._lives.growth.holes import HoleGrowth
from coldbore._lives.growth.inspection import Inspection, life_of
from coldbore._lives.growth.problem import Problem
from coldbore._present.blocks import VARIANT_LABELS
from coldbore._present.plan import CREDITS
from coldbore._solved import Solved
from postprocess.errors import Caution, InputError
from postprocess.fracture.edges import on_ratio, on_readings, on_toughness
from postprocess.fracture.history import Growth
from postprocess.fracture.stress_map import StressMap
from postprocess.fracture.through import open_hole_stress
from postprocess.headlines import worst_around_bore
from postprocess.units import Units

ASSUMPTIONS = [
    "The residual stress is that of an uncracked plate. A hole expanded with its crack already there may "
    "keep less.",
    "The flaw's size is measured from the final bore, after any ream.",
]
PLAIN = "The plain hole is free of residual stress."
IN_JOINT = (
    "The plain hole has the same joint. K comes from the solved stress of each uncracked ligament, at both "
    "ends of the cycle, and a limit load continues the line between them."
)
BY_FEATURE = {
    "a fastener": "The pin goes on pressing on the cracked hole as it did on the whole one. A real fit "
    "slackens as the crack grows, and gives up some of its benefit.",
    "a countersink": "At the countersink, K comes from a conformal map onto a straight hole, and is "
    "approximate.",
    "a row of holes": "Each hole of the row is taken to have the crack. Its K is that of a lone hole in a "
    "strip, and in a row across the load it ends halfway to the next hole.",
}
BY_FRONT = {
    "free": "The residual stress acts elastically. The crack's faces bear on each other at peak load, and "
    "the range of K is that of the open crack.",
    "ellipse": "The residual stress acts elastically: the crack neither relaxes it nor bears on its own "
    "faces.",
}
CONTINUING = (
    "A flaw on the hole's far side grows while the short ligament cracks, and goes on once that has broken. "
    "The plate's ends are then free to turn, so it bends."
)
OFF_LIGAMENT = 25  # degrees
UNTESTED_GAIN = 30  # the tested plates that failed gained under 10
TUNNELLING = 0.8  # of the tips' life for an ellipse's whole front, and of the bore for a free front's crack
UNLOADED = Caution(
    "residual-not-cycled",
    "The residual stress is taken as it stands. Yielding under the load, which can relax it, is left out.",
)


def assumptions(problem: Problem, features: list[str], *, is_continued: bool) -> list[str]:
    lines = [*ASSUMPTIONS, IN_JOINT if features else PLAIN, BY_FRONT[problem.front]]
    lines += [BY_FEATURE[name] for name in features if name in BY_FEATURE]
    lines.append(
        "Overloads retard growth, cycle by cycle and in the spectrum's order, except in the life with no "
        "flaw."
        if problem.retardation
        else "Overload retardation is left out."
    )
    return lines + [CONTINUING] * is_continued


def on_plate(solved: Solved, problem: Problem, asked_for: object) -> Iterator[Caution]:
    flaw = problem.flaw
    if flaw.kind == "through" and kind_named(asked_for) != "through":
        yield Caution(
            "flaw-is-through", "The flaw is as deep as the plate is thick, so it is taken as a through crack."
        )
    if flaw.is_off_centre and problem.front == "free" and flaw.cracks == 2:
        yield Caution(
            "off-centre",
            "The hole is off centre. The crack in the long ligament is given the shape and the residual "
            "stress of the one in the short ligament, which grows faster.",
        )
    elif flaw.is_off_centre and problem.front == "ellipse":
        yield Caution(
            "off-centre",
            "The hole is off centre. K and the net section are those of a centred hole in a strip "
            f"{solved.units.show(2 * flaw.half_width, 'length')} wide, twice the edge distance: an "
            'approximation. For the crack that goes on once the ligament has broken, use `front="free"`.',
        )
    at_tip = open_hole_stress(np.array(flaw.c), flaw.hole_radius, flaw.half_width)
    if problem.block.highest * problem.section_load * at_tip > problem.proof_stress:
        yield Caution(
            "flaw-in-plastic-zone",
            "At peak load a plain hole yields beyond the flaw's tip, so K is only approximate there.",
        )


def on_joint(loaded: Solved, features: list[str]) -> Iterator[Caution]:
    worst, plate = worst_around_bore(loaded.solution), loaded.case.plate
    if (angle := abs((worst["angle_deg"] + 90) % 180 - 90)) > OFF_LIGAMENT:
        yield Caution(
            "worst-off-ligament",
            f"The bore's worst place is {angle:.0f}° from the ligament, where the crack is grown. One that "
            "starts there may grow faster.",
        )
    if (plate.edge_distance or plate.width) < plate.width / 2:
        yield Caution("no-continuing", f"Continuing damage is not modelled with {features[0]}.")


def refuse_in_joint(problem: Problem, features: list[str]) -> None:
    beyond = [name for name in features if name in ("a countersink", "a row of holes", "bending")]
    if beyond and problem.front == "ellipse":
        raise InputError(f'The ellipse cannot take {beyond[0]}. Leave out `front="ellipse"`.')
    if problem.retardation and "bending" in features:
        raise InputError("Retardation cannot take bending. Leave out `retardation=`.")


def on_options(
    problem: Problem, toughness: float | None, detectable: float, units: Units
) -> Iterator[Caution]:
    """What was asked for and could not be used as it was."""
    for each in on_toughness(toughness, problem.constants.law, units):
        yield Caution(each.code, f"{each[0].upper()}{each[1:]}.")
    if detectable < problem.flaw.c * (1 - 1e-9):
        yield Caution(
            "detectable-below-flaw",
            "The detectable length is below the flaw's, so the interval starts from the flaw. For a "
            "longer one, lower `length=` too.",
        )


def on_retardation(problem: Problem) -> Iterator[Caution]:
    if problem.retardation and problem.block.has_overloads:
        yield Caution(
            "retardation-untested",
            "Retardation lengthens these lives by a model that we could not test against experiments. Unless "
            "your own tests support its constants, use the lives without it.",
        )
    elif problem.retardation:
        yield Caution("no-overload", "Every peak of the load is the same, so retardation changes nothing.")


def on_limit(limit: float | None, highest: float, units: Units) -> Iterator[Caution]:
    if limit and limit < highest * (1 - 1e-9):
        yield Caution(
            "limit-below-load",
            f"The limit stress is below the highest load, {units.show(highest, 'stress')}, which takes its "
            "place.",
        )


def on_inspection(name: str, growth: Growth, inspection: Inspection, units: Units) -> Iterator[Caution]:
    start, (life, c) = f"{CREDITS[name].capitalize()}:", inspection.critical(growth)
    if life.value == 0 and growth.cycles:
        yield Caution(
            "critical-at-limit",
            f"{start} with the assumed flaw the plate bears only "
            f"{units.show(growth.strength[0], 'stress', digits=3)}, "
            "less than the limit load, so no inspection can make it safe.",
        )
    elif life.value and c and c <= inspection.detectable:
        yield Caution(
            "not-inspectable",
            f"{start} the crack is critical at {units.show(c, 'length', digits=3)}, before it can be "
            "detected, so there is no repeat interval. Inspect for a smaller crack.",
        )
    elif life.value and growth.cycles_to(inspection.detectable) < life.value:
        own, later = (life.value - growth.cycles_to(share * inspection.detectable) for share in (1, 1.25))
        if later < own / 3:
            yield Caution(
                "interval-hangs-on-detection",
                f"{start} if a crack must be a quarter longer to be found, only {max(later, 0) / own:.0%} "
                "of the repeat interval is left. Be sure of `detectable=`.",
            )


def on_gain(gain: float | None) -> Iterator[Caution]:
    if gain and gain > UNTESTED_GAIN:
        yield Caution(
            "near-arrest",
            "The residual stress all but stops the crack, and multiplies the life by "
            f"{float(f'{gain:.2g}'):,.0f}. No "
            "test of ours supports so much, and such a life is good only to its order of size.",
        )


def on_interval(summary: dict[str, Any]) -> Iterator[Caution]:
    own = (summary["expanded"] or {}).get("inspection_interval_cycles") or math.inf
    for name, each in (summary.get("band", {}) | summary.get("bounds", {})).items():
        if each["cycles"] is not None and each["cycles"] < own:
            yield Caution(
                "interval-hangs-on-hardening",
                f"With {VARIANT_LABELS[name]} the crack fails within the interval found for the case's own "
                "hardening. Unless tests support that hardening, inspect at the shorter interval.",
            )


def on_growth(name: str, hole: HoleGrowth, assumed: Flaw, units: Units) -> Iterator[Caution]:
    start, growth, problem = f"{name.title()} hole:", hole.growth, hole.problem
    flaw, field = problem.flaw, getattr(hole.residual, "measured", hole.residual)
    found = [*growth.warnings, *on_ratio(problem.constants.law, problem.block, growth, hole.cycles_under)]
    if hole.origin == "measured" and isinstance(field, StressMap):
        found += on_readings(field, hole.last_face, flaw.thickness, units)
    yield from (Caution(warning.code, f"{start} {warning}.") for warning in found)
    if flaw.cone and flaw.kind != assumed.kind:
        yield Caution(
            "corner-governs",
            f"{start} the life is that of the {flaw.kind} flaw, which fails sooner than one at the knee.",
        )
    elif (flaw.kind, flaw.a) != (assumed.kind, assumed.a):
        yield Caution(
            "smaller-flaw-governs",
            f"{start} the life is that of a smaller flaw ({flaw.kind}, a = "
            f"{units.show(flaw.a, 'length', digits=3)}), which fits inside the one assumed and fails sooner.",
        )
    whole = life_of(hole.by_whole_front).value
    if whole is not None and whole < TUNNELLING * growth.cycles:
        yield Caution(
            "tunnelling",
            f"{start} the front is driven harder between its tips than at them, so it tends "
            "to tunnel. Prefer the shorter, whole-front life.",
        )
    if (cracked := hole.bore_cracked) is not None and cracked < TUNNELLING * flaw.thickness:
        yield Caution(
            "tunnelling",
            f"{start} the crack tunnels. When it reaches the far face it shows along only "
            f"{units.show(cracked, 'length', digits=2)} of the bore, so a probe in the hole understates it.",
        )
    if growth.outcome == "arrest" and name == "expanded" and life_of(hole.sensitivity["less_residual"]).value:
        yield Caution("frail-arrest", f"{start} the arrest does not survive 10 % less residual stress.")

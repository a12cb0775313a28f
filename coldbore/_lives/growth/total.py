"""The life with no flaw: initiation, and then growth from where the crack starts."""

from dataclasses import replace
from typing import Any

from coldbore._case.steps import last_worked_step
from coldbore._lives.estimate import Estimate
from coldbore._lives.growth.holes import Fields, shortest
from coldbore._lives.growth.inspection import life_of
from coldbore._lives.growth.problem import Problem
from coldbore._lives.growth.residual import under_load
from coldbore._lives.initiation.holes import Initiation
from coldbore._lives.initiation.predict import life_under
from coldbore._lives.initiation.result import Life
from coldbore._lives.loading import Loading
from coldbore._progress import Progress
from coldbore._solved import PlainHoles, Solved
from postprocess.clock import Clock
from postprocess.errors import InputError
from postprocess.sections import AVERAGING_DISTANCE

INITIATED = AVERAGING_DISTANCE  # mm: the crack that ends the initiation life


def find_initiation(solved: Solved, known: PlainHoles, loading: Loading, progress: Progress | None) -> Life:
    loaded = solved if loading.sequence else under_load(solved, loading, progress)
    if loaded is None:
        raise InputError("it needs a 3D model, and a load that does not yield the whole section.")
    try:
        return life_under(Solved(loaded.case, loaded.solution, plain_holes=known), loading, progress)
    except InputError as error:  # its remedy names the options of another command
        raise InputError(f"`life` says: {error}") from None


def check_same_hole(given: Life, solved: Solved) -> None:
    def made(each: Solved) -> tuple[Any, ...]:
        case = each.case
        return case.plate, case.material, case.steps[: last_worked_step(case.steps)]

    if not isinstance(given, Life):
        raise InputError("`initiation=` must be True, False or what `life` returned for this result.")
    if made(next(iter(given._holes.values())).solved) != made(solved):
        raise InputError(
            "`initiation=` is the life of another plate, material or process. Give this result's own, or "
            "True."
        )


def total_keys(problem: Problem, fields: Fields, start: Initiation, clock: Clock) -> dict[str, Any]:
    """The assumed flaw plays no part, and nothing is retarded."""
    flaw, initiation = problem.flaw, start.life
    distance, z = start.place
    kind = (
        "entry-corner" if z < flaw.thickness / 4 else "exit-corner" if z > 0.75 * flaw.thickness else "bore"
    )
    if (
        flaw.cone
        and abs((flaw.thickness - z if flaw.cone.is_at_exit else z) - flaw.cone.depth) < flaw.thickness / 8
    ):
        kind = "knee"
    small = replace(flaw, kind=kind, cracks=1, measured=None, may_move=False).resized(INITIATED, INITIATED)
    # Only a crack at the hole can be grown. Of one that starts elsewhere we know just that it takes some
    # time.
    growth = (
        shortest(replace(problem, flaw=small, retardation=None), fields).growth
        if distance < flaw.hole_radius
        else None
    )
    grown = life_of(growth) if growth else Estimate(0.0, "more than")
    total = initiation + grown
    exact = Estimate(None if total.bound else total.value)
    return {
        **clock.counted(initiation.value, "initiation_"),
        "initiation_bound": initiation.bound,
        "initiated_length_mm": INITIATED,
        "initiated_flaw": small.kind if growth else None,
        "growth_outcome": growth.outcome if growth else "away-from-hole",
        **clock.counted(grown.value if growth else None, "growth_"),
        **clock.counted(total.value),
        "bound": total.bound,
        "initiation_share": (initiation / exact).value,
        "growth_share": (grown / exact).value,
    }

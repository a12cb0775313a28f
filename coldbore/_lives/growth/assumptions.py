"""What a growth life takes for granted, in words."""

from coldbore._lives.growth.problem import Problem

SOUND = (
    "The residual stress is that of an uncracked plate. A hole expanded with its crack already there may "
    "keep less, which a crack step shows."
)
WEDGED = (
    "The residual stress is that which the pass left round the existing crack. The load cycles change it as "
    "they would in a whole plate."
)
SIZE = "The flaw's size is measured from the final bore, after any ream, or from the edge that it lies at."
BESIDE_EXISTING = (
    "The existing crack is in every column. It and each assumed flaw grow alone, and do not join."
)
PLAIN = "The plain hole is free of residual stress."
IN_JOINT = (
    "The plain hole has the same joint, with a neat fit in place of any interference. K comes from the "
    "solved stress of the uncracked plate at each level of load. Up to a limit load it keeps rising, "
    "at least as fast as it would with a neat fit."
)
BY_FEATURE = {
    "a fastener": "The pin's pressure falls as the crack opens the hole, evenly through the thickness. "
    "Its friction resists the crack's opening and shutting, so a pin with less may shorten the life.",
    "a bushing": "The bushing's pressure falls as the crack opens the hole, evenly through the thickness. "
    "Its friction resists the crack's opening and shutting. The plain hole has no bushing.",
    "a stack": "Each layer is cracked by itself, and keeps its share of the load as the crack grows. A "
    "faying corner is the exit corner of one layer, or the entry corner of the next.",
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


def assumptions(problem: Problem, features: list[str], *, is_continued: bool, is_wedged: bool) -> list[str]:
    lines = [WEDGED if is_wedged else SOUND, SIZE, IN_JOINT if features else PLAIN, BY_FRONT[problem.front]]
    lines += [BESIDE_EXISTING] * bool(problem.existing)
    lines += [
        BY_FEATURE[name] for name in (*features, *["a stack"] * bool(problem.flaw.part)) if name in BY_FEATURE
    ]
    lines.append(
        "Overloads retard growth, cycle by cycle and in the spectrum's order, except in the life with no "
        "flaw. The spectrum starts where the wait for an overload is longest."
        if problem.retardation
        else "Overload retardation is left out."
    )
    return lines + [CONTINUING] * is_continued

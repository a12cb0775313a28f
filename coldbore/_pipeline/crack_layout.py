"""What a case's cracks ask of its mesh, by the nominal sizes of its steps."""

from itertools import takewhile

from coldbore._case.case import Case
from coldbore._case.crack import Crack
from coldbore._case.joint import Countersink
from coldbore._case.steps import Expand, Ream, plate_diameters

_SHORTEST = 0.01  # in hole diameters: about half the first cell of the section that takes a pass
_UNSURE = 0.05  # of the radius: after a pass, a reamer takes off more or less than its size says


def lasting_cracks(case: Case) -> dict[Crack, tuple[float, float]]:
    """Those that the reams leave long enough to change the stress: the radii of the bore and the tip then."""
    found, sizes = {}, plate_diameters(case.steps, case.plate.hole_diameter)
    for at, step in enumerate(case.steps):
        if isinstance(step, Crack):
            cuts = list(
                takewhile(lambda later: isinstance(later, Crack | Ream | Countersink), case.steps[at:])
            )
            before, bore = sizes[at] / 2, sizes[at + len(cuts) - 1] / 2
            is_worked = any(isinstance(earlier, Expand) for earlier in case.steps[:at])
            doubt = is_worked * min(max(bore - before, 0), _UNSURE * bore)
            if before + step._reach - bore + doubt >= _SHORTEST * 2 * bore:
                found[step] = bore, before + step._reach
    return found


def tip_radii(case: Case, circles: list[float], first_size: float) -> list[float]:
    """Of the circles that the reams will slide onto the tips, clear of others, which end with the ring."""
    found: list[float] = []
    hole, ring = case.plate.hole_diameter / 2, circles[-1]
    for bore, tip in lasting_cracks(case).values():
        radius = hole + (tip - bore) * (ring - hole) / (ring - bore)
        apart = min(abs(radius - each) for each in (hole, *circles, *found))
        found += [radius] * (hole < radius < ring and apart > 0.3 * (radius - hole) + first_size)
    return found

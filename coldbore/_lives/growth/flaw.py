"""An assumed flaw in a solved plate."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbore._case.steps import final_countersink, final_cycles
from coldbore._case.toml_file import is_file
from coldbore._pipeline.solve import plain_hole
from coldbore._solved import Solved
from postprocess.errors import InputError
from postprocess.fracture.checks import require_positive
from postprocess.fracture.countersink import ConeMap
from postprocess.fracture.crack import Crack, Field
from postprocess.fracture.cracks import BoreCrack, CornerCrack, ThroughCrack
from postprocess.fracture.faces import seen_at, size_of, usual_face

FLAWS = ("entry-corner", "exit-corner", "bore", "through", "knee")
USUAL_SIZE = 1.27  # mm: the 0.05 in flaw of damage-tolerance practice
_ASPECTS = (0.2, 0.5, 1.0)  # a/c of the flaws that are tried inside another
SMALLEST = 0.01  # mm; a smaller crack lies within a grain


@dataclass(frozen=True)
class Flaw:
    """In mm. `half_width` runs from the hole's centre to the near edge."""

    kind: str
    c: float
    a: float
    cracks: int
    thickness: float
    hole_radius: float
    half_width: float
    width: float
    measured: shapely.Polygon | None = None
    is_severed: bool = False  # whether the ligament on the hole's other side has broken
    cone: ConeMap | None = None
    may_move: bool = False  # to the corners, if it was put at a knee only by default

    @property
    def is_off_centre(self) -> bool:
        return self.half_width < self.width / 2 * (1 - 1e-9)

    def no_larger_than(self, size: float) -> "Flaw":
        """A flaw in the same place. A measured one becomes the usual kind that is nearest."""
        kind, thickness = self.kind, self.thickness
        if self.measured:
            seen = seen_at(self.measured, thickness)
            kind = (
                "bore" if seen is None and self.a < thickness else "exit-corner" if seen else "entry-corner"
            )
        return replace(self, kind=kind, measured=None).resized(min(self.c, size), min(self.a, size))

    def real(self, line: np.ndarray) -> np.ndarray:
        """Where a line of the growing crack lies in the plate."""
        return self.cone.real(line) if self.cone else line

    def face(self) -> shapely.Polygon:
        if self.cone:
            return self.cone.flaw(self.kind, self.c, self.a)
        return self.measured or usual_face(self.kind, self.c, self.a, self.thickness)

    def crack(self) -> Crack:
        plate = self.thickness, self.hole_radius
        if self.kind == "through":
            return ThroughCrack(self.c, *plate, half_width=self.half_width, cracks=self.cracks)
        shape = BoreCrack if self.kind == "bore" else CornerCrack
        return shape(self.a, self.c, *plate, half_width=self.half_width, cracks=self.cracks)

    def resized(self, c: float, a: float) -> "Flaw":
        """With these axes, or a through crack if `a` does not fit in the thickness."""
        if self.kind == "through" or a >= self.thickness / (2 if self.kind == "bore" else 1):
            return replace(self, kind="through", c=c, a=self.thickness)
        return replace(self, c=c, a=a)

    def contained(self) -> list["Flaw"]:
        """Flaws of its length that fit inside it.

        An ellipse's K is found with the faces free to overlap, and a through crack's from the mean stress.
        Either can make a flaw outlive a smaller one, which no real crack does.
        """
        kinds = FLAWS[:3] if self.kind == "through" else (self.kind,)
        shallower = (
            replace(self, kind=kind).resized(self.c, aspect * self.c) for kind in kinds for aspect in _ASPECTS
        )
        return [flaw for flaw in shallower if flaw.kind != "through" and flaw.a < 0.999 * self.a]

    def elsewhere(self) -> list["Flaw"]:
        """Expansion leaves a knee in strong compression, so a corner may be the weaker place."""
        return [replace(self, kind=kind) for kind in FLAWS[:2] if self.may_move and self.kind == "knee"]

    def facing(self, field: Field) -> Field:
        """The field, with its depth measured from the flaw's own face."""
        if self.kind == "exit-corner":
            return lambda distance, depth: field(distance, self.thickness - depth)
        return field


def kind_named(flaw: object) -> str | None:
    """The kind that `flaw=` names; None if it is a table."""
    if not isinstance(flaw, str):
        return None
    kind = flaw.strip().lower().replace("_", "-").replace(" ", "-")
    if kind not in FLAWS and not is_file(flaw):
        raise InputError(f"`flaw=` must be one of {', '.join(FLAWS)}, or a table of a measured front.")
    return kind if kind in FLAWS else None


def section_of(solved: Solved) -> np.ndarray:
    """The length of the short ligament from the final bore, and the thickness."""
    plate = solved.case.plate
    radius = plain_hole(solved).plate.hole_diameter / 2
    return np.array([(plate.edge_distance or plate.width / 2) - radius, plate.thickness])


def place_flaw(
    solved: Solved, flaw: str | shapely.Polygon | None, length: float | None, depth: float | None, cracks: int
) -> Flaw:
    """`flaw` is a kind or a measured face. `length` is c and `depth` is a, in the result's units."""
    units, plate = solved.units, solved.case.plate
    radius, half_width = plain_hole(solved).plate.hole_diameter / 2, plate.edge_distance or plate.width / 2
    around = cracks, plate.thickness, radius, half_width, plate.width
    cut = final_countersink(solved.case.steps, plate.hole_diameter)
    cone = ConeMap(cut.depth, cut.angle, plate.thickness, cut.face == "exit") if cut else None
    if flaw == "knee" and not cone:
        raise InputError('`flaw="knee"` needs a countersink, and this case has none. Name another kind.')
    if isinstance(flaw, shapely.Polygon):
        if cone:
            raise InputError("A measured front cannot be grown at a countersink. Name a kind of `flaw=`.")
        if length is not None or depth is not None:
            raise InputError("A measured front has its own size. Leave out `length=` and `depth=`.")
        c, a, _ = size_of(flaw, plate.thickness)
        return Flaw("measured", c, a, *around, flaw)
    may_move = flaw is None and cone is not None
    if flaw is None:
        passes = solved.solution.passes
        bending = [step.bending_stress or 0 for step in final_cycles(solved.case.steps)[-1:]]
        way = sum(bending) or (passes[-1].direction if passes else 0)
        flaw = "knee" if cone else "exit-corner" if way < 0 else "entry-corner"
    if flaw == "through" and depth is not None:
        raise InputError("A through crack has no `depth=`. Leave it out.")
    require_positive(length=length, depth=depth)
    c = USUAL_SIZE if length is None else units.to_internal(length, "length")
    a = c if depth is None else units.to_internal(depth, "length")
    if not (min(a, c) >= SMALLEST and c < half_width - radius):
        raise InputError(
            f"The flaw's size must be from {units.show(SMALLEST, 'length')} up to the ligament's "
            f"{units.show(half_width - radius, 'length')}. Check `length=` and `depth=`."
        )
    return Flaw(flaw, c, a, *around, cone=cone, may_move=may_move).resized(c, a)

"""The expand and ream steps, and the list of all kinds. Each kind's solve is in _pipeline/steps.py."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from coldbore._case.base import FILLED_IN_LATER, NonNegative, Number, Positive, Section, section_named_by
from coldbore._case.checks import SLACK, Setting
from coldbore._case.crack import Crack, check_cracks
from coldbore._case.cycle import Cycle
from coldbore._case.dimensions import ANGLE, LENGTH, PERCENT, Length, Stress
from coldbore._case.joint import COUNTERSINK_DEPTHS, Countersink, Fasten
from coldbore._case.messages import one_of
from coldbore._case.parts import USUAL_CLEARANCE, Bushing
from coldbore._case.step import Friction, Hole, Poisson, Step, check_modulus
from postprocess.errors import InputError

_BEYOND_BUSHING = 1.02  # times a diameter that must be clear of another
MAX_EXPANSION_PERCENT = 12.0  # in one pass; production holes take 3 to 6
TOOL_SIZES = ("mandrel_diameter", "final_diameter", "expansion_percent", "retained_percent")  # it takes one

ConeAngle = Annotated[Number, Field(ge=0.1, le=45), ANGLE]  # from the generator to the axis


class Sleeve(Section):
    """A split sleeve between the mandrel and the bore.

    Parameters
    ----------
    thickness : float
        Of its wall, a length.
    gap : float, optional
        The width of the split. By default an eighth of the hole, or none in a disc.
    gap_direction : str
        ``along`` or ``across``.
        Where the split lies, against the load.
    """

    heading = "under [step.sleeve]"

    thickness: Length
    gap: Annotated[NonNegative, LENGTH] = FILLED_IN_LATER
    gap_direction: Literal["along", "across"] = "along"  # the load


class Expand(Step):
    """One pass of a mandrel, sized by its diameter, by the hole that it leaves or by an expansion.

    Parameters
    ----------
    mandrel_diameter, final_diameter, expansion_percent, retained_percent : float
        Give one. The first two are lengths. The third is the tool's excess over the hole, and the fourth is
        the growth of the hole as a share of its diameter after the pass.
    shape : str
        ``cone`` or ``ball``.
    front_angle, back_angle : float
        Of the cones, from the axis, in degrees.
    land_length : float, optional
        By default an eighth of the hole.
    friction : float
        Coulomb's coefficient.
    direction : str
        ``forward`` or ``reverse``.
    support : str, optional
        ``die``, ``clamped`` or ``nosecap``.
        By default a die, or with a sleeve a nosecap.
    support_diameter : float, optional
        A length: the support's opening.
    sleeve : Sleeve, optional
    bushing : Bushing, optional
        The sizes are then those of its bore.
    young, poisson : float, optional
        Of an elastic mandrel. With no `young` it is rigid.
    """

    heading = 'in a [[step]] with kind = "expand"'

    kind: Literal["expand"] = "expand"
    mandrel_diameter: Length | None = None
    final_diameter: Length | None = None
    expansion_percent: Annotated[Positive, PERCENT] | None = None
    retained_percent: Annotated[Positive, Field(lt=50), PERCENT] | None = None
    shape: Literal["cone", "ball"] = "cone"
    front_angle: Annotated[ConeAngle, Field(le=20)] = 1.5  # a blunter cone shears the entry edge off
    land_length: Annotated[NonNegative, LENGTH] = FILLED_IN_LATER
    back_angle: ConeAngle = 3.0
    friction: Friction = 0.1
    direction: Literal["forward", "reverse"] = "forward"
    support: Literal["die", "clamped", "nosecap"] = FILLED_IN_LATER
    support_diameter: Length | None = None  # None: chosen once the tool's size is known
    sleeve: Sleeve | None = None
    bushing: Bushing | None = None
    young: Stress | None = None
    poisson: Poisson | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        given = [key for key in TOOL_SIZES if getattr(self, key) is not None]
        if len(given) != 1:
            found = " and ".join(given) or "none"
            raise ValueError(f"give exactly one of {', '.join(TOOL_SIZES)}; this step has {found}.")
        return self

    @property
    def _is_sized_by_hole(self) -> bool:
        """By the hole that it leaves, so that its mandrel must be searched for."""
        return bool(self.final_diameter or self.retained_percent)

    @property
    def _growth(self) -> float:
        """The factor on the hole that either percentage stands for."""
        return (1 + (self.expansion_percent or 0) / 100) / (1 - (self.retained_percent or 0) / 100)

    def _with_defaults(self, drilled: float, is_solid: bool) -> Self:
        eighth = self._drilled_diameter(drilled) / 8  # the monograph's land: 1 mm for an 8 mm hole
        sleeve, bushing = self.sleeve, self.bushing
        if bushing and bushing.clearance is None:
            bushing = bushing.replace(clearance=USUAL_CLEARANCE * drilled)
        if sleeve and sleeve.gap is None:
            sleeve = sleeve.replace(gap=eighth * is_solid)
        land = eighth if self.land_length is None else self.land_length
        return self.replace(
            poisson=0.3 if self.young and self.poisson is None else self.poisson,
            land_length=land,
            support=self.support or ("nosecap" if sleeve else "die"),
            sleeve=sleeve,
            bushing=bushing,
        )

    def _drilled_diameter(self, before: float) -> float:
        return self.bushing.inner_diameter if self.bushing else before

    def _nominal_diameter(self, before: float) -> float:
        tool = self.mandrel_diameter and self.mandrel_diameter + 2 * sleeve_thickness(self)
        return tool or self.final_diameter or self._drilled_diameter(before) * self._growth

    def _checked(self, setting: Setting, where: str, hole: Hole) -> Hole:
        if self.bushing:
            self.bushing._check(setting, f"{where}.bushing", hole.most)
            hole = Hole(self.bushing.inner_diameter, self.bushing.inner_diameter)
        self._check_sleeve(setting, where, hole)
        check_modulus(setting, where, self.young)
        if self.poisson is not None and not self.young:
            raise InputError(
                f"{where}.poisson describes an elastic mandrel. Give young too, or leave it out."
            )
        key = next(key for key in TOOL_SIZES if getattr(self, key))
        if key.endswith("percent"):
            tool = Hole(hole.least * self._growth, hole.most * self._growth)
        else:
            in_sleeve = self.sleeve is not None and key == "mandrel_diameter"
            size = getattr(self, key) + (2 * self.sleeve.thickness if self.sleeve and in_sleeve else 0)
            tool = Hole(size, size)
            if size <= hole.least * SLACK:
                raise InputError(
                    f"{where}.{key} ({setting.length(size)}{' with the sleeve' if in_sleeve else ''}) must "
                    f"be larger than the hole ({setting.length(hole.least)}), or nothing is expanded."
                )
        percent = 100 * (tool.most / hole.most - 1)
        if percent > MAX_EXPANSION_PERCENT * SLACK:
            raise InputError(
                f"{where}.{key} expands the hole by {percent:.3g} %, past the limit of "
                f"{MAX_EXPANSION_PERCENT:g} % in one pass. Production holes take 3 to 6 %."
            )
        if tool.most > setting.widest_hole:
            raise InputError(f"{where}.{key} leaves too little plate around the hole. Use a wider plate.")
        if (self.land_length or 0) > 10 * hole.most:
            raise InputError(f"{where}.land_length must be at most 10 hole diameters.")
        if self.support_diameter and not tool.least < self.support_diameter < setting.clear_diameter:
            raise InputError(
                f"{where}.support_diameter ({setting.length(self.support_diameter)}) must clear the tool "
                f"({setting.length(tool.least)}) and lie inside the plate (under "
                f"{setting.length(setting.clear_diameter)})."
            )
        return tool if self._is_sized_by_hole else Hole(hole.least, max(hole.most, tool.most))

    def _check_sleeve(self, setting: Setting, where: str, hole: Hole) -> None:
        if self.sleeve is None:
            return
        for key, share in (("thickness", 0.2), ("gap", 0.5)):
            if (getattr(self.sleeve, key) or 0) > share * hole.most:
                raise InputError(
                    f"{where}.sleeve.{key} must be at most {share} of the hole's diameter, "
                    f"that is {setting.length(share * hole.most)}."
                )
        if self.sleeve.gap and setting.mesh.model == "axisymmetric":
            raise InputError(f'{where}.sleeve.gap needs mesh.model = "3d". Use that, or set the gap to 0.')


class Ream(Step):
    """Cut the hole to a larger diameter.

    Parameters
    ----------
    diameter : float
        The reamer's, a length.
    """

    heading = 'in a [[step]] with kind = "ream"'

    kind: Literal["ream"] = "ream"
    diameter: Length

    def _drilled_diameter(self, before: float) -> float:
        return self.diameter

    def _checked(self, setting: Setting, where: str, hole: Hole) -> Hole:
        if self.diameter <= hole.least * SLACK:
            raise InputError(
                f"{where}.diameter ({setting.length(self.diameter)}) must be larger than the hole "
                f"({setting.length(hole.least)}), or the reamer cuts nothing."
            )
        if self.diameter > setting.widest_hole:
            raise InputError(
                f"{where}.diameter ({setting.length(self.diameter)}) leaves too little plate around the "
                f"hole. It must be at most {setting.length(setting.widest_hole)}."
            )
        return Hole(self.diameter, max(self.diameter, hole.most))


KINDS: dict[str, type[Section]] = {
    "expand": Expand,
    "ream": Ream,
    "countersink": Countersink,
    "fasten": Fasten,
    "cycle": Cycle,
    "crack": Crack,
}


def _of_its_kind(given: Any) -> Any:
    return section_named_by("kind", given, KINDS)


AnyStep = Annotated[Expand | Ream | Countersink | Fasten | Cycle | Crack, BeforeValidator(_of_its_kind)]


def check_steps(steps: Sequence[Step], setting: Setting) -> None:
    if not steps:
        raise InputError(f"the case has no steps. Add a [[step]] with kind = {one_of(KINDS)}.")
    hole = Hole(setting.plate.hole_diameter, setting.plate.hole_diameter)
    around: Hole | None = None  # the plate's own hole, once a bushing is in it
    for number, step in enumerate(steps, start=1):
        if around or bushing_of([step]):
            _check_with_bushing(steps[:number], setting, around or hole)
            around = around or hole
        is_of_plate = isinstance(step, Cycle | Crack)
        checked = step._checked(setting, f"step.{number}", around if around and is_of_plate else hole)
        hole = hole if is_of_plate else checked
    check_cracks(steps, len(setting.sheets))
    cuts = [number for number, step in enumerate(steps, 1) if isinstance(step, Countersink)]
    if len(cuts) > 1:
        raise InputError(f"step.{cuts[1]}: a hole may have one countersink. Remove the other.")
    left = final_countersink(steps, setting.plate.hole_diameter)
    if left and left.depth < COUNTERSINK_DEPTHS[0] * left._sheet(setting).thickness / SLACK:
        raise InputError(f"step.{cuts[0]}: a later ream cuts this countersink away. Put it after the ream.")


def _check_with_bushing(steps: Sequence[Step], setting: Setting, around: Hole) -> None:
    """The last of these steps puts a bushing in the hole `around` it, or comes after one that has."""
    step, where = steps[-1], f"step.{len(steps)}"
    if bushing_of([step]) and bushing_of(steps[:-1]):
        raise InputError(f"{where}: a hole may have one bushing. Remove the other.")
    if any(isinstance(each, Countersink) for each in steps):
        raise InputError(f"{where}: a bushing cannot be modelled with a countersink. Remove one of them.")
    if isinstance(step, Expand) and step.sleeve:
        raise InputError(f"{where}: a bushing takes the mandrel with no sleeve. Remove the sleeve.")
    if isinstance(step, Expand) and (step.support_diameter or math.inf) < _BEYOND_BUSHING * around.most:
        raise InputError(
            f"{where}.support_diameter must clear the bushing, which has a seat of its own. Give at least "
            f"{setting.length(_BEYOND_BUSHING * around.most)}."
        )
    if isinstance(step, Ream) and step.diameter > around.most / _BEYOND_BUSHING:
        raise InputError(
            f"{where}.diameter ({setting.length(step.diameter)}) would cut the bushing away. It must be at "
            f"most {setting.length(around.most / _BEYOND_BUSHING)}."
        )


def bushing_of(steps: Sequence[Step]) -> Bushing | None:
    return next((step.bushing for step in steps if isinstance(step, Expand) and step.bushing), None)


def final_countersink(steps: Sequence[Step], hole: float) -> Countersink | None:
    """As later reams leave it, which widen the bore and so raise the knee."""
    found, sizes = None, [hole, *nominal_diameters(steps, hole)]
    for step, before, after in zip(steps, sizes, sizes[1:], strict=False):
        if found and isinstance(step, Ream):
            found = found.model_copy(
                update={"depth": found.depth - max(after - before, 0) / 2 / found._slope}
            )
        found = step if isinstance(step, Countersink) else found
    return found


def final_fastener(steps: Sequence[Step]) -> Fasten | None:
    """The step whose pin is in the hole for the final cycles."""
    last = steps[last_worked_step(steps) - 1] if last_worked_step(steps) else None
    return last if isinstance(last, Fasten) else None


def has_bearing(steps: Sequence[Step]) -> bool:
    """It takes a mirror plane from the mesh."""
    return any(isinstance(step, Cycle) and step._bears for step in steps)


def with_step_defaults(steps: Sequence[Step], hole: float, *, is_solid: bool) -> Iterator[Step]:
    for step, drilled in zip(steps, drilled_diameters(steps, hole), strict=False):
        yield step._with_defaults(drilled, is_solid)


def drilled_diameters(steps: Sequence[Step], hole: float) -> list[float]:
    """The hole as it was last drilled or reamed: at the start, and after each step."""
    return list(accumulate(steps, lambda before, step: step._drilled_diameter(before), initial=hole))


def nominal_diameters(steps: Sequence[Step], hole: float) -> list[float]:
    """After each step."""
    return list(accumulate(steps, lambda before, step: step._nominal_diameter(before), initial=hole))[1:]


def plate_diameters(steps: Sequence[Step], hole: float) -> list[float]:
    """The same of the plate's own hole, which keeps its size once a bushing is in it."""
    sizes = nominal_diameters(list(takewhile(lambda step: not bushing_of([step]), steps)), hole)
    return sizes + [hole, *sizes][-1:] * (len(steps) - len(sizes))


def last_worked_step(steps: Sequence[Step]) -> int:
    """The number of the last step that works the hole; 0 for a plain hole."""
    return max((number for number, step in enumerate(steps, 1) if step._works_the_hole), default=0)


def final_cycles(steps: Sequence[Step]) -> list[Cycle]:
    """The cycle steps after the residual state."""
    return [step for step in steps[last_worked_step(steps) :] if isinstance(step, Cycle)]


def repeated_cycle(steps: Sequence[Step]) -> Cycle:
    """The last of those, whose mix of loads a life repeats. With none, it is a plain tension of any size."""
    return [Cycle(max_stress=1.0), *final_cycles(steps)][-1]


def sleeve_thickness(step: Expand) -> float:
    return step.sleeve.thickness if step.sleeve else 0.0

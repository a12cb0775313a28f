"""Growing one flaw, as an ellipse or with a free front."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from coldbore._inputs.growth_constants import GrowthConstants
from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.joint import JointStress
from coldbore._pipeline.front_k import Plate, source_of_k
from coldbore._progress import Progress
from postprocess.errors import InputError
from postprocess.fracture.checks import stress_at
from postprocess.fracture.crack import Field
from postprocess.fracture.free_growth import FreeCrack, FreeGrowth, follow_free
from postprocess.fracture.front import Front
from postprocess.fracture.growth import Limits, follow
from postprocess.fracture.history import Growth
from postprocess.fracture.loading import Block
from postprocess.fracture.retardation import Retardation

FRONTS = ("free", "ellipse")


def front_named(written: object) -> str:
    if (front := str(written).strip().lower()) not in FRONTS:
        raise InputError(f"`front=` must be {' or '.join(FRONTS)}.")
    return front


@dataclass(frozen=True)
class Problem:
    """All that growth needs but the residual stress."""

    flaw: Flaw
    constants: GrowthConstants
    block: Block
    proof_stress: float
    poisson: float
    front: str
    progress: Progress | None = None
    retardation: Retardation | None = None
    section_load: float = 1.0

    def __post_init__(self) -> None:
        if self.front == "ellipse" and self.flaw.measured:
            raise InputError(
                'A measured front is no ellipse. Leave out `front="ellipse"`, or name a kind of `flaw=`.'
            )

    @property
    def section(self) -> np.ndarray:
        return np.array([self.flaw.half_width - self.flaw.hole_radius, self.flaw.thickness])

    @property
    def limits(self) -> Limits:
        return Limits(self.constants.toughness, self.proof_stress, section_load=self.section_load)

    def grow(self, field: Field | None, *, scale: float = 1.0) -> Growth:
        scaled = field and (lambda distance, depth: scale * stress_at(field, distance, depth))
        if isinstance(field, JointStress):
            scaled = replace(field, locked=scaled or field)
        return self.grow_free(scaled) if self.front == "free" else self.grow_ellipse(scaled)

    def grow_ellipse(self, field: Field | None, *, whole_front: bool = False) -> Growth:
        (block, applied), facing = self._driven(field), self.flaw.facing
        front = Front(
            self.flaw.crack(),
            self.constants.law,
            block,
            field and facing(field),
            whole_front,
            applied and facing(applied),
        )
        return follow(front, self.limits, self.retardation)

    def _driven(self, field: Field | None) -> tuple[Block, Field | None]:
        """The block, and the stress that it scales if that is not an open hole's."""
        return (
            (field.straightened(self.block), field.applied)
            if isinstance(field, JointStress)
            else (self.block, None)
        )

    def grow_free(
        self,
        field: Field | None,
        *,
        refinement: float = 1.0,
        until: float = math.inf,
        released: Field | None = None,
    ) -> FreeGrowth:
        """`refinement` divides the spacing of the front's nodes, and with it the step.

        `released` is the residual stress of a ligament that has broken.
        """
        flaw, face, cone, (block, applied) = self.flaw, self.flaw.face(), self.flaw.cone, self._driven(field)
        place = "in the joint" if applied else f"at the {'expanded' if field else 'plain'} hole"
        progress = self.progress and partial(self.progress, f"growing a crack {place}")
        radius, far = flaw.hole_radius + (cone.shift if cone else 0), flaw.width - flaw.half_width
        if cone and field and applied:
            field, applied = cone.carried(field), cone.carried(applied)
        plate = Plate(
            flaw.thickness, radius, flaw.half_width, far, self.poisson, flaw.cracks, flaw.is_severed
        )
        section = np.array([flaw.half_width - radius, flaw.thickness])
        with source_of_k(
            face, plate, field, refinement, self.progress, released=released, applied=applied
        ) as source:
            crack = FreeCrack(
                face, source, section, 2 * radius, flaw.width, flaw.cracks, flaw.is_severed, cone
            )
            law = self.constants.law
            return follow_free(crack, law, block, self.limits, refinement, progress, self.retardation, until)

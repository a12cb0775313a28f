"""A crack's growth and its plan: growth.json. docs/fracture.md and docs/inspection.md define each value."""

from typing import Literal

from postprocess.answers.base import Answer, Bound, IfFinite
from postprocess.answers.life import Loaded, in_part
from postprocess.clock import Time

Outcome = Literal["met", "met-with-full-credit", "not-met", "unknown"]


class FlawSize(Answer):
    kind: str
    length_mm: float
    depth_mm: float
    cracks: int
    angle_deg: float
    part: str | None = None

    @property
    def site(self) -> str:
        return in_part(self.part, site_name(self.kind, self.angle_deg))


class CrackLife(Answer):
    """A life and its inspections. One that comes from a search of the sites names the flaws that govern."""

    front: str
    outcome: str
    life: Time
    bound: Bound | None
    length_at_limit_mm: float | None
    critical: Time
    first_inspection: Time
    inspection_interval: Time
    flaw: FlawSize | None = None
    first_inspection_flaw: FlawSize | None = None
    inspection_interval_flaw: FlawSize | None = None


class Site(CrackLife):
    flaw: FlawSize
    hole: str
    is_screened: bool
    governs: bool


class FarSide(Answer):
    """The crack that goes on once the short ligament has broken."""

    flaw: FlawSize
    length_at_break_mm: float
    strength_at_break_mpa: IfFinite
    outcome: str
    life: Time
    bound: Bound | None
    final_length_mm: float


class Total(Answer):
    """The life with no flaw."""

    initiation: Time
    initiation_bound: Bound | None
    initiated_length_mm: float
    initiated_flaw: str | None
    initiated_angle_deg: float | None
    growth_outcome: str
    growth: Time
    life: Time
    bound: Bound | None
    initiation_share: float | None
    growth_share: float | None
    part: str | None = None


class Credit(CrackLife):
    """A column of the plan."""

    flaw: FlawSize
    critical_length_mm: float | None
    final_length_mm: float
    final_depth_mm: float
    through_crack: Time
    whole_front: CrackLife | None = None
    handbook_interval: Time | None = None
    unretarded: CrackLife | None = None
    continuing: FarSide | None = None
    negative_r: dict[str, CrackLife] | None = None
    less_residual: CrackLife | None = None
    more_residual: CrackLife | None = None
    total: Total | None = None
    existing: CrackLife | None = None  # of the crack that the steps left, whether or not it governs
    shortcut: CrackLife | None = None  # of that crack, put in after the passes


class RetardationModel(Answer):
    model: str
    shut_off: float | None = None
    threshold_mpa_sqrt_m: float | None = None
    m: float | None = None


class PartConstants(Answer):
    law: str
    constants_source: str
    toughness_mpa_sqrt_m: float
    proof_stress_mpa: float


class Verdict(Answer):
    """Against the case's required life. If the outcome is known, a null margin is that of an arrest."""

    outcome: Outcome
    required: Time
    credit: str | None  # the column of the plan that decides it
    margins: dict[str, IfFinite]


class GrowthSummary(Loaded):
    """The growth of the worst flaw, and an inspection plan. In a stack, the constants are its layer's."""

    flaw: FlawSize
    flaw_is_worst: bool
    front: str
    hole_diameter_mm: float
    law: str
    constants: dict[str, object]
    constants_units: str
    constants_in_result_units: dict[str, object] | None = None
    constants_source: str
    toughness_mpa_sqrt_m: float
    proof_stress_mpa: float
    retardation: RetardationModel | None
    negative_r: str
    whole_range_exponent: float | None = None
    detectable_length_mm: float
    detectable_is_given: bool
    limit_stress_mpa: float | None = None
    limit_stress_is_given: bool
    scatter_factor: float | None = None
    full_credit_for: list[str]
    residual: str | None
    expanded: Credit | None
    customary: Credit | None
    plain: Credit
    sites: list[Site]
    ratio: float | None
    ratio_bound: Bound | None
    band: dict[str, CrackLife] | None = None
    bounds: dict[str, CrackLife] | None = None
    initiation_model: str | None = None
    assumptions: list[str]
    parts: dict[str, PartConstants] | None = None
    verdict: Verdict | None = None

    @property
    def credits(self) -> dict[str, Credit]:
        """The plan's columns, from no credit to the full."""
        found = {"plain": self.plain, "customary": self.customary, "expanded": self.expanded}
        return {name: each for name, each in found.items() if each}

    @property
    def as_made(self) -> Credit:
        """With any credit that the hole has."""
        return self.expanded or self.plain

    @property
    def limit_in_use(self) -> float:
        """A life that was stored with no plan bore only its own load."""
        return self.limit_stress_mpa or self.max_stress_mpa

    @property
    def scatter_in_use(self) -> float:
        """A life that was stored with no plan was halved, whatever the default has since become."""
        return self.scatter_factor or 2.0

    @property
    def holes(self) -> dict[str, Credit]:
        return {"expanded": self.expanded, "plain": self.plain} if self.expanded else {"plain": self.plain}

    @property
    def variants(self) -> dict[str, CrackLife]:
        """The full credit's life under other hardening."""
        return (self.band or {}) | (self.bounds or {})

    @property
    def time_unit(self) -> str:
        """That of the plan."""
        block = self.spectrum
        return "cycles" if not block else "hours" if block.hours else "flights" if block.flights else "blocks"


def site_name(kind: str, angle: float | None) -> str:
    return kind + (f" at {angle:.0f}°" if angle else "")

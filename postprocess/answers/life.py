"""A life to a crack: life.json. docs/fatigue.md defines each value."""

from postprocess.answers.base import Answer, Bound, IfFinite, TableRead, Whole
from postprocess.clock import Time


def in_part(part: str | None, site: str) -> str:
    return f"part {part} {site}" if part else site


class SpectrumEdits(Answer):
    """Damage is shared out by the cube of the range, as by a usual growth law."""

    cycles_read: float
    highest_read_mpa: float
    flights: int | float | None
    hours: float | None
    clip_mpa: float | None
    clipped_peaks: float
    clipped_damage_share: float
    omit_mpa: float | None
    omitted_cycles: float
    omitted_damage_share: float
    fingerprint: str | None = None  # of the cycles that were applied, in their order; an old life has none


class Load(Answer):
    min_stress_mpa: float
    lead_load: str
    ratio_of_loads: float
    max_stress_mpa: float
    bearing_stress_mpa: float
    bending_stress_mpa: float
    transverse_stress_mpa: float
    load_transfer_percent: float | None = None
    spectrum: SpectrumEdits | None
    cycles_per_block: float | None


class Loaded(Load, Whole):
    """What both kinds of life say of their result and their load."""

    format_version: int | None = None  # only once it is saved
    result_id: str | None  # null in a life from a release that named none
    hardening: str | None
    tables: list[TableRead]


class Place(Answer):
    name: str
    distance_mm: float
    angle_deg: float
    z_mm: float
    part: str | None = None

    @property
    def site(self) -> str:
        return in_part(self.part, self.name)


class CrackStart(Answer):
    life: Time
    bound: Bound | None
    place: Place | None
    plane_normal: list[float] | None
    max_normal_stress_mpa: IfFinite
    normal_stress_range_mpa: IfFinite


class BothHoles(Answer):
    expanded: CrackStart | None
    plain: CrackStart
    ratio: float | None
    ratio_bound: Bound | None

    @property
    def holes(self) -> dict[str, CrackStart]:
        return {"expanded": self.expanded, "plain": self.plain} if self.expanded else {"plain": self.plain}


class BothMeasures(Answer):
    averaged: BothHoles
    point: BothHoles


class ConstantsGroup(Answer):
    source: str
    values: dict[str, float]  # in the result's units, which end each name


class PartLife(BothMeasures):
    constants: list[ConstantsGroup]


class Endurance(Answer):
    mean_residual_mpa: float
    endurance_gain_mpa: float | None


class AverageIntegral(Answer):
    critical_depth_mm: float
    kt_net: float | None
    psi: float | None
    entry: Endurance
    mid: Endurance
    exit: Endurance


class LifeSummary(BothMeasures, Loaded):
    """Cycles to a crack, at the expanded hole and at a plain one. In a stack, the worst layer has each."""

    model: str
    model_title: str
    constants: list[ConstantsGroup]
    is_estimated: bool  # whether the constants of any layer are, from its tensile strength
    max_cycles: float
    depth_mm: float
    band: dict[str, BothMeasures] | None = None
    bounds: dict[str, BothMeasures] | None = None
    average_integral: AverageIntegral | None = None
    parts: dict[str, PartLife] | None = None

"""The answers of `run`, `life` and `grow` in about a screen: the figure first, and where it governs."""

from collections.abc import Iterable

from coldbore._options.flaws import EXISTING
from coldbore._present.blocks import Block, Cells, Items, by_column, rounded_text, table, time_words
from coldbore._present.growth import life_text, outcome_words
from coldbore._present.life import other_lives
from coldbore._present.loading import loading_rows
from coldbore._present.plan import CREDITS, time_text
from coldbore._present.result import (
    NO_RATIO,
    averaging,
    convergence_blocks,
    cycle_cells,
    hole_rows,
    number_text,
    size_words,
    worst_place,
)
from coldbore._present.verdict import verdict_words
from postprocess.answers.growth import CrackLife, Credit, GrowthSummary
from postprocess.answers.life import CrackStart, LifeSummary, in_part
from postprocess.answers.result import Headlines, Summary
from postprocess.headlines import peak_times_range
from postprocess.units import Units

_SHAPES = ("Lip height", "Ridge")  # rows that wait for the details


def result_brief(summary: Summary) -> list[Block]:
    if not summary.complete or summary.residual is None:
        return []
    units, planes = summary.own_units, dict[str, Cells]()
    layers = summary.layers
    for name, layer in layers.items():
        variants = (summary.band or {}) | (summary.bounds or {})
        others = [(each.parts or {}).get(name, each) for each in variants.values()]
        for plane in layer.residual or ():
            cells = _plane_cells(layer, others, plane, units, is_alone=not name)
            planes.setdefault(plane, {}).update({in_part(name, label): cell for label, cell in cells.items()})
    stresses = by_column(f"Hoop stress, {averaging(summary)}", planes)
    return [
        *filter(None, [" ".join([*_residual_words(layers, summary), *_load_words(layers, units)])]),
        *[stresses] * bool(stresses.rows),
        table((), [row for row in hole_rows(summary) if not row[0].startswith(_SHAPES)]),
        *convergence_blocks(summary),
    ]


def _is_stressed(layer: Headlines) -> bool:
    return any(each.peak_compression_mpa or each.peak_tension_mpa for each in (layer.residual or {}).values())


def _residual_words(layers: dict[str, Headlines], summary: Summary) -> list[str]:
    means = sorted(
        (each.averaged_hoop_mpa, in_part(name, plane))
        for name, layer in layers.items()
        for plane, each in (layer.residual or {}).items()
        if _is_stressed(layer)
    )
    if not means:
        return []
    best, worst = (
        f"{size_words(stress, 'stress', summary.own_units)} ({where})"
        for stress, where in (means[0], means[-1])
    )
    fit = ", with the fastener in," * bool(summary.fastener)
    return [f"The residual hoop stress near the bore{fit} is {worst} at worst, and {best} at best."]


def _load_words(layers: dict[str, Headlines], units: Units) -> list[str]:
    places = {name: layer.cycle.worst for name, layer in layers.items() if layer.cycle}
    if not places:
        return []
    name = max(places, key=lambda name: peak_times_range(places[name].max_mpa, places[name].range_mpa))
    where = f" of part {name}" * bool(name)
    return [f"Under load, peak × range is largest on the bore{where} at {worst_place(places[name], units)}"]


def _plane_cells(
    layer: Headlines, others: list[Headlines], plane: str, units: Units, *, is_alone: bool
) -> Cells:
    """A layer of a stack has fewer."""
    stress, cells = units.label("stress"), Cells()
    if layer.residual and _is_stressed(layer):
        own = layer.residual[plane]
        cells[f"residual, {stress}"] = number_text(own.averaged_hoop_mpa, "stress", units)
        if means := [each.residual[plane].averaged_hoop_mpa for each in others if each.residual]:
            ends = (number_text(pick(own.averaged_hoop_mpa, *means), "stress", units) for pick in (max, min))
            cells["  by the other hardenings"] = " to ".join(ends)
        if is_alone:
            depth = number_text(own.compressive_depth_mm, "length", units)
            cells[f"depth of compression, {units.label('length')}"] = depth
    if layer.cycle:
        labels = [f"peak under load, {stress}", f"range under load, {stress}"]
        labels += [f"local R ({NO_RATIO} at a peak near 0)"] * is_alone
        cells |= zip(labels, cycle_cells(layer.cycle.bore[plane], units), strict=False)
    return cells


def life_brief(summary: LifeSummary) -> list[Block]:
    def words(hole: CrackStart) -> str:
        return time_words(hole.life, hole.bound) + (f" ({hole.place.site})" if hole.place else "")

    lives, depth = summary.averaged, summary.own_units.show(summary.depth_mm, "length", digits=3)
    answer = (
        f"The {'estimated ' * summary.is_estimated}life to a crack is {words(lives.expanded or lives.plain)}."
    )
    if lives.expanded:
        answer += f" A plain hole's is {words(lives.plain)}"
        answer += f", so the gain is {rounded_text(lives.ratio, lives.ratio_bound)}." if lives.ratio else "."
    rows = [("model", f"{summary.model_title}, averaged over {depth}"), *loading_rows(summary)]
    return [answer, *other_lives(summary), table((), rows)]


def growth_brief(summary: GrowthSummary) -> list[Block]:
    own, units = summary.as_made, summary.own_units
    flaw = f"{own.flaw.site} flaw of {units.show(own.flaw.length_mm, 'length', digits=3)}"
    start = "With the full credit, the" if summary.expanded else "The"
    answer = f"{start} {flaw}{', the worst,' * summary.flaw_is_worst} {outcome_words(own)}."
    if summary.expanded and summary.ratio:
        answer += f" That is {rounded_text(summary.ratio, summary.ratio_bound)} times a plain hole's life."
    if summary.verdict:
        answer += "\n" + ". ".join(verdict_words(summary, summary.verdict))
    columns = {CREDITS[name]: _credit_cells(summary, credit) for name, credit in summary.credits.items()}
    return [
        Items(answer.splitlines()) if summary.verdict else answer,
        by_column(f"Inspection plan, in {summary.time_unit}", columns, missing=""),
        table((), loading_rows(summary)),
    ]


def _credit_cells(summary: GrowthSummary, credit: Credit) -> Cells:
    unit = summary.time_unit

    def life(crack: CrackLife) -> str | None:
        return time_text(crack, crack.life, unit) or life_text(crack.outcome, crack.life)

    def span(cracks: Iterable[CrackLife]) -> str:
        ordered = sorted([credit, *cracks], key=lambda each: (each.life.cycles is None, each.life.cycles))
        return f"{life(ordered[0])} to {life(ordered[-1])}"

    found = summary.own_units.show(summary.detectable_length_mm, "length", digits=3)
    cells = {
        "flaw that governs": credit.flaw.site,
        "first inspection": time_text(credit, credit.first_inspection, unit),
        f"repeat interval, if {found} is found": time_text(credit, credit.inspection_interval, unit),
        "growth life": life(credit),
    }
    if summary.limit_stress_is_given:
        cells["  until the limit stress would break it"] = time_text(credit, credit.critical, unit)
    if credit.less_residual and credit.more_residual:
        cells["  with ±10 % residual stress"] = span([credit.less_residual, credit.more_residual])
    if credit is summary.expanded and summary.variants:
        cells["  by the other hardenings"] = span(summary.variants.values())
    others = {"  without retardation": credit.unretarded}
    if any(site.flaw.kind != EXISTING for site in summary.sites):
        others["the existing crack alone"] = credit.existing
    others["the existing crack, by the shortcut"] = credit.shortcut
    cells |= {label: life(each) for label, each in others.items() if each}
    if total := credit.total:
        cells["no flaw: to a crack, plus its growth"] = rounded_text(total.life.of(unit), total.bound)
    return cells

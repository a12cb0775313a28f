"""A life to a crack, as tables."""

from typing import Any

from coldbore._present.blocks import (
    VARIANT_LABELS,
    Block,
    Table,
    by_column,
    counted_text,
    edit_rows,
    loading_text,
    rounded_text,
    table,
    table_rows,
    with_unit,
)
from postprocess.units import Units, units_named

_HOLES = ("expanded", "plain")


def life_blocks(summary: dict[str, Any]) -> list[Block]:
    units = units_named(summary["units"])
    rows = [
        ("model", summary["model_title"]),
        ("loading", loading_text(summary, units)),
        *table_rows(summary),
        *edit_rows(summary, units),
        ("hardening", summary["hardening"]),
    ]
    for index, group in enumerate(summary["constants"]):
        values = ", ".join(f"{name} = {value:.5g}" for name, value in group["values"].items())
        rows += [("" if index else "constants", values), ("", f"  source: {group['source']}")]
    blocks: list[Block] = [
        table((), rows),
        _holes(f"Averaged over {with_unit(summary, 'depth', 'length', units)}", summary["averaged"], units),
        _holes("At a point, the surface included", summary["point"], units),
    ]
    for family in filter(summary.get, ("band", "bounds")):
        less, more = ({VARIANT_LABELS[name]: lives} for name, lives in summary[family].items())
        blocks.append(_variants(less | {"the case's own": summary} | more))
    if integral := summary.get("average_integral"):
        depth, stress = with_unit(integral, "critical_depth", "length", units), units.label("stress")
        factor = (
            f", with net Kt {integral['kt_net']:.2f} and ψ {integral['psi']:.3f}" if integral["psi"] else ""
        )
        header = ["plane", f"mean residual σyy, {stress}", f"endurance gain, {stress} net amplitude"]
        planes = [[plane, *integral[plane].values()] for plane in ("entry", "mid", "exit")]
        blocks.append(
            table(header, planes, f"Average-integral criterion over {depth}{factor} (a steel-bar rule)")
        )
    return blocks


def _holes(title: str, lives: dict[str, Any], units: Units) -> Table:
    columns = {name: _cells(lives[name], units) for name in _HOLES if lives[name]}
    if "expanded" in columns:
        gain = {
            "cycles to a crack": None,
            "times the plain hole's": rounded_text(lives["ratio"], lives["ratio_bound"]),
        }
        columns = {
            "expanded": gain | columns["expanded"],
            "plain": dict.fromkeys(gain, "") | columns["plain"],
        }
    return by_column(title, columns)


def _variants(variants: dict[str, Any]) -> Table:
    rows = []
    for name, lives in variants.items():
        averaged = lives["averaged"]
        holes = [hole and counted_text(hole, "", hole["bound"]) for hole in map(averaged.get, _HOLES)]
        rows.append([name, *holes, rounded_text(averaged["ratio"], averaged["ratio_bound"])])
    return table(["Averaged life with", *_HOLES, "ratio"], rows)


def _cells(hole: dict[str, Any], units: Units) -> dict[str, str | None]:
    cells = {"cycles to a crack": rounded_text(hole["cycles"], hole["bound"])}
    for unit in filter(hole.get, ("blocks", "flights", "hours")):
        cells[unit] = rounded_text(hole[unit], hole["bound"])
    if place := hole["place"]:
        distance, z = (place[units.column(name, "length")] for name in ("distance", "z"))
        peak, size = (
            hole[units.column(name, "stress")] for name in ("max_normal_stress", "normal_stress_range")
        )
        cells |= {
            "place": place["name"],
            f"from the bore, from the entry face, {units.label('length')}": f"{distance:.3g}, {z:.3g}",
            "angle from the ligament": f"{place['angle_deg']:.0f}°",
            "plane's normal (x, y, z)": ", ".join(
                f"{round(part, 2) + 0.0:g}" for part in hole["plane_normal"]
            ),
            f"peak and range of stress on it, {units.label('stress')}": f"{peak:.3g}, {size:.3g}",
        }
    return cells

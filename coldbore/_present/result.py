"""A result's headline values, as tables."""

from typing import Any

from coldbore._present.blocks import VARIANT_LABELS, Block, Table, table
from postprocess.folder import VARIANTS
from postprocess.units import MM_MPA, Quantity, Units, units_named

Values = dict[str, Any]

# Decimals worth printing, in millimetres and in inches.
_DECIMALS: dict[Quantity, tuple[int, int]] = {"length": (3, 4), "stress": (0, 1), "force": (0, 0)}


def result_blocks(summary: Values) -> list[Block]:
    if not summary["complete"]:
        return []
    units = units_named(summary["units"])
    blocks: list[Block] = [table((), _hole(summary, units))]
    span = f"mean over {summary[units.column('averaging_distance', 'length')]:.2g} {units.label('length')}"
    peak = units.column("peak_compression", "stress")
    if any(plane[peak] for plane in summary["residual"].values()):
        rows: list[tuple[str, str, Quantity | None]] = [
            ("at the bore", "bore_hoop", "stress"),
            (span, "averaged_hoop", "stress"),
            ("peak compression", "peak_compression", "stress"),
            ("depth of compression", "compressive_depth", "length"),
            ("balancing tension", "peak_tension", "stress"),
        ]
        blocks.append(_by_plane("Residual hoop stress", summary["residual"], rows, units))
        for family in VARIANTS:
            for name, variant in summary.get(family, {}).items():
                blocks.append(_by_plane(f"With {VARIANT_LABELS[name]}", variant["residual"], rows[:4], units))
    if cycle := summary["cycle"]:
        rows = [
            ("maximum", "max", "stress"),
            ("minimum", "min", "stress"),
            ("range", "range", "stress"),
            (f"range, {span}", "averaged_range", "stress"),
            ("ratio", "ratio", None),
            ("first excursion", "first_excursion", "stress"),
        ]
        blocks.append(_by_plane(f"Cycle {cycle['number']} at the bore", cycle["bore"], rows, units))
        if worst := cycle.get("worst"):
            high, size, depth = (
                _number(worst, *each, units)
                for each in (("max", "stress"), ("range", "stress"), ("depth", "length"))
            )
            blocks.append(
                f"Worst place round the bore: {worst['angle_deg']:.0f}° from the ligament, at z = {depth} "
                f"{units.label('length')}. Its hoop stress peaks at {high} {units.label('stress')}, with a "
                f"range of {size}."
            )
    if meshes := summary.get("convergence"):
        blocks.append(_convergence(meshes, span, units))
    return blocks


def _convergence(meshes: list[Values], span: str, units: Units) -> Table:
    by_plane: list[tuple[str, str, Quantity]] = [
        (f"residual, {span}", "averaged_hoop", "stress"),
        ("peak compression", "peak_compression", "stress"),
        ("depth of compression", "compressive_depth", "length"),
        (f"maximum, {span}", "averaged_max", "stress"),
        (f"range, {span}", "averaged_range", "stress"),
    ]
    planes = [prefix + plane for prefix in ("", "far_") for plane in ("entry", "mid", "exit", "knee")]
    lines = [
        (f"{plane}: {label}", f"{plane}_{stem}", unit) for label, stem, unit in by_plane for plane in planes
    ]
    lines += [("final diameter", "final_diameter", "length"), ("peak force", "peak_mandrel_force", "force")]
    rows = [["elements", *(f"{mesh['elements']:,}" for mesh in meshes), ""]]
    for label, stem, quantity in lines:
        if (key := units.column(stem, quantity)) in meshes[0]:
            change = {key: meshes[-1][key] - meshes[0][key]}
            cells = [_number(values, stem, quantity, units) for values in (*meshes, change)]
            rows.append([f"{label}, {units.label(quantity)}", *cells])
    finer = [f"{mesh['refinement'] / meshes[0]['refinement']:g} times finer" for mesh in meshes[1:]]
    return table(["Mesh convergence", "this mesh", *finer, "change"], rows)


def _hole(summary: Values, units: Units) -> list[tuple[str, str]]:
    def size(values: Values, stem: str, quantity: Quantity = "length") -> str:
        return f"{_number(values, stem, quantity, units)} {units.label(quantity)}"

    rows = []
    for record in summary["passes"]:
        step = f" (step {record['step']})" if len(summary["passes"]) > 1 else ""
        applied, retained = (record[f"{name}_expansion_percent"] for name in ("applied", "retained"))
        force = size(record, "peak_mandrel_force", "force")
        rows.append((f"Mandrel{step}", f"{size(record, 'mandrel_diameter')}, peak force {force}"))
        rows.append((f"Expansion{step}", f"{applied:.2f} % applied, {retained:.2f} % retained"))
        if summary["case"]["step"][record["step"] - 1].get("sleeve", {}).get("gap"):
            rows.append((f"Ridge at the gap{step}", f"{size(record, 'ridge_height')} after the pass"))
    rows.append(("Final diameter", f"{size(summary, 'final_diameter')} halfway down the bore"))
    if pin := summary.get("fastener"):
        fit = f"{pin['interference_percent']:.2f} % interference, pressure {size(pin, 'pressure', 'stress')}"
        rows.append(("Fastener", f"{size(pin, 'diameter')}, {fit}"))
    if summary["passes"]:
        lips = [f"{size(summary, f'{face}_lip_height')} at the {face}" for face in ("entry", "exit")]
        rows.append(("Lip height", ", ".join(lips)))
        if "edge_distance" in summary["case"]["plate"]:
            rows.append(("Bulge of the edge", size(summary, "edge_bulge")))
    return rows


def _by_plane(
    title: str, planes: Values, rows: list[tuple[str, str, Quantity | None]], units: Units
) -> Table:
    return table(
        [title, *planes],
        [
            [
                f"{label}, {units.label(quantity)}" if quantity else label,
                *(_number(values, stem, quantity, units) for values in planes.values()),
            ]
            for label, stem, quantity in rows
        ],
    )


def _number(values: Values, stem: str, quantity: Quantity | None, units: Units) -> str:
    value = values[units.column(stem, quantity) if quantity else stem]
    decimals = _DECIMALS[quantity][units is not MM_MPA] if quantity else 2
    return "-" if value is None else f"{value:z,.{decimals}f}"

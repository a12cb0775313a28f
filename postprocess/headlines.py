"""The headline values of a solution, in mm, N and MPa. docs/results.md defines each."""

from typing import Any

import numpy as np

from postprocess import distortion, profiles, sections
from postprocess.solution import MandrelPass, Solution


def headlines(solution: Solution) -> dict[str, Any]:
    """A value that the solution does not hold, or did not reach, is None."""
    passes = [_pass(solution, record) for record in solution.passes]
    last = passes[-1] if passes else {}
    forces = [record["peak_mandrel_force_n"] for record in passes]
    has_residual = "residual" in solution.states
    return {
        "final_diameter_mm": None,
        "mandrel_diameter_mm": last.get("mandrel_diameter_mm"),
        "applied_expansion_percent": last.get("applied_expansion_percent"),
        "retained_expansion_percent": last.get("retained_expansion_percent"),
        "peak_mandrel_force_n": max(forces) if forces and None not in forces else None,
        **(_shape(solution) if has_residual else {}),
        "passes": passes,
        "fastener": _fastener(solution) if "pin_diameter" in solution.restart else None,
        "averaging_distance_mm": sections.AVERAGING_DISTANCE,
        "residual": residual_by_plane(solution) if has_residual else None,
        "cycle": _cycle(solution) if sections.last_cycle(solution) else None,
    }


def convergence_row(solution: Solution, refinement: float) -> dict[str, float]:
    """The values that a stress report quotes, from one of several meshes."""
    values, planes = headlines(solution), sections.planes(solution.grid)
    row = {"refinement": refinement, "elements": len(solution.grid.cells)}
    row |= {key: values[key] for key in ("final_diameter_mm", "peak_mandrel_force_n") if values[key]}
    if solution.passes:
        for key in ("averaged_hoop_mpa", "peak_compression_mpa", "compressive_depth_mm"):
            row |= {f"{plane}_{key}": values["residual"][plane][key] for plane in planes}
    if values["cycle"]:
        for key in ("averaged_max_mpa", "averaged_range_mpa"):
            row |= {f"{plane}_{key}": values["cycle"]["bore"][plane][key] for plane in planes}
    return row


def residual_by_plane(solution: Solution) -> dict[str, dict[str, float]]:
    lines = {plane: profiles.profile(solution, "residual", plane) for plane in sections.planes(solution.grid)}
    return {plane: _residual(line["distance_mm"], line["hoop_mpa"]) for plane, line in lines.items()}


def compressive_depth(distance: np.ndarray, hoop: np.ndarray) -> float:
    """Where the hoop stress first comes back to zero beyond its peak compression."""
    peak = int(np.argmin(hoop))
    if hoop[peak] >= 0:
        return 0.0
    tensile = peak + np.flatnonzero(hoop[peak:] >= 0)
    if not len(tensile):
        return float(distance[-1])
    crossing = slice(tensile[0] - 1, tensile[0] + 1)
    return float(np.interp(0, hoop[crossing], distance[crossing]))


def _residual(distance: np.ndarray, hoop: np.ndarray) -> dict[str, float]:
    depth = compressive_depth(distance, hoop)
    lowest = np.argmin(hoop)
    highest = np.argmax(np.where(distance >= depth, hoop, -np.inf))
    return {
        "bore_hoop_mpa": hoop[0],
        "averaged_hoop_mpa": sections.mean_near_bore(distance, hoop),
        "peak_compression_mpa": min(hoop[lowest], 0.0),
        "peak_compression_distance_mm": distance[lowest],
        "compressive_depth_mm": depth,
        "peak_tension_mpa": max(hoop[highest], 0.0),
        "peak_tension_distance_mm": distance[highest],
        "edge_hoop_mpa": hoop[-1],
    }


def _pass(solution: Solution, record: MandrelPass) -> dict[str, Any]:
    tool = record.mandrel_diameter + 2 * record.sleeve_thickness
    has_ended = np.isfinite(record.hole_after)
    grid = solution.grid
    left = next((state for state in solution.states.values() if state.step == record.step), None)
    return {
        "step": record.step,
        "mandrel_diameter_mm": record.mandrel_diameter,
        "hole_before_mm": record.hole_before,
        "hole_after_mm": record.hole_after,
        "applied_expansion_percent": 100 * (tool - record.hole_before) / record.hole_before,
        # The monograph's measure, which divides by the diameter after the pass.
        "retained_expansion_percent": 100 * (record.hole_after - record.hole_before) / record.hole_after,
        "peak_mandrel_force_n": np.abs(record.force).max(initial=0.0) if has_ended else None,
        "ridge_height_mm": distortion.ridge_height(grid, left, sections.middle_of_bore(grid, left))
        if left
        else None,
        "penetration_percent": 100 * record.penetration,
    }


def _shape(solution: Solution) -> dict[str, float]:
    grid, state = solution.grid, solution.states["residual"]
    layers = sections.layers(grid)
    shape = {
        "final_diameter_mm": distortion.hole_diameter(solution),
        "entry_diameter_mm": distortion.mean_diameter(grid, state, layers["entry"]),
        "exit_diameter_mm": distortion.mean_diameter(grid, state, layers["exit"]),
        "entry_lip_height_mm": distortion.lip_height(grid, state, "entry"),
        "exit_lip_height_mm": distortion.lip_height(grid, state, "exit"),
        "dishing_mm": distortion.dishing(grid, state),
    }
    if grid.sector != "axisymmetric":
        shape["edge_bulge_mm"] = distortion.edge_bulge(grid, state)
    return shape


def _cycle(solution: Solution) -> dict[str, Any]:
    grid, number = solution.grid, sections.last_cycle(solution)
    bores = {
        ray: (side, profiles.bore_cycle(solution, side)) for side, ray in sections.ligaments(grid).items()
    }
    at_bore = {
        plane: {key: values[line.layer] for key, values in bores[line.ray][1].items() if key != "depth_mm"}
        for plane, line in sections.planes(grid).items()
    }
    side, worst = max(bores.values(), key=lambda bore: bore[1]["range_mpa"].max())
    return {
        "number": number,
        "applied_max_mpa": solution.states[f"max{number}"].applied_stress,
        "applied_min_mpa": solution.states[f"min{number}"].applied_stress,
        "largest_range_mpa": worst["range_mpa"].max(),
        "largest_range_side": side,
        "largest_range_depth_mm": worst["depth_mm"][np.argmax(worst["range_mpa"])],
        "bore": at_bore,
        "worst": worst_around_bore(solution),
    }


def worst_around_bore(solution: Solution) -> dict[str, float]:
    """The place on the whole bore with the largest product of peak hoop stress and its range.

    That is Smith, Watson and Topper's measure. If the bore is never in tension, it is the largest range.
    """
    grid, number = solution.grid, sections.last_cycle(solution)
    states = [solution.states[f"{end}{number}"] for end in ("max", "min")]
    hoop = np.array([sections.on_grid(grid, sections.polar_stresses(state)[1])[0] for state in states])
    high, size = hoop.max(axis=0), np.ptp(hoop, axis=0)
    ray, layer = np.unravel_index(np.argmax(size * np.maximum(high, 1e-3)), size.shape)
    return {
        "angle_deg": grid.angles[ray],
        "depth_mm": sections.bore_depths(grid, states[0], int(ray))[layer],
        "max_mpa": high[ray, layer],
        "range_mpa": size[ray, layer],
    }


def _fastener(solution: Solution) -> dict[str, float]:
    grid, state = solution.grid, solution.states["residual"]
    radial = sections.on_grid(grid, sections.polar_stresses(state)[0])[
        0, :, sections.middle_of_bore(grid, state)
    ]
    diameter = solution.restart["pin_diameter"].item()
    return {
        "diameter_mm": diameter,
        "interference_percent": 100 * (diameter / distortion.hole_diameter(solution) - 1),
        "pressure_mpa": -distortion.shares_of_circle(grid) @ radial + 0.0,
    }

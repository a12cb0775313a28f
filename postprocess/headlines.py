"""The headline values of a solution, in mm, N and MPa. docs/results.md defines each."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from postprocess import distortion, profiles, sections
from postprocess.answers.result import (
    BoreCycle,
    BushingFit,
    CrackLeft,
    Fastener,
    Headlines,
    LastCycle,
    Pass,
    Residual,
    WorstPlace,
)
from postprocess.solution import CrackRecord, MandrelPass, Solution


def headlines(solution: Solution) -> Headlines:
    parts = {name: _of_part(each) for name, each in solution.parts.items()}
    whole = {
        "fastener": _fastener(solution) if "pin_diameter" in solution.restart else None,
        "bushing": _bushing(solution)
        if "fit" in solution.innermost.restart and not solution.failure
        else None,
        "parts": parts if solution.name else None,
    }
    return parts["1"].model_copy(update=whole)


def _of_part(solution: Solution) -> Headlines:
    passes = [_pass(solution, record) for record in solution.passes]
    forces, last = [each.peak_mandrel_force_n for each in passes], passes[-1] if passes else None
    has_residual = "residual" in solution.states
    return Headlines(
        mandrel_diameter_mm=last.mandrel_diameter_mm if last else None,
        applied_expansion_percent=last.applied_expansion_percent if last else None,
        retained_expansion_percent=last.retained_expansion_percent if last else None,
        peak_mandrel_force_n=max(filter(None, forces), default=0.0)
        if forces and None not in forces
        else None,
        final_diameter_mm=distortion.hole_diameter(solution) if has_residual else None,
        **(_shape(solution) if has_residual else {}),
        passes=passes,
        fastener=None,
        averaging_distance_mm=sections.AVERAGING_DISTANCE,
        residual=_residual_by_plane(solution) if has_residual else None,
        cycle=_cycle(solution) if sections.last_cycle(solution) else None,
        crack=_crack(solution, solution.crack) if solution.crack else None,
    )


def _crack(solution: Solution, crack: CrackRecord) -> CrackLeft:
    opened = [each.crack_openings for each in solution.passes if each.crack_openings]
    return CrackLeft(
        step=crack.step,
        site=crack.site,
        cracks=crack.cracks,
        length_mm=crack.size[0],
        depth_mm=crack.size[1],
        length_left_mm=crack.size_left[0],
        depth_left_mm=crack.size_left[1],
        widest_opening_mm=max(each[0] for each in opened) if opened else None,
        opening_left_mm=opened[-1][2] if opened else None,
    )


def convergence_row(solution: Solution, refinement: float) -> dict[str, float]:
    """The values that a stress report quotes, from one of several meshes. Later layers' start `part2_`."""
    elements = sum(len(part.grid.cells) for part in solution.parts.values())
    row = {"refinement": refinement, "elements": elements}
    for number, layer in enumerate(solution.layers, 1):
        row |= {f"part{number}_" * (number > 1) + key: value for key, value in _quoted(layer).items()}
    return row


def _quoted(solution: Solution) -> dict[str, float]:
    found = _of_part(solution)
    sizes = {"final_diameter_mm": found.final_diameter_mm, "peak_mandrel_force_n": found.peak_mandrel_force_n}
    row = {name: size for name, size in sizes.items() if size}
    if solution.passes and found.residual:
        for name in ("averaged_hoop_mpa", "peak_compression_mpa", "compressive_depth_mm"):
            row |= {f"{plane}_{name}": getattr(each, name) for plane, each in found.residual.items()}
    if found.cycle:
        for name in ("averaged_max_mpa", "averaged_range_mpa"):
            row |= {f"{plane}_{name}": getattr(each, name) for plane, each in found.cycle.bore.items()}
    return row


def _residual_by_plane(solution: Solution) -> dict[str, Residual]:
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


def _residual(distance: np.ndarray, hoop: np.ndarray) -> Residual:
    depth = compressive_depth(distance, hoop)
    lowest = np.argmin(hoop)
    highest = np.argmax(np.where(distance >= depth, hoop, -np.inf))
    return Residual(
        bore_hoop_mpa=hoop[0],
        averaged_hoop_mpa=sections.mean_near_bore(distance, hoop),
        peak_compression_mpa=min(hoop[lowest], 0.0),
        peak_compression_distance_mm=distance[lowest],
        compressive_depth_mm=depth,
        peak_tension_mpa=max(hoop[highest], 0.0),
        peak_tension_distance_mm=distance[highest],
        edge_hoop_mpa=hoop[-1],
    )


def _pass(solution: Solution, record: MandrelPass) -> Pass:
    has_ended = np.isfinite(record.hole_after)
    grid = solution.grid
    left = next((state for state in solution.states.values() if state.step == record.step), None)
    return Pass(
        step=record.step,
        mandrel_diameter_mm=record.mandrel_diameter,
        hole_before_mm=record.hole_before,
        hole_after_mm=record.hole_after,
        applied_expansion_percent=record.applied_percent,
        # The monograph's measure, which divides by the diameter after the pass.
        retained_expansion_percent=100 * (record.hole_after - record.hole_before) / record.hole_after,
        peak_mandrel_force_n=np.abs(record.force).max(initial=0.0) if has_ended else None,
        ridge_height_mm=distortion.ridge_height(grid, left, sections.middle_of_bore(grid, left))
        if left
        else None,
        penetration_percent=100 * record.penetration,
    )


def _shape(solution: Solution) -> Mapping[str, Any]:
    grid, state = solution.grid, solution.states["residual"]
    layers = sections.layers(grid)
    shape = {
        "entry_diameter_mm": distortion.mean_diameter(grid, state, layers["entry"]),
        "exit_diameter_mm": distortion.mean_diameter(grid, state, layers["exit"]),
        "entry_lip_height_mm": distortion.lip_height(grid, state, "entry"),
        "exit_lip_height_mm": distortion.lip_height(grid, state, "exit"),
        "dishing_mm": distortion.dishing(grid, state),
    }
    if grid.sector != "axisymmetric":
        shape["edge_bulge_mm"] = distortion.edge_bulge(grid, state)
    return shape


def _cycle(solution: Solution) -> LastCycle:
    grid, number = solution.grid, sections.last_cycle(solution)
    bores = {
        ray: (side, profiles.bore_cycle(solution, side)) for side, ray in sections.ligaments(grid).items()
    }
    at_bore = {
        plane: BoreCycle(**{key: values[line.layer] for key, values in bores[line.ray][1].items()})
        for plane, line in sections.planes(grid).items()
    }
    side, worst = max(bores.values(), key=lambda bore: bore[1]["range_mpa"].max())
    return LastCycle(
        number=number,
        applied_max_mpa=solution.states[f"max{number}"].applied_stress,
        applied_min_mpa=solution.states[f"min{number}"].applied_stress,
        largest_range_mpa=worst["range_mpa"].max(),
        largest_range_side=side,
        largest_range_depth_mm=worst["depth_mm"][np.argmax(worst["range_mpa"])],
        bore=at_bore,
        worst=worst_around_bore(solution),
    )


def peak_times_range(peak: Any, size: Any) -> Any:
    """Smith, Watson and Topper's measure. Places that are never in tension rank by their range."""
    return size * np.maximum(peak, 1e-3)


def worst_around_bore(solution: Solution) -> WorstPlace:
    """The place on the whole bore with the largest `peak_times_range` of hoop stress."""
    grid, number = solution.grid, sections.last_cycle(solution)
    states = [solution.states[f"{end}{number}"] for end in ("max", "min")]
    hoop = np.array([sections.on_grid(grid, sections.polar_stresses(state)[1])[0] for state in states])
    high, size = hoop.max(axis=0), np.ptp(hoop, axis=0)
    ray, layer = np.unravel_index(np.argmax(peak_times_range(high, size)), size.shape)
    return WorstPlace(
        angle_deg=grid.angles[ray],
        depth_mm=sections.bore_depths(grid, states[0], int(ray))[layer],
        max_mpa=high[ray, layer],
        range_mpa=size[ray, layer],
    )


def _bushing(solution: Solution) -> BushingFit:
    pressure, interference, force = solution.innermost.restart["fit"]
    return BushingFit(
        inner_diameter_mm=distortion.hole_diameter(solution.innermost),
        contact_pressure_mpa=pressure,
        retained_interference_mm=interference,
        retained_interference_percent=100 * interference / distortion.hole_diameter(solution),
        push_out_force_n=force,
    )


def _fastener(solution: Solution) -> Fastener:
    diameter, solution = solution.restart["pin_diameter"].item(), solution.innermost
    grid, state = solution.grid, solution.states["residual"]
    on_bore = sections.on_grid(grid, sections.polar_stresses(state)[0])[0]
    radial = on_bore[:, sections.middle_of_bore(grid, state)]
    return Fastener(
        diameter_mm=diameter,
        interference_percent=100 * (diameter / distortion.hole_diameter(solution) - 1),
        pressure_mpa=-distortion.shares_of_circle(grid) @ radial + 0.0,
    )

"""The solved residual stress that is left under a loading."""

import numpy as np

from coldbore._case.steps import final_cycles
from coldbore._lives.loading import Loading, cycled, overload
from coldbore._progress import Progress
from coldbore._solved import Solved
from postprocess import sections
from postprocess.fracture.stress_map import StressMap


def under_load(solved: Solved, loading: Loading, progress: Progress | None) -> Solved | None:
    """The hole cycled between the loading's extremes; None if the model cannot take that load."""
    wanted = loading.largest
    if solved.case.mesh.model != "3d" or overload(solved, wanted):
        return None
    for last in final_cycles(solved.case.steps)[-1:]:
        if np.allclose([last.max_stress, last.min_stress], [wanted.max_stress, wanted.min_stress]):
            return solved
    return cycled(solved, [wanted], progress)


def solved_maps(solved: Solved, *, is_cycled: bool, is_beyond: bool = False) -> dict[str, StressMap]:
    """Each stress that the crack might meet, by description; or those `is_beyond` an off-centre hole."""
    solution, plate = solved.solution, solved.case.plate
    grid, state = solution.grid, solution.states["residual"]
    stresses = {"solved, before loading": state.stress[:, sections.YY]}
    if is_cycled:
        # The last cycle's straight line, followed to zero load.
        high, low = (solution.states[f"{end}{sections.last_cycle(solution)}"] for end in ("max", "min"))
        share = low.applied_stress / (low.applied_stress - high.applied_stress)
        stresses["solved, after load cycles"] = (low.stress + share * (high.stress - low.stress))[
            :, sections.YY
        ]
    rays = sections.ligaments(grid)
    if plate.edge_distance is not None and plate.edge_distance < plate.width / 2:
        rays = {"near": rays.get("far" if is_beyond else "near", rays["near"])}  # the short ligament governs
    maps = {}
    for side, ray in rays.items():
        x, _, z = sections.on_grid(grid, state.points)[:, ray].T
        depth = np.broadcast_to(z[:, :1], z.shape)
        for name, stress in stresses.items():
            maps[name + (f", {side} side" if len(rays) > 1 else "")] = StressMap(
                abs(x - x[:, :1]), sections.on_grid(grid, stress)[:, ray].T, depth=depth
            )
    return maps

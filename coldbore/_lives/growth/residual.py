"""The solved residual stress that is left under a loading."""

import numpy as np

from coldbore._case.cycle import lead_stress
from coldbore._case.steps import final_cycles
from coldbore._lives.loading import Loading, cycled, overload
from coldbore._progress import Progress
from coldbore._solved import Solved
from postprocess import sections
from postprocess.fracture.stress_map import StressMap
from postprocess.solution import Solution


def under_load(solved: Solved, loading: Loading, progress: Progress | None) -> Solved | None:
    """The hole cycled between the loading's extremes; None if the model cannot take that load."""
    wanted = loading.largest
    if solved.case.mesh.model != "3d" or overload(solved, wanted):
        return None
    for last in final_cycles(solved.case.steps)[-1:]:
        if np.allclose([lead_stress(last), last.ratio], [loading.highest, wanted.ratio]):
            return solved
    return cycled(solved, [wanted], progress)


def solved_maps(solved: Solved, *, is_cycled: bool, is_beyond: bool = False) -> dict[str, StressMap]:
    """Each stress that the crack might meet, by description; or those `is_beyond` an off-centre hole."""
    solution = solved.solution
    stresses = {"solved, before loading": solution.states["residual"].stress[:, sections.YY]}
    if is_cycled:
        # The last cycle's straight line, followed to zero load.
        high, low = (solution.states[f"{end}{sections.last_cycle(solution)}"] for end in ("max", "min"))
        share = low.applied_stress / (low.applied_stress - high.applied_stress)
        stresses["solved, after load cycles"] = (low.stress + share * (high.stress - low.stress))[
            :, sections.YY
        ]
    return {
        name + side: ligament_map(solution, stress, ray)
        for side, ray in cracked_rays(solved, is_beyond=is_beyond).items()
        for name, stress in stresses.items()
    }


def cracked_rays(solved: Solved, *, is_beyond: bool = False) -> dict[str, int]:
    """The ligaments that may crack first, under words to tell them apart if there are two."""
    rays, plate = sections.ligaments(solved.solution.grid), solved.case.plate
    if len(rays) == 1 or (plate.edge_distance or plate.width) < plate.width / 2:  # the short ligament governs
        return {"": rays.get("far" if is_beyond else "near", rays["near"])}
    return {f", {side} side": ray for side, ray in rays.items()}


def ligament_map(solution: Solution, stress: np.ndarray, ray: int) -> StressMap:
    """Of a nodal σyy, with distances from the bore or the cone at each depth."""
    x, _, z = sections.on_grid(solution.grid, solution.states["residual"].points)[:, ray].T
    along = sections.on_grid(solution.grid, stress)[:, ray].T
    return StressMap(abs(x - x[:, :1]), along, depth=np.broadcast_to(z[:, :1], z.shape))

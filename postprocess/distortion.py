"""How the plate has changed shape: the hole, its lips, dishing and the bulge of the near edge. In mm."""

import numpy as np

from postprocess.sections import Line, along, distances, layers, ligaments, middle_of_bore, on_grid
from postprocess.solution import Grid, Solution, State

PROW_LIMIT = 0.5  # of the interference. An estimate: a cone piles up under half of this
NOTABLE_PROW = 0.005  # of the radius: an oval hole's side moves in by less as a tool rounds it


def bore_radii(grid: Grid, state: State, layer: int) -> np.ndarray:
    """The bore's radius on each ray, from the hole's own centre, which an uneven plate lets move."""
    place = on_grid(grid, state.points + state.displacement)[0, :, layer, :2]
    free = np.flatnonzero([grid.sector in ("upper", "full"), grid.sector in ("right", "full")])
    # The least-squares circle: x² + y² = 2ax + 2by + c is linear in its centre (a, b).
    weights = np.sqrt(shares_of_circle(grid))
    terms = np.column_stack([2 * place[:, free], np.ones(len(place))]) * weights[:, None]
    centre = np.zeros(2)
    centre[free] = np.linalg.lstsq(terms, weights * np.sum(place**2, axis=1), rcond=None)[0][:-1]
    return np.linalg.norm(place - centre, axis=1)


def mean_diameter(grid: Grid, state: State, layer: int) -> float:
    return float(2 * shares_of_circle(grid) @ bore_radii(grid, state, layer))


def hole_diameter(solution: Solution) -> float:
    """As the last tool left it, before any fastener went in."""
    if "open_diameter" in solution.restart:
        return float(solution.restart["open_diameter"].item())
    state = solution.states["residual"]
    return mean_diameter(solution.grid, state, middle_of_bore(solution.grid, state))


def ridge_height(grid: Grid, state: State, layer: int) -> float:
    """How far the bore's tightest spot stands inside its mean circle."""
    return mean_diameter(grid, state, layer) / 2 - float(bore_radii(grid, state, layer).min())


def lip_height(grid: Grid, state: State, face: str) -> float:
    """The highest point of a face near the bore, above that face one hole diameter from the bore."""
    line = Line(ligaments(grid)["near"], layers(grid)[face])
    distance = distances(grid, state, line)
    rise = along(grid, state.displacement, line)[:, 2] * (-1 if face == "entry" else 1)
    reach = 2 * along(grid, state.points, line)[0, 0]
    return max(float(rise[distance <= reach].max() - np.interp(reach, distance, rise)), 0.0)


def ploughed_prow(bore: np.ndarray, direction: int, radius: float, interference: float) -> float:
    """The highest that a pass piled up the bore ahead of its tool, or 0 if that is too low to be ploughing.

    `bore` is x on the ligament, as [increment, through].
    """
    moved = bore - bore[0]
    # The far corner shows how much of that is the whole plate's, centring itself on the tool.
    shift = np.minimum(moved[:, -1 if direction > 0 else 0], 0.0)
    height = float((shift - moved.min(axis=1)).max())
    return height if height > max(PROW_LIMIT * interference, NOTABLE_PROW * radius) else 0.0


def dishing(grid: Grid, state: State) -> float:
    """How far the bore has moved toward the exit side, against a straightedge across the plate's width."""
    sides = list(ligaments(grid).values())
    mid = layers(grid)["mid"]
    x = np.abs(on_grid(grid, state.points)[-1, sides, mid, 0])
    sink = on_grid(grid, state.displacement)[:, sides, mid, 2]
    return float(sink[0].mean() - np.average(sink[-1], weights=1 / x))


def edge_bulge(grid: Grid, state: State) -> float:
    """How far the near edge stands out beside the hole, over a chord of four edge distances."""
    mid = layers(grid)["mid"]
    rim = on_grid(grid, state.points)[-1, :, mid]
    edge_x = rim[ligaments(grid)["near"], 0]
    on_edge = np.isclose(rim[:, 0], edge_x)
    y, outward = rim[on_edge, 1], on_grid(grid, state.displacement)[-1, on_edge, mid, 0]
    if grid.sector in ("quarter", "upper"):
        y, outward = np.append(-y, y), np.append(outward, outward)
    order = np.argsort(y)
    before, beside, after = np.interp([-2 * edge_x, 0, 2 * edge_x], y[order], outward[order])
    return float(beside - (before + after) / 2)


def shares_of_circle(grid: Grid) -> np.ndarray:
    """The trapezoidal rule's weights over the rays, which need not be evenly spaced."""
    if len(grid.angles) == 1:
        return np.ones(1)
    closing = 360 - np.ptp(grid.angles) if grid.sector == "full" else 0.0
    arcs = np.concatenate([[closing], np.diff(grid.angles), [closing]])
    weights = arcs[1:] + arcs[:-1]
    return weights / weights.sum()

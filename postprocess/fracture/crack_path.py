"""The surfaces on which a crack may leave the hole, and a plate's stress across them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from postprocess.compiled import compiled
from postprocess.levels import cell_of
from postprocess.sections import on_grid
from postprocess.solution import Grid

# Degrees either side of the x and the y axis, within which a crack turns toward that axis as it grows. A pin
# moves the peak stress of a load along y far round the hole.
_REACH = {0: 60, 90: 30, 180: 60, 270: 30}
_ON_AXIS = 2.0  # degrees
_NOTABLE = 0.4  # of the highest peak: a lower one grows a crack twenty times more slowly


class Path(NamedTuple):
    """It leaves the bore at `turn` degrees from an axis, and runs on parallel to that."""

    axis: int = 0  # degrees from +x
    turn: float = 0.0

    @property
    def angle(self) -> float:
        """From -180 to 180, where it leaves the bore."""
        return 180 - (180 - self.axis - self.turn) % 360

    @property
    def is_across_y(self) -> bool:
        """Whether a load along y opens it."""
        return self.axis % 180 == 0

    def places(self, radius: float, distance: np.ndarray) -> np.ndarray:
        """Rows of x and y, at these distances from a bore of this radius."""
        angle = np.radians(self.axis + self.turn * radius / (radius + distance))
        return (radius + distance)[:, None] * np.c_[np.cos(angle), np.sin(angle)]

    @classmethod
    def from_angle(cls, angle: float) -> "Path":
        axis = next(axis for axis, reach in _REACH.items() if abs(_from(axis, angle)) <= reach)
        turn = float(_from(axis, angle))
        return cls(axis, turn if abs(turn) > _ON_AXIS else 0.0)


def paths_at_peaks(grid: Grid, size: np.ndarray) -> list[Path]:
    """From where the load's stress peaks round the bore, toward each axis. `size` is by ray."""
    if grid.sector == "full":
        angles, values = np.r_[grid.angles[-1] - 360, grid.angles, 360], np.r_[size[-1], size, size[0]]
    else:  # both ends are mirror planes
        angles, values = np.pad(grid.angles, 1, "reflect", reflect_type="odd"), np.pad(size, 1, "reflect")
    found = {}
    for ray in np.argsort(size):
        around = slice(ray, ray + 3)
        if size[ray] >= max(values[around].max(), _NOTABLE * size.max(), 1e-9):
            curve, slope, _ = np.polyfit(angles[around] - angles[ray + 1], values[around], 2)
            path = Path.from_angle(angles[ray + 1] - (slope / (2 * curve) if curve < -1e-9 else 0))
            found[path.axis] = path
    return list(found.values())


@dataclass(frozen=True)
class PathStress:
    """A field on a path, which may have a first axis of its own."""

    distances: np.ndarray
    depths: np.ndarray
    table: np.ndarray  # [..., depth, distance]

    def __call__(self, distance: np.ndarray, depth: np.ndarray) -> np.ndarray:
        places = np.array(np.broadcast_arrays(distance, depth), dtype=float)
        tables = self.table.reshape(-1, *self.table.shape[-2:])
        stress = _bilinear(self.distances, np.ascontiguousarray(self.depths), tables, places.reshape(2, -1))
        return stress.reshape(self.table.shape[:-2] + places.shape[1:])


@compiled
def _bilinear(
    distances: np.ndarray, depths: np.ndarray, tables: np.ndarray, places: np.ndarray
) -> np.ndarray:
    stress = np.empty((len(tables), places.shape[1]))
    i = j = 0
    for place in range(places.shape[1]):
        i, across = _cell_near(distances, places[0, place], i)
        j, down = _cell_near(depths, places[1, place], j)
        for row in range(len(tables)):
            upper = tables[row, j, i] * (1 - across) + tables[row, j, i + 1] * across
            lower = tables[row, j + 1, i] * (1 - across) + tables[row, j + 1, i + 1] * across
            stress[row, place] = upper + down * (lower - upper)
    return stress


@compiled
def _cell_near(lines: np.ndarray, at: float, cell: int) -> tuple[int, float]:
    """As `cell_of`, by a walk from the `cell` of the place before."""
    while cell > 0 and at < lines[cell]:
        cell -= 1
    while cell < len(lines) - 2 and at >= lines[cell + 1]:
        cell += 1
    return cell, min(max((at - lines[cell]) / (lines[cell + 1] - lines[cell]), 0.0), 1.0)


def stress_across(path: Path, grid: Grid, points: np.ndarray, hoop: np.ndarray, length: float) -> PathStress:
    """From the [..., node] hoop stress. Distances run from the bore or the cone at each depth.

    `length` is that of the path from the final bore. The undeformed plate's is a little longer.
    """
    lattice, turns = on_grid(grid, points), _from(path.axis, grid.angles)
    radii = np.hypot(lattice[..., 0], lattice[..., 1])
    distances, own, straight = radii - radii[0], int(np.abs(turns).argmin()), radii[0, 0].argmin()
    along = distances[:, own, straight]
    along = np.union1d(along, (along[1:] + along[:-1]) / 2)
    hole, order = radii[0, own, straight], np.argsort(turns)
    ray, share = cell_of(turns[order], path.turn * hole / (hole + along))
    values, table = (
        hoop.reshape(*hoop.shape[:-1], *grid.shape),
        np.zeros((*hoop.shape[:-1], grid.shape[2], len(along))),
    )
    for place, each in enumerate(order):
        weight = (ray == place) * (1 - share) + (ray + 1 == place) * share
        for layer in range(grid.shape[2]) if weight.any() else ():
            node, part = cell_of(distances[:, each, layer], along)
            line = values[..., each, layer]
            table[..., layer, :] += weight * (line[..., node] * (1 - part) + line[..., node + 1] * part)
    along, depths = along - max(along[-1] - length, 0) * (along / along[-1]) ** 2, lattice[0, own, :, 2]

    return PathStress(along, depths, table)


def _from(axis: float, angles: ArrayLike) -> np.ndarray:
    return (np.asarray(angles) - axis + 180) % 360 - 180

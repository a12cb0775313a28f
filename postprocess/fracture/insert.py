"""A pin or a bushing in the hole, and how it bears on the uncracked bore."""

from typing import NamedTuple

import numpy as np

from postprocess.solution import Grid

_ANGLES = np.arange(720) / 2  # degrees


class Insert(NamedTuple):
    # [level, angle, (pressure, drag, gap, spare)], evenly round the bore. The last is the coefficient of
    # friction that the drag leaves unused.
    contact: np.ndarray
    young: float
    poisson: float
    hollow: float  # its inner radius over its outer; 0 if it is solid
    plate_young: float

    def round_from(self, grid: Grid, angle: float) -> "Insert":
        """From one that is known at the rays of a grid, with the first place at this angle."""
        x, y = np.cos(np.radians(_ANGLES + angle)), np.sin(np.radians(_ANGLES + angle))
        signs = np.ones((len(x), self.contact.shape[-1]))
        for axis, sectors in ((x, ("quarter", "right")), (y, ("quarter", "upper"))):
            if grid.sector in sectors:
                signs[axis < 0, 1] *= -1  # a mirror turns the drag round
                axis[:] = np.abs(axis)
        folded, period = np.degrees(np.arctan2(y, x)), 360 if grid.sector == "full" else None
        hats = [np.interp(folded, grid.angles, unit, period=period) for unit in np.eye(len(grid.angles))]
        return self._replace(contact=signs * (np.transpose(hats) @ self.contact))

    def with_fit_times(self, factor: float, unloaded: int) -> "Insert":
        """`unloaded` is the level with no load."""
        contact = self.contact.copy()
        contact[..., 0] = np.maximum(contact[..., 0] + (factor - 1) * contact[unloaded, :, 0], 0.0)
        return self._replace(contact=contact)

"""A disc's own earlier increments as the forecast of its next.

Between the corners, the fine section's elements are all of one depth. After a few steps the tool stands on
later nodes exactly as it stood on earlier ones, and so the same nodes meet and leave it, and the same points
yield. It is for a lone plate: a stack's layers differ, and slide on each other.
"""

from collections import deque

import numpy as np

from fem.model import Model
from solvers.guide import Frame, frame_of
from solvers.mandrel import MandrelLoad

# So many steps pass so many elements. One step to an element would put the mid-bore out by up to 27 MPa.
_STEPS, _ELEMENTS = 3, 2
STEADY_STEP = _ELEMENTS / _STEPS  # of an element's depth


class Steady:
    def __init__(self, disc: Model, load: MandrelLoad, direction: int, free: np.ndarray) -> None:
        self._disc, self._load, self._free = disc, load, free
        self._frames: deque[Frame] = deque(maxlen=_STEPS + 1)
        depths = disc.mesh.points[: disc.mesh.shape[2], 2]
        self._step = STEADY_STEP * float(np.diff(depths).max())
        self._earlier = np.clip(np.arange(len(depths)) - direction * _ELEMENTS, 0, len(depths) - 1)

    def forecast(self, start: float, stop: float) -> np.ndarray | None:
        """It also tells the load which nodes meet or leave the tool."""
        mesh, frames = self._disc.mesh, self._frames
        frames.append(frame_of(self._disc, self._load, start))
        steps = np.diff([*(frame.travel for frame in frames), stop])
        if len(frames) <= _STEPS or not np.allclose(steps, self._step, rtol=1e-3):
            self._load.expect(None)
            return None
        before, after = frames[0], frames[1]
        self._load.expect((after.touching.astype(int) - before.touching)[self._earlier])
        motion = self._free * (after.position - before.position)[mesh.nodes[..., self._earlier].ravel()]
        return motion if mesh.ties is None else mesh.ties @ motion

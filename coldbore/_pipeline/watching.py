"""A pass with its record, solved in the foreground or on a core of its own."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numba
import numpy as np

from coldbore._pipeline import recording
from postprocess.distortion import ploughed_prow
from solvers.expand import Pass
from solvers.stepping import Control, NotConvergedError

Fraction = Callable[[float], None]  # told how much of a pass is done
_CRUSHING = 0.6  # of the yield stress, over the whole wall: the seat bears on half of it


class PloughingError(NotConvergedError):
    """The tool cuts the hole more than it expands it, and no mesh can follow the chip."""


class CrushingError(NotConvergedError):
    """Ahead of the mandrel, a bushing's wall carries all of its force."""


@dataclass
class Watched:
    """A pass, with a point of each part's loop at each increment, and its section too if it is `filmed`."""

    job: Pass
    filmed: bool = False

    def __post_init__(self) -> None:
        self.frames: list[list[tuple[np.ndarray, np.ndarray]]] = [[] for _ in self.job.model.parts]
        self._bores: list[list[tuple[float, float]]] = [[] for _ in self.job.model.parts]
        self.openings = {part: np.zeros(2) for part in self.job.model.cracks}  # the widest so far
        self._untouched = self._bore_x()
        self._record()

    def solve(self, control: Control, progress: Fraction, disc: Pass | None = None) -> None:
        def on_increment(fraction: float) -> None:
            self._record()
            progress(fraction)

        try:
            self.job.solve(replace(control, on_increment=on_increment), disc)
        except NotConvergedError:
            self._check_crushing()
            self._check_ploughing()
            raise

    def rows(self, part: int, travel: np.ndarray | None = None) -> np.ndarray:
        """Travel, force, and the bore's hoop strain and stress: at each increment, or at other travels."""
        count = len(bore := self._bores[part])
        own = np.column_stack([[0.0, *self.job.travel][:count], [0.0, *self.job.force][:count], bore])
        if travel is None:
            return own
        return np.column_stack([np.interp(travel, own[:, 0], column) for column in own.T])

    def _check_crushing(self) -> None:
        if bushing := self.job.model.bushing:
            inner, outer = bushing.mesh.points[bushing.mesh.nodes[[0, -1], bushing.mesh.ligament, 0], 0]
            stress = max(self.job.force, default=0.0) / (np.pi * (outer**2 - inner**2))
            if stress > _CRUSHING * bushing.material.curve[0]:
                raise CrushingError(
                    "the mandrel's force crushes the bushing's wall against the puller"
                ) from None

    def _check_ploughing(self) -> None:
        load, bore = self.job.load, np.array([self._untouched, self._bore_x()])
        radius = load.tool.radius - load.interference
        if prow := ploughed_prow(bore, self.job.direction, radius, load.interference):
            raise PloughingError(
                f"the tool ploughs the bore, and has piled up a prow {prow / load.interference:.1f} times as "
                "high as its interference. Real metal would be shaved off"
            ) from None

    def _bore_x(self) -> np.ndarray:
        model = self.job.model
        return model.position[model.mesh.nodes[0, model.mesh.ligament], 0]

    def _record(self) -> None:
        for part, frames, bore in zip(self.job.model.parts, self.frames, self._bores, strict=True):
            if self.filmed:
                frames.append(recording.section_of(part))
            bore.append(recording.bore_point(part))
        for number, crack in self.job.model.cracks.items():
            now = crack.openings(self.job.model.displacement)
            self.openings[number] = np.maximum(self.openings[number], now)


@contextmanager
def alongside(disc: Watched, control: Control, progress: Fraction) -> Iterator[Callable[[], None]]:
    """Solve a disc while the block runs, or after it if there is only one core.

    The block calls what it is given now and then, to get the disc's core back once that is free.
    """
    cores = numba.get_num_threads()
    if cores == 1:
        yield lambda: None
        disc.solve(control, progress)
        return
    own, abandoned, done = replace(control, counts=Counter()), threading.Event(), [0.0]

    def follow(fraction: float) -> None:
        done[0] = fraction
        if abandoned.is_set():
            raise InterruptedError

    with ThreadPoolExecutor(1) as pool:
        try:
            solving = pool.submit(disc.solve, own, follow)
            numba.set_num_threads(cores - 1)
            yield lambda: numba.set_num_threads(cores - solving.running())
            while wait([solving], timeout=0.2).not_done:
                progress(done[0])
            solving.result()
            progress(done[0])
        finally:
            abandoned.set()
            numba.set_num_threads(cores)
    control.counts.update(own.counts)

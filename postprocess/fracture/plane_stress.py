"""The stress across a crack's plane before it is cut, at any load."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from postprocess.checks import stress_at
from postprocess.fracture.crack import Field
from postprocess.fracture.insert import Insert


@dataclass(frozen=True)
class PlaneStress:
    """The sum of three parts. A lone, open hole in tension has only the first two.

    locked    the stress with no load, of distance and depth
    pull      the gross tension for each MPa of load. Each model of K knows an open hole's stress under it
              better than a plate's mesh does
    extra     all else that the load adds, of distance and depth, with a first axis for the `levels`
    """

    locked: Field | None = None
    pull: float = 1.0
    extra: Field | None = None
    levels: tuple[float, ...] = ()  # of load, rising, with 0 among them
    opens_both_ways: bool = False  # whether lowering the load can open some part of the plane
    insert: Insert | None = None  # whose push, at each of the `levels`, is a share of those stresses

    def with_residual_times(self, factor: float) -> "PlaneStress":
        locked, insert = self.locked, self.insert and self.insert.with_fit_times(factor, self.levels.index(0))
        return replace(self, locked=locked and (lambda *at: factor * stress_at(locked, *at)), insert=insert)

    def with_load_times(self, factor: float) -> "PlaneStress":
        extra = self.extra
        return replace(self, pull=factor * self.pull, extra=extra and (lambda *place: factor * extra(*place)))

    def changed(self, change: Callable[[Field], Field]) -> "PlaneStress":
        """With each field moved by a function that keeps any first axis."""
        locked = self.locked and change(partial(stress_at, self.locked))
        return replace(self, locked=locked, extra=self.extra and change(self.extra))

    def mirrored(self, thickness: float) -> "PlaneStress":
        """With depth measured from the exit face."""
        return self.changed(lambda field: lambda distance, depth: field(distance, thickness - depth))

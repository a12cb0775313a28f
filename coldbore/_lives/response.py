"""A hole's response to its loading: the one source of stress for `life` and for `grow`.

Initiation needs the loops that the metal goes round. Growth needs the elastic response about each state that
the load can leave, since a crack's own yielding is in its law. Each nodal array holds those of a stack's
layers, one after another.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coldbore._case.case import Case, with_last_cycle
from coldbore._case.cycle import Cycle
from coldbore._case.stack import loads_of, plates_of
from coldbore._case.steps import bushing_of, final_cycles, final_fastener, has_bearing, last_worked_step
from coldbore._lives.load_paths import Stop, contact_loads, contact_route, descents, loop_loads, loops_from
from coldbore._lives.loading import Loading
from coldbore._lives.plain import last_plain
from coldbore._pipeline.meshing import with_mesh_defaults
from coldbore._pipeline.rig import Loads, Rig
from coldbore._pipeline.translate import levels_of
from coldbore._progress import Progress
from coldbore._solved import PlainHoles, Solved
from postprocess.assembled import joined_states
from postprocess.fatigue.field import Early
from postprocess.fatigue.spectrum import Loops
from postprocess.fracture.insert import Insert
from postprocess.sections import hoop_stress, last_cycle
from postprocess.solution import Solution, State

AS_MADE = "before loading"
_ELASTIC_LOAD = 0.3  # of the proof stress: the size at which a linear response is solved


class Elastic(NamedTuple):
    """The hoop stress at each node of a hole that yields no further."""

    locked: np.ndarray  # with no load
    added: np.ndarray  # [level, node]: by each level of load
    inserts: Sequence[Insert] = ()  # in each layer, if anything presses on the bore


@dataclass(frozen=True, eq=False)
class Response:
    case: Case  # whose last step is the loading's largest cycle
    loading: Loading
    made: Solved | None  # the hole in its residual state, unless that has to be solved
    known: PlainHoles  # where the cycled hole may be found already, and is left for later lives
    progress: Progress | None
    _elastics: dict[bool, dict[str, Elastic]] = field(default_factory=dict)

    @classmethod
    def of(cls, solved: Solved, loading: Loading, progress: Progress | None) -> "Response":
        """The result's own hole. Cycle steps before its last, such as a proof load, stay."""
        return cls(
            with_last_cycle(solved.case, loading.largest), loading, solved, PlainHoles(solved), progress
        )

    @classmethod
    def of_twin(
        cls, case: Case, loading: Loading, known: PlainHoles, progress: Progress | None
    ) -> "Response":
        return cls(with_last_cycle(case, loading.largest), loading, None, known, progress)

    @property
    def is_pinned(self) -> bool:
        """Whether anything in the hole presses on it, and may let go."""
        steps = self.case.steps
        return bool(final_fastener(steps) or bushing_of(steps) or has_bearing(final_cycles(steps)))

    @property
    def solution(self) -> Solution:
        """With the grid and the residual state."""
        return (self.made or self._as_made.solved).solution

    @cached_property
    def cycled(self) -> Solved:
        """With the states of the cycles between the loading's extremes."""
        self.known.last = self._found or self._settled.solved
        return self.known.last

    @cached_property
    def loops(self) -> Loops:
        """Once the extremes have come, and the cycles have settled."""
        loads, (lowest, highest) = self._loop_loads, self._last_cycle
        solution = self.cycled.solution
        first = _state(solution, f"max{last_cycle(solution) - self.loading.largest.cycles + 1}")
        if len(loads) == 2:
            return loops_from(loads, {(0, 0): lowest, (1, 1): highest, (1, 0): lowest}, first)
        stops = descents(range(len(loads)))[1:]
        return loops_from(loads, {(0, 0): lowest} | self._states(self._settled, stops), first)

    @cached_property
    def early(self) -> Early | None:
        """On the way to the extremes for the first time. Only a pin gives the falls other sizes then."""
        if not self.loading.wait:
            return None
        loads = self._loop_loads
        up, down = np.flatnonzero(loads >= 0).tolist(), np.flatnonzero(loads < 0)[::-1].tolist()
        rising = descents(up) if self.is_pinned else [(each, each) for each in up]
        ways = rising, [(each, each) for each in down]
        states = {stop: state for way in ways for stop, state in self._states(self._before, way).items()}
        loops = loops_from(loads, states, states[up[-1], up[-1]])
        return Early(replace(loops, falling=loops.rising), self.loading.wait)

    @cached_property
    def levels(self) -> np.ndarray:
        """The loads at which the `elastic` responses are known. With no pin, they are straight lines."""
        if not self.is_pinned:
            return np.unique([self.loading.lowest, 0.0, self.loading.highest])
        return contact_loads(self.loading, self._proof_stress)

    @cached_property
    def open_hole(self) -> np.ndarray:
        """The hoop stress for 1 MPa of gross tension alone in each layer, with nothing in the hole."""
        return self._linear(self._stretch) / self._at_nodes(self._stretch[:, 0])

    def elastic(self, *, is_worked: bool) -> dict[str, Elastic]:
        """About each state that the load can leave, by description.

        Yielding in tension only helps a hole that has no fit or residual stress to lose, and is not credited.
        """
        if is_worked not in self._elastics:
            self._elastics[is_worked] = self._about_each_state(is_worked)
        return self._elastics[is_worked]

    def _about_each_state(self, is_worked: bool) -> dict[str, Elastic]:
        loading, strengths = (
            self.loading,
            [each.material.hardening.stress_at(0) for each in plates_of(self.case)],
        )
        found = {AS_MADE: self._elastic(self._as_made, _state(self.solution, "residual"), 0.0)}
        yields = (found[AS_MADE].added < -self._at_nodes(strengths)).any()
        if self._earlier:
            found["after the earlier cycles"] = self._elastic(self._before, self._before.state(), None)
        if not (is_worked or self.is_pinned or self._earlier or yields):
            return found
        lowest, highest = self._last_cycle
        settled = self._elastic(
            self._settled if self.is_pinned else None, lowest, loading.lowest, is_cycled=True
        )
        # Where the load yields the metal back and forth, each place keeps the more tensile end's stress.
        locked = np.maximum(settled.locked, self._hoop(highest.stress) - settled.added[-1])
        found["after load cycles"] = settled._replace(locked=locked)
        if loading.lowest < 0:
            has_two_ways = self.is_pinned or self._others.any()
            for name, load in (("lowest", loading.lowest), ("highest", loading.highest))[: 1 + has_two_ways]:
                alone = self._before.at(self._path([load])[0])
                found[f"after the {name} load alone"] = self._elastic(alone, alone.state(), load)
        return found

    def _elastic(
        self, rig: Rig | None, state: State, load: float | None, *, is_cycled: bool = False
    ) -> Elastic:
        """About a `state`, which is the rig's own and has this load; None if its loads are of another mix."""
        levels, stress = self.levels, self._hoop(state.stress)
        if self.is_pinned:
            assert rig
            route = contact_route(levels, self.loading.lowest, is_cycled=is_cycled)
            stresses, inserts = rig.elastic_contact(self._path(levels), route)
            changes = self._hoop(stresses)
            return Elastic(stress + changes[levels == 0][0], changes - changes[levels == 0], inserts)
        if load is None:
            assert rig
            return Elastic(
                stress + self._hoop(rig.elastic_changes(self._path([0.0])))[0],
                np.outer(levels, self._per_load),
            )
        return Elastic(stress - load * self._per_load, np.outer(levels, self._per_load))

    @cached_property
    def _per_load(self) -> np.ndarray:
        """With no pin."""
        parts = [self.open_hole * self._at_nodes(self._stretch[:, 0])] if self._unit[0, 0] else []
        return np.sum([*parts, self._linear(self._others)] if self._others.any() else parts, axis=0)

    def _linear(self, unit: Loads) -> np.ndarray:
        factor = _ELASTIC_LOAD * self._proof_stress / np.abs(unit).max()
        return self._hoop(self._as_made.elastic_changes([factor * unit], is_open=True))[0] / factor

    def _hoop(self, stress: np.ndarray) -> np.ndarray:
        return hoop_stress(
            np.vstack([each.states["residual"].points for each in self.solution.layers]), stress
        )

    def _at_nodes(self, by_layer: Sequence[float] | np.ndarray) -> np.ndarray:
        return np.repeat(by_layer, [np.prod(each.grid.shape) for each in self.solution.layers])

    @property
    def _proof_stress(self) -> float:
        return min(layer.material.proof_stress for layer in plates_of(self.case))

    @cached_property
    def _unit(self) -> Loads:
        """For each MPa of the lead stress."""
        return levels_of(loads_of(self.case, self.loading.largest)) / self.loading.highest

    @cached_property
    def _stretch(self) -> Loads:
        """Those of 1 MPa in the first layer, and its strain in the others."""
        return levels_of(loads_of(self.case, Cycle(max_stress=1.0)))

    @property
    def _others(self) -> Loads:
        """The loads besides that stretch."""
        rest = self._unit - self._unit[0, 0] * self._stretch
        return rest * (np.abs(rest) > 1e-12)

    def _path(self, loads: np.ndarray | list[float]) -> list[Loads]:
        return [load * self._unit + 0.0 for load in loads]

    def _states(self, start: Rig, stops: list[Stop]) -> dict[Stop, State]:
        path = self._path([self._loop_loads[load] for _, load in stops])
        return dict(zip(stops, start.states_along(path), strict=True))

    @cached_property
    def _loop_loads(self) -> np.ndarray:
        """A pin turns or lets go near zero load, and a first loading starts there."""
        return loop_loads(self.loading, with_zero=self.is_pinned or self.loading.wait > 0)

    @property
    def _last_cycle(self) -> tuple[State, State]:
        """At the lowest load and at the highest."""
        solution = self.cycled.solution
        return _state(solution, f"min{last_cycle(solution)}"), _state(solution, f"max{last_cycle(solution)}")

    @cached_property
    def _found(self) -> Solved | None:
        last = last_plain(self.known)
        return last if last and last.case.to_dict() == with_mesh_defaults(self.case).to_dict() else None

    @property
    def _earlier(self) -> range:
        """The numbers of the cycle steps before the last."""
        return range(last_worked_step(self.case.steps) + 1, len(self.case.steps))

    @cached_property
    def _as_made(self) -> Rig:
        return Rig.as_made(self.case, self.made, self.progress)

    @cached_property
    def _before(self) -> Rig:
        return self._as_made.after_steps(self._earlier) if self._earlier else self._as_made

    @cached_property
    def _settled(self) -> Rig:
        return self._before.after_steps([len(self.case.steps)])


def _state(solution: Solution, name: str) -> State:
    return joined_states([layer.states[name] for layer in solution.layers])

"""What is solved: deformable parts and the interfaces between them, with one stiffness matrix."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fem.body import Body, History
from fem.crack import CrackFaces
from fem.interface import Faying, Fit, Interface, bushing_fit, faying_faces
from fem.material import Material
from fem.pattern import JoinedPlan, plan_joined
from meshes.joined import joined, tops_of

Contact = Faying | Fit


class Memory(NamedTuple):
    """All that a model remembers, part by part."""

    histories: list[History]
    slips: list[np.ndarray]


class Model:
    """The layers of a stack from its entry, and then any bushing. Each but the first has one of `contacts`.

    Its nodal arrays are those of one grid, in which z runs through the whole stack.
    """

    def __init__(
        self,
        parts: Sequence[Body],
        contacts: Sequence[Contact] = (),
        slips: Sequence[np.ndarray] = (),
        *,
        like: "Model | None" = None,
    ) -> None:
        """`like` has the same cells, and so the same plan of assembly."""
        self.parts, self.contacts = list(parts), list(contacts)
        self.bushing = parts[-1] if any(isinstance(each, Fit) for each in contacts) else None
        self.layers = self.parts[: -1 if self.bushing else None]
        meshes = [layer.mesh for layer in self.layers]
        self.mesh = joined(meshes, self.bushing.mesh if self.bushing else None)
        self.tops = [*tops_of(meshes), 0.0][: len(parts)]
        self.material = min((part.material for part in parts), key=lambda each: each.curve[0])  # the weakest
        self.interfaces = [self._interface(number, each) for number, each in enumerate(contacts, 1)]
        self._plan: JoinedPlan | None = None
        if like and any(a.batches is not b.batches for a, b in zip(parts, like.parts, strict=True)):
            like = None  # a crack has changed
        self.pattern, self.stiffness = parts[0].pattern, parts[0].stiffness
        if contacts:
            own = [(part.pattern, part.batches) for part in parts]
            pairs = [each.pairs for each in self.interfaces]
            self._plan = (like and like._plan) or plan_joined(self.mesh, own, pairs)
            self.pattern = self._plan.pattern
            self.stiffness = np.zeros((len(self.pattern.rows), *self.stiffness.shape[1:]))
        self.cracks = {
            number: CrackFaces(part, self.mesh.nodes.ravel()[self.mesh.places[number]], self.pattern)
            for number, part in enumerate(parts)
            if len(part.mesh.cracked)
        }
        self.reference = self._placed(part.reference for part in parts)
        self._start(slips)

    def with_parts(self, parts: Sequence[Body], *, has_same_cells: bool = True) -> "Model":
        """These parts in place of its own, with the same interfaces. Any left off the end are taken away."""
        like = self if has_same_cells and len(parts) == len(self.parts) else None
        return Model(parts, self.contacts[: len(parts) - 1], self.split(self.slips)[: len(parts)], like=like)

    def split(self, nodal: np.ndarray) -> list[np.ndarray]:
        return [nodal[place] for place in self.mesh.places]

    def gathered(self, by_part: Iterable[np.ndarray]) -> np.ndarray:
        """One nodal array from those of the parts. It is zero for any that are left off the end."""
        arrays = list(by_part)
        nodal = np.zeros((len(self.mesh.points), *arrays[0].shape[1:]))
        for place, values in zip(self.mesh.places, arrays, strict=False):
            nodal[place] = values
        return nodal

    def of_materials(self, value: Callable[[Material], float]) -> np.ndarray:
        """At each node."""
        return self.gathered(np.full(len(part.position), value(part.material)) for part in self.parts)

    def internal_force(self, increment: np.ndarray, *, with_tangent: bool = False) -> np.ndarray | None:
        """As a Body's, with the forces at the interfaces and in the cracks."""
        force = self._of_parts(increment, with_tangent)
        if force is None:
            return None
        for crack in self.cracks.values():
            crack.add_to(self.displacement + increment, force, self.stiffness if with_tangent else None)
        return force

    @property
    def displacement(self) -> np.ndarray:
        return self.position - self.reference

    def _of_parts(self, increment: np.ndarray, with_tangent: bool) -> np.ndarray | None:
        if (plan := self._plan) is None:
            return self.parts[0].internal_force(increment, with_tangent=with_tangent)
        if with_tangent:
            self.stiffness.fill(0.0)
        force, position = np.empty_like(increment), self.position + increment
        for part, place, batches in zip(self.parts, self.mesh.places, plan.batches, strict=True):
            own = part.internal_force(
                increment[place], with_tangent=with_tangent, into=(batches, self.stiffness)
            )
            if own is None:
                return None
            force[place] = own
        for interface, slots in zip(self.interfaces, plan.pair_slots, strict=True):
            first, second = interface.pairs
            pull, tangent, self._trial_slips[first] = interface.respond(position, increment, self.slips)
            force[first] -= pull
            force[second] += pull
            if with_tangent:
                self.stiffness[slots] += np.multiply.outer([[1, -1], [-1, 1]], tangent)
        return force

    def commit(self) -> None:
        """Accept the displacement that was tried last."""
        for part in self.parts:
            part.commit()
        self.position, self.slips = (
            self._placed(part.position for part in self.parts),
            self._trial_slips.copy(),
        )

    def shift(self, motion: np.ndarray) -> None:
        """Move the nodes, and strain nothing. It is for parts that slide as wholes."""
        for part, own in zip(
            self.parts, self.split(np.broadcast_to(motion, self.position.shape)), strict=True
        ):
            part.position = part.position + own
        self.position = self._placed(part.position for part in self.parts)

    def memory(self) -> Memory:
        return Memory([part.history() for part in self.parts], self.split(self.slips))

    def restore(self, memory: Memory) -> None:
        for part, history in zip(self.parts, memory.histories, strict=True):
            part.restore(history)
        self._start(memory.slips)

    def largest_trial_flow(self) -> float:
        return max(part.largest_trial_flow() for part in self.parts)

    def tractions(self) -> list[np.ndarray]:
        """At each interface, the stress vector on the later part."""
        return [each.tractions(self.position, self.slips) for each in self.interfaces]

    def _start(self, slips: Sequence[np.ndarray]) -> None:
        self.position = self._placed(part.position for part in self.parts)
        self.node_areas = self.gathered(part.node_areas for part in self.parts)
        self.slips = self.gathered(slips) if slips else np.zeros_like(self.position)
        self._trial_slips: np.ndarray = self.slips.copy()

    def _placed(self, positions: Iterable[np.ndarray]) -> np.ndarray:
        along = np.eye(self.mesh.dimension)[-1]
        own = [each + top * along if top else each for each, top in zip(positions, self.tops, strict=True)]
        return self.gathered(own) if self.contacts else own[0]

    def _interface(self, number: int, contact: Contact) -> Interface:
        if isinstance(contact, Fit):
            return bushing_fit(self.mesh, self.parts, contact)
        return faying_faces(self.mesh, number, self.layers, contact)

"""The plate under way: its model, and the solution so far."""

import copy
from dataclasses import replace

import numpy as np

from coldbore._case.case import Case
from coldbore._case.material import Material
from coldbore._case.stack import has_parts, plates_of
from coldbore._case.steps import bushing_of, final_fastener, last_worked_step
from coldbore._pipeline import recording
from coldbore._pipeline.meshing import layouts_of
from coldbore._pipeline.strategies import Strategy
from coldbore._pipeline.translate import fastener_of, material_of, model_of
from coldbore._progress import Progress
from fem.body import Body
from fem.compiled import waking_kernels
from fem.interface import Fit
from fem.model import Model
from meshes.mesh import Mesh
from meshes.seam import with_crack
from postprocess.distortion import mean_diameter
from postprocess.errors import BUSHING
from postprocess.solution import Solution, State
from postprocess.units import units_named
from solvers.cycle import TestMachine
from solvers.fastener import Pin
from solvers.loads import KINDS
from solvers.release import release
from solvers.stepping import Control


class Workpiece:
    def __init__(self, case: Case, progress: Progress) -> None:
        """`case` is resolved and has its mesh defaults."""
        self.case, self.progress = case, progress
        self.control = Control(case.solver.step_scale, case.solver.tolerance_scale)
        with waking_kernels():
            self.model = model_of(case, layouts_of(case))
        self.materials = [layer.material for layer in plates_of(case)]  # of the model's parts
        self.strategy = Strategy()
        self.solution, *others = (
            Solution(recording.grid_of(part.mesh), top=top, name=str(number) if has_parts(case) else None)
            for number, (part, top) in enumerate(zip(self.model.parts, self.model.tops, strict=True), 1)
        )
        self.solution.others = {str(each.name): each for each in others}
        self.last_worked, self.cycles = last_worked_step(case.steps), 0
        self.machines: list[TestMachine] = []  # those that the model and any stand-in are in
        self.pins: list[Pin] = []  # and those in their holes
        self.open_diameters: list[float] = []  # of the parts, before the last fasten step
        self.tool_guesses: dict[int, float] = {}  # by step: where the search for a `final_diameter` starts

    @property
    def solutions(self) -> list[Solution]:
        """Of the model's parts."""
        return list(self.solution.parts.values())

    def add_part(self, model: Model, material: Material) -> None:
        """Go on with a model that has a bushing."""
        self.model, self.materials = model, [*self.materials, material]
        self.solution.others[BUSHING] = Solution(recording.grid_of(model.parts[-1].mesh), name=BUSHING)

    def cracked(self, model: Model) -> Model:
        """The plate or a companion, cut where what is left of each crack now lies."""
        parts = list(model.parts)
        for number, crack in enumerate(solution.crack for solution in self.solutions):
            if crack and model.mesh.dimension == 3:
                mesh = with_crack(parts[number].mesh, crack.left, crack.cracks)
                parts[number] = Body(
                    mesh, parts[number].material, parts[number].history(), like=parts[number]
                )
        return model if parts == model.parts else model.with_parts(parts)

    def keep_restart(self) -> None:
        slips = self.model.split(self.model.slips)
        for number, (solution, part) in enumerate(zip(self.solutions, self.model.parts, strict=True)):
            solution.restart |= recording.restart_of(part) | ({"slip": slips[number]} if number else {})
            if self.pins:
                solution.restart["open_diameter"] = np.array([self.open_diameters[number]])
        self.solution.restart |= self.pins[0].state() if self.pins else {}

    def resume(self, earlier: Solution) -> None:
        """Take the residual state, and all before it, from a solution of the same steps."""
        if bushing := bushing_of(self.case.steps):
            grid, points = earlier.others[BUSHING].grid, earlier.others[BUSHING].states["residual"].points
            mesh = Mesh(points, grid.shape, grid.sector, grid.angles, grid.shape[0] - 1)
            parts = [*self.model.parts, Body(mesh, material_of(bushing.material))]
            self.add_part(Model(parts, [*self.model.contacts, Fit(bushing.friction)]), bushing.material)
        parts = []
        for solution, part, old in zip(self.solutions, self.model.parts, earlier.parts.values(), strict=True):
            mesh = replace(part.mesh, points=old.states["residual"].points)
            solution.crack, cracked = old.crack, old.restart.get("cracked", mesh.cracked)
            mesh = replace(mesh, cracked=cracked)
            parts.append(Body(mesh, part.material, recording.history_of(old.restart), like=part))
            solution.states = {name: s for name, s in old.states.items() if s.step <= self.last_worked}
            solution.passes, solution.restart = list(old.passes), old.restart
            solution.bore_loop = old.bore_loop[old.bore_loop[:, 0] <= self.last_worked]
        slips = [
            np.zeros_like(parts[0].position),
            *(each.restart["slip"] for each in earlier.others.values()),
        ]
        self.model = Model(parts, self.model.contacts, slips, like=self.model)
        if step := final_fastener(self.case.steps):
            fastener = fastener_of(step, earlier.restart["pin_diameter"].item())
            self.pins = [Pin(self.model, fastener, earlier.restart)]

    def copy(self, *, is_elastic: bool = False, is_open: bool = False) -> "Workpiece":
        """To go on from here by another way, once no pass remains.

        An elastic one yields no further. An open one has no pin and no bushing, and has yet to be released.
        """
        other, parts = copy.copy(self), self.model.layers if is_open else self.model.parts
        other.control, other.materials = replace(self.control), self.materials[: len(parts)]
        named = list(self.solution.parts.items())[: len(parts)]
        solutions = {name: replace(each, states=dict(each.states)) for name, each in named}
        other.solution = replace(solutions.pop("1"), others=solutions)
        other.model = self.model.with_parts(
            [
                Body(part.mesh, part.material, part.history(), like=part, is_elastic=is_elastic)
                for part in parts
            ]
        )
        other.pins = [pin.in_copy(other.model) for pin in self.pins[:1] if not is_open]
        other.machines = [
            TestMachine(
                other.model, other.control, machine.hole, next(iter(other.pins), None), machine.levels
            )
            for machine in self.machines[:1]
        ]
        return other

    def states(self, number: int) -> list[State]:
        """Of each part, as it is now."""
        levels = self.machines[0].levels if self.machines else ()
        tractions, found = recording.tractions_of(self.model, next(iter(self.pins), None)), []
        for at, (part, material) in enumerate(zip(self.model.parts, self.materials, strict=True)):
            loads = dict(zip(KINDS, levels[at].tolist(), strict=True)) if at < len(levels) else {}
            state = recording.state_of(
                part, material.hardening, number, loads.get("gross", 0.0), tractions[at]
            )
            if bending := loads.get("bending"):
                state = recording.with_bending(state, bending, material.young, material.poisson)
            found.append(state)
        return found

    def keep(self, name: str, number: int) -> None:
        name = f"step{number}_{name}" if number < self.last_worked else name
        for solution, state in zip(self.solutions, self.states(number), strict=True):
            solution.states[name] = state

    @property
    def plates(self) -> list[tuple[Model, Control]]:
        """Those that take fasteners and loads."""
        return [
            (self.model, self.control),
            *((each, self.control.unwatched()) for each in self.strategy.stand_ins),
        ]

    def unload(self) -> None:
        while self.machines:
            machine = self.machines.pop()
            machine.move_to(0 * machine.levels)

    def unfasten(self) -> None:
        for model, _ in self.plates if self.pins else ():
            release(model, self.control.unwatched())
        self.pins = []

    def diameters(self, model: Model | None = None) -> list[float]:
        """Of each part, halfway down its straight bore."""
        return [_diameter(part, part.mesh.middle) for part in (model or self.model).parts]

    def diameter(self, model: Model | None = None) -> float:
        """That which a tool meets: the bushing's, or else the first layer's."""
        return self.diameters(model)[-1 if self.model.bushing else 0]

    def narrowest(self, model: Model) -> float:
        parts = [model.bushing] if model.bushing else model.layers
        return min(_diameter(part, at) for part in parts for at in range(part.mesh.shape[2])[part.mesh.shank])

    def trace(self, number: int) -> None:
        """Add the bore's strain and stress to its loop."""
        for solution, part in zip(self.solutions, self.model.parts, strict=True):
            solution.trace(number, np.array([recording.bore_point(part)]))

    def shown(self, length: float) -> str:
        return units_named(self.case.output_units).show(length, "length", digits=5)


def _diameter(part: Body, layer: int) -> float:
    return mean_diameter(recording.grid_of(part.mesh), recording.shape_of(part), layer)

"""Compile the kernels once, here, so that the workers find them in the cache."""

from collections.abc import Callable, Iterable

from coldbore._case.case import Case, case_from_keys
from coldbore._case.cycle import Cycle
from coldbore._case.joint import Fasten
from coldbore._case.steps import Expand, Ream
from coldbore._lives.initiation.predict import life
from coldbore._pipeline.kernels import COMPILING
from coldbore._result.run import run


def compile_kernels(cases: Iterable[Case], has_life: bool, tell: Callable[[str], None]) -> None:
    """Solve the smallest plate of each model that the cases use."""
    for model in sorted({case.mesh.model for case in cases}):
        solid = model == "3d"
        working = [Expand(expansion_percent=1), Ream(diameter=8.2)]
        service = [Fasten(interference_percent=0.1), Cycle(max_stress=100, cycles=1)] if solid else []
        keys = {
            "plate": {"hole_diameter": 8.0, "thickness": 2.0, "width": 40.0},
            "material": {"name": "2024-T3"},
            "step": [*working, *service],
            "mesh": {"model": model, "radial": 4, "through": 2, "around": 2 if solid else None},
            "solver": {"step_scale": 4},
        }
        result = run(
            case_from_keys(keys), progress=lambda label, _: tell(label) if label == COMPILING else None
        )
        if solid and has_life:
            life(result)

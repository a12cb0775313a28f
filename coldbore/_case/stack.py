"""A resolved case, part by part. A lone plate is a stack of one."""

from coldbore._case.case import Case
from coldbore._case.checks import Sheet, outline
from coldbore._case.crack import Crack
from coldbore._case.cycle import Cycle, layer_loads
from coldbore._case.joint import Countersink
from coldbore._case.material import Material
from coldbore._case.parts import Layer
from coldbore._case.steps import bushing_of, plate_diameters


def plates_of(case: Case) -> list[Layer]:
    """Every layer, the first too."""
    return [Layer.model_construct(thickness=case.plate.thickness, material=case.material), *case.layers]


def materials_of(case: Case) -> list[Material]:
    """Of the layers, and then of any bushing."""
    return [part.material for part in (*plates_of(case), bushing_of(case.steps)) if part]


def has_parts(case: Case) -> bool:
    return len(materials_of(case)) > 1


def layer_case(case: Case, number: int) -> Case:
    """One layer, counted from 0, as a lone plate. It describes the layer, and is not to be solved."""
    layer, faces = plates_of(case)[number], {"entry": 0, "exit": len(case.layers)}
    steps = tuple(
        step
        for step in case.steps
        if not (isinstance(step, Countersink) and faces[step.face] != number)
        and not (isinstance(step, Crack) and step._layer != number)
    )
    plate = case.plate.model_copy(update={"thickness": layer.thickness})
    return case.model_copy(update={"plate": plate, "material": layer.material, "layers": (), "steps": steps})


def loads_of(case: Case, step: Cycle) -> list[dict[str, float]]:
    """The peak loads of each layer."""
    sheets = [
        Sheet(each.thickness, each.material.young, each.material.ultimate_strength)
        for each in plates_of(case)
    ]
    hole = plate_diameters(case.steps, case.plate.hole_diameter)[-1]
    return layer_loads(step, sheets, outline(case.plate)[0] / hole)

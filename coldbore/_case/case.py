"""The whole case, its defaults, and reading it from a file."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, model_validator

from coldbore._case.base import FILLED_IN_LATER, Section
from coldbore._case.checks import Setting, check_mesh, check_plate, outline
from coldbore._case.dimensions import from_internal, to_internal
from coldbore._case.material import Material, resolve_material
from coldbore._case.messages import as_input_error
from coldbore._case.sections import MeshSettings, Plate, SolverSettings
from coldbore._case.step import Step
from coldbore._case.steps import AnyStep, Expand, check_steps, with_step_defaults
from coldbore._case.toml_file import read_toml
from postprocess.units import MM_MPA, units_named

MAX_STEPS = 20
_ALREADY_CHECKED = {"checked": True}

UnitsName = Literal["mm-MPa", "in-ksi"]


def _as_list(steps: Any) -> Any:
    """A lone [step] is a list of one."""
    return [steps] if isinstance(steps, Mapping | Section) else steps


class Case(Section):
    """A plate, a material and an ordered list of steps, in `units`. A table may be given as a dict.

    Parameters
    ----------
    units : str
        ``mm-MPa`` or ``in-ksi``.
        Of every length and stress in the case.
    output_units : str, optional
        ``mm-MPa`` or ``in-ksi``.
        Of its results. By default `units`.
    plate : Plate
    material : Material
    steps : sequence of Expand, Ream, Countersink, Fasten and Cycle
    mesh : MeshSettings, optional
    solver : SolverSettings, optional

    Examples
    --------
    >>> case = Case(
    ...     plate={"hole_diameter": 7.76, "thickness": 6, "width": 60},
    ...     material={"name": "2024-T351"},
    ...     steps=[coldbore.Expand(expansion_percent=3), coldbore.Cycle(max_stress=147)],
    ... )
    >>> case.resolved().steps[0].support
    'die'
    """

    heading = "at the top of the file, before any [table]"
    other_spellings: ClassVar[dict[str, str]] = {"step": "steps"}

    units: UnitsName = "mm-MPa"
    output_units: UnitsName = FILLED_IN_LATER  # the same as `units` unless given
    plate: Plate
    material: Material
    steps: Annotated[tuple[AnyStep, ...], Field(max_length=MAX_STEPS), BeforeValidator(_as_list)] = ()
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    solver: SolverSettings = Field(default_factory=SolverSettings)

    @model_validator(mode="after")
    def _makes_sense(self, info: ValidationInfo) -> Self:
        if info.context != _ALREADY_CHECKED:
            units = units_named(self.units)
            ultimate = units.from_internal(resolve_material(self.material, units).ultimate_strength, "stress")
            setting = Setting(self.plate, self.mesh, units, ultimate)
            check_plate(setting)
            check_steps(self.steps, setting)
            has_gap = any(isinstance(s, Expand) and s.sleeve and s.sleeve.gap != 0 for s in self.steps)
            check_mesh(setting, has_gap=has_gap)
        return self

    def to_dict(self) -> dict[str, Any]:
        """The keys as a case file holds them, in plain dicts and lists."""
        return {"step" if key == "steps" else key: value for key, value in super().to_dict().items()}

    def resolved(self) -> "Case":
        """The same case in mm and MPa, with every default filled in and the material's constants in it.

        `output_units` remembers the units that results are wanted in.

        Returns
        -------
        Case
        """
        units = units_named(self.units)
        case = to_internal(self, units)
        plate, is_solid = case.plate, case.mesh.model == "3d"
        filled = {
            "units": MM_MPA.name,
            "output_units": self.output_units or self.units,
            "material": resolve_material(self.material, units),
            "plate": plate.replace(**dict(zip(("width", "length"), outline(plate), strict=True))),
            "steps": tuple(with_step_defaults(case.steps, plate.hole_diameter, is_solid=is_solid)),
        }
        return to_internal(case.model_copy(update=filled), MM_MPA)


def in_units(case: Case, name: str) -> Case:
    """A resolved case, in other units."""
    return from_internal(case, units_named(name)).model_copy(update={"units": name})


def with_steps(case: Case, steps: Iterable[Step]) -> Case:
    """Unchecked, for steps that we have made from checked ones."""
    return case.model_copy(update={"steps": tuple(steps)})


def load_case(path: str | Path) -> Case:
    """Read a case file. Any mistake in it raises InputError.

    Parameters
    ----------
    path : path
        A TOML file.

    Returns
    -------
    Case

    Examples
    --------
    >>> load_case("examples/minimal.toml").plate.width
    60.0
    """
    path = Path(path)
    return case_from_keys(read_toml(path), folder=path.parent, place=f"{path}: ")


def case_from_keys(keys: Mapping[str, Any], *, folder: Path | None = None, place: str = "") -> Case:
    """A case from the keys of a file. `folder` anchors `material.file`, and `place` starts any message."""
    if folder is not None:
        keys = {
            name: _anchored(table, folder.absolute()) if name.lower() == "material" else table
            for name, table in keys.items()
        }
    try:
        return Case.model_validate(keys)
    except ValidationError as error:
        raise as_input_error(error, place) from None


def restored_case(keys: Mapping[str, Any]) -> Case:
    """A case that passed its checks before: a saved result stays readable when a limit changes."""
    return Case.model_validate(keys, context=_ALREADY_CHECKED)


def _anchored(material: Any, folder: Path) -> Any:
    if not isinstance(material, Mapping):
        return material
    return {
        key: str(folder / value) if key.lower() == "file" and isinstance(value, str) else value
        for key, value in material.items()
    }

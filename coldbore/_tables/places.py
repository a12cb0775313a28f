"""Where in the plate each row of a user's table lies."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coldbore._tables import Column, Table
from coldbore._tables.names import words
from postprocess.errors import Caution, InputError
from postprocess.export.sampling import Sampler, before_deformation
from postprocess.units import Units

PLACE_ROLES = ("x", "y", "z", "radius", "distance", "angle", "depth", "plane")
PLACE_WORDS = (
    "coordinate position pos distance from bore hole edge wall along radial centre center surface face "
    "ligament x r"
)
DEPTH_WORDS = "coordinate position pos depth below from beneath surface face through thickness z entry"
_PLANES = {"entry": 0.0, "inlet": 0.0, "mid": 0.5, "middle": 0.5, "exit": 1.0, "outlet": 1.0}


class Places(NamedTuple):
    """In the undeformed plate: mm, and radians from the near ligament."""

    radius: np.ndarray
    angle: np.ndarray
    z: np.ndarray
    distance: np.ndarray  # from the bore


def read_places(
    table: Table,
    sampler: Sampler,
    units: Units,
    *,
    plane: str | None,
    deformed: bool,
    needs_depth: bool = True,
) -> Places:
    """Lengths with no unit are in `units`. `deformed` says that x, y or radius is on the expanded plate."""
    unit = units.label("length")
    z, is_far = read_depths(table, sampler.thickness, unit, plane, required=needs_depth, knee=sampler.knee)
    x, y, radial = (
        table.find(*names, quantity="length", also=PLACE_WORDS)
        for names in (("x", "x coordinate"), ("y", "y coordinate"), ("radius", "r"))
    )
    distance = table.find("distance", "distance from the bore", quantity="length", also=PLACE_WORDS)
    if distance and "distance" not in table.chosen:
        if {"centre", "center"}.intersection(words(distance.name)):
            radial, distance = radial or distance, None
        elif not (x and y):
            check_from_bore(distance)
    if x and y and not table.chosen.keys() & {"distance", "radius"}:
        distance = radial = None
    turn = table.find("angle", "theta", "θ", quantity="angle", also="around hole from ligament position")
    angle = np.pi * is_far + (np.radians(turn.numbers()) if turn else 0.0)
    if distance:
        outward = distance.numbers(default_unit=unit)
        return Places(sampler.bore_radius(angle, z) + outward, angle, z, outward)
    if radial:
        radius = radial.numbers(default_unit=unit)
        across, along = radius * np.cos(angle), radius * np.sin(angle)
    elif x:
        across = x.numbers(default_unit=unit)
        along = y.numbers(default_unit=unit) if y else np.zeros(len(table))
    else:
        raise InputError(
            f'{table.path}: no column gives the place. Head one "distance" (from the bore) or "radius", '
            'or two "x" and "y", or name one as in `column="distance=1"`.'
        )
    if deformed:
        across, along = before_deformation(sampler, across, along)
    radius, angle = np.hypot(across, along), np.arctan2(along, across)
    return Places(radius, angle, z, radius - sampler.bore_radius(angle, z))


def outside_warnings(table: Table, rows: np.ndarray, inside: np.ndarray, fate: str) -> list[Caution]:
    if not inside.any():
        raise InputError(
            f"{table.path}: no point lies in the plate. Check the units, and that x, y and radius start at "
            "the hole's centre, distance at the bore, and z at the entry face."
        )
    if inside.all():
        return []
    return [
        Caution(
            "points-outside",
            f"{table.path}: {(~inside).sum():,} of {len(inside):,} points lie outside the plate and {fate}. "
            f"The first is in row {rows[~inside][0]}.",
        )
    ]


def check_from_bore(distance: Column) -> None:
    """A radial distance may start at the hole's centre, and one from the surface is a depth."""
    said = set(words(distance.name))
    if said & {"centre", "center"} or (
        said & {"radial", "surface", "face"} and not said & {"bore", "edge", "wall"}
    ):
        raise InputError(
            f"{distance.path}: '{distance.heading}' does not say that it starts at the bore. If it does, add "
            f'`column="distance={distance.heading}"`; if not, give it the role radius or depth.'
        )


def read_depths(
    table: Table,
    thickness: float,
    unit: str,
    plane: str | None,
    *,
    required: bool = True,
    knee: float | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's z, and whether it names the far ligament. If none is given or `required`, z is 0."""
    z = table.find("z", "z coordinate", quantity="length", also=DEPTH_WORDS)
    depth = table.find("depth", quantity="length", also=DEPTH_WORDS)
    texts = replace(table, columns=tuple(column for column in table.columns if not column.is_numeric))
    named = texts.find("plane", "face", "surface", also="measurement side")
    if named and z and "plane" not in table.chosen:
        named = None
    if plane and (own := named or z):
        raise InputError(f"{table.path} has its own '{own.heading}'. Leave out `plane=`.")
    if z and not (depth and "depth" in table.chosen):
        return z.numbers(default_unit=unit), np.zeros(len(table), dtype=bool)
    if required and not (depth or named or plane):
        raise InputError(
            f'{table.path}: no column gives the depth. Head one "z", "depth" or "plane", '
            'or add `plane="entry"`, mid or exit.'
        )
    spelt = named.take().cells if named else [plane or "entry"] * len(table)
    shares = _PLANES | ({"knee": knee / thickness} if knee else {})
    planes = [_plane(name, index, named, shares) for index, name in enumerate(spelt)]
    share, is_far = (np.array(column) for column in zip(*planes, strict=True))
    below = depth.numbers(default_unit=unit) if depth else np.zeros(len(table))
    if depth and (wrong := (share % 1 != 0) & (below != 0)).any():
        raise depth.error(int(wrong.argmax()), "a depth counts from a face, not from inside. Use a z column.")
    return share * thickness + np.where(share == 1, -below, below), is_far


def _plane(name: str, index: int, column: Column | None, shares: dict[str, float]) -> tuple[float, bool]:
    said = [word for word in words(name) if word not in ("face", "side", "thickness", "plane")]
    is_far = said[:1] == ["far"]
    if (found := shares.get(" ".join(said[is_far:]))) is None:
        problem = f"'{name[:40]}' is no plane. Write entry, mid{', knee' * ('knee' in shares)} or exit."
        raise column.error(index, problem) if column else InputError(f"`plane=`: {problem}")
    return found, is_far

"""The stress at a user's own points."""

import numpy as np

from coldbore._tables import Table
from coldbore._tables.places import outside_warnings, read_places
from postprocess.errors import Caution
from postprocess.export.sampling import Sampler
from postprocess.sections import von_mises
from postprocess.units import Units

_COMPONENTS = ("sxx", "syy", "szz", "sxy", "syz", "sxz")


def stress_at_points(
    table: Table, sampler: Sampler, units: Units, *, plane: str | None, deformed: bool
) -> tuple[dict[str, object], list[Caution]]:
    """A row for each of the table's, in mm and MPa, and warnings. Outside the plate the values are NaN."""
    places = read_places(table, sampler, units, plane=plane, deformed=deformed)
    found = sampler(places.radius, places.angle, places.z)
    label = table.find("id", "node", "point", "label", "name", also="nr")
    x, y = places.radius * np.cos(places.angle), places.radius * np.sin(places.angle)
    columns: dict[str, object] = {
        **({"id": label.take().cells} if label else {}),
        "x_mm": x.round(9),
        "y_mm": y.round(9),
        "z_mm": places.z,
        "distance_mm": places.distance.round(9),
        "inside": found.inside,
        "hoop_mpa": found.polar_stress[:, 1].round(9),
        "radial_mpa": found.polar_stress[:, 0].round(9),
        **{f"{name}_mpa": found.stress[:, index].round(9) for index, name in enumerate(_COMPONENTS)},
        "von_mises_mpa": von_mises(found.stress),
        "plastic_strain": found.plastic_strain,
    }
    return columns, outside_warnings(table, np.array(table.rows), found.inside, "are left empty")

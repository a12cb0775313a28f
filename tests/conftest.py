"""The order of the tests, and small bodies for those of the element, the material laws and the solvers."""

from pathlib import Path

import numpy as np
import pytest

from fem.body import Body
from fem.material import make_material
from meshes.build import build_mesh
from meshes.layout import Layout

QUICK = ("fem", "meshes", "postprocess", "solvers")


def pytest_collection_modifyitems(items):
    """The quick folders go last, so that the processes end together."""
    items.sort(key=lambda item: item.path.relative_to(Path(__file__).parent).parts[0] in QUICK)


def power_law(strain):
    return np.minimum(260 * (1 + 310 * strain) ** 0.185, 760)


LAWS = {
    "elastic": (lambda strain: 1e6 + 0 * strain, {}),
    "perfect": (lambda strain: 300 + 0 * strain, {}),
    "isotropic": (power_law, {}),
    "pressure and heat": (power_law, {"pressure_coefficient": 6.52e-5, "thermal_factor": 0.94}),
    "mixed": (power_law, {"kinematic_fraction": 0.6, "pressure_coefficient": 6.52e-5}),
    "linear kinematic": (lambda strain: 330 + 1500 * strain, {"kinematic_fraction": 1}),
    "chaboche": (lambda e: 280 - 50 * np.expm1(-12 * e), {"back_stresses": [(20000, 300), (1500, 10)]}),
}


@pytest.fixture(params=LAWS)
def law(request):
    return request.param


@pytest.fixture
def small_body():
    def make(sector="quarter", law="isotropic", **changes):
        keys = {"hole_diameter": 8, "thickness": 4, "width": 40, "length": 60, "edge_distance": 20}
        keys |= {"ring_radius": 10, "radial": 4, "far": 3, "through": 4, "around": 3, "first_size": 0.6}
        curve, constants = LAWS[law]
        return Body(
            build_mesh(Layout(sector, **keys | changes)), make_material(72000, 0.33, curve, **constants)
        )

    return make

"""The stress concentration of a thin, elastic strip, at default resolution."""

import numpy as np
import pytest

import coldbore

HOLE, STRESS = 10.0, 10.0


def gross_kt(**plate):
    case = coldbore.Case(
        plate={"hole_diameter": HOLE, "thickness": HOLE / 10, **plate},
        material={"name": "7075-T6"},
        steps=[coldbore.Cycle(max_stress=STRESS, cycles=1)],
    )
    result = coldbore.run(case)
    return (
        np.array([result.profile("max1", plane)["hoop_mpa"][0] for plane in ("entry", "mid", "exit")])
        / STRESS
    )


def net_kt(share):
    """Howland's solution as fitted in Roark's Formulas for Stress and Strain, table 17.1, case 7."""
    return 3.00 - 3.13 * share + 3.66 * share**2 - 1.53 * share**3


@pytest.mark.parametrize("width", [30, 50, 100, 200])
def test_centred_hole(width):
    assert gross_kt(width=width) == pytest.approx(net_kt(HOLE / width) / (1 - HOLE / width), rel=0.02)


@pytest.mark.parametrize("width", [60, 200])
def test_hole_one_and_a_half_diameters_from_the_edge(width):
    """Sjöström's solution for an eccentric hole, from the same table."""
    near, edge = 1 / 3, 1.5 * HOLE / width
    root = np.sqrt(1 - near**2)
    nominal = root / (1 - near) * (1 - edge) / (1 - edge * (2 - root))
    assert gross_kt(width=width, edge_distance=1.5 * HOLE) == pytest.approx(net_kt(near) * nominal, rel=0.03)


def test_a_unit_load_on_a_very_wide_plate_is_not_lost_in_rounding():
    case = coldbore.Case(
        plate={"hole_diameter": 6, "thickness": 3, "width": 400},
        material={"name": "2024-T3"},
        steps=[coldbore.Cycle(max_stress=1, cycles=1)],
    )
    summary = coldbore.run(case).summary
    assert summary["cycle"]["bore"]["mid"]["max_mpa"] == pytest.approx(3.1, rel=0.03)
    assert "cut_backs" not in summary["statistics"]

"""K along free fronts, against closed forms and against cracks meshed in CalculiX."""

import csv
import runpy
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.special import ellipe, ellipk

import coldbore
from coldbore import fracture
from coldbore._pipeline.front_k import Plate, source_of_k, unit_driving
from fem.dislocation_splines import spline_stiffness
from fem.dislocations import face_stiffness
from fem.moments import cell_moments
from fem.splines import Splines
from meshes.half_plate import HalfPlate
from postprocess.fracture.faces import usual_face
from postprocess.fracture.plane_stress import PlaneStress
from solvers.cracked import CrackedPlate

TESTS = Path(__file__).parents[1]
REFERENCE = runpy.run_path(str(TESTS.parent / "benchmarks/crack_reference.py"))
FIELDS = REFERENCE["FIELDS"]
NO_LOAD = replace(unit_driving(None), stress=PlaneStress(pull=0))
ANGLES = np.arange(4.5, 90, 9)


def cracks_in(name):
    rows = csv.DictReader((TESTS / name).read_text().splitlines())
    return [list(own) for _, own in groupby(rows, lambda row: [row.get(key) for key in ("a", "c", "cracks")])]


def errors(crack, angles, field, meshed):
    """Over the largest K on the front."""
    a, c, t, r = (float(crack[key]) for key in ("a", "c", "thickness", "hole_radius"))
    is_bore = crack.get("kind") == "bore"
    turn = np.radians(np.r_[[-90, *-angles[::-1]] if is_bore else 0, angles, 90])
    scale = 1 + float(crack.get("bulge", 0)) * np.sin(2 * turn) ** 2
    near, far = float(crack.get("near", 21 * r)), float(crack.get("far", 21 * r))
    k = fracture.front_k(
        np.c_[c * np.cos(turn) * scale, a * np.sin(turn) * scale + is_bore * t / 2],
        thickness=t, hole_radius=r, half_width=(near + far) / 2, edge_distance=near,
        cracks=int(crack["cracks"]), severed=near > far,
        **({"stress": 100} if field == "remote" else {"face_stress": partial(FIELDS[field], r=r, t=t)}),
    )  # fmt: skip
    return (k[-len(angles) - 1 : -1] - meshed) / np.abs(meshed).max()


def errors_of_row(row):
    return errors(row, ANGLES, row["field"], np.array([float(row[f"k_{angle:g}"]) for angle in ANGLES]))


def errors_of_bulge(rows, field):
    angles, meshed = np.array([(row["angle"], row[f"k_{field}"]) for row in rows], dtype=float).T
    return errors(rows[0], angles, field, meshed)


def errors_at_an_edge(rows, field, refinement=1.0):
    """Over each point's own K, on the meshes that `grow` uses."""
    a, c, t, r, near, far = (
        float(rows[0][key]) for key in ("a", "c", "thickness", "hole_radius", "near", "far")
    )
    face = shapely.transform(usual_face("entry-corner", c, a, t), lambda at: at * [-1, 1] + [near - r, 0])
    driving = unit_driving(partial(REFERENCE["EDGE_FIELDS"]["expanded"], r=r, t=t))
    with source_of_k(face, Plate(t, r, near, far, 0.3, 1, False), driving, refinement) as source:
        k = source.k(face, None)
    turn = np.degrees(np.arctan2(k.lines[0][:, 1] / a, (near - r - k.lines[0][:, 0]) / c))
    ours = 100 * k.applied[-1] if field == "remote" else k.residual
    angles, meshed = np.array([(row["angle"], row[f"k_{field}"]) for row in rows], dtype=float).T
    return np.interp(angles, np.sort(turn), ours[turn.argsort()]) / meshed - 1


AT_AN_EDGE = cracks_in("verification/data/cracks-at-an-edge.csv")
MESHED = cracks_in("postprocess/fracture/data/meshed-cracks.csv")
NEAR_EDGES = cracks_in("verification/data/cracks-near-edges.csv")
SEVERED = cracks_in("verification/data/cracks-severed.csv")
BULGED = cracks_in("verification/data/bulged-fronts.csv")


def assert_close(error):
    assert np.abs(error[1:-1]).max() < 0.03
    assert np.abs(error).max() < 0.06


@pytest.mark.parametrize("rows", [*(MESHED[n] for n in (0, 4, 5, 7, 10, 16)), *NEAR_EDGES, *SEVERED])
def test_meshed_cracks(rows):
    """docs/figures/verification.py tabulates every crack and field."""
    for row in rows[-2:]:
        assert_close(errors_of_row(row))


@pytest.mark.parametrize("rows", AT_AN_EDGE)
@pytest.mark.parametrize("field", ["remote", "expanded"])
def test_corner_cracks_at_a_free_edge(rows, field):
    assert np.abs(errors_at_an_edge(rows, field)).max() < 0.05


@pytest.mark.parametrize("rows", BULGED)
@pytest.mark.parametrize("field", ["uniform", "expanded"])
def test_fronts_that_are_no_ellipses(rows, field):
    assert_close(errors_of_bulge(rows, field))


def test_a_buried_ellipse_under_uniform_and_linear_pressure():
    a, c, turn = 0.5, 1.0, np.linspace(0, 2 * np.pi, 73)
    m = 1 - (a / c) ** 2
    first, second = ellipk(m), ellipe(m)
    w = np.sqrt(np.pi * a / 1000) * (np.sin(turn) ** 2 + (1 - m) * np.cos(turn) ** 2) ** 0.25
    for pressure, exact in [
        (lambda d, z: 1.0, w / second),
        (lambda d, z: (z - 6) / a, w * m * np.sin(turn) / ((1 + m) * second - (1 - m) * first)),
        (lambda d, z: (d - 8) / c, w * m * np.cos(turn) / ((2 * m - 1) * second + (1 - m) * first)),
    ]:
        front = np.c_[8 + c * np.cos(turn), 6 + a * np.sin(turn)]
        k = fracture.front_k(front, thickness=12, hole_radius=4, half_width=24, face_stress=pressure)
        assert k == pytest.approx(exact, abs=0.01 * exact.max())


@pytest.mark.parametrize(("length", "thickness", "cracks"), [(2, 6, 1), (4, 4, 2), (8, 1.5, 1)])
def test_a_straight_front_releases_bowies_energy(length, thickness, cracks):
    depth = np.linspace(0, thickness, 201)
    k = fracture.front_k(
        np.c_[length + 0 * depth, depth], thickness=thickness, hole_radius=4, cracks=cracks, stress=100
    )
    bowie = fracture.through_crack_k(length, 4, stress=100, cracks=cracks)
    assert np.sqrt((1 - 0.3**2) * np.mean(k**2)) == pytest.approx(bowie, rel=0.03)


def test_a_long_crack_beside_a_broken_ligament_is_an_edge_crack():
    """Tada's formula for a strip whose ends are free to turn."""
    depth, (width, broken, length) = np.linspace(0, 3, 61), (50, 7 + 3, 8)
    k = fracture.front_k(
        np.c_[length + 0 * depth, depth], thickness=3, hole_radius=3, half_width=25, edge_distance=43,
        severed=True, stress=100,
    )  # fmt: skip
    share = (broken + length) / width
    turn = np.pi * share / 2
    shape = (
        np.sqrt(np.tan(turn) / turn) * (0.752 + 2.02 * share + 0.37 * (1 - np.sin(turn)) ** 3) / np.cos(turn)
    )
    tada = 100 * np.sqrt(np.pi * share * width / 1000) * shape
    assert np.sqrt((1 - 0.3**2) * np.mean(k**2)) == pytest.approx(tada, rel=0.03)


def test_a_broken_ligament_hands_on_the_stress_that_it_held():
    """The stress of a remote load, taken for a residual stress, must give that load's K."""
    plate, face = HalfPlate(3, 3, 30, 8, 1.0, 4.0, both_sides=True), shapely.box(0, 0, 2, 3)
    near, far = (each.remote_stress for each in CrackedPlate(plate, 0.3).ligaments)
    severed = CrackedPlate(plate, 0.3, is_severed=True)
    k = severed.front_k(face, unit_driving(None), severed.with_release(near, far), None, 1.0)
    assert k.residual == pytest.approx(k.applied[-1], rel=1e-3)


def test_two_cracks_at_a_hole_that_is_all_but_centred_are_those_at_a_centred_one():
    k = partial(
        fracture.front_k,
        [[2, 0], [2, 2], [2, 4]],
        thickness=4,
        hole_radius=3,
        half_width=10,
        cracks=2,
        stress=1,
    )
    assert k(edge_distance=9.999)[1] == pytest.approx(k()[1], rel=0.005)


def test_k_does_not_hang_on_the_order_of_the_points_the_face_or_the_scale():
    turn = np.radians(np.linspace(0, 90, 10))
    front, plate = (
        np.c_[3 * np.cos(turn), 2 * np.sin(turn)],
        {"thickness": 6, "hole_radius": 4, "half_width": 20},
    )
    k = fracture.front_k(front, **plate, stress=100)[1:-1]
    mirrored = fracture.front_k(front[::-1] * [1, -1] + [0, 6], **plate, stress=100)[-2:0:-1]
    larger = fracture.front_k(4 * front, **{key: 4 * size for key, size in plate.items()}, stress=100)[1:-1]
    assert mirrored == pytest.approx(k, rel=0.01)
    assert larger == pytest.approx(2 * k, rel=0.005)


def test_faces_that_touch_leave_a_penny_its_smaller_open_crack():
    """Under p (1 − r²/b²), K at a radius s goes as 1 − 2 s²/3 b². The crack opens as far as that is 0."""
    plate = CrackedPlate(HalfPlate(12, 4, 24, 24, 3, 12), 0.3)
    penny = shapely.Point(8, 6).buffer(1.5, quad_segs=60)
    found = plate.front_k(
        penny, NO_LOAD, lambda d, z: 100 * (1 - ((d - 8) ** 2 + (z - 6) ** 2) / 0.8**2), None, 2.0
    )
    assert found.residual == pytest.approx(
        2 * 100 * np.sqrt(1.5e-3 / np.pi) * (1 - 2 * 1.5**2 / (3 * 0.8**2)), rel=0.02
    )
    assert found.residual + found.bearing[0] == pytest.approx(0, abs=1e-9)
    assert found.opening.area == pytest.approx(np.pi * 1.5 * 0.8**2, rel=0.25)  # to the nearest triangle


def test_a_shut_mouth_wedges_the_tip_open():
    """A crack whose faces touch up to x is a centre crack from x to its tip, with K = 0 at x.

    Under a stress that rises as s (d − d0), that one has a half-length h = 2 (c − d0) / 3 and K = s h √(π h).
    """
    plate = CrackedPlate(HalfPlate(1, 30, 70, 70, 4, 16), 0.0)
    found = plate.front_k(shapely.box(0, 0, 12, 1), NO_LOAD, lambda d, z: 50 * (d - 9), None, 1.0)
    assert found.residual.max() < 0
    assert np.median(found.residual + found.bearing[0]) == pytest.approx(
        50 * 2 * np.sqrt(np.pi * 2e-3), rel=0.04
    )


def test_triangles_and_splines_hold_the_same_energy_and_moments():
    along, through = Splines(np.array([0, 1, 2.2, 3.5, 5])), Splines(np.array([0, 0.7, 1.5, 2.3, 3]))
    x, z = np.meshgrid(np.linspace(0, 5, 26), np.linspace(0, 3, 16), indexing="ij")
    points, node = np.c_[x.ravel(), z.ravel()], np.arange(x.size).reshape(x.shape)
    a, b, c, d = (each.ravel() for each in (node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]))
    triangles = np.vstack([np.c_[a, b, c], np.c_[a, c, d]])
    spline = np.cos(0.7 * np.arange(6)[:, None] + 0.5 * np.arange(6))
    opening = (along.at(points[:, 0]) @ spline * through.at(points[:, 1])).sum(axis=1)
    moments = np.tensordot(opening, cell_moments(points, triangles, along.cells, through.cells), 1)
    assert along.from_moments @ moments @ through.from_moments.T == pytest.approx(spline, abs=0.04)
    energy = opening @ face_stiffness(points, triangles, np.array([5.0, 3.0]), 0.3) @ opening
    assert energy == pytest.approx(
        spline.ravel() @ spline_stiffness(along, through, 0.3) @ spline.ravel(), rel=0.02
    )


@pytest.mark.parametrize(
    ("front", "options", "message"),
    [
        ([1, 2, 3], {}, "two or more rows"),
        ([[1, 0], [np.nan, 1]], {}, "finite"),
        ([[2, 0], [2, 7]], {}, "outside the ligament"),
        ([[2, 0], [2, 3]], {}, "from one surface to another"),
        ([[2, 0], [1, 2], [2, 2], [1, 1], [0, 1]], {}, "crosses itself"),
        ([[1, 0], [2, 0]], {}, "part the ligament in two"),
        ([[2, 0], [2, 6]], {"cracks": 3}, "1 or 2"),
        ([[2, 0], [2, 6]], {"half_width": 3}, "inside the plate"),
        ([[2, 0], [2, 6]], {"half_width": 10, "edge_distance": 17}, "inside the plate"),
        ([[2, 0], [2, 6]], {"poisson": 0.5}, "poisson"),
        ([[2, 0], [2, 6]], {"face_stress": 100}, "function"),
    ],
)
def test_what_is_no_crack_is_refused(front, options, message):
    with pytest.raises(coldbore.InputError, match=message):
        fracture.front_k(front, thickness=6, hole_radius=4, **options)

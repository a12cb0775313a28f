"""Pins, rows, countersinks and the other loads, against closed forms, handbooks and CalculiX."""

import csv
import runpy
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import shapely

import coldbore
from coldbore import fracture
from coldbore._pipeline.front_k import Plate, source_of_k, unit_driving
from fem.pin import disc_compliance
from fem.surfaces import ray_shares
from meshes.build import build_mesh
from meshes.layout import Layout
from postprocess import sections
from postprocess.export.sampling import Sampler
from postprocess.fracture.countersink import ConeMap
from postprocess.fracture.faces import usual_face
from postprocess.fracture.free_growth import FreeCrack

ROOT, DATA = Path(__file__).parents[2], Path(__file__).parent / "data"
FIELDS = runpy.run_path(str(ROOT / "benchmarks/crack_reference.py"))["FIELDS"]
YOUNG = 71_700


def elastic(*steps, poisson=0.33, mesh=None, **plate):
    law = {"law": "linear-kinematic", "initial_yield": 2000, "modulus": 1000}
    material = {"young": YOUNG, "poisson": poisson, "proof_stress": 2000, "ultimate_strength": 2500}
    plate = {"hole_diameter": 6, "thickness": 0.6, "width": 120} | plate
    return coldbore.run(
        coldbore.Case(plate=plate, material=material | {"hardening": law}, steps=steps, mesh=mesh or {})
    )


def cycle(**loads):
    return coldbore.Cycle(**{"max_stress": 0, "cycles": 1} | loads)


def hoop(result, state="max1", plane="mid"):
    return result.profile(state, plane)["hoop_mpa"][0]


@pytest.mark.parametrize(
    ("young", "poisson", "change", "separation"),
    [(113_800, 0.342, 1.541, 0.686), (200_000, 0.3, 1.342, 0.603)],
)
def test_an_interference_fit(young, poisson, change, separation):
    """Lamé's pressure; the rest is a plane-stress solution for a smooth pin."""
    fit = coldbore.Fasten(interference_percent=0.4, young=young, poisson=poisson, friction=0)
    pressure = 0.004 / (1.33 / YOUNG + (1 - poisson) / young)
    loads = [50, 0.97 * separation * pressure, 1.03 * separation * pressure]
    result = elastic(fit, *(cycle(max_stress=load) for load in loads))
    assert result.summary["fastener"]["pressure_mpa"] == pytest.approx(pressure, rel=0.03)
    assert hoop(result, "residual") == pytest.approx(pressure, rel=0.03)
    assert (hoop(result) - hoop(result, "residual")) / 50 == pytest.approx(change, rel=0.03)
    grid, states = result.solution.grid, result.solution.states
    held, parted = (
        sections.on_grid(grid, sections.polar_stresses(states[name])[0])[0, -1, grid.shape[2] // 2]
        for name in ("max2", "max3")
    )
    assert held < -1 and parted == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("sector", ["quarter", "upper", "right", "full"])
def test_a_disc_in_pure_shear(sector):
    mesh = build_mesh(Layout(sector, 8, 4, 40, 60, 20, 10, 2, 1, 2, 16, 1.0))
    turn = np.radians(mesh.angles)
    traction = np.c_[np.cos(2 * turn), -np.sin(2 * turn)]
    moved = (disc_compliance(mesh, 200, 0.3) @ (traction * ray_shares(mesh)[:, None]).ravel()).reshape(-1, 2)
    assert moved[1:-1] == pytest.approx(traction[1:-1] * 1.3 / 200, abs=0.02 * 1.3 / 200)


@pytest.mark.parametrize(
    ("share", "along", "across"), [(0.1, 2.936, 3.0), (0.25, 2.66, 3.015), (0.5, 2.139, 3.241)]
)
def test_an_endless_row(share, along, across):
    for row, kt in (("along", along), ("across", across)):
        assert hoop(elastic(cycle(max_stress=50), width=600, pitch=6 / share, row=row)) == pytest.approx(
            50 * kt, rel=0.02
        )


@pytest.mark.parametrize("transverse", [-50, 50])
def test_biaxial_load(transverse):
    result = elastic(cycle(max_stress=50, transverse_stress=transverse))
    assert hoop(result) == pytest.approx(150 - transverse, rel=0.02)


def test_the_worst_place_under_a_transverse_load_is_off_the_ligament():
    worst = elastic(cycle(transverse_stress=50)).summary["cycle"]["worst"]
    assert (worst["angle_deg"], worst["range_mpa"]) == pytest.approx((90, 150), rel=0.03)


@pytest.mark.parametrize(("thickness", "kt", "tension"), [(6, 2.124, 0), (3, 1.966, 0), (3, 1.966, 60)])
def test_bending(thickness, kt, tension):
    """NASA TP-3192. Tension must not take the moment away."""
    result = elastic(cycle(bending_stress=20, max_stress=tension), poisson=0.3, thickness=thickness, width=90)
    entry, exit_face = (result.profile("max1", plane) for plane in ("entry", "exit"))
    assert (entry["hoop_mpa"][0] - exit_face["hoop_mpa"][0]) / 2 == pytest.approx(20 * kt, rel=0.05)
    assert (entry["hoop_strain"][-1] - exit_face["hoop_strain"][-1]) / 2 == pytest.approx(
        20 / YOUNG, rel=0.08
    )


@pytest.mark.parametrize(
    ("thickness", "share", "face", "kt"),
    [(6, 0.25, "entry", 3.54), (6, 0.5, "exit", 4.03), (6, 0.75, "entry", 4.51), (1.5, 0.5, "entry", 3.53)],
)
def test_a_countersink(thickness, share, face, kt):
    """Against twenty-node bricks in CalculiX: benchmarks/countersink_kt.py."""
    cut = coldbore.Countersink(depth=share * thickness, face=face)
    result = elastic(cut, cycle(max_stress=10), poisson=0.3, thickness=thickness)
    assert hoop(result, plane="knee") == pytest.approx(10 * kt, rel=0.05)
    assert result.summary["cycle"]["worst"]["depth_mm"] == pytest.approx(
        share * thickness, abs=0.06 * thickness
    )


@pytest.mark.parametrize(("share", "kt"), [(0.2, 1.36), (0.3, 1.63), (0.5, 2.55)])
def test_a_loaded_pin(share, kt):
    """A handbook's fit to photoelastic tests."""
    worst = elastic(cycle(bearing_stress=100), thickness=3, width=6 / share).summary["cycle"]["worst"]
    assert worst["max_mpa"] == pytest.approx(100 * kt, rel=0.15)


@pytest.fixture(scope="module")
def lug():
    return elastic(cycle(bearing_stress=100), thickness=3, width=36, mesh={"through": 8})


@pytest.mark.parametrize(("share", "factor"), [(0.5, 0.520), (1, 0.323), (2, 0.204)])
def test_k_under_a_bearing_load(lug, share, factor):
    """USAF Damage Tolerant Design Handbook, section 11.3. At c/r = 0.1 we are 12 to 13 % below 1.077."""
    law, length = fracture.Paris(1e-10, 3), 3 * share
    options = {"constants": law, "toughness": 1, "initiation": False, "sensitivity": False}
    first = coldbore.grow(lug, flaw="through", length=length, **options).fronts()
    k = np.sqrt(np.mean(first["k_max_mpa_sqrt_m"] ** 2) * (1 - 0.33**2))
    ellipse = coldbore.grow(lug, flaw="through", length=length, front="ellipse", **options)
    wanted = factor * 100 * np.sqrt(np.pi * length / 1000)
    assert [k, ellipse.table()["k_max_c_mpa_sqrt_m"][0]] == pytest.approx([wanted] * 2, rel=0.1)


def cut_force(result, state, y):
    """Across the whole plate at this y."""
    plate, solution = result.case.resolved().plate, result.solution
    edge = plate.edge_distance or plate.width / 2
    x, z = np.meshgrid(np.linspace(edge - plate.width, edge, 241), np.linspace(0, plate.thickness, 21))
    stress = Sampler(solution.grid, solution.states[state])(
        np.hypot(x, y).ravel(), np.arctan2(y, x).ravel(), z.ravel()
    ).stress
    return np.trapezoid(np.trapezoid(stress[:, sections.YY].reshape(x.shape), x[0]), z[:, 0])


@pytest.fixture(scope="module")
def joint():
    return coldbore.run(coldbore.load_case(ROOT / "examples" / "joint.toml"))


def differences_from_calculix(result, name):
    """By state: the RMS from 0.5 mm outward. And the ratio of the last cycle's range at the bore."""
    rows = list(csv.DictReader((DATA / name).read_text().splitlines()))
    found, bore = {}, {}
    for state in result.states:
        misses = []
        for plane in ("entry", "mid"):
            own = [row for row in rows if (row["state"], row["plane"]) == (state, plane)]
            distance, theirs = np.array([(row["distance_mm"], row["hoop_mpa"]) for row in own], dtype=float).T
            line = result.profile(state, plane)
            misses += [(np.interp(distance, line["distance_mm"], line["hoop_mpa"]) - theirs)[distance >= 0.5]]
            bore[state, plane] = np.array([line["hoop_mpa"][0], theirs[0]])
        found[state] = np.sqrt(np.mean(np.square(misses)))
    return found, {plane: np.divide(*bore["max2", plane] - bore["min2", plane]) for plane in ("entry", "mid")}


def test_a_yielding_joint_against_calculix_with_a_smooth_meshed_pin(joint):
    fit, loads = joint.case.steps
    smooth = coldbore.run(joint.case.replace(steps=[fit.replace(friction=0), loads]))
    misses, ranges = differences_from_calculix(smooth, "joint-smooth.csv")
    assert smooth.profile("max2", "mid")["plastic_strain"][0] > 0.003
    assert max(misses.values()) < 20
    assert list(ranges.values()) == pytest.approx([1, 1], rel=0.05)


def test_the_same_with_friction(joint):
    """The pin is on the verge of sticking. At mid-bore our range is 12 % larger."""
    misses, ranges = differences_from_calculix(joint, "joint.csv")
    assert max(misses.values()) < 20
    assert ranges["entry"] == pytest.approx(1, rel=0.05) and 1 < ranges["mid"] < 1.2


def test_the_sections_on_both_sides_of_the_hole_balance_the_loads(joint):
    bypass, bearing = 100 * 30 * 4, 250 * 6 * 4
    assert [cut_force(joint, "max2", y) for y in (-4.5, 4.5)] == pytest.approx(
        [bypass, bypass + bearing], rel=0.01
    )


def errors_at_a_knee(row):
    a, c, t, r, depth = (float(row[key]) for key in ("a", "c", "thickness", "hole_radius", "depth"))
    cone, face = ConeMap(depth, 100, t, False), usual_face("bore", c, a, t)
    angles = np.arange(-85.5, 90, 9)
    plate = Plate(t, r + cone.shift, 21 * r, 21 * r, 0.3, 1, False)
    driving = unit_driving(cone.carried(partial(FIELDS[row["field"]], r=r, t=t)))
    with source_of_k(face, plate, driving, 1.0, is_growing=False) as source:
        crack = FreeCrack(face, source, np.array([20 * r - cone.shift, t]), 2 * r, 42 * r, cone=cone)
        front = crack.front(face, source.k(face, None), driving)
    turn = np.degrees(np.arctan2((front.points[:, 1] - t / 2) / a, front.points[:, 0] / c))
    meshed = np.array([float(row[f"k_{angle:g}"]) for angle in angles])
    return (np.interp(angles, np.sort(turn), front.k.residual[turn.argsort()]) - meshed) / meshed.max()


AT_A_KNEE = list(csv.DictReader((DATA / "cracks-at-a-knee.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", AT_A_KNEE)
def test_k_at_a_knee_against_meshed_cracks(row):
    """The first point of the last crack is at the cone's outer edge, where K is half again too high."""
    errors = errors_at_a_knee(row)
    assert errors.min() > -0.04 and errors[1:].max() < 0.15


@pytest.mark.parametrize("is_at_exit", [False, True])
def test_the_map_lays_a_rectangle_on_the_countersunk_section(is_at_exit):
    cone = ConeMap(2.0, 100, 5.0, is_at_exit)
    side = cone.real(np.c_[np.zeros(200), np.linspace(0, 5, 200)])
    assert side[:, 0] == pytest.approx(cone.surface(side[:, 1]), abs=0.01)
    assert cone.real(np.array([[40.0, 1.0]]))[0] == pytest.approx([40 + cone.shift, 1], abs=1e-3)
    flaw = shapely.transform(shapely.segmentize(cone.flaw("knee", 1, 1), 0.01), cone.real)
    assert flaw.area == pytest.approx(np.pi * 130 / 360, rel=0.01)


def test_an_elastic_mandrel_shares_the_interference():
    """A long land in a thick disc that stays elastic: the pull is friction on Lamé's pressure."""
    mandrel = partial(
        coldbore.Expand, expansion_percent=0.5, land_length=12, friction=0.02, support="clamped"
    )
    disc = partial(elastic, thickness=3, mesh={"model": "axisymmetric", "resolution": "coarse"})
    passes = [disc(mandrel(young=young)).solution.passes[0] for young in (None, 200_000)]
    rigid, steel = (np.interp(8, each.travel, each.force) for each in passes)
    assert steel / rigid == pytest.approx(1.33 / YOUNG / (1.33 / YOUNG + 0.7 / 200_000), rel=0.03)

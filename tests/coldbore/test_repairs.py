"""Holes that are cracked already, from the case to the plan."""

from functools import partial

import numpy as np
import pytest
import shapely

import coldbore
from coldbore import Countersink, Crack, Cycle, Expand, Fasten, InputError, Ream
from coldbore._pipeline.healing import healed
from coldbore._pipeline.meshing import layouts_of, with_mesh_defaults
from coldbore._pipeline.steps import solve_step
from coldbore._pipeline.workpiece import Workpiece
from meshes.build import build_mesh
from postprocess.fracture.countersink import ConeMap

PLATE = {"hole_diameter": 6, "thickness": 3, "width": 36}
SMALL = {"radial": 10, "through": 6, "around": 4}
EXPAND, LOAD, REAM = Expand(expansion_percent=3.5), Cycle(max_stress=170), Ream(diameter=6.8)
FRONT = [[1.5, 0], [1.2, 0.7], [0.7, 1.1], [0, 1.3]]
grow = partial(coldbore.grow, sensitivity=False)


def case(*steps, **tables):
    return coldbore.Case(
        **{"plate": PLATE, "material": {"name": "2024-T3"}, "mesh": SMALL} | tables, steps=steps
    )


def hoops(result, state="residual", side=""):
    return np.array([result.profile(state, side + plane)["hoop_mpa"] for plane in ("entry", "mid", "exit")])


@pytest.fixture(scope="module")
def repaired():
    return coldbore.run(case(Crack(site="through", length=1.6), REAM, EXPAND, LOAD))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([Crack(length=14, depth=1)], r"step\.1: the crack, 14 mm long .* does not fit"),
        ([Crack(length=0.001)], "from 0.01 mm"),
        ([Crack(length=3.2)], 'does not fit in a thickness of 3 mm.*site = "through"'),
        ([Crack(site="bore", length=1.6)], "depth under 1.5 mm"),
        ([Crack(site="through", depth=1)], "has no depth"),
        ([Crack(length=10, depth=0.1)], "times as long"),
        ([Crack(site="knee"), Countersink(depth=1)], "needs a countersink"),
        ([Countersink(depth=1), Crack(front=FRONT)], "at a countersink"),
        ([Crack(site="edge-exit-corner", cracks=2)], "has no like"),
        ([Crack(part=2)], r"step\.1\.part must be at most 1"),
        ([Crack(), Crack(site="bore")], "has cracked this plate already"),
        ([Fasten(), Crack(), LOAD], "before the fasten step"),
        ([Crack(front=FRONT, length=1)], "its own size"),
        ([Crack(front=FRONT, site="bore")], "not both"),
        ([Crack(front=[[1, 0], [1, 1]])], "from one surface to another"),
        ([Crack(front=[[1, 0], [1, 4]])], "outside the ligament"),
        ([Crack(site="missing.csv")], r"step\.1: .*missing\.csv"),
        ([{"kind": "crack", "site": "entry corne"}], 'Did you mean "entry-corner"'),
    ],
)
def test_a_crack_that_does_not_fit_is_refused_with_the_cause(steps, message):
    with pytest.raises(InputError, match=message):
        case(*steps)


def test_a_disc_cannot_be_cracked():
    with pytest.raises(InputError, match="cannot hold a crack"):
        case(Crack(), EXPAND, mesh={"model": "axisymmetric"})


def test_a_front_is_read_from_beside_its_case_and_kept_in_it(written):
    written("Front;;\ndistance [mm];depth [mm]\n" + "\n".join(f"{d};{z}" for d, z in FRONT).replace(".", ","))
    text = (
        'units = "in-ksi" | [plate] | hole_diameter = 0.25 | thickness = 0.125 | width = 1.5 | [material] | '
        'name = "2024-T3" | [[step]] | kind = "crack" | site = "table.csv"'
    )
    step = coldbore.load_case(written(text, "case.toml")).resolved().steps[0]
    assert step.site == "measured" and np.array(step.front) == pytest.approx(np.array(FRONT))
    written("distance,depth,width | 0.04,0,5 | 0,0.04,7")
    with pytest.raises(InputError, match="'width' are left out"):
        coldbore.load_case(written(text, "case.toml"))


def test_a_crack_that_the_ream_removes_leaves_the_sound_hole(said):
    sound, cut = (coldbore.run(case(*first, REAM, EXPAND, LOAD)) for first in ([], [Crack(length=0.39)]))
    assert hoops(cut) == pytest.approx(hoops(sound), abs=0.1)
    assert cut.summary["crack"]["length_left_mm"] == 0 and "cut away" in cut._repr_html_()
    assert coldbore.life(cut).expanded.value == pytest.approx(coldbore.life(sound).expanded.value, rel=0.01)
    assert not said(cut, "repair-untested")
    with pytest.raises(InputError, match="there is none"):
        grow(cut, flaw="existing")


def test_a_vanishing_crack_tends_to_the_sound_hole():
    cracks = [], [Crack(length=0.3)], [Crack(length=0.05)]
    sound, small, least = (
        coldbore.run(case(*first, EXPAND, LOAD, mesh=SMALL | {"around": 8})) for first in cracks
    )
    assert np.abs(hoops(small) - hoops(sound))[:, 3:].max() < 15
    assert hoops(least) == pytest.approx(hoops(sound), abs=0.1)
    lives = [grow(each, flaw="entry-corner", front="ellipse").expanded.value for each in (sound, least)]
    assert lives[1] == pytest.approx(lives[0], rel=0.01)


def test_the_ream_trims_a_crack_and_the_pass_opens_it(repaired, said, tmp_path):
    crack = repaired.summary["crack"]
    assert (crack["length_mm"], crack["length_left_mm"], crack["depth_left_mm"]) == pytest.approx(
        (1.6, 1.2, 3)
    )
    assert 0 <= crack["opening_left_mm"] < crack["widest_opening_mm"] < 0.035 * np.pi * 6.8
    on_faces = repaired.profile()["distance_mm"] < 0.8
    for state in repaired.states:
        assert hoops(repaired, state)[:, on_faces].max() < 1e-6
    assert "No test stands behind" in said(repaired, "repair-untested")
    again = coldbore.load_result(repaired.save(tmp_path, plots=False))
    assert again.summary["crack"] == crack
    harder = repaired.case.replace(steps=[*repaired.case.steps[:-1], Cycle(max_stress=180)])
    assert hoops(coldbore.run(harder, start=again), "max2")[:, on_faces].max() < 1e-6


def test_a_long_crack_in_a_brittle_alloy_may_tear(said):
    steps = Crack(site="through", length=3, cracks=2), Expand(expansion_percent=5)
    assert "could tear further" in said(
        coldbore.run(case(*steps, material={"name": "7075-T6"})), "crack-may-tear"
    )
    gently = coldbore.run(case(Crack(length=1, cracks=2), Expand(expansion_percent=2)))
    assert not said(gently, "crack-may-tear")


def test_a_crack_between_two_halves_opens_as_one_on_a_mirror_plane(repaired):
    bearing = Cycle(max_stress=170, bearing_stress=0.01)
    whole = coldbore.run(repaired.case.replace(steps=[*repaired.case.steps[:-1], bearing]))
    assert whole.solution.grid.sector == "full"
    openings = (each.summary["crack"]["widest_opening_mm"] for each in (whole, repaired))
    assert next(openings) == pytest.approx(next(openings), rel=0.05)
    assert np.sqrt(np.mean((hoops(whole) - hoops(repaired)) ** 2)) < 12


def test_what_needs_a_sound_plate_says_that_it_is_cracked(repaired, tmp_path):
    with pytest.raises(InputError, match="cracked already"):
        coldbore.life(repaired)
    with pytest.raises(InputError, match="a crack"):
        repaired.export(tmp_path, to="abaqus")


def test_filling_a_crack_keeps_the_stress_round_it(repaired):
    cracked, whole = (each.solution.states["residual"] for each in (repaired, healed(repaired._solved, None)))
    ahead = np.hypot(*(cracked.points[:, :2] - [3.4, 0]).T) > 1.5
    assert np.abs(whole.stress - cracked.stress)[ahead].max() < 10


def test_the_plan_goes_on_from_the_crack_and_tries_the_other_sites(repaired, said, tmp_path):
    plan = grow(repaired, length=0.8, front="ellipse", initiation=True)
    sites = {(each["flaw"]["kind"], each["flaw"]["angle_deg"]) for each in plan.summary["sites"]}
    assert {("existing", 0), ("entry-corner", 180)} <= sites and ("entry-corner", 0) not in sites
    full, plain = plan.summary["expanded"], plan.summary["plain"]
    assert plain["flaw"]["kind"] == "existing" and plain["flaw"]["length_mm"] == pytest.approx(1.2)
    sound = coldbore.run(repaired.case.replace(steps=repaired.case.steps[1:]))
    afterwards = grow(sound, flaw="through", length=1.2)
    assert full["shortcut"]["cycles"] == pytest.approx(afterwards.expanded.value, rel=0.1)
    assert plan.plain.value == pytest.approx(afterwards.plain.value, rel=0.03)
    assert plain["cycles"] < full["cycles"] <= full["existing"]["cycles"] != full["shortcut"]["cycles"]
    assert said(plan, "repair-untested") and "cracked already" in said(plan, "no-total")
    repaired.report(tmp_path / "page.html", growth=plan)
    assert "expand first, crack afterwards" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_hairline_gap_in_the_sleeve_leaves_room_for_the_crack():
    sleeved = EXPAND.replace(sleeve={"thickness": 0.2, "gap": 0.03, "gap_direction": "across"})
    layout = layouts_of(with_mesh_defaults(case(Crack(), sleeved).resolved()))[0]
    assert build_mesh(layout).seams.tolist() == [0]


def test_a_crack_in_one_layer_of_a_bushed_stack(said):
    bushed = Expand(expansion_percent=4, bushing={"inner_diameter": 5})
    steps = Crack(site="through", length=1, part=2, cracks=2), bushed, LOAD
    result = coldbore.run(case(*steps, layers=[{"thickness": 3}], mesh=SMALL | {"radial": 8, "through": 4}))
    parts = result.summary["parts"]
    assert not parts["1"].get("crack") and parts["2"]["crack"]["widest_opening_mm"] > 0.01
    plan = grow(result, flaw="existing")
    assert plan.summary["flaw"]["part"] == "2" and plan.gain.value > 1.5
    assert "Part 1 has no such flaw" in said(plan, "one-part") and not said(plan, "unloaded-part")


def test_a_countersink_takes_the_top_off_a_crack():
    result = coldbore.run(case(Crack(site="through", length=1), Countersink(depth=1.2), LOAD))
    crack, slope = result.summary["crack"], np.tan(np.radians(50))
    assert crack["depth_left_mm"] == pytest.approx(3 - (1.2 - 1 / slope), abs=0.02)
    assert grow(result, flaw="existing").summary["flaw"]["length_mm"] == pytest.approx(1)


@pytest.mark.parametrize("kind", ["knee", "entry-corner", "exit-corner"])
def test_a_crack_at_a_countersink_maps_back_onto_itself(kind):
    cone = ConeMap(1.2, 100, 3, False)
    face = cone.flaw(kind, 0.8, 0.6)
    again = cone.as_grown(shapely.transform(face.segmentize(0.02), cone.real))
    assert face.symmetric_difference(again).area < 0.06 * face.area


@pytest.mark.parametrize("bearing", [0, 50])
def test_a_plate_that_slides_or_tilts_does_not_squeeze_its_crack(bearing):
    cracked = case(Crack(site="through", length=1.6), Cycle(max_stress=100, bearing_stress=bearing))
    piece = Workpiece(with_mesh_defaults(cracked.resolved()), lambda label, fraction: None)
    solve_step(piece, 1, unloaded=True)
    model, (x, _, z) = piece.model, piece.model.reference.T
    for sign in (1, -1):
        motion = sign * np.column_stack([0.1 + 0.01 * z, 0 * z, -0.01 * x])
        assert np.abs(model.cracks[0].stress(motion)).max() < 1e-6
    # Nor do shut faces push the plate along.
    forces = np.zeros_like(motion)
    model.cracks[0].add_to(-1e-3 * model.reference * [0, 1, 0], forces, None)
    assert np.abs(forces).max() > 1 and forces.sum(axis=0) == pytest.approx(0, abs=1e-9)

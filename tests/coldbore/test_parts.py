"""Stacks and bushings as a user meets them, from the case to the report."""

import numpy as np
import pandas as pd
import pytest
import pyvista

import coldbore
from coldbore import Countersink, Cycle, Expand, Fasten, InputError, Ream
from coldbore._case.stack import loads_of

PLATE = {"hole_diameter": 6, "thickness": 3, "width": 30}
CAP = {"thickness": 4, "material": {"name": "7075-T6"}}
SMALL = {"radial": 6, "through": 4, "around": 4}
DISC = {"model": "axisymmetric", "radial": 12, "through": 8}
EXPAND, BUSHED = Expand(expansion_percent=3), Expand(expansion_percent=4, bushing={"inner_diameter": 5})
QUICKLY = {"front": "ellipse", "flaw": "entry-corner", "sensitivity": False}


def case(*steps, layers=(CAP,), mesh=SMALL, **plate):
    material = {"name": "2024-T3"}
    return coldbore.Case(plate=PLATE | plate, material=material, layers=layers, steps=steps, mesh=mesh)


@pytest.fixture(scope="module")
def stack():
    return coldbore.run(case(EXPAND, Cycle(max_stress=140)))


@pytest.fixture(scope="module")
def bushed():
    return coldbore.run(case(BUSHED, Cycle(max_stress=40), Cycle(max_stress=220), layers=()))


@pytest.mark.parametrize(
    ("layers", "steps", "message"),
    [
        ([CAP, {"thickness": 0.001}], [], r"layer\.2\.thickness"),
        ([CAP, {}], [], r"layer\.2.*thickness"),
        ([CAP | {"material": {"name": "7O75"}}], [], r"layer\.1\.material"),
        ([CAP | {"held_diameter": 90}], [], r"layer\.1\.held_diameter"),
        ([CAP | {"friction": -1}], [], r"layer\.1\.friction"),
        ([CAP] * 4, [], r"layer\.4: a stack may have 4"),
        ([CAP], [Cycle(max_stress=[90, 80, 70])], "one for each layer"),
        ([CAP], [Cycle(max_stress=[90, 900])], r"in layer\.1 \(part 2\)"),
        ([CAP], [Countersink(depth=3.5)], "the layer at the entry"),
        ([], [Fasten(ends="square")], "through a stack"),
        ([], [BUSHED, BUSHED], "one bushing"),
        ([], [BUSHED, Ream(diameter=6.1)], "cut the bushing away"),
        (
            [],
            [Expand(expansion_percent=4, bushing={"inner_diameter": 7})],
            r"step\.1\.bushing\.inner_diameter",
        ),
    ],
)
def test_a_wrong_part_is_named(layers, steps, message):
    with pytest.raises(InputError, match=message):
        case(*steps, layers=layers)


def test_load_transfer_takes_from_the_first_layer_what_it_gives_the_others():
    own = case(Cycle(max_stress=100, load_transfer_percent=20), layers=[CAP, {"thickness": 2}]).resolved()
    loads = loads_of(own, own.steps[0])
    assert (loads[0]["gross"], loads[0]["bearing"]) == pytest.approx((80, 20 * 30 / 6))
    assert np.dot([each["bearing"] for each in loads], [3, 4, 2]) == pytest.approx(0, abs=1e-9)
    coming_in = [each["gross"] + each["bearing"] * 6 / 30 for each in loads]
    assert coming_in == pytest.approx([100, 100 * 71.7 / 73.1, 100])


def test_a_lone_plate_takes_load_transfer_too():
    ways = Cycle(max_stress=50, load_transfer_percent=20), Cycle(max_stress=40, bearing_stress=50)
    one, other = (coldbore.run(case(step, layers=())).profile("max2")["hoop_mpa"] for step in ways)
    assert one == pytest.approx(other, abs=0.01)


def test_unworked_layers_that_share_a_strain_are_lone_plates():
    both = coldbore.run(case(Cycle(max_stress=60)))
    alone = coldbore.run(case(Cycle(max_stress=60), layers=()))
    assert both.profile("max2")["hoop_mpa"] == pytest.approx(alone.profile("max2")["hoop_mpa"], abs=1)
    assert both.profile("max2", part=2)["hoop_mpa"][-1] == pytest.approx(
        alone.profile("max2")["hoop_mpa"][-1] * 71.7 / 73.1, rel=0.02
    )


def test_a_stack_turned_over_and_passed_in_reverse_is_the_same():
    forward = coldbore.run(case(EXPAND, layers=[{"thickness": 4}], mesh=DISC))
    turned = case(EXPAND.replace(direction="reverse"), layers=[{"thickness": 3}], mesh=DISC, thickness=4)
    backward = coldbore.run(turned.replace(mesh=DISC | {"through": 10}))
    for part, plane, other in ((1, "entry", "exit"), (1, "exit", "entry"), (2, "mid", "mid")):
        one, two = forward.profile(plane=plane, part=part), backward.profile(plane=other, part=3 - part)
        assert one["hoop_mpa"] == pytest.approx(two["hoop_mpa"], abs=3)


def test_every_process_works_on_a_stack():
    steps = [
        Countersink(depth=1, face="exit"),
        Expand(expansion_percent=3, sleeve={"thickness": 0.2}),
        Expand(final_diameter=6.25),
        Ream(diameter=6.35),
    ]
    result = coldbore.run(case(*steps, layers=[CAP, {"thickness": 2.5}], mesh=DISC))
    parts = result.summary["parts"]
    assert [each["final_diameter_mm"] for each in parts.values()] == pytest.approx([6.35] * 3, abs=0.005)
    assert all(each["residual"]["mid"]["averaged_hoop_mpa"] < -150 for each in parts.values())
    assert ["knee" in each["residual"] for each in parts.values()] == [False, False, True]


def test_a_soft_layer_is_not_squeezed_out_at_a_steel_one():
    steel = {"thickness": 5.4, "material": {"name": "17-4PH-H1025"}, "friction": 0.51}
    step = Expand(
        expansion_percent=4, front_angle=3.65, friction=0.06, direction="reverse", sleeve={"thickness": 0.38}
    )
    own = case(
        step, layers=[steel], mesh={"model": "axisymmetric"}, hole_diameter=9.5, thickness=5, width=113
    )
    result = coldbore.run(own.replace(material={"name": "6061-T6"}))
    assert result.summary["parts"]["1"]["residual"]["exit"]["averaged_hoop_mpa"] < -100


def test_a_thin_long_bushing_that_the_mandrel_crushes_says_so():
    tube = Expand(expansion_percent=4, friction=0.3, bushing={"inner_diameter": 5.7})
    with pytest.raises(coldbore.SolveError, match=r"crushes the bushing.*thicker wall"):
        coldbore.run(case(tube, layers=(), mesh=DISC | {"through": 24}, thickness=9))


def test_heads_that_stay_square_spread_the_bearing_load():
    def faying_over_outer(ends):
        load = Cycle(max_stress=40, load_transfer_percent=60, cycles=1)
        result = coldbore.run(case(Fasten(ends=ends), load))
        faying, outer = (result.profile("max1", plane)["hoop_mpa"][0] for plane in ("exit", "entry"))
        return faying / outer

    assert faying_over_outer("free") > 1.2 * faying_over_outer("square") > 1.2


def test_a_bushing_props_the_hole_until_it_parts(bushed):
    def rise(state, stress):
        return (bushed.profile(state)["hoop_mpa"][0] - bushed.profile()["hoop_mpa"][0]) / stress

    # An open hole's Kt is 3.14.
    light, heavy = rise("max1", 40), rise("max3", 220)
    assert light < 0.75 * 3.14 and heavy > 1.15 * light


@pytest.mark.parametrize("name", ["stack", "bushed"])
def test_each_part_is_saved_and_opens_again(request, name, tmp_path):
    result = request.getfixturevalue(name)
    again = coldbore.load_result(result.save(tmp_path, plots=False))
    assert again.parts == result.parts == ["1", {"stack": "2", "bushed": "bushing"}[name]]
    assert again.summary["parts"] == result.summary["parts"]
    last, table = result.parts[-1], pd.read_csv(tmp_path / "profiles.csv", dtype={"part": str})
    rows = table[(table.part == last) & (table.state == "residual") & (table.plane == "mid")]
    assert table.columns[-1] == "part"
    assert rows.hoop_mpa.values == pytest.approx(again.profile(part=last)["hoop_mpa"], abs=0.01)
    assert len(set(pyvista.read(tmp_path / "residual.vtu")["part"])) == 2
    assert again.plot(kind="parts").axes[1].get_xlim()[0] < 1e-6


def test_the_lives_are_those_of_the_layer_that_governs(stack, tmp_path):
    life = coldbore.life(stack)
    own = [each["averaged"]["plain"]["cycles"] for each in life.summary["parts"].values()]
    assert life.plain.value == min(own) != max(own)
    plan, first = (coldbore.grow(stack, part=part, initiation=life, **QUICKLY) for part in (None, 1))
    assert plan.summary["plain"]["flaw"]["part"] == "2" and plan.plain.value < first.plain.value
    assert plan.summary["sites"][0]["flaw"] == first.summary["sites"][0]["flaw"]
    stack.report(tmp_path / "page.html", life=life, growth=plan)
    assert "part 2 entry-corner" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_what_describes_one_layer_asks_which(stack, bushed, said, tmp_path):
    with pytest.raises(InputError, match="Say which"):
        coldbore.grow(stack, toughness=30)
    with pytest.raises(InputError, match="has 2 layers"):
        coldbore.life(stack, part=3)
    with pytest.raises(InputError, match="part="):
        stack.export(tmp_path, measured={"distance": [0, 1], "hoop": [-300, -200]}, plane="entry")
    assert said(coldbore.life(bushed), "bushing-not-assessed")


def test_a_study_varies_a_layer(tmp_path):
    base = case(EXPAND, mesh=DISC)
    study = coldbore.run_study({"case": base, "vary": {"layer.1.thickness": [2, 4]}}, tmp_path, workers=1)
    thin, thick = study.rows
    assert thin["peak_mandrel_force_n"] < thick["peak_mandrel_force_n"]
    assert any(key.startswith("part2_") and thin[key] != thick[key] for key in thin)

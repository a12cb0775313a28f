"""From a study file to its cases. Nothing is solved here."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from coldbore import InputError
from coldbore._study.cautions import on_design
from coldbore._study.plan import plan_cases
from coldbore._study.sampling import latin_hypercube, read_tolerance
from coldbore._study.study_file import read_study_file

EXAMPLES = Path(__file__).parents[3] / "examples"


def plan(path):
    return plan_cases(read_study_file(path))


def test_the_example_grid_has_every_combination():
    found = [(v.case.plate.hole_diameter, v.case.steps[0].friction) for v in plan(EXAMPLES / "study.toml")]
    assert found == [(hole, friction) for hole in (7.92, 7.84, 7.76) for friction in (0.05, 0.1)]


def test_the_monograph_plates_are_nine_expanded_and_three_plain():
    variants = plan(EXAMPLES / "monograph-study.toml")
    assert [len(variant.case.steps) for variant in variants] == [1, 2, 2, 2] * 3
    fourth = variants[3]
    assert (fourth.case.plate.hole_diameter, fourth.case.steps[0].final_diameter) == (7.75, 8.01)
    assert fourth.case.steps[0].mandrel_diameter is None
    assert fourth.labels["cycles_to_0.5mm"] == ">1000000"


def test_the_tolerance_example_is_valid_throughout():
    assert [v.case.mesh.model for v in plan(EXAMPLES / "tolerance-study.toml")] == ["axisymmetric"] * 40


def test_keys_need_no_quotes_and_a_range_gives_round_values(study_file):
    variants = plan(study_file("[vary]\nStep.1.Friction = {from = 0, to = 0.3, count = 4}"))
    assert [variant.case.steps[0].friction for variant in variants] == [0, 0.1, 0.2, 0.3]


def test_defaults_follow_the_varied_key(study_file):
    variants = plan(study_file('[vary]\n"plate.width" = [40, 50]\n"material.name" = ["7075-T6"]'))
    assert [(v.case.plate.length, v.case.material.proof_stress) for v in variants] == [(80, 503), (100, 503)]


def test_no_expansion_is_the_plain_hole(study_file):
    plain, expanded = plan(study_file('[vary]\n"step.1.expansion_percent" = [0, 2]'))
    assert [step.kind for step in plain.case.steps] == ["cycle"]
    assert (plain.message, expanded.case.steps[0].expansion_percent) == ("Step 1 is left out.", 2)


def test_a_table_converts_units_and_an_empty_cell_keeps_the_base_value(study_file, tmp_path):
    text = "id;plate.thickness [in];step.1.friction;step.1.expansion_percent\nA;0,25;0,2;3\nB;;;2,5\n"
    (tmp_path / "cases.csv").write_text(text, encoding="utf-16")
    first, second = plan(study_file('table = "cases.csv"'))
    assert list(first.inputs.values()) == [6.35, 0.2, 3]
    assert list(second.inputs.values()) == [3.0, 0.1, 2.5]
    assert (first.case.plate.thickness, first.labels) == (6.35, {"id": "A"})


def test_a_table_takes_every_key_that_is_no_number():
    case = {
        "plate": {"hole_diameter": 6, "thickness": 3, "width": 30, "pitch": 24, "row": "along"},
        "material": {"name": "2024-T3"},
        "step": [{"kind": "expand", "expansion_percent": 4}, {"kind": "countersink", "depth": 1}],
    }
    table = {
        "plate.row": ["Across"],
        "step.2.face": ["exit"],
        "material.reverse_like": ["7075-T6"],
        "mesh.disc_correction": ["no"],
        "step.2.depth": [1.5],
    }
    [variant] = plan({"case": case, "table": table})
    plate, (_, cone), mesh = variant.case.plate, variant.case.steps, variant.case.mesh
    assert (plate.row, cone.face, cone.depth, mesh.disc_correction) == ("across", "exit", 1.5, False)


def test_a_table_in_millimetres_serves_a_case_in_inches(tmp_path):
    (tmp_path / "cases.csv").write_text("plate.thickness (mm),plate.width\n6.35,2\n")
    case = {
        "units": "in-ksi",
        "plate": {"hole_diameter": 0.25, "thickness": 0.1, "width": 3},
        "material": {"name": "2024-T3"},
        "step": [{"kind": "expand", "expansion_percent": 4}],
    }
    [variant] = plan({"case": case, "table": tmp_path / "cases.csv"})
    assert list(variant.inputs.values()) == [0.25, 2]
    assert (variant.case.plate.thickness, variant.case.plate.width) == (6.35, 50.8)


@pytest.mark.parametrize("heading", ["plat.thickness", "thickness", "plate_thickness", "plate.thicknes"])
def test_a_heading_that_is_nearly_a_key_is_not_taken_for_a_label(study_file, tmp_path, heading):
    (tmp_path / "cases.csv").write_text(f"plate.width,{heading}\n40,4\n50,5\n")
    with pytest.raises(InputError, match="thicknes"):
        plan(study_file('table = "cases.csv"'))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nothing varies"),
        ('[vary]\n"plate.thicknes" = [2, 3]', 'Did you mean "thickness"'),
        ('[vray]\n"plate.thickness" = [2, 3]', 'Did you mean "vary"'),
        ('[vary]\n"step.0.friction" = [0.1]', "from 1 to 2"),
        ('[vary]\n"step.3.friction" = [0.1]', "from 1 to 2"),
        ('[vary]\n"step.2.friction" = [0.1]', "unknown key"),
        ('[vary]\nunits = ["in-ksi"]', "no key that a study can change"),
        ('[vary]\n"plate.width.x" = [1]', "not a table"),
        ('[vary]\n"plate.width" = []', "no values"),
        ('[vary]\n"plate.width" = [nan]', "finite"),
        ('[vary]\n"plate.width" = [7,92, 7,84]', "decimal mark"),
        ('[vary]\n"plate.width" = [-1, -2]', "no case is valid"),
        ('[vary]\n"plate.width" = [40]\n[set]\n"plate.width" = 50', "two places"),
        ('[tolerance]\n"plate.width" = [40, 41]', "samples"),
        ('[tolerance]\n"plate.width" = [40, 41]\nsamples = 5', "belongs at the top"),
        ('samples = 5\n[tolerance]\n"plate.width" = [40, 0.1]', r"\[low, high\]"),
        (
            "[vary]\nplate.width = {from=40, to=50, count=200}\nplate.length = {from=80, to=90, count=200}",
            "limit is 10,000",
        ),
        ('[vary]\n"plate.width" = [40]\n[life]\nmodel = "swat"', r"\[life\] model"),
        ('[vary]\n"plate.width" = [40]\n[grow]\nconstants = "gone.toml"', "does not exist"),
    ],
)
def test_a_mistake_is_refused_before_any_solve(study_file, text, message):
    with pytest.raises(InputError, match=message):
        plan(study_file(text))


def test_a_case_file_is_not_taken_for_a_study():
    with pytest.raises(InputError, match="a case, not a study"):
        plan(EXAMPLES / "minimal.toml")


@settings(derandomize=True, deadline=None, max_examples=15)
@given(samples=st.integers(12, 80), seed=st.integers(0, 1000))
def test_a_hypercube_fills_each_slice_once_and_is_uncorrelated(samples, seed):
    tolerances = {
        "a": read_tolerance([2, 5]),
        "b": read_tolerance({"mean": 6, "std": 0.5}),
        "c": read_tolerance([0, 1]),
    }
    a, b, c = np.array([list(point.values()) for point in latin_hypercube(tolerances, samples, seed)]).T
    shares = np.array([stats.uniform(2, 3).cdf(a), stats.norm(6, 0.5).cdf(b), c])
    assert (np.sort(np.floor(shares * samples)) == np.arange(samples)).all()
    assert np.abs(np.corrcoef(shares) - np.eye(3)).max() < 0.1


def test_a_seed_draws_the_same_cases_for_ever():
    points = latin_hypercube(dict.fromkeys("ab", read_tolerance([0, 10])), 5, 0)
    assert [(point["a"], point["b"]) for point in points] == [(5, 7), (7, 5), (1, 1), (3, 9), (9, 3)]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_table_may_have_words_alone_and_rows_with_no_number(study_file, tmp_path, separator):
    for text, frictions in (
        (
            "Supports\nlabel,step.1.support,step.1.friction\nbase,die,\nnose,nosecap,\nslick,die,0.05",
            [0.1, 0.1, 0.05],
        ),
        ("label,step.1.support\nbase,die\nnose,nosecap\nslick,die\n\nChecked on the first day", [0.1] * 3),
    ):
        (tmp_path / "cases.csv").write_text(text.replace(",", separator))
        steps = [each.case.steps[0] for each in plan(study_file('table = "cases.csv"'))]
        assert [(step.support, step.friction) for step in steps] == [
            *zip(("die", "nosecap", "die"), frictions, strict=True)
        ]


def test_a_table_sets_a_key_that_ends_in_its_unit_and_an_option(tmp_path):
    (tmp_path / "cases.csv").write_text(
        "step.4.interference_percent,grow.length [in],grow.front\n0.2,0.1,ellipse\n0.4,,\n"
    )
    first, second = plan({"case": EXAMPLES / "lap-joint.toml", "table": tmp_path / "cases.csv"})
    assert [each.case.steps[3].interference_percent for each in (first, second)] == [0.2, 0.4]
    assert (first.lives["grow"].keys["front"], second.inputs["grow.front"]) == ("ellipse", "free")
    assert first.lives["grow"].keys["length"] == pytest.approx(
        0.1 if first.case.output_units == "in-ksi" else 2.54
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('[vary]\n"step.2.max_stress" = [120, 140]\n[grow]\nsequence = "loads.txt"', "input-replaced"),
        ('[vary]\n"step.2.ratio" = [0, 0.2]\n[grow]\nratio = 0.1', "input-replaced"),
        (
            'samples = 4\n[set]\n"step.1.expansion_percent" = 3\n'
            '[tolerance]\n"plate.hole_diameter" = [7.8, 7.9]',
            "mandrel-follows-hole",
        ),
        ('samples = 4\n[tolerance]\n"plate.hole_diameter" = [7.8, 7.9]', None),
        ('[vary]\n"plate.hole_diameter" = [7.8, 7.9, "wide"]', None),
        (
            '[set]\n"step.1.expansion_percent" = 3\n[vary]\n"plate.hole_diameter" = [6, 8]',
            None,
        ),
    ],
)
def test_an_input_that_cannot_have_its_effect_is_warned_of(study_file, tmp_path, text, code):
    (tmp_path / "loads.txt").write_text("0\n140\n")
    study = read_study_file(study_file(text))
    assert [each.code for each in on_design(study, plan_cases(study))] == [code] * bool(code)


@pytest.mark.parametrize(("last", "cases"), [("Total,9", 2), ("```", 2), ("max,7", 3)])
def test_a_sum_below_a_table_is_no_case(study_file, tmp_path, last, cases):
    (tmp_path / "cases.csv").write_text(f"name,plate.thickness\nmin,4\nnominal,5\n{last}\n")
    study = read_study_file(study_file('table = "cases.csv"'))
    assert len(variants := plan_cases(study)) == cases
    assert [each.code for each in on_design(study, variants)] == ["rows-left-out"] * (cases == 2)

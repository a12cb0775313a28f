"""What a reader meets first: the answer on a screen, the verdict, the record, and results side by side."""

import hashlib
import json
import re
from functools import cache
from types import SimpleNamespace

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coldbore
from coldbore import InputError
from coldbore._cli import output
from coldbore._present.result import result_blocks
from coldbore._present.verdict import verdict_words
from postprocess.answers.compare import CompareSummary
from postprocess.answers.stored import json_schema
from postprocess.clock import NEVER, Time
from postprocess.errors import Caution
from postprocess.verdict import verdict_of

CASE = """
report = { part = "<b>Rib 7</b>", revision = 2, date = 2027-01-15, required_cycles = 1000 }
plate = { hole_diameter = 6.35, thickness = 3.175, width = 50.8 }
material = { name = "2024-T3" }
step = [{ kind = "expand", retained_percent = 2 }, { kind = "cycle", max_stress = 137.895146 }]
mesh = { radial = 6, through = 4, around = 3 }
"""
IN_INCHES = {
    "6.35": "0.25",
    "3.175": "0.125",
    "50.8": "2",
    "137.895146": "20",
    "report =": 'units = "in-ksi"\nreport =',
}
QUICK = ["--front", "ellipse", "--flaw", "entry-corner", "--no-initiation"]


@pytest.fixture(scope="module")
def folder(command, tmp_path_factory):
    """One hole in both systems of units, and the same hole with no expansion."""
    folder = tmp_path_factory.mktemp("signing")
    inches = re.sub("|".join(map(re.escape, IN_INCHES)), lambda found: IN_INCHES[found[0]], CASE)
    plain = CASE.replace('{ kind = "expand", retained_percent = 2 }, ', "")
    for name, text in {"mm": CASE, "inch": inches, "plain": plain}.items():
        (folder / f"{name}.toml").write_text(text)
        assert command("run", folder / f"{name}.toml", "--out", folder / name, "--no-plots") == 0
        assert command("grow", folder / name, *QUICK) == 0
    return folder


@pytest.fixture(scope="module")
def growth(folder):
    return coldbore.grow(folder / "mm", front="ellipse", flaw="entry-corner")._answer


def test_a_retained_percent_is_met_by_the_monographs_measure(folder):
    summary = coldbore.load_result(folder / "mm").summary
    assert summary["final_diameter_mm"] == pytest.approx(6.35 / 0.98, abs=0.001)
    assert summary["retained_expansion_percent"] == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(
    ("words", "answer"),
    [(["run"], "residual hoop"), (["life"], "life to a crack"), (["grow", *QUICK], "lasts")],
)
def test_a_command_prints_its_answer_first_on_one_screen(command, folder, tmp_path, capsys, words, answer):
    source = folder / ("mm.toml" if words == ["run"] else "mm")
    assert command(words[0], source, *words[1:], "--out", tmp_path) == 0
    printed = capsys.readouterr()
    lines = [*printed.out.splitlines(), *printed.err.replace(str(tmp_path), "out").splitlines()]
    assert answer in lines[0] and len(lines) <= 30 and max(map(len, lines)) <= 100
    assert "mesh is coarse" in printed.err.partition("warning:")[2].splitlines()[0]


def test_a_grave_warning_is_never_left_off_and_the_others_are_named(capsys):
    codes = ("no-kt", "dishing", "ploughing", "isotropic")
    warnings = [Caution(code, f"{code} " + "word " * 150) for code in codes]
    output.show(SimpleNamespace(warnings=warnings, _brief=lambda: ["line"] * 10), False, False)
    said = capsys.readouterr().err
    assert re.findall(r"warning: (\S+)", said) == ["ploughing", "isotropic", "--details"]
    assert "also shows dishing, no-kt." in said


def test_a_ratio_that_means_nothing_is_marked(make_result):
    summary = make_result()._solved.summary
    near_zero = {"max_mpa": -3.0, "range_mpa": 404.0, "ratio": 135.67}
    bore = {name: each.model_copy(update=near_zero) for name, each in summary.cycle.bore.items()}
    summary = summary.model_copy(update={"cycle": summary.cycle.model_copy(update={"bore": bore})})
    blocks = result_blocks(summary)
    assert ["local R", "n/a", "n/a", "n/a"] in [row for each in blocks for row in getattr(each, "rows", ())]
    assert any("(135.67) means nothing" in each for each in blocks if isinstance(each, str))


def with_inspections(growth, **cycles):
    def credit(name):
        if cycles[name] is None:
            return growth.credits[name].model_copy(update={"first_inspection": NEVER, "outcome": "arrest"})
        return growth.credits[name].model_copy(update={"first_inspection": Time(cycles[name])})

    return growth.model_copy(update={name: credit(name) for name in cycles})


@pytest.mark.parametrize(
    ("customary", "expanded", "outcome", "credit", "margin"),
    [
        (150, 400, "met", "customary", 0.5),
        (150, 120, "met", "expanded", 0.2),
        (150, 80, "not-met", "expanded", -0.2),
        (90, 400, "met-with-full-credit", "expanded", 3),
        (90, None, "met-with-full-credit", "expanded", None),
        (60, 80, "not-met", "customary", -0.4),
    ],
)
def test_the_verdict(growth, customary, expanded, outcome, credit, margin):
    verdict = verdict_of(
        with_inspections(growth, plain=50, customary=customary, expanded=expanded), Time(100)
    )
    assert (verdict.outcome, verdict.credit, verdict.margins[credit]) == (
        outcome,
        credit,
        pytest.approx(margin),
    )


@given(st.lists(st.none() | st.floats(0, 1e6), min_size=3, max_size=3), st.floats(1, 1e6))
def test_no_life_is_met_that_the_hole_as_made_does_not_reach(growth, cycles, required):
    own = dict(zip(("plain", "customary", "expanded"), cycles, strict=True))
    verdict = verdict_of(with_inspections(growth, **own), Time(required))
    assert verdict.outcome.startswith("met") == (own["expanded"] is None or own["expanded"] >= required)


def test_the_interval_of_a_verdict_is_safe_for_the_hole_as_made(growth):
    own = with_inspections(growth, plain=50, customary=60, expanded=80)
    sooner = own.expanded.model_copy(update={"inspection_interval": Time(7.0)})
    own = own.model_copy(update={"expanded": sooner})
    assert "every 7 cycles" in verdict_words(own, verdict_of(own, Time(100)))[1]


def test_a_flaw_that_arrests_but_breaks_at_the_limit_load_gets_no_inspections(growth):
    broken = {"outcome": "arrest", "first_inspection": Time(0.0), "inspection_interval": Time(0.0)}
    own = growth.model_copy(update={"expanded": growth.expanded.model_copy(update=broken)})
    assert "No inspection can make it safe" in verdict_words(own, verdict_of(own, Time(100)))[1]


def test_hours_are_never_set_against_cycles(growth):
    assert verdict_of(growth, Time(None, hours=1.0)).outcome == "unknown"
    with pytest.raises(InputError, match="give one of required_cycles"):
        coldbore.ReportSettings(required_cycles=1, required_hours=1)


def test_a_report_opens_with_its_title_block_and_verdict_and_ends_with_its_record(
    command, folder, no_pictures
):
    saved = json.loads((folder / "mm" / "growth.json").read_bytes())
    margin = saved["customary"]["first_inspection_cycles"] / 1000 - 1
    assert saved["verdict"]["margins"]["customary"] == pytest.approx(margin)
    assert command("report", folder / "mm") == 0
    page = (folder / "mm" / "report.html").read_text(encoding="utf-8")
    digest = hashlib.sha256((folder / "mm.toml").read_bytes()).hexdigest()
    in_order = [
        "&lt;b&gt;Rib 7",
        "2027-01-15",
        "The required life is met",
        f"{margin:+.2f}",
        "Figure 1.",
        "Warnings",
    ]
    in_order += [
        "<h2>1. Inputs",
        "<h2>2. Method",
        "<h2>3. Sources",
        "MatWeb",
        "<pre>coldbore run",
        "<pre>coldbore grow",
        digest,
    ]
    assert (places := list(map(page.index, in_order))) == sorted(places)
    assert "Only the named flaw was tried" in page
    numbers = re.findall(r">Table (\d+)\. ", page)
    assert list(map(int, numbers)) == list(range(1, len(numbers) + 1))


def test_a_record_lapses_when_a_program_writes_another_answer(command, folder, tmp_path, no_pictures):
    assert command("run", folder / "plain.toml", "--out", tmp_path, "--no-plots") == 0
    assert command("grow", tmp_path, *QUICK) == 0
    coldbore.grow(tmp_path, front="ellipse", flaw="bore").save(tmp_path)
    coldbore.load_result(tmp_path).report()
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<pre>coldbore grow" not in page and "No command is on record for growth.json" in page


def test_a_changed_constant_loses_the_librarys_source(make_result, tmp_path, no_pictures):
    result = make_result()
    case = result.case.replace(material={"name": "2024-T3", "young": 70000})
    coldbore.Result(case, result.solution).report(tmp_path / "page.html")
    assert '>young</th><td class="words">Given in the case' in (tmp_path / "page.html").read_text("utf-8")


def test_one_hole_in_two_systems_of_units_compares_as_the_same(folder):
    for first, second, key, diameter in (("mm", "inch", "mm", 6.35), ("inch", "mm", "in", 0.25)):
        found = coldbore.compare([folder / first, folder / second])
        assert found.summary["differing"] == {} and "not-alike" not in found.summary["warning_codes"]
        for design in found.summary["designs"]:
            assert design[f"final_diameter_{key}"] == pytest.approx(diameter / 0.98, rel=2e-4)
            assert design["growth_ratio"] == pytest.approx(1, rel=0.01)
        for kind in ("residual", "cycle", "growth"):
            one, other = found.plot(kind=kind).axes[0].lines[:2]
            assert other.get_xydata().max(axis=0) == pytest.approx(one.get_xydata().max(axis=0), rel=0.01)


def test_a_comparison_lines_up_unlike_steps_and_writes_its_report(command, folder, tmp_path, capsys):
    assert command("compare", folder / "plain", folder / "inch", "--out", tmp_path) == 0
    assert capsys.readouterr().out.startswith("The growth lives in cycles are: inch ")
    saved = json.loads((tmp_path / "compare.json").read_bytes())
    jsonschema.validate(saved, json_schema(CompareSummary))
    assert saved["differing"]["expand.retained_percent"] == [None, "2 %"]
    assert "cycle.max_stress" not in saved["differing"]
    lives = [json.loads((folder / name / "growth.json").read_bytes()) for name in ("plain", "inch")]
    ratio = lives[1]["expanded"]["cycles"] / lives[0]["plain"]["cycles"]
    assert saved["designs"][1]["growth_ratio"] == pytest.approx(ratio)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<figure") == 3


def test_a_comparison_says_when_the_conditions_differ(folder, tmp_path, said):
    other = coldbore.load_result(folder / "mm")
    other.save(tmp_path, plots=False)
    assert "no plan for b" in said(coldbore.compare({"a": folder / "mm", "b": other}), "no-growth")
    coldbore.grow(other, front="ellipse", flaw="entry-corner", max_stress=100, length=2).save(tmp_path)
    assert "grow.loading, grow.length" in said(coldbore.compare([folder / "mm", other]), "not-alike")


@pytest.fixture(scope="module")
def under(folder, tmp_path_factory):
    """The plain hole, saved with its life under some cycles."""

    @cache
    def saved(*cycles):
        result, (peaks, valleys) = coldbore.load_result(folder / "plain"), zip(*cycles, strict=True)
        place = result.save(tmp_path_factory.mktemp("under"), plots=False)
        table = {"max": peaks, "min": valleys}
        coldbore.grow(result, sequence=table, front="ellipse", flaw="entry-corner").save(place)
        return place

    return saved


@pytest.mark.parametrize(
    ("other", "is_alike"),
    [
        pytest.param([(137, 0), (130, 20), (60, 20)], False, id="range"),
        pytest.param([(137, 0), (100, 20), (90, 50)], False, id="mean"),
        pytest.param([(137, 0), (60, 20), (100, 20)], False, id="order"),
        pytest.param([(137, 0), (100 + 1e-9, 20), (60 - 1e-9, 20)], True, id="rounding"),
    ],
)
def test_a_comparison_tells_two_spectra_apart(under, other, is_alike):
    results = {"first": under((137, 0), (100, 20), (60, 20)), "other": under(*other)}
    summary = coldbore.compare(results).summary
    assert (
        ("grow.fingerprint" in summary["differing"]) == ("not-alike" in summary["warning_codes"]) != is_alike
    )


def test_other_ranges_are_told_without_the_fingerprint(under, said):
    """An old life has none."""
    results = {peak: under((137, 0), (peak, 20), (60, 20)) for peak in (100, 130)}
    assert "in grow.spectrum," in said(coldbore.compare(results), "not-alike")


def test_a_name_that_is_not_utf_8_is_shown_by_its_bytes(folder, tmp_path):
    name = b"Rippe \xfc".decode(errors="surrogateescape")  # as Python reads a folder's name in Latin-1
    coldbore.compare({name: folder / "mm", "plain": folder / "plain"}).save(tmp_path)
    assert "Rippe \\udcfc" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "compare.json").read_bytes())["designs"][0]["name"] == name


def test_a_comparison_overwrites_no_result_and_needs_two(command, folder, capsys):
    assert command("compare", folder / "mm", folder / "inch", "--out", folder / "mm") == 2
    assert command("compare", folder / "mm") == 2
    assert command("compare", folder / "mm", folder / "absent") == 2
    assert capsys.readouterr().err.count("\n") == 3

"""What must hold for any life, on seeded random cases."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import coldbore
from coldbore import fatigue, fracture
from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.holes import HoleGrowth
from coldbore._lives.growth.inspection import Inspection
from coldbore._lives.growth.problem import Problem
from coldbore._lives.growth.search import Search
from coldbore._options.flaws import AT_BORE
from postprocess.clock import Clock
from postprocess.fatigue.critical_plane import MODELS
from postprocess.fracture.loading import Block
from postprocess.fracture.plane_stress import PlaneStress

KSI = 6.894757293168361
SLACK = 1.005  # the integration's error


def seeded(count):
    return settings(
        derandomize=True, max_examples=count, deadline=None, suppress_health_check=list(HealthCheck)
    )


@st.composite
def cases(draw):
    """A flaw under constant amplitude, in a field like that of cold expansion."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    thickness, radius, c = random.uniform(3, 7), random.uniform(3, 5), random.uniform(0.4, 1.4)
    kind, half_width = str(random.choice([*AT_BORE, "through"])), random.uniform(20, 40)
    flaw = Flaw(kind, c, c, 1, thickness, radius, half_width, 2 * half_width).resized(c, c)
    constants = fracture.growth_constants(
        "2024-T3", thickness, law=str(random.choice(["walker", "forman", "forman-mettu"]))
    )
    size, reach = random.uniform(100, 380), random.uniform(2, 4)

    def field(distance, depth):
        return (
            -size
            * (1 - distance / reach)
            * np.exp(-((distance / reach / 1.5) ** 2))
            * (1 - 0.6 * np.exp(-depth))
        )

    block = Block.constant(random.uniform(130, 190), random.uniform(-0.5, 0.3))
    return Problem(
        flaw, constants, block, 345, 0.33, "ellipse", is_whole_range=random.random() < 0.5
    ), PlaneStress(field)


def search(problem, stress, detectable=1.0):
    flaws = [problem.flaw, *problem.flaw.contained()]
    trials = [HoleGrowth(replace(problem, flaw=flaw), stress, problem.flaw) for flaw in flaws]
    return Search(trials, Inspection(detectable, Clock()), {})


def cycles(problem, fields):
    return search(problem, fields).governing.growth.cycles


def scaled(problem, factor):
    block = problem.block
    return replace(problem, block=Block.constant(factor * block.highest, block.lowest / block.highest))


@seeded(5)
@given(cases(), st.floats(1.01, 1.3))
def test_more_load_never_gives_more_life_and_a_tiny_change_a_tiny_one(case, factor):
    problem, fields = case
    life = cycles(problem, fields)
    assert cycles(scaled(problem, factor), fields) <= life
    assert cycles(scaled(problem, 1.0005), fields) == pytest.approx(life, rel=0.03)


@seeded(5)
@given(cases(), st.floats(1.05, 1.4), st.sampled_from(["both", "depth", "through"]))
def test_a_larger_flaw_never_gives_more_life(case, factor, way):
    problem, fields = case
    flaw = problem.flaw
    larger = flaw.resized(
        flaw.c * (factor if way == "both" else 1), np.inf if way == "through" else flaw.a * factor
    )
    assert cycles(replace(problem, flaw=larger), fields) <= SLACK * cycles(problem, fields)


@seeded(6)
@given(cases(), st.floats(10, 200))
def test_an_added_underload_never_gives_more_blocks(case, depth):
    problem, fields = case
    loads = [problem.block.lowest, problem.block.highest] * 5

    def blocks(history):
        block = Block.counted(fatigue.count_cycles(history, repeated=True))
        return cycles(replace(problem, block=block), fields) / block.cycles

    assert blocks([loads[0] - depth, *loads[1:]]) <= SLACK * blocks(loads)


@seeded(6)
@given(cases(), st.floats(0.1, 30))
def test_an_interval_is_never_longer_than_half_its_life(case, detectable):
    found = search(*case, detectable)
    for life in (found.life, found.varied(lambda trial: trial.with_residual_times(0.9)).life):
        assert life.life.cycles is None or 0 <= life.inspection_interval.cycles <= life.life.cycles / 2


LEVELS = st.lists(
    st.tuples(st.integers(-40, 50), st.integers(60, 160), st.integers(1, 30)), min_size=1, max_size=5
)


@seeded(6)
@given(LEVELS)
def test_one_loading_in_any_form_gives_one_life(bare, levels):
    low, high, count = np.array(levels, dtype=float).T
    forms = [
        np.repeat(np.column_stack([low, high]), count.astype(int), axis=0).ravel(),
        {"max": high, "min": low, "count": count},
        {"range": high - low, "mean": (high + low) / 2, "count": count},
        {"amplitude [ksi]": (high - low) / 2 / KSI, "R": low / high, "count": count},
        {"peak": np.repeat(high, count.astype(int)), "valley": np.repeat(low, count.astype(int))},
    ]
    lives = [
        coldbore.grow(
            bare,
            front="ellipse",
            flaw="entry-corner",
            sequence=form,
            column="count=count" if "count" in getattr(form, "keys", dict)() else None,
        ).plain.value
        for form in forms
    ]
    assert lives == pytest.approx([lives[0]] * len(forms), rel=1e-6)


def test_one_cycle_is_constant_amplitude(plate):
    grow = partial(coldbore.grow, front="ellipse", flaw="entry-corner", sensitivity=False)
    for find, own in ((grow, 1e-9), (coldbore.life, 0.03)):  # a sequence's loops are solved afresh
        lives = [
            find(plate, sequence=each).expanded.value
            for each in (None, [0, 147], {"max": [147], "R": [0], "n": [9]})
        ]
        assert lives == pytest.approx([lives[0]] * 3, rel=own)


@seeded(2)
@given(st.floats(5, 9), st.floats(3, 6), st.floats(110, 160), st.floats(0.5, 1.5))
def test_millimetres_and_inches_agree(hole, thickness, stress, length):
    def lives(units, mm, mpa):
        case = coldbore.Case(
            units=units,
            plate={"hole_diameter": hole * mm, "thickness": thickness * mm, "width": 60 * mm},
            material={"name": "2024-T3"},
            steps=[coldbore.Expand(expansion_percent=2), coldbore.Cycle(max_stress=stress * mpa)],
            mesh={"radial": 6, "through": 4, "around": 4},
        )
        result = coldbore.run(case)
        found = (
            coldbore.life(result, depth=0.3 * mm),
            coldbore.grow(
                result,
                front="ellipse",
                flaw="entry-corner",
                sensitivity=False,
                length=length * mm,
                max_stress=170 * mpa,
            ),
        )
        return [each.value for life in found for each in (life.expanded, life.plain)]

    assert lives("in-ksi", 1 / 25.4, 1 / KSI) == pytest.approx(lives("mm-MPa", 1, 1), rel=0.01)


def life_in_axes(stress, turn, model):
    metal = replace(fatigue.alloy_constants("7075-T651"), walker_exponent=0.5, ultimate=5000)
    matrices = turn @ stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turn.T
    turned = matrices[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    strain = (1 + metal.poisson) * turned / metal.young
    strain[:, :3] -= metal.poisson * turned[:, :3].sum(axis=1, keepdims=True) / metal.young
    return fatigue.critical_plane_life(turned, strain, metal, model=model).cycles


@pytest.mark.parametrize("model", MODELS)
def test_no_life_depends_on_the_axes(model):
    random = np.random.default_rng(3)
    for instants in (2, 2, 5, 16, 16, 32):
        time = np.linspace(0, 2 * np.pi, instants, endpoint=False)[:, None]
        stress = random.normal(0, 130, 6) * np.sin(time + random.uniform(0, 6, 6)) + random.normal(0, 30, 6)
        turned = life_in_axes(stress, Rotation.random(random_state=instants).as_matrix(), model)
        assert turned == pytest.approx(life_in_axes(stress, np.eye(3), model), rel=1e-3)


def test_tied_planes_go_to_the_more_damaging():
    time = np.linspace(0, 2 * np.pi, 32, endpoint=False)[:, None]
    stress = [224.5, -281.1, 46, -62.5, -49.8, -23.7] * np.sin(
        time + np.array([3.01, 1, 4.61, 0.71, 2.46, 3.25])
    )
    for degrees in range(0, 50, 10):
        turn = Rotation.from_euler("z", degrees, degrees=True).as_matrix()
        assert life_in_axes(stress, turn, "liu-2") == pytest.approx(41_796, rel=1e-3)

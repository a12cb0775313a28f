"""A pass through a cracked hole, and K beside a pin, against CalculiX and closed forms."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import coldbore
from coldbore import fracture
from coldbore._lives.growth.credits import worked_stresses
from coldbore._lives.growth.flaw import place_flaw
from coldbore._lives.growth.problem import Problem
from coldbore._lives.loading import choose_loading
from coldbore._lives.response import AS_MADE
from postprocess.fracture.loading import Block
from solvers.slackening import ring_compliance

DATA = Path(__file__).parent / "data"


def pass_differences(site):
    """Of hoop stress from 0.5 to 5 mm beyond the tip, and our openings beside the reference's."""
    case, reference = coldbore.load_case(DATA / "repair.toml"), pd.read_csv(DATA / f"repair-{site}.csv")
    result = coldbore.run(case.replace(steps=[case.steps[0].replace(site=site), case.steps[1]]))
    found = []
    for plane, own in reference[reference.distance_mm.between(2, 6.5)].groupby("plane"):
        line = result.profile(plane=plane)
        found += list(np.interp(own.distance_mm, line["distance_mm"], line["hoop_mpa"]) - own.hoop_mpa)
    names = "widest_opening_mm", "opening_left_mm"
    return (
        np.array(found),
        [result.summary["crack"][name] for name in names],
        [reference[name][0] for name in names],
    )


@pytest.mark.parametrize("site", ["through", "entry-corner"])
def test_a_pass_through_a_cracked_hole(site):
    found, ours, theirs = pass_differences(site)
    assert np.sqrt(np.mean(found**2)) < 20
    assert ours == pytest.approx(np.maximum(theirs, 0), rel=0.15)  # its shut faces overlap a little


@cache
def fitted(friction, highest, ratio, transfer=None):
    metal = {"law": "linear-kinematic", "initial_yield": 2000, "modulus": 1000}
    case = coldbore.Case(
        plate={"hole_diameter": 6, "thickness": 3, "width": 30},
        material={"young": 72000, "poisson": 0.33, "hardening": metal},
        steps=[
            coldbore.Fasten(interference_percent=0.4, friction=friction),
            coldbore.Cycle(max_stress=highest, ratio=ratio, load_transfer_percent=transfer),
        ],
        mesh={"through": 2} if transfer or ratio < 0 else {},  # no reference has such a load
    )
    solved = coldbore.run(case)._solved
    loading = choose_loading(solved, None)
    return solved, loading, worked_stresses(solved, loading, [0], None)[0]


def posed(length, joint, front, state=AS_MADE):
    solved, loading, stresses = fitted(*joint)
    flaw, constants = place_flaw(solved, "through", length, None, 1), fracture.growth_constants("2024-T3", 3)
    return Problem.of(solved.case, loading, flaw, constants, front=front), stresses.on(flaw, state)


def first_k(length, *joint, front="free", follows=True, state=AS_MADE):
    """Kmax and ΔK of a through crack, as roots of their mean squares along its front."""
    problem, stress = posed(length, joint, front, state)
    stress = stress if follows else replace(stress, insert=None)
    if front == "ellipse":
        history = problem.grow(stress).history
        high, low = history.k_max[0, 0], history.k_min[0, 0]
    else:
        first = problem.grow_free(stress, until=1e-9).steps[0].front
        high, low = (np.sqrt(np.average(k**2, weights=first.shares)) for k in first.extremes[:2])
    return np.array([high, high - low])


@pytest.mark.parametrize(
    ("friction", "high", "low", "most"),
    [(0.0, 40, 0, 1.1), (0.0, 200, 20, 1.1), (0.1, 40, 0, 1.1), (0.1, 100, 10, 1.1), (0.1, 200, 20, 1.1),
     (0.3, 200, 100, 1.2)],
)  # fmt: skip
@pytest.mark.parametrize("state", [AS_MADE, "after load cycles"])
def test_k_follows_the_contact_of_a_pin(friction, high, low, most, state):
    chosen = f"friction == {friction} and max_mpa == {high} and min_mpa == {low}"
    rows = pd.read_csv(DATA / "cracks-at-a-pin.csv").query(chosen)
    ours = np.array([first_k(length, friction, high, low / high, state=state) for length in rows.length_mm])
    shortest, *others = ours / np.c_[rows.k_max, rows.k_max - rows.k_min]
    assert len(others) == 3 and np.min(others) > 0.98 and np.max(others) < most
    assert shortest.min() > 0.85 and shortest.max() < most + 0.05  # it is hardly longer than a piece of bore


def first_strength(toughness, *joint, front="free", **changes):
    problem, stress = posed(1.5, joint, front)
    problem = replace(problem, constants=problem.constants._replace(toughness=toughness), **changes)
    return (problem.grow_free(stress, until=1e-9) if front == "free" else problem.grow(stress)).strength[0]


@pytest.mark.parametrize("front", ["free", "ellipse"])
@pytest.mark.parametrize("friction", [0.0, 0.1])
def test_the_strength_allows_for_a_pin_that_lets_go_above_the_highest_load(friction, front):
    """The toughness is CalculiX's K at 200 MPa, and we solve only as far as 40."""
    chosen = f"length_mm == 1.5 and friction == {friction} and max_mpa == 200"
    toughness = pd.read_csv(DATA / "cracks-at-a-pin.csv").query(chosen).k_max.max()
    assert 140 < first_strength(toughness, friction, 40, 0.0, front=front) < 200


def test_so_does_the_strength_of_a_lug():
    """While its pin is tight, a bearing load hardly adds to K."""
    toughness = first_k(1.5, 0.1, 120, 0.1, 100)[0]
    assert 90 < first_strength(toughness, 0.1, 30, 0.1, 100) < 120


def test_levels_that_differ_by_rounding_give_the_strength_no_slope():
    joint = 0.1, 100, -0.2
    strengths = [first_strength(23, *joint, block=Block.constant(100, each)) for each in (-0.2, -0.2 - 1e-15)]
    assert strengths[0] > 140 and strengths[1] == pytest.approx(strengths[0], rel=0.01)


def test_the_ellipse_follows_it_alike():
    free, ellipse = (
        first_k(1.5, 0.0, 40, 0.0, front=front) / first_k(1.5, 0.0, 40, 0.0, front=front, follows=False)
        for front in ("free", "ellipse")
    )
    assert free[0] < 0.92 and ellipse == pytest.approx(free, abs=0.02)


def test_a_ring_gives_as_a_disc_a_hole_and_a_thin_hoop_do():
    n, poisson = np.arange(2.0, 9), 0.3
    assert ring_compliance(n, 0, poisson) == pytest.approx((2 * n - 1 + poisson) / (n**2 - 1), rel=1e-4)
    assert ring_compliance(n, np.inf, poisson) == pytest.approx((2 * n + 1 - poisson) / (n**2 - 1), rel=1e-4)
    assert ring_compliance(n[:2], 0.99, poisson) == pytest.approx(
        12 / 0.01**3 / (n[:2] ** 2 - 1) ** 2, rel=0.03
    )
    lame = [ring_compliance(np.zeros(1), other, poisson)[0] for other in (0, 0.5, np.inf)]
    assert lame == pytest.approx([0.7, 1.25 / 0.75 - 0.3, 1.3], rel=1e-4)


def test_a_ring_gives_in_shear_as_a_disc_and_a_thin_hoop_do():
    n, poisson = np.arange(2.0, 9), 0.3
    disc, hoop = (ring_compliance(n, other, poisson, in_shear=True) for other in (0, 0.999))
    assert disc == pytest.approx((2 * n - 1 + poisson) / (n**2 - 1), rel=1e-4)
    assert hoop[:2] == pytest.approx(12 / 0.001**3 / (n[:2] * (n[:2] ** 2 - 1)) ** 2, rel=0.02)

"""A hole's response to load, which `life` and `grow` share."""

import math
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coldbore
from coldbore import Cycle, Fasten, InputError, fracture
from postprocess.fatigue.counting import whole_counts

grow = partial(coldbore.grow, front="ellipse", flaw="entry-corner", sensitivity=False)


@cache
def solved(*steps):
    plate, mesh = {"hole_diameter": 6, "thickness": 4, "width": 36}, {"radial": 8, "through": 2, "around": 6}
    return coldbore.run(coldbore.Case(plate=plate, material={"name": "2024-T3"}, steps=steps, mesh=mesh))


def levels(*rows):
    return dict(zip(("max", "min", "occurrences"), np.transpose(rows), strict=True))


@pytest.mark.parametrize(
    ("steps", "ratio"),
    [((Fasten(), Cycle(max_stress=170)), -1.0), ((Cycle(max_stress=100, bearing_stress=200),), -0.8)],
)
def test_a_rare_underload_on_a_pin_is_that_underload_solved_as_a_step(steps, ratio):
    *fit, load = steps
    top = load.max_stress
    rare = coldbore.life(solved(*steps), sequence=levels((top, 0, 1000), (top, ratio * top, 1)))
    once = coldbore.life(solved(*fit, load.replace(ratio=ratio), load))
    assert rare.plain.value == pytest.approx(once.plain.value, rel=0.1)


def test_a_bearing_load_that_reverses_is_no_milder_than_one_that_does_not():
    one_way, both_ways = (solved(Cycle(max_stress=0, bearing_stress=400, ratio=ratio)) for ratio in (0, -1))
    for find in (coldbore.life, grow):
        assert 0.5 < find(both_ways).plain.value / find(one_way).plain.value <= 1


def test_an_overload_that_has_not_come_earns_nothing():
    result = solved(Cycle(max_stress=140, ratio=0.1))
    never, rare, often = (
        coldbore.life(result, sequence=levels((140, 14, count), (peak, 0, 1))).plain.value
        for count, peak in ((1e6, 140), (1e6, 260), (2000, 260))
    )
    assert rare == pytest.approx(never, rel=0.03) and often > 5 * never


def test_a_fraction_of_an_overload_is_a_whole_one_in_more_blocks():
    result = solved(Cycle(max_stress=140, ratio=0.1))
    fraction, whole, turned = (
        grow(result, retardation="wheeler", sequence=levels(*rows)).summary["plain"]
        for rows in (
            [(140, 14, 100), (220, 0, 0.01)],
            [(140, 14, 10_000), (220, 0, 1)],
            [(220, 0, 1), (140, 14, 10_000)],
        )
    )
    assert [fraction["cycles"], turned["cycles"]] == pytest.approx([whole["cycles"]] * 2, rel=1e-3)
    assert fraction["blocks"] == pytest.approx(100 * whole["blocks"], rel=1e-3)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.floats(1e-9, 1e6), min_size=1, max_size=40))
def test_any_counts_become_whole_cycles_at_the_same_rate(counts):
    whole, blocks = whole_counts(np.array(counts))
    assert (whole % 1 == 0).all() and whole.size <= 20_000
    assert whole.sum(axis=0) / blocks == pytest.approx(counts, rel=0.011)


def test_a_load_that_breaks_the_plate_is_refused_by_both_lives(plate, disc):
    for find in (partial(coldbore.life, plate), partial(grow, plate), partial(grow, disc)):
        with pytest.raises(InputError, match="the plate would break"):
            find(sequence=[100, -440])
    with pytest.raises(InputError, match="the plate would break"):
        grow(plate, max_stress=100, ratio=-4.4)


@pytest.mark.parametrize("ratio", [0.1, -1])
def test_a_trace_of_another_load_changes_no_life(ratio):
    load, keys = Cycle(max_stress=120, ratio=ratio), ("transverse_stress", "bearing_stress", "bending_stress")
    for find in (partial(grow, length=0.127), coldbore.life):
        beside = {key: find(solved(load.replace(**{key: 0.01}))).plain.value for key in keys}
        assert beside == pytest.approx(dict.fromkeys(keys, find(solved(load)).plain.value), rel=0.02)


@pytest.mark.parametrize(
    ("count", "overload", "m"), [(10_000, 90, 3.0), (2_000, 100, 1.5), (40_000, 80, 2.0)]
)
def test_wheelers_rule_gives_the_life_of_its_cycles_one_by_one(count, overload, m):
    peaks = [overload] + [60] * count
    loads = np.c_[peaks, np.zeros(count + 1)].ravel()
    ours = fracture.grow(
        fracture.CentreCrack(10), fracture.Paris(1e-10, 3), sequence=loads,
        final_length=20, yield_stress=345, retardation=fracture.Wheeler(m),
    )  # fmt: skip
    length, reach, cycles = 0.010, 0.0, 0
    while length < 0.020:
        k = peaks[cycles % len(peaks)] * math.sqrt(math.pi * length)
        zone = (k / 345) ** 2 / math.pi
        reach = max(reach, length + zone)
        length, cycles = length + 1e-10 * k**3 * (zone / (reach - length)) ** m, cycles + 1
    assert ours.cycles == pytest.approx(cycles, rel=0.01)

"""Growth cycle by cycle, against check values and a loop that takes no short cut."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coldbore import InputError, fracture
from postprocess.fatigue.counting import count_blocks, count_cycles, count_in_order

LIBRARY = fracture.growth_constants("2024-T3", 6).law
WALKER = fracture.Walker(LIBRARY.c, LIBRARY.n, LIBRARY.m)  # with K_min clipped at 0
MODELS = [None, fracture.Willenborg(3, 0), fracture.Willenborg(2.3, 2), fracture.Wheeler(1.43)]
RESIDUAL = fracture.StressMap([0, 1, 3.5, 5, 26], [-150, -140, 0, 40, 0])
CORNER = fracture.CornerCrack(1, 1, 6, 4, half_width=30)


def centre_crack(sequence, model, law=WALKER):
    keys = {"sequence": sequence, "yield_stress": 345, "final_length": 10, "retardation": model}
    return fracture.grow(fracture.CentreCrack(5), law, **keys)


def flights(seed, cycles):
    random = np.random.default_rng(seed)
    peaks = np.minimum(70 + random.exponential(18, cycles), 170)
    return np.column_stack([random.uniform(-10, 50, cycles), peaks]).ravel()


def one_by_one(crack, sequence, model, final_length, residual=None):
    """The models as they are written, with K found again after every 0.2 % of growth."""
    found, size, cycles = count_in_order(sequence), np.array(crack.size, dtype=float), 0.0
    edge, overload, start, known = 0 * size, 0 * size, 0 * size, 0 * size
    while True:
        for peak, valley, count in zip(found.peak, found.valley, found.count, strict=True):
            if (size > 1.002 * known).any():
                known, applied = size, crack.remote_k(size, crack.tips)
                locked = crack.face_k(size, crack.tips, residual) if residual else 0
            high, low = peak * applied + locked, valley * applied + locked
            zone = 1000 * (np.maximum(high, 0) / 345) ** 2 / math.pi
            is_new = size + zone >= edge
            edge, overload, start = (
                np.where(is_new, *pair) for pair in ((size + zone, edge), (high, overload), (size, start))
            )
            if isinstance(model, fracture.Wheeler):
                rate = WALKER.rate(high, low) * (zone / (edge - size)) ** model.m
            else:
                needed = overload * np.sqrt(1 - (size - start) / (edge - start))
                drop = (1 - model.threshold / high) / (model.shut_off - 1) * (needed - high)
                rate = WALKER.rate(high - drop, low - drop)
            size, cycles = size + 1000 * count * rate, cycles + count
            if size[0] >= final_length:
                return cycles


@pytest.mark.parametrize(
    ("peak", "lives"), [(150, [28_346, 30_097, 31_349, 33_001]), (200, [28_339, 48_354, 79_233, 56_060])]
)
def test_one_overload_gives_the_check_values(peak, lives):
    """Easigrow gives the same four lives by Willenborg's model."""
    sequence = np.r_[10, peak, np.tile([10, 100], 100_000)]
    assert [centre_crack(sequence, model).cycles for model in MODELS] == pytest.approx(lives, rel=0.01)


def test_an_overload_that_comes_after_the_end_retards_nothing():
    late = np.r_[np.tile([10, 100], 50_000), 10, 200]
    assert centre_crack(late, MODELS[2]).cycles == pytest.approx(
        centre_crack([10, 100], None).cycles, rel=0.003
    )


@pytest.mark.parametrize("model", MODELS[1:])
def test_with_no_overload_nothing_changes(model):
    level = [10, 100, 40, 100, -20, 100]
    plain = centre_crack(level, None).cycles
    assert centre_crack(level, model).cycles == plain
    assert centre_crack([*level, 0, 100.001], model).cycles == pytest.approx(
        centre_crack([*level, 0, 100.001], None).cycles, rel=0.003
    )


@pytest.mark.parametrize("name", ["walker", "forman", "forman-mettu"])
@pytest.mark.parametrize("cycles", [30, 3000])
def test_cycle_by_cycle_is_the_mean_rate_when_nothing_is_retarded(name, cycles):
    law = fracture.growth_constants("2024-T3", 6, law=name).law
    keys = {"sequence": flights(1, cycles), "residual": RESIDUAL, "yield_stress": 345, "toughness": 60}
    mean, played = (
        fracture.grow(CORNER, law, **keys, retardation=each) for each in (None, fracture.Wheeler(0))
    )
    assert mean.cycles > 30 * cycles
    assert played.cycles == pytest.approx(mean.cycles, rel=0.01)


@pytest.mark.parametrize(("model", "cycles"), [(MODELS[2], 40), (MODELS[3], 4000)])
def test_a_corner_crack_in_residual_stress_against_a_plain_loop(model, cycles):
    sequence, crack = 1.25 * flights(2, cycles), fracture.CornerCrack(1.5, 1.5, 6, 4, half_width=30)
    keys = {"sequence": sequence, "residual": RESIDUAL, "yield_stress": 345, "final_length": 2.2}
    retarded, unretarded = (
        fracture.grow(crack, WALKER, **keys, retardation=each).cycles for each in (model, None)
    )
    assert retarded > 1.3 * unretarded
    assert retarded == pytest.approx(one_by_one(crack, sequence, model, 2.2, RESIDUAL), rel=0.01)


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.integers(0, 999), st.integers(2, 60), st.sampled_from(MODELS[1:]))
def test_retardation_never_shortens_a_life_of_many_blocks(seed, cycles, model):
    sequence = flights(seed, cycles)
    assert centre_crack(sequence, model).cycles > 0.995 * centre_crack(sequence, None).cycles


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(-5, 3), st.integers(4, 12), st.integers(1, 5)), min_size=1, max_size=6))
def test_levels_are_counted_in_the_order_of_their_history(levels):
    valley, peak, count = np.array(levels).T
    history = np.repeat(np.column_stack([valley, peak]), count, axis=0).ravel()
    unordered = count_cycles(history, repeated=True)
    for found in (count_in_order(history), count_blocks(peak, valley, count)):
        assert found.count @ found.range**3 == pytest.approx(unordered.count @ unordered.range**3)
        peaks = np.repeat(found.peak, (2 * found.count).astype(int))
        assert peaks[peaks < peak.max()].tolist() == np.repeat(peak, 2 * count * (peak < peak.max())).tolist()


def test_what_cannot_be_retarded_is_refused():
    with pytest.raises(InputError, match="yield_stress"):
        fracture.grow(CORNER, WALKER, sequence=[0, 100], retardation=MODELS[1])
    with pytest.raises(InputError, match="3,000,000"):
        centre_crack(np.zeros(3_000_001), MODELS[1])
    with pytest.raises(InputError, match="above 1"):
        fracture.Willenborg(shut_off=1)

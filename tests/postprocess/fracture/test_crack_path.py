"""The stress on a crack's path, between the nodes that it is known at."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

from postprocess.fracture.crack_path import PathStress


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([(), (1,), (3,)]))
def test_it_is_scipys_inside_and_the_nearest_value_outside(seed, rows):
    random = np.random.default_rng(seed)
    distances, depths = (np.cumsum(random.uniform(0.01, 1, count)) for count in random.integers(2, 9, 2))
    table = random.normal(0, 100, (*rows, len(depths), len(distances)))
    distance, depth = (
        np.r_[distances, random.uniform(-1, 6, 9)][:, None],
        np.r_[depths, random.uniform(-1, 6, 9)],
    )
    theirs = RegularGridInterpolator((distances, depths), table.T)(
        (distance.clip(*distances[[0, -1]]), depth.clip(*depths[[0, -1]]))
    )
    ours = PathStress(distances, depths, table)(distance, depth)
    assert (np.moveaxis(ours, 0, -1) if rows else ours) == pytest.approx(theirs, abs=1e-9)

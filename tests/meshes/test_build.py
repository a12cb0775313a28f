import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem.shapes import shape_gradients
from fem.surfaces import rim_load
from meshes.build import build_mesh
from meshes.layout import Layout


def layout(sector="quarter", **changes):
    keys = {"hole_diameter": 8, "thickness": 6, "width": 60, "length": 120, "edge_distance": 30}
    keys |= {"ring_radius": 12, "radial": 6, "far": 3, "through": 4, "around": 4, "first_size": 0.3}
    return Layout(sector, **keys | changes)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    sector=st.sampled_from(["quarter", "upper", "right", "full"]),
    width=st.floats(24, 400),
    aspect=st.floats(0.9, 6),
    edge=st.floats(0, 1),
    around=st.integers(2, 9),
    gap=st.sampled_from([0, 3, 7, 28]),
)
def test_cells_fill_the_plate_and_none_is_inverted(sector, width, aspect, edge, around, gap):
    edge = 9.6 + edge * (width / 2 - 9.6) if sector in ("upper", "full") else width / 2
    gaps = {"upper": ((0.0, gap),), "quarter": ()}.get(sector, ((90.0, gap),))
    sizes = {"width": width, "length": aspect * width, "edge_distance": edge, "ring_radius": 7.6}
    mesh = build_mesh(layout(sector, around=around, gaps=gaps, **sizes))
    volumes = np.linalg.det(mesh.points[mesh.cells].swapaxes(1, 2)[:, None] @ shape_gradients(3))
    arcs = np.radians(np.diff(mesh.angles, append=360) if sector == "full" else np.diff(mesh.angles))
    hole = 8 * np.sin(arcs).sum()
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(6 * (aspect * width**2 / mesh.copies - hole), rel=1e-9)
    assert np.abs(rim_load(mesh, 1)).sum() * mesh.copies == pytest.approx(2 * 6 * width)


def test_grading_starts_at_the_first_size_and_meets_the_support_circle():
    plain = build_mesh(layout("axisymmetric", radial=16, first_size=0.15))
    radii = plain.points[plain.nodes[:, 0, 0], 0]
    assert radii[[0, 1, 16, -1]] == pytest.approx([4, 4.15, 12, 30], abs=1e-6)
    with_die = build_mesh(layout(radial=16, first_size=0.15, circles=(5.0,)))
    radii = np.linalg.norm(with_die.points[with_die.nodes[:17], :2], axis=-1)
    assert np.ptp(radii, axis=(1, 2)).max() < 1e-7
    assert np.abs(radii - 5).min() < 1e-9


def test_a_ray_meets_each_edge_of_a_sleeve_gap():
    angles = layout("full", gaps=((90.0, 7.0), (0.0, 5.0))).angles()
    assert all(np.abs(angles - edge).min() < 1e-9 for edge in (0, 5, 83, 90, 97, 180, 355))
    assert np.all(np.diff(angles) > 0)


def test_meshing_works_off_the_main_thread():
    shapes = []
    thread = threading.Thread(target=lambda: shapes.append(build_mesh(layout()).shape))
    thread.start()
    thread.join()
    assert shapes == [(10, 5, 5)]


def test_a_callers_own_gmsh_session_survives():
    import gmsh

    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("theirs")
        build_mesh(layout())
        assert gmsh.model.getCurrent() == "theirs"
    finally:
        gmsh.finalize()

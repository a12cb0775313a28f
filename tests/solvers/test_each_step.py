"""Each step of the solver alone, against statics and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from fem.body import Body
from fem.model import Model
from solvers import cycle
from solvers.expand import Pass, Support
from solvers.mandrel import Mandrel
from solvers.ream import reamed
from solvers.release import release
from solvers.stepping import Control

TIGHT = 1e-4  # tolerances are shares of the yield stress, which is huge in the elastic law


def largest_force(body):
    return np.abs(body.internal_force(np.zeros_like(body.position))).max()


def passed(body, diameter, friction=0.0):
    job = Pass(Model([body]), Mandrel(diameter, 1.5, 1.0, 3.0, friction), Support(12.0, True), 1)
    job.solve(Control(step_scale=0.25, tolerance_scale=TIGHT))
    return job


def test_an_elastic_pass_leaves_nothing_and_gives_its_work_back(small_body):
    body = small_body("axisymmetric", "elastic", through=16)
    job = passed(body, 8.02)
    work = cumulative_trapezoid([0, *job.force], [0, *job.travel])
    assert np.abs(body.history().stress).max() < 0.5
    assert abs(work[-1]) < 0.05 * work.max()


def test_a_plastic_pass_leaves_the_hole_short_of_the_tool_by_its_spring_back(small_body):
    """A bore under p, 1 to 2 yield stresses, springs back by p (1 + ν) / E of its size or a little more."""
    body = small_body("axisymmetric", "perfect", radial=12, through=8, first_size=0.2)
    passed(body, 8.24)
    spring_back = 1 - 2 * body.position[body.mesh.nodes[0, 0, 4], 0] / 8.24
    assert 1 < spring_back / (300 * 1.33 / 72000) < 2.3
    assert largest_force(body) < 0.1


def test_release_frees_a_stress_that_nothing_holds(small_body):
    free = small_body(law="elastic")
    history = free.history()
    body = Body(
        free.mesh, free.material, history._replace(stress=history.stress + np.array([0, 72, 0, 0, 0, 0]))
    )
    release(Model([body]), Control(tolerance_scale=TIGHT))
    assert np.abs(body.history().stress).max() < 0.05
    assert body.history().displacement[:, 1] == pytest.approx(-1e-3 * free.mesh.points[:, 1], abs=1e-4)


def test_the_guides_hold_a_dished_plate_where_it_lies(small_body):
    flat = small_body(law="elastic")
    points = flat.mesh.points + np.outer((flat.mesh.points[:, :2] ** 2).sum(axis=1), [0, 0, 1e-3])
    body = Body(replace(flat.mesh, points=points), flat.material)
    machine, guided = (
        cycle.TestMachine(Model([body]), Control(tolerance_scale=TIGHT), 8),
        body.mesh.nodes[-2:, :, 2],
    )
    for stress in (100, 0, -100):
        before = body.position[guided, 2]
        machine.move_to(np.array([[stress, 0, 0, 0]]))
        assert np.array_equal(body.position[guided, 2], before) == (stress < 0)


def test_the_machine_loads_the_section_and_unloads_it(small_body):
    body = small_body(law="elastic")
    machine = cycle.TestMachine(Model([body]), Control(tolerance_scale=TIGHT), 8)
    for stress in (100, -50, 0):
        machine.move_to(np.array([[stress, 0, 0, 0]]))
        ligament = body.internal_force(np.zeros_like(body.position))[body.mesh.nodes[:, 0], 1].sum()
        assert -ligament == pytest.approx(stress * 20 * 4, abs=1)
    assert np.abs(body.history().stress).max() < 0.5


def test_a_tiny_stroke_does_not_foretell_a_long_one(small_body):
    """Its motion is nearly all what it found out of balance."""
    free = small_body(law="elastic")
    history = free.history()
    body = Body(free.mesh, free.material, history._replace(stress=history.stress + np.eye(6)[1]))
    machine = cycle.TestMachine(Model([body]), control := Control(tolerance_scale=TIGHT), 8)
    for stress in (1e-12, 100):
        machine.move_to(np.array([[stress, 0, 0, 0]]))
    assert control.counts["increments"] == 2


def test_a_ream_breaks_off_a_lip_that_has_rolled_beyond_it(small_body):
    """The section is a soft layer's, where a mandrel has dragged it against a hard one."""
    radii = [
        [5.2, 5.2132, 5.2314, 5.2611, 5.3027, 5.3484],
        [5.2487, 5.2496, 5.2484, 5.2791, 5.3162, 5.3564],
        [5.2788, 5.2667, 5.2648, 5.2923, 5.3226, 5.3597],
        [5.2795, 5.2811, 5.2794, 5.2998, 5.3257, 5.3615],
    ]
    depths = [
        [7.5408, 7.5271, 7.4969, 7.4517, 7.428, 7.4168],
        [7.5738, 7.5542, 7.5171, 7.4822, 7.4734, 7.4691],
        [7.566, 7.5492, 7.518, 7.5029, 7.4992, 7.4955],
        [7.5301, 7.5258, 7.5218, 7.517, 7.5126, 7.5084],
    ]
    free = small_body("axisymmetric", "elastic", radial=5, first_size=1.2)
    section = np.transpose([radii, depths])
    section = np.concatenate([section[:, :1] - [0, 0.2], section], axis=1)
    section = np.vstack([section, section[-1] + np.multiply.outer([[1], [2], [3]], [1, 0])])
    moved = free.history()._replace(displacement=section.reshape(-1, 2) - free.reference)
    [cut] = reamed(Model([Body(free.mesh, free.material, moved)]), 2 * 5.2728).parts
    assert largest_force(cut) < 1e-6
    assert cut.position[cut.mesh.nodes[0, 0], 0] == pytest.approx([*[5.2728] * 4, 5.286], abs=1e-3)

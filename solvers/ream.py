"""The ream and countersink steps: cut the hole to a true cylinder, or one end of it to a cone.

The nodes of each ray slide outward over the material, so the new bore keeps the fine grading of the old.
"""

from dataclasses import replace

import numpy as np

from fem.body import Body, History
from fem.model import Model
from meshes.mesh import Mesh

_DEEPEST_CUT = 0.9  # the deepest cut, as a share of the ring
_MOST_BURR_ROWS = 3  # of nodes at each face, an estimate: a deeper fold is no burr


class CutError(ValueError):
    """The reamer cuts nothing, or more than the mesh can give. The arguments are the diameter's limits."""


def reamed(model: Model, diameter: float) -> Model:
    """The model just after the cut, which is in its bushing if it has one. It has yet to be released."""
    radii = {part: _from_hole_axis(part) for part in ([model.bushing] if model.bushing else model.layers)}
    least = 2 * min(now[0].min() for now in radii.values())
    most = 2 * min(_deepest(now)[:, part.mesh.shank].min() for part, now in radii.items())
    if not least < diameter <= most:
        raise CutError(float(least), float(most))
    cut = {part: _cut(part, now, np.full(part.mesh.shape[2], diameter / 2)) for part, now in radii.items()}
    return model.with_parts([cut.get(part, part) for part in model.parts])


def countersunk(model: Model, depth: float, angle: float) -> Model:
    """The same for a cone of this included angle, whose knee lies this far below its face."""
    return model.with_parts([_coned(part, depth, angle) if part.mesh.cone else part for part in model.parts])


def _coned(body: Body, depth: float, angle: float) -> Body:
    mesh, now = body.mesh, _from_hole_axis(body)
    assert mesh.cone
    depths = mesh.points[: mesh.shape[2], 2]
    face, slope = depths[mesh.cone[0]], np.tan(np.radians(angle / 2))
    height = depth - np.abs(depths - face)
    radius = np.interp(abs(face - depth), depths, now[0].mean(axis=0)) + slope * height
    if (radius > _deepest(now)).any():
        raise CutError(float(2 * now[0].min()), float(2 * _deepest(now).min()))
    return _cut(body, now, radius * (height > 1e-3 * depth))


def _deepest(now: np.ndarray) -> np.ndarray:
    return now[0] + _DEEPEST_CUT * (now[-1] - now[0])


def _cut(body: Body, now: np.ndarray, radius: np.ndarray) -> Body:
    """`radius` is the cutter's at each depth. Where the bore is wider already, it stays."""
    mesh = body.mesh
    radii = np.linalg.norm(body.reference.reshape(*mesh.shape, -1)[: mesh.ring + 1, ..., :-1], axis=-1)
    # A face that the tool has folded over dips back toward the axis. The cut ends at the last of its dips.
    rising = np.minimum.accumulate(now[::-1])[::-1]
    cut = _along_rays(np.broadcast_to(radius, now[:1].shape), rising, radii)
    part = _slid(body, radii, cut)
    for rows in range(1, min(_MOST_BURR_ROWS + 1, mesh.shape[2] // 2)):
        if part.internal_force(np.zeros_like(part.position)) is not None:
            break
        # A lip that has rolled outward escapes the cutter, and hangs on an element that is inside out. It
        # breaks off: the rows of nodes at each face are cut as far as the next one is.
        cut[..., :rows] = np.maximum(cut[..., :rows], cut[..., rows, None])
        cut[..., -rows:] = np.maximum(cut[..., -rows:], cut[..., -rows - 1, None])
        part = _slid(body, radii, cut)
    return part


def _slid(body: Body, radii: np.ndarray, cut: np.ndarray) -> Body:
    """With the bore at the undeformed radii `cut`. `radii` are those of the ring's nodes."""
    mesh = body.mesh
    # The ring's rim stays, and so does the grading.
    wanted = cut + (radii - radii[0]) * (radii[-1] - cut) / (radii[-1] - radii[0])
    place = np.broadcast_to(np.arange(mesh.shape[0], dtype=float)[:, None, None], mesh.shape).copy()
    place[: mesh.ring + 1] = _along_rays(wanted, radii, place[: mesh.ring + 1])

    def slide(values: np.ndarray) -> np.ndarray:
        return _interpolate(values.reshape(*mesh.shape, -1), place).reshape(values.shape)

    old = body.history()
    moved = [_slide_points(mesh, place, field) for field in old[1:]]
    history = History(slide(old.displacement), *moved)
    return Body(replace(mesh, points=slide(mesh.points)), body.material, history, like=body)


def hole_centre(mesh: Mesh, position: np.ndarray) -> np.ndarray:
    """A tool centres itself in the hole, which has drifted if the plate is not symmetric."""
    bore = position[mesh.nodes[0, :, mesh.middle], :2]
    free = np.array(mesh.unmirrored)
    terms = np.column_stack([2 * bore * free, np.ones(len(bore))])
    return np.linalg.lstsq(terms, (bore**2).sum(axis=1), rcond=None)[0][:2]


def _from_hole_axis(body: Body) -> np.ndarray:
    """Of the ring's nodes."""
    mesh = body.mesh
    plan = body.position.reshape(*mesh.shape, -1)[: mesh.ring + 1, ..., :-1]
    return np.linalg.norm(plan - (hole_centre(mesh, body.position) if mesh.dimension == 3 else 0), axis=-1)


def _along_rays(at: np.ndarray, places: np.ndarray, values: np.ndarray) -> np.ndarray:
    """`np.interp` along the first axis, for every line of nodes outward from the bore."""
    found = np.empty(at.shape)
    for ray, depth in np.ndindex(at.shape[1:]):
        found[:, ray, depth] = np.interp(at[:, ray, depth], places[:, ray, depth], values[:, ray, depth])
    return found


def _interpolate(values: np.ndarray, place: np.ndarray) -> np.ndarray:
    """Linearly along the first axis, at fractional indices; the last axis holds components."""
    low = np.clip(np.floor(place).astype(int), 0, len(values) - 2)[..., None]
    below, above = np.take_along_axis(values, low, 0), np.take_along_axis(values, low + 1, 0)
    return below + (place[..., None] - low) * (above - below)


def _slide_points(mesh: Mesh, place: np.ndarray, field: np.ndarray) -> np.ndarray:
    """Carry a field at the Gauss points along: each takes its value from the like point of two old cells."""
    layers = mesh.shape[0] - 1
    centres = place.ravel()[mesh.cells].mean(axis=1).reshape(layers, -1) - 0.5
    values = field.reshape(layers, centres.shape[1], field[0].size)
    return _interpolate(values, centres).reshape(field.shape)

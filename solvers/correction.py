"""A converged bore for the price of a coarse pass.

Contact needs elements a few hundredths of a millimetre long at the corners, which a 3D pass cannot afford.
But what a coarse section gets wrong is nearly the same all round the hole. So the pass is also solved on two
discs, one with that section and one with a fine section, and their difference is added to the plate: the
defect correction of Stetter (1978). The sum then finds its own balance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fem import transfer
from fem.body import Body, History
from fem.model import Model
from meshes.mesh import Mesh


def corrected(meshes: Sequence[Mesh], plate: Model, coarse: Model, fine: Model, *, like: Model) -> Model:
    """The plate with a part on each of `meshes`, yet to be released. All three have had the same steps.

    `like` has the cells of those meshes.
    """
    parts, slips = [], []
    for number, mesh in enumerate(meshes):
        fields = list(_carried(plate, number, mesh, smooth=True))
        on_discs = _carried(fine, number, mesh, smooth=False), _carried(coarse, number, mesh, smooth=True)
        for field, on_fine, on_coarse in zip(fields, *on_discs, strict=True):
            field += on_fine - on_coarse
        (slip, points, *rest), material = fields, plate.parts[number].material
        history = History(*rest).attainable(material)
        old = like.parts[number]
        parts.append(Body(replace(old.mesh, points=points), material, history, like=old))
        slips.append(slip)
    return Model(parts, plate.contacts, slips, like=like)


def _carried(model: Model, number: int, mesh: Mesh, *, smooth: bool) -> Iterator[np.ndarray]:
    """One part's slip, its undeformed points, which reaming moves, and its history."""
    body, slip = model.parts[number], model.split(model.slips)[number]
    displacement, *fields = body.history()
    yield from map(transfer.nodal(body.mesh, mesh), (slip, body.reference, displacement))
    yield from map(transfer.at_points(body.mesh, mesh, smooth=smooth), fields)

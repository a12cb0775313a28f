"""A converged bore for the price of a coarse pass.

Contact needs elements a few hundredths of a millimetre long at the corners, which a 3D pass cannot afford.
But what a coarse section gets wrong is nearly the same all round the hole. So the pass is also solved on two
discs, one with that section and one with a fine section, and their difference is added to the plate: the
defect correction of Stetter (1978). The sum then finds its own balance.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem import transfer
from fem.body import Body, History
from meshes.mesh import Mesh


def corrected(mesh: Mesh, plate: Body, coarse: Body, fine: Body, *, like: Body) -> Body:
    """The plate on `mesh`, yet to be released. All three bodies have been through the same steps.

    `like` has the cells of `mesh`.
    """
    fields = list(_carried(plate, mesh, smooth=True))
    for field, on_fine, on_coarse in zip(
        fields, _carried(fine, mesh, smooth=False), _carried(coarse, mesh, smooth=True), strict=True
    ):
        field += on_fine - on_coarse
    history = History(*fields[1:]).attainable(plate.material)
    return Body(replace(mesh, points=fields[0]), plate.material, history, like=like)


def _carried(body: Body, mesh: Mesh, *, smooth: bool) -> Iterator[np.ndarray]:
    """The body's undeformed points, which reaming moves, and its history."""
    displacement, *fields = body.history()
    yield from map(transfer.nodal(body.mesh, mesh), (body.reference, displacement))
    yield from map(transfer.at_points(body.mesh, mesh, smooth=smooth), fields)

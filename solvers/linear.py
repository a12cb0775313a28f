"""Newton's linear systems: a Krylov solve on the true tangent, preconditioned by an approximate inverse."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from numba import prange

from fem.compiled import threaded
from fem.model import Model
from meshes.mesh import Mesh
from solvers.direct import DirectInverse
from solvers.far_field import FarField
from solvers.fourier import FourierInverse
from solvers.row import on_planes

_MOST_ITERATIONS = 120
# Iterations, and the reduction wanted by then: the dearer a solve, the sooner a new tangent pays.
_REDUCTION = ((2, 8), (0.005, 0.1))
_TIGHT_REDUCTION = ((0, 60), (1e-4, 1e-4))  # for the shapes in which a row's planes move
_MOST_ON_OLD_SHAPES = 25  # iterations, beyond which the fault is taken to lie with those shapes
_LARGEST_AREA = 2.0
_MOST_ON_OLD_FACTORS = 8  # iterations on the factors of an earlier stiffness
_MOST_ON_OLD_FAR_FIELD = 10  # iterations before the far field is suspected of having changed
_FAR_FIELD_COST = 40  # iterations beyond those, which take as long as factoring one layer anew


@threaded
def _multiply(
    nodes: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    blocks: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
) -> None:
    """The rows of some nodes, times x. SciPy's own block product uses one core."""
    for row in prange(len(nodes)):
        a = b = c = 0.0
        for slot in range(np.uint32(starts[nodes[row]]), np.uint32(starts[nodes[row] + 1])):
            at = np.uint32(columns[slot])
            u, v, w = x[at, 0], x[at, 1], x[at, 2]
            a += blocks[slot, 0] * u + blocks[slot, 1] * v + blocks[slot, 2] * w
            b += blocks[slot, 3] * u + blocks[slot, 4] * v + blocks[slot, 5] * w
            c += blocks[slot, 6] * u + blocks[slot, 7] * v + blocks[slot, 8] * w
        y[row, 0], y[row, 1], y[row, 2] = a, b, c


def stress_areas(model: Model) -> np.ndarray:
    """What a nodal force is divided by, to count as a stress.

    A small stress on the far field's large faces would still bend the plate, so no node is allowed much more
    force than one at the bore.
    """
    largest = _LARGEST_AREA * model.node_areas[model.mesh.sets["bore"]].max()
    return np.where(model.node_areas > 0, np.minimum(model.node_areas, largest), largest)


def _around_cracks(model: Model) -> list[np.ndarray]:
    """The nodes near each ligament's cracks, whose opening the waves round the hole know nothing of."""
    if not model.cracks:
        return []
    mesh, patches = model.mesh, []
    nodes = np.concatenate([crack.nodes for crack in model.cracks.values()])
    for side in filter(len, (nodes[sign * mesh.points[nodes, 0] > 0] for sign in (1, -1))):
        spans = [np.arange(each.min() - 1, each.max() + 2) for each in np.unravel_index(side, mesh.shape)]
        spans[1] %= mesh.shape[1] if mesh.sector == "full" else len(mesh.points)
        inside = (each[(each >= 0) & (each < count)] for each, count in zip(spans, mesh.shape, strict=True))
        patches.append(mesh.nodes[np.ix_(*inside)].T.ravel())
    return patches


def _far_seams(mesh: Mesh) -> list[np.ndarray]:
    """Their thin cells bind two columns of nodes, which the far field would solve one at a time."""
    return [mesh.nodes[mesh.ring :, ray : ray + 2].T.ravel() for ray in mesh.seams]


class DirectSolver:
    """Solves exactly with a small model's current stiffness, for one set of fixed unknowns."""

    def __init__(self, model: Model, free: np.ndarray) -> None:
        self._model, self._ties = model, model.mesh.ties
        is_unknown = (free.sum(axis=1) > 0) & (self._ties is None or self._ties.diagonal() > 0)
        by_depth = model.mesh.nodes.T.ravel()
        self._nodes = by_depth[is_unknown[by_depth]]
        self._inverse = DirectInverse(model.mesh, model.pattern, free, self._nodes)

    def expect_change(self) -> None:
        """Every new stiffness is factored anyway."""

    def solve(
        self, load: np.ndarray, enough: float, gauges: np.ndarray | None = None, *, is_new: bool = True
    ) -> np.ndarray:
        if is_new:
            self._inverse.update(self._model.stiffness)
        x = np.zeros_like(load)
        x[self._nodes] = self._inverse.apply(load[self._nodes])
        return x if self._ties is None else self._ties @ x


class KrylovSolver:
    """Solves with a plate's current stiffness, for one set of fixed unknowns.

    `patches` list the nodes where the ring is far from axisymmetric; they get exact solves too. Under
    modified Newton, the factors of an earlier stiffness are kept until they prove slow. With a patch or a
    crack they are kept for an increment: the bore and the cracks, where contact comes and goes, then have
    exact solves that are always new. The fixed unknowns of a row's planes may move by `planes`, and `couple`
    adds to the stiffness.
    """

    def __init__(
        self,
        model: Model,
        free: np.ndarray,
        counts: Counter[str],
        patches: Sequence[np.ndarray] = (),
        planes: np.ndarray | None = None,
        couple: Callable[[np.ndarray, np.ndarray], None] | None = None,
        *,
        is_modified_newton: bool = False,
    ) -> None:
        self._model, self._free, self._counts = model, free, counts
        self._is_modified_newton, self._is_stale, self._waits, self._took = is_modified_newton, True, False, 0
        self._nodes = model.mesh.nodes.ravel()
        self._overrun = self._far_field_cost = _FAR_FIELD_COST * len(model.layers) ** 2
        self._waves = FourierInverse(model.mesh, model.pattern, free)
        touching = [*_around_cracks(model), model.mesh.sets["bore"]] if patches or model.cracks else []
        uneven, self._touching, seams = (
            [(nodes, DirectInverse(model.mesh, model.pattern, free, nodes)) for nodes in group]
            for group in (patches, touching, _far_seams(model.mesh))
        )
        self._patches, far = [*uneven, *seams], self._waves.far
        self._sweeps: list[tuple[np.ndarray, DirectInverse | FarField]]
        self._sweeps = [*uneven, *self._touching, (far.nodes, far), *seams]
        self._areas = stress_areas(model).ravel()
        self._planes, self._couple = np.zeros((0, free.size)) if planes is None else planes, couple
        self._weights = (free.ravel() | self._planes.any(axis=0)) / self._areas
        # How the plate follows each motion of the planes, and its compliance in those shapes
        self._shapes, self._compliance = self._planes[:0], np.zeros((0, 0))
        self._shapes_worth = 0  # iterations: what they took to find, less what they have cost since
        self._directions, self._images = np.empty((2, _MOST_ITERATIONS, free.size))

    def expect_change(self) -> None:
        """Told at the start of an increment."""
        self._waits &= self._is_modified_newton

    def solve(
        self, load: np.ndarray, enough: float, gauges: np.ndarray | None = None, *, is_new: bool = True
    ) -> np.ndarray:
        """Cut the residual as far as is worth while, or until its largest stress is `enough`.

        This is the generalised conjugate residual method (Eisenstat, Elman and Schultz, 1983), which takes
        friction's unsymmetric terms. If it stalls it returns its best, and Newton judges that.
        The stresses that `gauges` read from the residual count as part of it.
        """
        self._is_stale |= is_new
        if self._is_stale and not self._waits:
            self._update()
        for _, inverse in self._touching if is_new else ():
            inverse.update(self._model.stiffness)
        self._shapes_worth -= max(self._took - _MOST_ON_OLD_SHAPES, 0)
        if len(self._planes) and self._shapes_worth <= 0:
            before = self._counts["krylov_iterations"]
            self._follow_planes()
            self._shapes_worth = self._counts["krylov_iterations"] - before
        return self._iterate(load, enough, self._planes, _REDUCTION, gauges)

    def times(self, motion: np.ndarray) -> np.ndarray:
        """The model's own stiffness times a motion, at every unknown."""
        return self._multiply(self._nodes, motion)

    def _follow_planes(self) -> None:
        self._shapes, self._compliance = self._planes[:0], np.zeros((0, 0))
        held = (
            self._iterate(-self._product(own, self._shapes), 0.0, self._shapes, _TIGHT_REDUCTION)
            for own in self._planes
        )
        self._shapes = self._planes + np.array(list(held))
        stiffness = self._shapes @ np.array([self._product(own, self._planes) for own in self._shapes]).T
        self._compliance = np.linalg.inv(stiffness)

    def _product(self, x: np.ndarray, planes: np.ndarray) -> np.ndarray:
        forces = self.times(x)
        if self._couple:
            self._couple(x.reshape(-1, 3), forces)
        return (self._free * forces + on_planes(planes, forces)).ravel()

    def _as_stresses(self, forces: np.ndarray, gauges: np.ndarray | None) -> np.ndarray:
        at_nodes = self._weights * forces
        return at_nodes if gauges is None else np.concatenate([at_nodes, gauges @ forces])

    def _iterate(
        self,
        load: np.ndarray,
        enough: float,
        planes: np.ndarray,
        reduction: tuple,
        gauges: np.ndarray | None = None,
    ) -> np.ndarray:
        residual, solution = self._as_stresses(load.ravel(), gauges), np.zeros(load.size)
        if self._images.shape[1] != len(residual):
            self._images = np.empty((_MOST_ITERATIONS, len(residual)))
        start = np.linalg.norm(residual)
        for done in range(_MOST_ITERATIONS):
            if done == _MOST_ON_OLD_FACTORS and self._is_stale:
                self._update()
            self._overrun += done >= _MOST_ON_OLD_FAR_FIELD
            if self._overrun > self._far_field_cost:
                self._overrun = 0
                self._counts["far_factorisations"] += self._waves.renew_far_field(self._model.stiffness)
            direction = self._precondition(residual[: load.size] * self._areas)
            image = self._as_stresses(self._product(direction, planes), gauges)
            if done:
                overlap = self._images[:done] @ image
                image -= overlap @ self._images[:done]
                direction -= overlap @ self._directions[:done]
            size = np.linalg.norm(image)
            if not 0 < size < np.inf:
                break
            self._images[done], self._directions[done] = image / size, direction / size
            step = self._images[done] @ residual
            solution += step * self._directions[done]
            residual -= step * self._images[done]
            self._counts["krylov_iterations"] += 1
            self._took = done
            goal = start * np.interp(done, *reduction)
            if np.linalg.norm(residual) <= goal or np.abs(residual).max() <= enough:
                break
        return solution.reshape(load.shape)

    def _update(self) -> None:
        self._waves.update(self._model.stiffness)
        for _, inverse in self._patches:
            inverse.update(self._model.stiffness)
        self._is_stale, self._waits = False, self._is_modified_newton or bool(self._touching)

    def _precondition(self, residual: np.ndarray) -> np.ndarray:
        whole, residual = residual, residual * self._free.ravel() if len(self._planes) else residual
        x = self._waves.apply(residual)
        for nodes, inverse in self._sweeps:
            left = residual.reshape(-1, 3)[nodes] - self._multiply(nodes, x) * self._free[nodes]
            x.reshape(-1, 3)[nodes] += inverse.apply(left)
        return x + self._compliance @ (self._shapes @ whole) @ self._shapes if len(self._shapes) else x

    def _multiply(self, nodes: np.ndarray, x: np.ndarray) -> np.ndarray:
        model, product = self._model, np.empty((len(nodes), 3))
        blocks = model.stiffness.reshape(len(model.stiffness), -1)
        _multiply(nodes, model.pattern.starts, model.pattern.columns, blocks, x.reshape(-1, 3), product)
        return product

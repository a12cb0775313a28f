"""The stiffness of a crack's face in a bar with free sides, from the dislocations that its opening holds.

For an opening w of each face, in a body with E / (1 − ν²) = 1 and no surfaces, the energy is

    1/(4π) ∬ ∇w(x) · ∇w(x') / |x − x'|

The section's four sides add eight mirror images of w. Freeing each side of the normal stress that the mirror
leaves on it then releases the energy of `freeing`. That is exact near any one side. What it misses, at
corners and over long distances, is smooth, and `solvers/cracked.py` takes that from finite elements.
"""

import numpy as np
from scipy import sparse

from fem.compiled import helper, inline, kernel

_LEAST = 0.2  # of a triangle's span along a surface
_NEAR, _MIDDLING = 0.75, 2.5  # distances between two triangles, over the sum of their longest sides
# Triangle rules of degree 2 and 4 (Dunavant, 1985): two barycentric coordinates, and the weight
_THREE = np.array([[1 / 6, 1 / 6, 1 / 3], [2 / 3, 1 / 6, 1 / 3], [1 / 6, 2 / 3, 1 / 3]])
_SIX = np.array([
    [*place, weight]
    for a, weight in ((0.445948490915965, 0.223381589678011), (0.091576213509771, 0.109951743655322))
    for place in ((a, a), (a, 1 - 2 * a), (1 - 2 * a, a))
])  # fmt: skip


def freeing(
    along: np.ndarray, below: np.ndarray, poisson: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Kernels for slopes along and normal to a free side, at depths u and u' whose sum is `below`.

    The energy is the first times w_s w_s', the second times u w_u u' w_u', and the third times
    (w_s u' w_u' − u w_u w_s'). It is that of Boussinesq's half-space under the mirror's normal stress.
    """
    apart = np.sqrt(along * along + below * below)
    fall = 1 / (apart * (apart + below) ** 2)
    return -8 * poisson**2 * below * (apart + below) * fall, -6 * fall, -4 * poisson * along * fall


def far_images(
    along: np.ndarray, length: float, thickness: float, poisson: float
) -> tuple[np.ndarray, np.ndarray]:
    """The images in the plate's faces after the first, for slopes along it and through it.

    They are smeared into a line. Long waves then have the stiffness of plane stress, and a tilt almost none.
    """
    gap = 1.5 * thickness
    apart = np.sqrt(along * along + gap * gap)
    ratio = (gap + apart) / (gap + np.sqrt(4 * length * length + gap * gap))
    return -2 * (1 - poisson**2) / thickness * np.log(ratio), 1 / apart


_freeing, _far_images = inline(freeing), inline(far_images)


def face_stiffness(
    points: np.ndarray, triangles: np.ndarray, section: np.ndarray, poisson: float
) -> np.ndarray:
    """Between all nodes, for an opening that is linear on each anticlockwise triangle."""
    corners = points[triangles]
    opposite = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    rows = np.repeat(np.arange(len(triangles)), 3)
    # Each triangle's slopes, times its area
    by_x, by_z = (
        sparse.csr_array((values.ravel(), (triangles.ravel(), rows)), shape=(len(points), len(triangles)))
        for values in (-opposite[..., 1] / 2, opposite[..., 0] / 2)
    )
    shapes = np.vstack(
        [corners.mean(axis=1).T, np.linalg.norm(opposite, axis=2).max(axis=1), np.ptp(corners, axis=1).T]
    )
    rules = [np.c_[rule[:, :2], 1 - rule[:, :2].sum(axis=1)] @ corners for rule in (_THREE, _SIX)]
    xx, zz, xz = means = np.zeros((3, len(triangles), len(triangles)))
    _mean_kernels(
        corners, np.ascontiguousarray(shapes), *rules, section[0], section[1], float(poisson), means
    )
    mixed = by_x @ (by_z @ xz.T).T
    return (by_x @ (by_x @ xx).T + by_z @ (by_z @ zz).T + mixed + mixed.T) / (4 * np.pi)


Image = tuple[float, float, float, float]  # the sign and the shift of x, and of z
Pair = tuple[float, float]
Terms = tuple[float, float, float, float]  # the kernels for x with x, z with z, x with z and z with x


@kernel
def _mean_kernels(
    corners: np.ndarray,
    shapes: np.ndarray,
    three: np.ndarray,
    six: np.ndarray,
    length: float,
    thickness: float,
    poisson: float,
    means: np.ndarray,
) -> None:
    """The first three `Terms`, as means over each pair of triangles.

    The rows of `shapes` are their centres in x and z, their longest sides, and their spans in x and z.
    """
    sums, apart = np.zeros((4, len(corners))), np.zeros(len(corners))
    for i in range(len(corners)):
        sums[:] = 0
        for sign_x, shift_x in ((1.0, 0.0), (-1.0, 0.0), (-1.0, 2 * length)):
            _add_far_images(i, shapes, three, (sign_x, shift_x), (length, thickness), poisson, sums)
            for sign_z, shift_z in ((1.0, 0.0), (-1.0, 0.0), (-1.0, 2 * thickness)):
                image = sign_x, shift_x, sign_z, shift_z
                _add_distant(i, shapes, image, poisson, sums, apart)
                for j in range(i + 1):
                    if apart[j] > _MIDDLING**2:
                        continue
                    is_near = apart[j] < _NEAR**2
                    least = _LEAST * max(shapes[3, i], shapes[3, j]), _LEAST * max(shapes[4, i], shapes[4, j])
                    terms = _mean_terms(three[i], three[j], image, poisson, not is_near, least)
                    small, large = (i, j) if shapes[2, i] < shapes[2, j] else (j, i)
                    direct = _mean_potential(six[small], corners[large], image) if is_near else 0.0
                    sums[0, j] += terms[0] + sign_x * direct
                    sums[1, j] += terms[1] + sign_z * direct
                    sums[2, j] += terms[2]
                    sums[3, j] += terms[3]
        for j in range(i + 1):
            means[0, i, j] = means[0, j, i] = sums[0, j]
            means[1, i, j] = means[1, j, i] = sums[1, j]
            means[2, i, j], means[2, j, i] = sums[2, j], sums[3, j]


@helper
def _add_distant(
    i: int, shapes: np.ndarray, image: Image, poisson: float, sums: np.ndarray, apart: np.ndarray
) -> None:
    """Centre to centre, in loops that vectorise. `apart` becomes the square of what `_NEAR` measures."""
    x, z, longest = shapes[0, i], shapes[1, i], shapes[2, i]
    for j in range(i + 1):
        along, through = x - image[1] - image[0] * shapes[0, j], z - image[3] - image[2] * shapes[1, j]
        apart[j] = (along * along + through * through) / (longest + shapes[2, j]) ** 2
    xx, zz, xz, zx = sums[0], sums[1], sums[2], sums[3]
    for j in range(i + 1):
        terms = _terms((x, z), (shapes[0, j], shapes[1, j]), image, poisson, True, (0.0, 0.0))
        is_distant = apart[j] > _MIDDLING**2
        xx[j] += terms[0] if is_distant else 0.0
        zz[j] += terms[1] if is_distant else 0.0
        xz[j] += terms[2] if is_distant else 0.0
        zx[j] += terms[3] if is_distant else 0.0


@helper
def _add_far_images(
    i: int,
    shapes: np.ndarray,
    three: np.ndarray,
    image: Pair,
    section: Pair,
    poisson: float,
    sums: np.ndarray,
) -> None:
    (sign, shift), (length, thickness) = image, section
    for j in range(i + 1):
        along = shapes[0, i] - shift - sign * shapes[0, j]
        count = 1 if shapes[3, i] + shapes[3, j] < 0.5 * max(thickness, abs(along)) else 9
        for p in range(count):
            if count > 1:
                along = three[i, p // 3, 0] - shift - sign * three[j, p % 3, 0]
            lengthwise, tilting = _far_images(along, length, thickness, poisson)
            sums[0, j] += sign * lengthwise / count
            sums[1, j] += tilting / count


@inline
def _terms(ours: Pair, theirs: Pair, image: Image, poisson: float, with_direct: bool, least: Pair) -> Terms:
    """Between a point and an image of another. Slopes are those of the point itself, not of its image.

    Points that stand for long slivers beside a surface are kept `least` apart, or they would free too much.
    """
    (x, z), (x2, z2), (sign_x, shift_x, sign_z, shift_z) = ours, theirs, image
    along, through = x - (shift_x + sign_x * x2), z - (shift_z + sign_z * z2)
    direct = 1 / np.sqrt(along * along + through * through) if with_direct else 0.0
    xx, zz, xz, zx = sign_x * direct, sign_z * direct, 0.0, 0.0
    if sign_z < 0:
        u, u2 = z - shift_z / 2, z2 - shift_z / 2
        tangent, normal, mixed = _freeing(along, max(abs(through), least[0] - abs(along)), poisson)
        xx, zz = xx + sign_x * tangent, zz + normal * u * u2
        xz, zx = xz + mixed * u2, zx - sign_x * mixed * u
    if sign_x < 0:
        u, u2 = x - shift_x / 2, x2 - shift_x / 2
        tangent, normal, mixed = _freeing(through, max(abs(along), least[1] - abs(through)), poisson)
        zz, xx = zz + sign_z * tangent, xx + normal * u * u2
        zx, xz = zx + mixed * u2, xz - sign_z * mixed * u
    return xx, zz, xz, zx


@helper
def _mean_terms(
    ours: np.ndarray, theirs: np.ndarray, image: Image, poisson: float, with_direct: bool, least: Pair
) -> Terms:
    xx = zz = xz = zx = 0.0
    for p in range(3):
        for q in range(3):
            terms = _terms(
                (ours[p, 0], ours[p, 1]), (theirs[q, 0], theirs[q, 1]), image, poisson, with_direct, least
            )
            xx, zz, xz, zx = xx + terms[0], zz + terms[1], xz + terms[2], zx + terms[3]
    return xx / 9, zz / 9, xz / 9, zx / 9


@helper
def _mean_potential(places: np.ndarray, corners: np.ndarray, image: Image) -> float:
    """The mean of 1/r over a triangle, in closed form, and over the images of six places."""
    total = area = 0.0
    for side in range(3):
        x, z = corners[side, 0], corners[side, 1]
        run, rise = corners[(side + 1) % 3, 0] - x, corners[(side + 1) % 3, 1] - z
        span = np.sqrt(run * run + rise * rise)
        area += ((x - corners[0, 0]) * rise - (z - corners[0, 1]) * run) / 2
        for p in range(6):
            to_x, to_z = x - (image[1] + image[0] * places[p, 0]), z - (image[3] + image[2] * places[p, 1])
            both = np.sqrt(to_x * to_x + to_z * to_z) + np.sqrt((to_x + run) ** 2 + (to_z + rise) ** 2)
            spread = np.log((both + span) / max(both - span, 1e-15 * span))
            total += _SIX[p, 2] * (to_x * rise - to_z * run) / span * spread
    return total / area

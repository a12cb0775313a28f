"""The cracks whose K has a formula."""

import math
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from postprocess.checks import require_positive
from postprocess.errors import InputError
from postprocess.fracture import ellipse, newman_raju, through
from postprocess.fracture.crack import LONGEST, NEAREST_EDGE, Angles, Crack, Size

_LAYERS = (np.arange(24) + 0.5) / 24  # where stress is sampled for its mean through the thickness
_DEPTHS = np.tile(_LAYERS, through.DISLOCATIONS)  # at each distance in turn


@dataclass(frozen=True)
class CentreCrack(Crack):
    """A through crack of length 2 `half_length` in the middle of a plate.

    Parameters
    ----------
    half_length : float
        In mm.
    half_width : float
        From the middle to the edge, in mm. Infinite by default.
    """

    half_length: float
    _: KW_ONLY
    half_width: float = math.inf

    tips = front = (0.0,)

    def __post_init__(self) -> None:
        self._require_fit(self.half_length, half_length=self.half_length)

    @property
    def size(self) -> Size:
        return (self.half_length,)

    @property
    def room(self) -> Size:
        return (min(NEAREST_EDGE * self.half_width, LONGEST),)

    def remote_k(self, size: Size, angles: Angles) -> np.ndarray:
        secant = 1 / math.cos(math.pi * size[0] / (2 * self.half_width))  # Feddersen's, as in ASTM E647
        return np.array([through.root_pi(size[0] * secant)])

    def lost_width(self, size: Size) -> float:
        return 2 * size[0]


@dataclass(frozen=True)
class SurfaceCrack(Crack):
    """A half ellipse of depth `a` and half-length `c` in the face of a plate.

    Parameters
    ----------
    a, c, thickness : float
        In mm.
    half_width : float
        From the middle to the edge, in mm. Infinite by default.
    """

    a: float
    c: float
    thickness: float
    _: KW_ONLY
    half_width: float = math.inf

    aspects = (0.0, 2.0)

    def __post_init__(self) -> None:
        self._require_fit(self.c, a=self.a, c=self.c, thickness=self.thickness)

    @property
    def size(self) -> Size:
        return self.c, self.a

    @property
    def room(self) -> Size:
        return min(NEAREST_EDGE * self.half_width, LONGEST), self.thickness

    def remote_k(self, size: Size, angles: Angles) -> np.ndarray:
        return newman_raju.surface(size[1], size[0], self.thickness, self.half_width, np.radians(angles))

    def lost_width(self, size: Size) -> float:
        return math.pi / 2 * size[0] * size[1] / self.thickness

    def broken_through(self, c: float) -> Crack:
        return CentreCrack(c, half_width=self.half_width)

    def beyond_range(self, size: Size) -> dict[str, str]:
        found, (c, a) = super().beyond_range(size), size
        if c > 0.5 * self.half_width:
            found["width"] = "c/b is above Newman and Raju's 0.5"
        if a / self.thickness > 1.25 * (a / c + 0.6):
            found["depth"] = "the crack is too deep for its length: a/t is above 1.25 (a/c + 0.6)"
        return found


class _AtHole(Crack):
    hole_radius: float
    thickness: float
    cracks: int

    def _require_fit_at_hole(self, **lengths: float) -> None:
        require_positive(**lengths, hole_radius=self.hole_radius, thickness=self.thickness)
        if self.cracks not in (1, 2):
            raise InputError(f"cracks must be 1 or 2, not {self.cracks}.")
        self._require_fit(self.hole_radius + self.size[0])

    @property
    def room(self) -> Size:
        return (min(NEAREST_EDGE * self.half_width - self.hole_radius, LONGEST),)


@dataclass(frozen=True)
class ThroughCrack(_AtHole):
    """One or two through cracks that reach `length` from the bore.

    Parameters
    ----------
    length, thickness, hole_radius : float
        In mm.
    half_width : float
        From the hole's centre to the edge, in mm. Infinite by default.
    cracks : {1, 2}
        One crack, or two opposite ones.
    """

    length: float
    thickness: float
    hole_radius: float
    _: KW_ONLY
    half_width: float = math.inf
    cracks: int = 1

    tips = front = (0.0,)

    def __post_init__(self) -> None:
        self._require_fit_at_hole(length=self.length)

    @property
    def size(self) -> Size:
        return (self.length,)

    def remote_k(self, size: Size, angles: Angles) -> np.ndarray:
        return np.array([through.remote_k(size[0], self.hole_radius, self.half_width, self.cracks)])

    def _face_weights(self, size: Size, angles: Angles) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        along, weights = through.weights(size[0], self.hole_radius, self.cracks)
        width = through.width_factor(size[0], self.hole_radius, self.half_width, self.cracks)
        shares = (width / len(_LAYERS) * weights).repeat(len(_LAYERS))
        return along.repeat(len(_LAYERS)), self.thickness * _DEPTHS, shares[None]

    def lost_width(self, size: Size) -> float:
        return 2 * self.hole_radius + self.cracks * size[0]


@dataclass(frozen=True)
class _EllipseAtHole(_AtHole):
    a: float
    c: float
    thickness: float
    hole_radius: float
    _: KW_ONLY
    half_width: float = math.inf
    cracks: int = 1

    quarters: ClassVar[int]  # of the ellipse, in one crack

    def __post_init__(self) -> None:
        self._require_fit_at_hole(a=self.a, c=self.c)

    @property
    def size(self) -> Size:
        return self.c, self.a

    @property
    def room(self) -> Size:
        return super().room[0], self.thickness / self.quarters

    @property
    def longest_part_through(self) -> float:
        # The formula ends at (r + c)/b = 0.5. For a crack longer than the plate is thick, a through
        # crack is a safe stand-in; for a shorter one near an edge it would be far too harsh.
        return max(0.5 * self.half_width - self.hole_radius, self.thickness)

    @abstractmethod
    def depth(self, along_bore: np.ndarray) -> np.ndarray:
        """The depth below the entry face of a point measured from the ellipse's centre.

        Parameters
        ----------
        along_bore : ndarray
            In mm.

        Returns
        -------
        ndarray
            In mm.
        """

    def published_k(self, size: Size, angles: Angles) -> np.ndarray:
        """Newman and Raju's K as printed, with Shah's factor for a single crack."""
        single = newman_raju.shah(self._through_length(size), self.hole_radius)
        return self._paired_k(size, angles) * (single if self.cracks == 1 else 1)

    def remote_k(self, size: Size, angles: Angles) -> np.ndarray:
        # Shah's factor approximates the ratio of Bowie's two solutions, and falls up to 4 % below it.
        # Meshed cracks side with the ratio itself, which is also the safer.
        near = self.hole_radius / (self.hole_radius + self._through_length(size))
        return self._paired_k(size, angles) * (through.bowie(near, self.cracks) / through.bowie(near, 2))

    def _face_weights(self, size: Size, angles: Angles) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        # Scaled to the remote K, so that a residual stress that cancels the applied one gives zero.
        (c, a), (x, y) = size, ellipse.points(self.quarters)
        weights = ellipse.weights(a / c, angles, self.quarters)
        reference = weights @ through.open_hole_stress(c * x, self.hole_radius, self.half_width)
        return c * x, self.depth(a * y), weights * (self.remote_k(size, angles) / reference)[:, None]

    def lost_width(self, size: Size) -> float:
        return 2 * self.hole_radius + self.cracks * self._through_length(size)

    def broken_through(self, c: float) -> Crack:
        return ThroughCrack(
            c, self.thickness, self.hole_radius, half_width=self.half_width, cracks=self.cracks
        )

    def beyond_range(self, size: Size) -> dict[str, str]:
        found, ratio = super().beyond_range(size), self.hole_radius / self.room[1]
        if not 0.495 <= ratio <= 2.02:  # a hole that is nominally on the limit is within it
            plate, t = "thick" if ratio < 1 else "thin", "t" if self.quarters == 1 else "(t/2)"
            found["thickness"] = (
                f"the plate is {plate}: r/{t} = {ratio:.3g} is outside Newman and Raju's 0.5 to 2"
            )
        if self.hole_radius + size[0] > 0.5 * self.half_width * (1 + 1e-6):
            found["width"] = "the crack is near the edge: (r + c)/b is above Newman and Raju's 0.5"
        return found

    def _through_length(self, size: Size) -> float:
        return self.quarters * math.pi / 4 * size[0] * size[1] / self.thickness

    def _paired_k(self, size: Size, angles: Angles) -> np.ndarray:
        formula = newman_raju.corner if self.quarters == 1 else newman_raju.bore
        plate = self.thickness, self.hole_radius, self.half_width, self.cracks
        return formula(size[1], size[0], *plate, np.radians(angles))


@dataclass(frozen=True)
class CornerCrack(_EllipseAtHole):
    """A quarter ellipse at the entry face of a hole, `a` along the bore and `c` along the face.

    Parameters
    ----------
    a, c, thickness, hole_radius : float
        In mm.
    half_width : float
        From the hole's centre to the edge, in mm. Infinite by default.
    cracks : {1, 2}
        One crack, or two opposite ones.
    """

    quarters = 1

    def depth(self, along_bore: np.ndarray) -> np.ndarray:
        return along_bore


@dataclass(frozen=True)
class BoreCrack(_EllipseAtHole):
    """A half ellipse in the middle of the bore, 2 `a` long and `c` deep. −90° is toward the entry face.

    Parameters
    ----------
    a, c, thickness, hole_radius : float
        In mm.
    half_width : float
        From the hole's centre to the edge, in mm. Infinite by default.
    cracks : {1, 2}
        One crack, or two opposite ones.
    """

    quarters = 2
    tips = (0.0, 90.0, -90.0)
    front = Crack.front + tuple(-angle for angle in Crack.front)

    def depth(self, along_bore: np.ndarray) -> np.ndarray:
        return self.thickness / 2 + along_bore

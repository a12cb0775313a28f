"""The holes that a plan compares: the one that was made, and a plain one with no credit for any of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from coldbore._lives.growth.starts import Starts
from coldbore._lives.growth.stresses import HoleStress
from coldbore._lives.initiation.holes import Initiation
from coldbore._lives.layers import LayerResponse
from coldbore._lives.loading import Loading
from coldbore._lives.plain import has_interference, proof_loads, uncredited_hole
from coldbore._lives.response import Response
from coldbore._pipeline.solve import plain_hole
from coldbore._progress import Progress, labelled
from coldbore._solved import PlainHoles, Solved
from postprocess.fracture.crack import Field


@dataclass(frozen=True)
class Credits:
    """By hole: `expanded`, which has the full credit, if anything earns one; and then `plain`.

    Each has an entry for each layer that is assessed.
    """

    stresses: dict[str, list[HoleStress]]
    starts: dict[str, list[Initiation]]
    earned_by: list[str]
    shortcut: list[HoleStress] | None = None  # the full credit's with no crack, if a pass went through one

    @classmethod
    def of(
        cls,
        solved: Solved,
        loading: Loading,
        layers: Sequence[int],
        measured: Field | None,
        starts: Starts,
        progress: Progress | None,
    ) -> "Credits":
        """Each hole's solves are let go before the next begins, since they take most of the memory."""
        has = {"expansion": solved.solution.passes or measured is not None, "fit": has_interference(solved)}
        credits = cls({}, {}, [name for name, is_there in has.items() if is_there])
        for name in ("expanded", "plain")[not credits.earned_by :]:
            own = measured if name == "expanded" else None
            is_worked = name == "expanded" and measured is None
            response = _response(solved, loading, name, is_worked, progress)
            credits.stresses[name] = _stresses(solved, response, layers, is_worked, own)
            if found := starts.of(response):
                credits.starts[name] = found
        return credits


def worked_stresses(
    solved: Solved, loading: Loading, layers: Sequence[int], progress: Progress | None
) -> list[HoleStress]:
    return _stresses(solved, Response.of(solved, loading, progress), layers, True, None)


def _stresses(
    solved: Solved, response: Response, layers: Sequence[int], is_worked: bool, measured: Field | None
) -> list[HoleStress]:
    def of_layer(number: int) -> HoleStress:
        if solved.case.mesh.model == "3d":
            return HoleStress.of(LayerResponse(response, number), is_worked=is_worked, measured=measured)
        loading = response.loading.on_layer(number)
        return HoleStress.of_disc(solved.layer(number), loading, is_worked=is_worked, measured=measured)

    return list(map(of_layer, layers))


def _response(
    solved: Solved, loading: Loading, name: str, is_worked: bool, progress: Progress | None
) -> Response:
    """A measured stress stands in for the passes, so it is added to an unworked hole with the same fit."""
    progress = labelled(progress, f"{name} hole")
    if name == "plain" and (has_interference(solved) or proof_loads(solved)):
        return Response.of_twin(uncredited_hole(solved), loading, PlainHoles(), progress)
    if is_worked or not solved.solution.passes:
        return Response.of(solved, loading, progress)
    return Response.of_twin(plain_hole(solved), loading, solved.plain_holes, progress)

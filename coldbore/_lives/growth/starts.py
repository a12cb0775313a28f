"""Where and when each hole cracks if it has no flaw."""

from collections.abc import Iterator, Sequence
from typing import Any

from coldbore._case.case import Case
from coldbore._case.steps import last_worked_step
from coldbore._lives.initiation.cautions import on_estimates
from coldbore._lives.initiation.holes import Initiation, Method
from coldbore._lives.initiation.predict import choose_methods
from coldbore._lives.initiation.result import Life
from coldbore._lives.layers import LayerResponse
from coldbore._lives.loading import Loading
from coldbore._lives.response import Response
from coldbore._solved import Solved
from postprocess.errors import Caution, InputError
from postprocess.fatigue.field import MODELS


class Starts:
    """`asked` is a life that the user has found already, or whether to find one."""

    def __init__(
        self,
        solved: Solved,
        loading: Loading,
        layers: Sequence[int],
        asked: Life | bool | None,
        *,
        is_measured: bool,
    ) -> None:
        if not isinstance(asked, Life | bool | None):
            raise InputError("`initiation=` must be True, False or what `life` returned for this result.")
        self._known = list(asked._holes.values()) if isinstance(asked, Life) else []
        if self._known and _made(self._known[0].solved.case) != _made(solved.case):
            raise InputError(
                "`initiation=` is the life of another plate, material or process. Give this result's own, or "
                "True."
            )
        self._methods: dict[int, Method] = {}
        self._obstacle: str | None = None
        if asked and solved.solution.is_cracked:
            self._obstacle = "the part is cracked already."
        elif asked and is_measured:
            self._obstacle = "it needs the solved stress, not a measured one."
        elif isinstance(asked, Life) and not asked._loading.is_like(loading):
            self._obstacle = "the one given is for another load."
        elif isinstance(asked, Life) and not asked._methods.keys() >= set(layers):
            self._obstacle = "the one given is for another layer."
        elif asked:
            try:
                methods = asked._methods if isinstance(asked, Life) else choose_methods(solved, layers)
                self._methods = {number: methods[number] for number in layers}
            except InputError as error:  # its remedy names the options of another command
                self._obstacle = f"`life` says: {error}"

    @property
    def title(self) -> str | None:
        return next((MODELS[method.model].title for method in self._methods.values()), None)

    def of(self, response: Response) -> list[Initiation]:
        """In each layer; none if they are not to be had."""
        known = next((hole for hole in self._known if _made(hole.solved.case) == _made(response.case)), None)
        return [
            known.layers[at].averaged
            if known
            else method.initiation(LayerResponse(response, at), method.depth)
            for at, method in self._methods.items()
        ]

    def cautions(self) -> Iterator[Caution]:
        yield from on_estimates(self._methods.values(), "to the life that is added")
        if self._obstacle:
            yield Caution(
                "no-total",
                f"There is no total life, because the initiation life is not to be had: {self._obstacle}",
            )


def _made(case: Case) -> tuple[Any, ...]:
    return case.plate, case.material, case.layers, case.steps[: last_worked_step(case.steps)]

"""What to be wary of in a life to a crack."""

from collections.abc import Iterable, Iterator

from coldbore._lives.initiation.holes import HoleLife, Initiation, Method
from coldbore._lives.loading import Loading, on_loading
from coldbore._lives.reverse_yielding import on_hardening
from coldbore._solved import Solved
from postprocess.errors import Caution
from postprocess.fatigue.estimated import estimate_in
from postprocess.fatigue.field import MODELS

_NOTABLE_LOSS = 0.95
_UNSETTLED = Caution(
    "unsettled-cycle", "The bore yields in the sequence's largest cycle, and its loop may not have settled."
)


def on_estimates(methods: Iterable[Method], how: str = "with `constants=`") -> Iterator[Caution]:
    """`how` says where measured constants go."""
    for source in dict.fromkeys(filter(None, (estimate_in(each.constants) for each in methods))):
        yield Caution(
            "estimated-constants",
            f"The life to a crack is only an estimate: the alloy's fatigue constants are {source}. "
            f"Such a life can be over 10 times too long, most of all a long one. Give measured ones {how}.",
        )


def on_loss(worked: Initiation, plain: Initiation) -> Iterator[Caution]:
    """If working the hole shortens its life to a crack, why."""
    if (share := (worked.life / plain.life).value or 1.0) >= _NOTABLE_LOSS:
        return
    why = (
        f"The crack starts away from the bore ({worked.place_name}), where the compression at the bore is "
        "balanced by tension"
        if worked.place[0] > 0
        else f"The crack starts at the {worked.place_name}, where little compression is left under this "
        "load. The plain hole has compression of its own, from yielding under a fit or the highest load"
    )
    yield Caution(
        "shorter-than-plain", f"The life to a crack is only {share:.0%} of the plain hole's. {why}."
    )


def cautions(solved: Solved, holes: dict[str, HoleLife], loading: Loading, model: str) -> Iterator[Caution]:
    """The solves' own warnings, then those on the life."""
    own, *others = (hole.solved.warnings for hole in holes.values())
    theirs = [
        Caution(each.code, f"Plain hole: {each}") for found in others for each in found if each not in own
    ]
    for each in (*own, *theirs):
        # We chose the steps that stand for a sequence, so advice on their `cycles` is no use to the user.
        yield _UNSETTLED if loading.sequence is not None and each.code == _UNSETTLED.code else each
    if "expanded" in holes:
        if MODELS[model].credits_compression:
            yield from on_hardening(solved)
        else:
            yield Caution(
                "no-credit", f"{model} gives no credit for compressive mean stress, by which expansion works."
            )
        if any(each.code == "edge-yields" for each in own):
            yield Caution(
                "thin-ligament-life",
                "The ligament has yielded right through and bulged, which can leave more compression at "
                "the entry corner, but in a shallower zone. So a nearer edge may lengthen this life while "
                "it shortens the crack's growth. Judge an edge distance by `grow` too.",
            )
        yield from on_loss(holes["expanded"].averaged, holes["plain"].averaged)
        if holes["expanded"].point.is_at_corner:
            yield Caution(
                "point-at-corner",
                "The details also give a life with no averaging. That lies at a corner, where stress moves "
                "with the mesh, so prefer the averaged life.",
            )
    for name, hole in holes.items():
        field = hole.averaged.field
        if not (field.applies and hole.point.field.applies):
            yield Caution(
                "model-does-not-apply",
                f"{model} does not apply to the {name} hole: its S or k is negative at that life.",
            )
        if field.extrapolated_damage > 0.25 and not field.beyond_range[field.node]:
            yield Caution(
                "small-cycles",
                f"{field.extrapolated_damage:.0%} of the {name} hole's damage comes from cycles too small "
                "for the life curve's range. The curve is continued for them, with no endurance limit.",
            )
    yield from on_loading(solved, loading)

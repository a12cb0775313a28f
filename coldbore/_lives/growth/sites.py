"""The sites at which a hole may crack."""

from dataclasses import replace

from coldbore._case.sections import Plate
from coldbore._lives.growth.flaw import Flaw
from coldbore._lives.growth.stresses import HoleStress
from coldbore._options.flaws import AT_BORE, AT_EDGE, EXISTING, WORST
from postprocess.fracture.crack_path import Path

RAISED_EDGE = 0.1  # of the gross stress. An edge that the hole raises by less is the plate's own concern


def sites_of(asked: Flaw, stress: HoleStress, plate: Plate) -> list[Flaw]:
    """Each place for the flaw that was `asked` for, which lies on the near ligament.

    A kind that is named is tried on every path too.
    """
    if asked.kind == EXISTING:
        return []
    if asked.measured:
        return [asked.on(path, plate.length) for path in stress.ligaments[: 1 if asked.is_off_centre else 2]]
    if asked.kind in AT_EDGE:
        return [flaw.of_kind(asked.kind) for flaw in _facing_edges(asked, stress, plate)]
    edges = _facing_edges(asked, stress, plate) if asked.kind == WORST else []
    edges = [flaw for flaw in edges if stress.raise_at_edge(flaw) > RAISED_EDGE]
    return [*_at_hole(asked, stress, plate), *(flaw.of_kind(kind) for flaw in edges for kind in AT_EDGE)]


def with_existing(crack: Flaw | None, assumed: list[Flaw], stress: HoleStress) -> list[Flaw]:
    """The crack that is there, and the assumed flaws that do not lie inside it."""
    if crack is None:
        return assumed
    paths = stress.ligaments[: 1 if crack.is_off_centre else crack.cracks]
    outline = crack.face().buffer(1e-3 * crack.c)

    def is_inside(flaw: Flaw) -> bool:
        return flaw.path in paths and flaw.cracks <= crack.cracks and outline.contains(flaw.face())

    return [
        *(replace(crack, path=path) for path in paths),
        *(each for each in assumed if not is_inside(each)),
    ]


def _at_hole(asked: Flaw, stress: HoleStress, plate: Plate) -> list[Flaw]:
    kinds = (*AT_BORE, *["knee"] * bool(asked.cone)) if asked.kind == WORST else (asked.kind,)
    paths = (path for path in (*stress.ligaments, *stress.peaks) if _is_tried(path, asked))
    placed = (asked.on(path, plate.length) for path in paths)
    return list(dict.fromkeys(flaw.of_kind(kind) for flaw in placed for kind in kinds if _fits(flaw)))


def has_edge(plate: Plate, path: Path) -> bool:
    """A row goes on without end."""
    return plate.row != ("across" if path.is_across_y else "along")


def _facing_edges(asked: Flaw, stress: HoleStress, plate: Plate) -> list[Flaw]:
    """The flaw on each axis that the load opens, and that runs to an edge."""
    axes = dict.fromkeys(Path(path.axis) for path in (*stress.ligaments, *stress.peaks))
    placed = (asked.on(path, plate.length) for path in axes if has_edge(plate, path))
    return [flaw for flaw in placed if _fits(flaw)]


def _is_tried(path: Path, asked: Flaw) -> bool:
    """Two cracks lie in both ligaments already."""
    return not (path.axis == 180 and asked.cracks == 2 and asked.is_off_centre)


def _fits(flaw: Flaw) -> bool:
    return flaw.c < flaw.half_width - flaw.radius_as_grown

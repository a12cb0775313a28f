"""The unworked twin of a hole, solved once for all the lives that compare with it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from coldbore._case.case import Case, restored_case
from coldbore._pipeline.meshing import with_mesh_defaults
from coldbore._pipeline.solve import solve
from coldbore._progress import Progress, labelled
from coldbore._solved import PlainHoles, Solved
from postprocess.archive import read_archive, write_archive
from postprocess.files import replacing


def solve_plain(case: Case, known: PlainHoles, progress: Progress | None) -> Solved:
    wanted = with_mesh_defaults(case).to_dict()
    if known.last is None and known.archive:
        with suppress(ValueError):  # one that is missing or damaged is solved again
            solution, keys = read_archive(known.archive)
            known.last = Solved(restored_case(keys), solution)
    if known.last is None or known.last.case.to_dict() != wanted:
        known.last = solve(case, progress=labelled(progress, "plain hole"))
    return known.last


def save_plain(plain: Solved, path: Path) -> None:
    with replacing(path) as scratch:
        sizes = {key: values for key, values in plain.solution.restart.items() if key.endswith("diameter")}
        write_archive(scratch, replace(plain.solution, restart=sizes), plain.case.to_dict())

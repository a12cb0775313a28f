"""Set results side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from coldbore._compare.designs import Entry, differing_inputs
from coldbore._present.blocks import Block
from coldbore._present.compare import CAPTIONS, compare_blocks, compare_brief, compare_page
from coldbore._present.page import Shown
from coldbore._present.report import Report, write_report
from coldbore._present.saved_lives import saved_life
from coldbore._result.result import Result, load_result
from coldbore._solved import pick
from postprocess.answers.compare import CompareSummary
from postprocess.answers.growth import GrowthSummary
from postprocess.answers.life import LifeSummary
from postprocess.errors import Caution, InputError
from postprocess.files import Target, write_json
from postprocess.folder import FORMAT_VERSION, SUMMARY, check_writable
from postprocess.study.folder import REPORT, kind_in, require_one_case
from postprocess.units import units_named

MOST_RESULTS = 7  # the colours that can be told apart
COMPARISON = "compare.json"
# A life that was found with another of these is another question, and not another design.
_CONDITIONS = (
    *("loading", "model", "flaw", "length", "cracks", "front", "negative_r", "retardation"),
    *("detectable", "limit_stress", "scatter_factor", "tables", "spectrum", "fingerprint", "depth"),
)


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """Results side by side, from `compare`."""

    _answer: CompareSummary
    _entries: list[Entry]

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(each.name for each in self._entries)}>"

    @cached_property
    def summary(self) -> dict[str, Any]:  # type: ignore[override]
        """What compare.json holds."""
        return self._answer.to_keys()

    def plot(self, target: Target = None, *, kind: str = "residual") -> Any:
        """The designs on shared axes.

        Parameters
        ----------
        target : path or binary stream, optional
            Where to save it too.
        kind : str
            ``residual``, ``cycle`` or ``growth``.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return self._plots[pick("plot", kind, self._plots)](target)

    def report(self, out: str | Path) -> Report:
        """Write one self-contained HTML page.

        Parameters
        ----------
        out : path

        Returns
        -------
        Report
        """
        names = (SUMMARY, "life.json", "growth.json")
        files = (each.folder / name for each in self._entries if each.folder for name in names)
        answers = [path for path in files if path.exists()]
        return write_report(out, None, partial(compare_page, self._answer, self._plots, answers))

    def save(self, folder: str | Path) -> None:
        """Write compare.json, report.html and the pictures.

        Parameters
        ----------
        folder : path
            One of its own, and not that of a result.
        """
        check_destination(folder := Path(folder))
        write_json(folder / COMPARISON, self.summary)
        for kind in CAPTIONS:
            (path := folder / f"{kind}.png").unlink(missing_ok=True)
            if kind in self._plots:
                self.plot(path, kind=kind)
        self.report(folder / REPORT)

    @cached_property
    def _plots(self) -> dict[str, Any]:
        from postprocess import compare_plots

        solutions, units = {each.name: each.solved.solution for each in self._entries}, self._answer.own_units
        curves = {each.name: each.growth_curve() for each in self._entries}
        plots = {"residual": partial(compare_plots.plot_residuals, own=solutions, units=units)}
        if any(each.cycle for each in self._answer.designs):
            plots["cycle"] = partial(compare_plots.plot_cycles, own=solutions, units=units)
        if any(curves.values()):
            plots["growth"] = partial(compare_plots.plot_growths, own=curves, units=units)
        return plots

    def _blocks(self) -> list[Block]:
        return compare_blocks(self._answer)

    def _brief(self) -> list[Block]:
        return compare_brief(self._answer)


def compare(
    results: Sequence[Result | str | Path] | Mapping[str, Result | str | Path], *, units: str | None = None
) -> Comparison:
    """Set results side by side, with the lives that are saved in their folders. Nothing is solved.

    Parameters
    ----------
    results : list or dict
        Two to seven results, or their folders. A dict names them. The first is the one to beat.
    units : str, optional
        ``mm-MPa`` or ``in-ksi``. By default the first result's.

    Returns
    -------
    Comparison
    """
    if isinstance(results, str | Path | Result) or not 2 <= len(results) <= MOST_RESULTS:
        raise InputError(f"Give from 2 to {MOST_RESULTS} results to compare. A study takes more.")
    loaded = list(map(_loaded, results.values() if isinstance(results, Mapping) else results))
    names = list(map(str, results)) if isinstance(results, Mapping) else _names(loaded)
    entries = [
        Entry(
            name, each._solved, each._folder,
            saved_life(LifeSummary, each._folder, each._solved),
            saved_life(GrowthSummary, each._folder, each._solved),
        )
        for name, each in zip(names, loaded, strict=True)
    ]  # fmt: skip
    system = units_named(units) if units else entries[0].solved.units
    differing = differing_inputs(entries, system)
    summary = CompareSummary(
        units=system.name,
        format_version=FORMAT_VERSION,
        designs=[each.design(entries[0]) for each in entries],
        differing=differing,
        warnings=list(_cautions(entries, differing)),
    )
    return Comparison(summary, entries)


def check_destination(folder: Path) -> None:
    check_writable(folder)
    ours = [REPORT, *(f"{kind}.png" for kind in CAPTIONS)]
    is_taken = any((folder / name).exists() for name in ours) and not (folder / COMPARISON).exists()
    if is_taken or (folder / SUMMARY).exists() or kind_in(folder):
        raise InputError(f"{folder} holds other work, which saving could overwrite. Choose another folder.")


def _loaded(given: Result | str | Path) -> Result:
    if not isinstance(given, Result | str | Path):
        raise InputError("Give each result as the Result of coldbore.run, or as its folder.")
    if not isinstance(given, Result):
        require_one_case(Path(given), "Name")
    result = given if isinstance(given, Result) else load_result(given)
    if not result.complete:
        raise InputError(
            f"{result._folder or 'A result'} is incomplete. Run its case again, or leave it out."
        )
    return result


def _names(results: Sequence[Result]) -> list[str]:
    """As much of each folder's path as tells them apart, or else their numbers."""
    paths = [each._folder.resolve().parts if each._folder else ("result",) for each in results]
    for depth in (1, 2, 3):
        if len(set(names := ["/".join(path[-depth:]) for path in paths])) == len(paths):
            return names
    return [f"{path[-1]} {number}" for number, path in enumerate(paths, 1)]


def _cautions(entries: Sequence[Entry], differing: Mapping[str, object]) -> Iterator[Caution]:
    conditions = [f"{start}.{name}" for start in ("life", "grow") for name in _CONDITIONS]
    conditions += ["mesh.resolution", "mesh.model", "mesh.refinement", "mesh.disc_correction"]
    if not all(each.solved.case.mesh.first_depth for each in entries):  # only such a mesh is converged
        conditions += ["mesh.radial", "mesh.through", "mesh.around"]
    if not any(key.endswith("material.name") for key in differing):
        conditions += ["life.constants", "grow.law", "grow.constants"]
    if unlike := [key for key in conditions if key in differing]:
        words = f"The results are not alike in {', '.join(unlike)}, so the design is not all that differs."
        yield Caution("not-alike", words)
    if 0 < len(lacking := [each.name for each in entries if not each.growth]) < len(entries):
        yield Caution("no-growth", f"There is no plan for {', '.join(lacking)}. Run `coldbore grow` on it.")
    owners: dict[Caution, list[str]] = {}
    for each in entries:
        for warning in each.warnings:
            owners.setdefault(warning, []).append(each.name)
    for warning, names in owners.items():
        yield (
            warning if len(names) == len(entries) else Caution(warning.code, f"{', '.join(names)}: {warning}")
        )

"""The files of an export. All are prepared first, so that a mistake in one option leaves nothing written."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from coldbore._case.stack import has_parts
from coldbore._case.steps import final_fastener
from coldbore._export.decks import WRITERS, deck
from coldbore._export.points import stress_at_points
from coldbore._inputs.measured import read_all_measured
from coldbore._present.blocks import Block, table
from coldbore._present.loading import table_rows
from coldbore._present.measured import differences
from coldbore._present.page import Shown
from coldbore._solved import Solved, pick
from coldbore._tables import Columns, Reading, Source, Table, read_table, tables_of
from coldbore._tables.places import PLACE_ROLES
from postprocess.answers.printed import Compared, ExportSummary
from postprocess.assembled import assembled
from postprocess.errors import Caution, InputError
from postprocess.export.abaqus import UNTESTED
from postprocess.export.crack_plane import crack_plane, default_spacing
from postprocess.export.sampling import Sampler
from postprocess.export.whole_plate import whole_plate
from postprocess.fields import to_pyvista
from postprocess.files import replacing, write_csv, write_text
from postprocess.measured.comparison import Comparison
from postprocess.solution import Solution
from postprocess.units import Units

FORMATS = (*WRITERS, "crack-plane", "vtk")


@dataclass(frozen=True, repr=False)
class Export(Shown):
    """The files that `Result.export` has written.

    Attributes
    ----------
    summary : dict
        ``state``, ``units``, ``files``, the differences from each ``measured`` table, and ``warnings``.
    """

    summary: dict[str, Any]
    _tables: list[Block]

    def __repr__(self) -> str:
        return f"<Export of {', '.join(self.summary['files'])}>"

    def _blocks(self) -> list[Block]:
        return self._tables


def export(
    solved: Solved,
    out: Path,
    to: str | Sequence[str] | None,
    state: str,
    spacing: float | None,
    points: Source | None,
    deformed: bool,
    measured: Source | None,
    plane: str | None,
    columns: Columns,
    part: int | None,
) -> Export:
    solved.require_complete()
    formats = _formats([to] if isinstance(to, str) else to or ())
    state = pick("state", state, solved.solution.states)
    if deformed and points is None:
        raise InputError("`deformed=True` describes `points=`. Give them, or leave it out.")
    roles = () if points is None else ("id", *PLACE_ROLES)
    layers = solved.layers_for(part, "points" if roles else "measured" * (measured is not None))
    comparisons = read_all_measured(
        measured, layers[0], state, columns=columns, plane=plane, other_roles=roles
    )
    if not (formats or roles or comparisons):
        has_decks = state == "residual" and not _beyond_decks(solved)
        formats = list(FORMATS if has_decks else ("crack-plane", "vtk"))
    if spacing is not None and "crack-plane" not in formats:
        raise InputError('`spacing=` describes the crack plane. Add `to="crack-plane"`, or leave it out.')

    files = _Files(solved, state, list(solved.warnings))
    for name in formats:
        for layer in layers if name == "crack-plane" else ():
            files.add_crack_plane(layer, spacing)
        if name == "vtk":
            files.add_whole_plate(
                [layer.solution for layer in layers] if part else [*solved.solution.parts.values()]
            )
        if name in WRITERS:
            files.add_deck(name)
    if points is not None:
        places = read_table(points, columns=columns, order=("x", "y", "z"))
        files.add_points(layers[0].solution, places, plane=plane, deformed=deformed)
    for comparison in comparisons:
        files.add_comparison(comparison)
    given = [points, *(measured if isinstance(measured, list | tuple) else [measured])]
    written = files.write(out, [Path(each) for each in given if isinstance(each, str | Path)])

    summary = ExportSummary(
        state=state,
        units=solved.units.name,
        files=list(map(str, written)),
        measured=[Compared(name=each.name, **each.statistics()) for each in comparisons],
        tables=[*(each.source for each in comparisons if each.source), *tables_of(files.readings)],
        warnings=files.warnings,
    )
    listed = table((), [*table_rows(summary.tables), *written.items()])
    return Export(summary.to_keys(), [*(differences(each, solved.units) for each in comparisons), listed])


def _beyond_decks(solved: Solved) -> str | None:
    """A deck's plate stands free, so it would let go of what these hold."""
    if has_parts(solved.case):
        return "several parts"
    if final_fastener(solved.case.steps):
        return "a fastener"
    if solved.solution.is_cracked:
        return "a crack"
    return "a row of holes" if solved.case.plate.pitch else None


@dataclass
class _Files:
    solved: Solved
    state: str
    warnings: list[Caution]
    # Each file's name, what it holds, and the function that writes it.
    files: dict[str, tuple[str, Callable[[Path], None]]] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)

    @property
    def units(self) -> Units:
        return self.solved.units

    def add_deck(self, program: str) -> None:
        if self.state != "residual":
            raise InputError(f'`to="{program}"` holds the residual state only. Leave out `state=`.')
        if beyond := _beyond_decks(self.solved):
            raise InputError(
                f'`to="{program}"` cannot hold {beyond}. Export the fields with `to="vtk"` or `points=`.'
            )
        text, departures = deck(self.solved, program)
        self.warnings += departures
        if program == "abaqus":
            self.warnings.append(Caution("abaqus-untested", UNTESTED))
        what = "deformed mesh, stress and plastic strain as initial conditions"
        self.files[f"{program}.inp"] = what, partial(write_text, text=text)

    def add_crack_plane(self, layer: Solved, spacing: float | None) -> None:
        solution = layer.solution
        if spacing is None:
            spacing = default_spacing(
                round(self.units.from_internal(layer.case.plate.thickness, "length"), 10)
            )
        elif not spacing > 0:
            raise InputError(f"`spacing=` must be above 0, not {spacing:g}.")
        tables = crack_plane(
            solution.grid, solution.states[self.state], self.units.to_internal(spacing, "length")
        )
        for side, columns in tables.items():
            stem = "crack-plane" if side == "near" else "crack-plane-far"
            stem += f"-part{solution.name}" * bool(self.solved.case.layers)
            self._add_table(
                stem, f"hoop stress on y = 0, every {spacing:g} {self.units.label('length')}", columns
            )

    def add_whole_plate(self, parts: list[Solution]) -> None:
        wholes = (
            (part, *whole_plate(part.grid, part.states[self.state]))
            for part in parts
            if self.state in part.states
        )
        mirrored = [replace(part, grid=grid, states={self.state: state}) for part, grid, state in wholes]
        mesh = to_pyvista(*assembled(mirrored, self.state), self.units)

        def write(path: Path) -> None:
            with replacing(path) as scratch:
                scratch.touch()  # VTK would only log that it cannot write
                mesh.save(scratch)

        self.files[f"whole-plate-{self.state}.vtu"] = "every field on the whole plate, undeformed", write

    def add_points(self, solution: Solution, table: Table, *, plane: str | None, deformed: bool) -> None:
        sampler = Sampler(solution.grid, solution.states[self.state])
        columns, warnings = stress_at_points(table, sampler, self.units, plane=plane, deformed=deformed)
        self.warnings += warnings
        self.readings.append(table.reading(f"{len(table):,} points"))
        self._add_table("points", f"the stress at the {len(table):,} points of {table.path.name}", columns)

    def add_comparison(self, comparison: Comparison) -> None:
        from postprocess.measured.plot import plot_comparison

        stem = "measured-" + re.sub(r"[^\w-]+", "-", comparison.name.rsplit(".", 1)[0])[:60]
        while f"{stem}-{self.state}.csv" in self.files:
            stem += "+"
        self.warnings += comparison.warnings
        self._add_table(stem, f"{comparison.name} beside the solved stress", comparison.table())
        draw = partial(plot_comparison, comparison=comparison, units=self.units)
        self.files[f"{stem}-{self.state}.png"] = "the same as a picture", draw

    def write(self, folder: Path, inputs: Sequence[Path]) -> dict[Path, str]:
        """Write every file, and return what each holds. None may replace one of `inputs`."""
        for path in (folder / name for name in self.files):
            if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
                raise InputError(
                    f"{path} is one of the tables given, and would be overwritten. Use another `out=`."
                )
        for name, (_, write) in self.files.items():
            write(folder / name)
        return {folder / name: what for name, (what, _) in self.files.items()}

    def _add_table(self, stem: str, what: str, columns: dict) -> None:
        self.files[f"{stem}-{self.state}.csv"] = what, partial(write_csv, columns=self.units.convert(columns))


def _formats(given: Sequence[str]) -> list[str]:
    names = [name.strip().lower().replace("_", "-") for text in given for name in text.split(",")]
    names = [{"ccx": "calculix", "vtu": "vtk"}.get(name, name) for name in names]
    for name in names:
        if name not in FORMATS:
            raise InputError(f"`to=`: '{name}' is no format. Use one of: {', '.join(FORMATS)}.")
    return list(dict.fromkeys(names))

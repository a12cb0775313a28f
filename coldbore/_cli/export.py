"""`coldbore export`: the residual stress, for other programs."""

from pathlib import Path
from typing import Annotated

import typer

import coldbore
from coldbore._cli import options, output
from coldbore._cli.options import keywords, option
from postprocess.study.folder import require_one_case


def command(
    context: typer.Context,
    folder: options.ResultFolder,
    to: Annotated[
        list[str] | None, option("abaqus, calculix, crack-plane or vtk. May be repeated.", "FORMAT")
    ] = None,
    state: Annotated[str, option("residual, max1, min1, max2, ...", "NAME")] = "residual",
    spacing: Annotated[
        float | None, option("Of the crack plane's grid.  [default: about thickness / 50]")
    ] = None,
    points: Annotated[Path | None, option("Give the stress at these points.", "TABLE")] = None,
    deformed: Annotated[
        bool, typer.Option("--deformed", help="The points' x and y are on the plate with its final hole.")
    ] = False,
    measured: options.Measured = None,
    plane: options.Plane = None,
    column: options.Column = None,
    part: options.Part = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="DIR", help="Write the files here, not in DIR/export."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Hand the stress on to other programs, or compare it with measurements.

    With no --to, --points or --measured, it writes all four formats. Everything is in the result's units.
    """
    require_one_case(folder, "Export")
    found = coldbore.load_result(folder).export(
        out or folder / "export", **keywords(context, "folder", "out")
    )
    output.show(found, as_json)

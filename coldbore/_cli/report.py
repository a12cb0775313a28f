"""`coldbore report`: one HTML page for a result, a study, a risk analysis or an anchor."""

from pathlib import Path
from typing import Annotated

import typer

import coldbore
from coldbore._cli import options, output
from coldbore._cli.options import keywords
from postprocess.study.folder import KINDS, kind_in, require_one_case


def command(
    context: typer.Context,
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder of `coldbore run`, `study`, `risk` or `anchor`.")
    ],
    measured: options.Measured = None,
    plane: options.Plane = None,
    column: options.Column = None,
    part: options.Part = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE.html", help="Write the page here, not to DIR/report.html."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Write one self-contained HTML page: inputs, assumptions, warnings, pictures, tables and lives.

    A result's page holds the lives that `coldbore life` and `coldbore grow` have saved in its folder.
    """
    if measured or plane or column or part:
        require_one_case(folder, "Compare")
    if (kind := kind_in(folder)) is None:
        report = coldbore.load_result(folder).report(**keywords(context, "folder"))
    else:
        report = getattr(coldbore, f"load_{KINDS[kind].command}")(folder).report(out)
    output.show(report, as_json)
    if alarm := report.summary["alarm"]:
        output.fail(f"the report is marked incomplete. {alarm}", output.EXIT_FAILED)

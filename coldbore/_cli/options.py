"""The options that several commands share. Each has the name of its function's argument."""

from pathlib import Path
from typing import Annotated, Any

import typer

from postprocess.folder import check_writable


def option(text: str, metavar: str = "NUMBER") -> Any:
    return typer.Option(metavar=metavar, help=text)


ResultFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A result of `coldbore run`.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Write no pictures.")]
Band = Annotated[bool, typer.Option("--band", help="Also solve with half and 1.5 times the back stress.")]
Out = Annotated[
    Path | None, typer.Option("--out", "-o", metavar="DIR", help="Write the files here, not in the result.")
]
Column = Annotated[
    list[str] | None,
    option(
        'Say which column is which, by heading or number, with its unit if need be: "stress=2 (ksi)", '
        '"ignore=3".',
        "ROLE=HEADING",
    ),
]
Sequence = Annotated[
    Path | None,
    option(
        "A repeated spectrum, in place of the case's last cycle step: a history, levels, .sub or .spx.",
        "TABLE",
    ),
]
Scale = Annotated[float | None, option("Multiply the sequence by this.")]
Mix = Annotated[str | None, option('The flights of one block in order, as "A*10, B, A*10, C".', "FLIGHTS")]
Flights = Annotated[float | None, option("The flights that one block stands for.")]
Hours = Annotated[float | None, option("The hours that one block stands for.")]
Clip = Annotated[float | None, option("Cut the sequence's peaks down to this stress.", "STRESS")]
Omit = Annotated[float | None, option("Leave out cycles of a smaller range than this.", "STRESS")]
Measured = Annotated[
    list[Path] | None, option("Measured stresses to compare with. May be repeated.", "TABLE")
]
Plane = Annotated[str | None, option("entry, mid or exit, if a table does not say.", "NAME")]
Plot = Annotated[Path | None, option("Draw the fit: .png, .svg or .pdf.", "FILE")]


def check_out(folder: Path | None) -> None:
    """Before the work, so that none is lost."""
    if folder:
        check_writable(folder)


def keywords(context: typer.Context, *left_out: str) -> dict[str, Any]:
    """A command's options, for its function."""
    return {name: value for name, value in context.params.items() if name not in ("as_json", *left_out)}

"""`coldbore life`: cycles to a crack, from a saved result."""

from typing import Annotated

import typer

import coldbore
from coldbore._cli import options, output
from coldbore._cli.options import keywords, option

_MODELS = (
    "swt, swt-strain-plane, fatemi-socie, wang-brown, liu-1, liu-2, coffin-manson, morrow, ince-glinka, "
    "goodman, gerber, soderberg, walker or monograph."
)


def command(
    context: typer.Context,
    folder: options.ResultFolder,
    model: Annotated[str, option(_MODELS, "NAME")] = "swt",
    constants: Annotated[
        str | None, option("Fatigue constants, if not those of the case's alloy.", "ALLOY|FILE")
    ] = None,
    depth: Annotated[
        float | None, option("Average stress and strain over this depth.  [default: 0.25 mm]")
    ] = None,
    sequence: options.Sequence = None,
    scale: options.Scale = None,
    mix: options.Mix = None,
    flights: options.Flights = None,
    hours: options.Hours = None,
    clip: options.Clip = None,
    omit: options.Omit = None,
    ratio: Annotated[float | None, option("Stress ratio, for a sequence of bare levels.")] = None,
    column: options.Column = None,
    critical_depth: Annotated[
        float | None, option("Add the average-integral criterion over this depth.")
    ] = None,
    band: options.Band = False,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Predict where and when a crack starts, at the expanded hole and at a plain one.

    Lengths and stresses are in the result's units. Writes life.json, life.png and the life field as VTK.
    """
    options.check_out(out)
    with output.progress_bar() as progress:
        found = coldbore.life(folder, **keywords(context, "folder", "out"), progress=progress)
    found.save(out or folder)
    output.show(found, as_json)
    output.note(f"Wrote life.json, life.png and life-* in {out or folder}")

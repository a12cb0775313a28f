"""A study's summary, from its plan and the rows that are known so far."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from coldbore._case.case import in_units
from coldbore._case.dimensions import dimension_of
from coldbore._pipeline.meshing import with_mesh_defaults
from coldbore._study import identity
from coldbore._study.job import failed_row
from coldbore._study.plan import Variant, describe_design
from coldbore._study.study_file import Study
from coldbore._version import __version__
from postprocess.errors import Caution, warning_keys
from postprocess.files import json_ready
from postprocess.study import columns
from postprocess.study.folder import FORMAT_VERSION, STATUSES
from postprocess.study.ranking import rank_inputs
from postprocess.units import units_named

Row = dict[str, Any]


def summarise(study: Study, variants: Sequence[Variant], found: Sequence[Row | None]) -> dict[str, Any]:
    """`found` has the solved part of each variant's row, or None. A study is ranked once it is complete."""
    units = units_named(study.base.output_units or study.base.units)
    known = dict.fromkeys(name for row in found for name in row or ())
    results = columns.result_columns(units, known)
    inputs = list(variants[0].inputs)
    taken = {"case", "status", *inputs, *results}
    labels = {
        heading: f"{heading} (given)" if heading in taken else heading for heading in variants[0].labels
    }
    rows = [
        _row(number, variant, solved, labels, results)
        for number, (variant, solved) in enumerate(zip(variants, found, strict=True), 1)
    ]
    counts = {status: sum(row["status"] == status for row in rows) for status in STATUSES}
    outputs = [output._asdict() for output in columns.outputs(units, known)]
    ranking, warnings = ([], []) if counts["pending"] else rank_inputs(rows, inputs, outputs)
    if not counts["pending"]:
        warnings += _on_meshes(study, variants)
    summary = {
        "format_version": FORMAT_VERSION,
        "coldbore_version": __version__,
        "solver": identity.solver_digest(),
        "complete": not counts["pending"],
        "units": units.name,
        "design": describe_design(study),
        "case": in_units(study.base.resolved(), units.name).to_dict(),
        "set": study.fixed,
        **study.lives.describe(),
        "counts": counts,
        **warning_keys(warnings),
        "inputs": [
            {"name": key, "unit": dimension_of(key).label(units_named(study.base.units))} for key in inputs
        ],
        "labels": list(labels.values()),
        "outputs": outputs,
        "plots": [],
        "ranking": ranking,
        "rows": rows,
    }
    return json_ready(summary)


def _row(
    number: int, variant: Variant, solved: Row | None, labels: Mapping[str, str], results: list[str]
) -> Row:
    if variant.case is None:
        solved = failed_row(variant.message or "", "invalid")
    elif solved is None:
        solved = {"status": "pending", **warning_keys([])}
    return {
        "case": number,
        "status": solved["status"],
        **variant.inputs,
        **{name: variant.labels[heading] for heading, name in labels.items()},
        **{name: solved.get(name) for name in results},
        "message": solved.get("message") or variant.message,
    }


def _on_meshes(study: Study, variants: Sequence[Variant]) -> Iterator[Caution]:
    """Over a narrow tolerance, a step in the mesh can be as large as the effect that is sought."""
    if not study.tolerances:
        return
    for first in range(0, len(variants), study.samples):
        cases = [variant.case for variant in variants[first : first + study.samples] if variant.case]
        meshes = [with_mesh_defaults(case).mesh for case in cases]
        if (
            len({(mesh.radial, mesh.through) for mesh in meshes if not mesh.first_depth}) > 1
        ):  # or it is converged
            yield Caution(
                "mesh-varies",
                "The mesh changes from sample to sample, which adds to their scatter. Hold it under [set]: "
                f'"mesh.radial" = {meshes[0].radial} and "mesh.through" = {meshes[0].through}.',
            )
            return

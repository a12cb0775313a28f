"""A study's cases, ranking and warnings, as tables."""

from typing import Any

from coldbore._present.blocks import Block, Items, cell_text, table
from postprocess.errors import Caution, cautions_in

_MOST_ROWS, _MOST_INPUTS, MOST_REMARKS = 30, 4, 8
# The results that fit on a screen: how the name of each one's column starts, and its short heading.
_SHOWN = {
    "final_diameter": "hole",
    "entry_averaged_hoop": "entry hoop",
    "mid_averaged_hoop": "mid hoop",
    "initiation_expanded": "initiation",
    "initiation_plain": "plain",
    "growth_expanded": "growth",
    "growth_plain": "plain",
}


def _shown(study: dict[str, Any]) -> list[dict[str, Any]]:
    """A life that stands in two units is shown in the first."""
    filled = [column for column in study["outputs"] if any(result_text(row, column) for row in study["rows"])]
    return [
        column | {"heading": heading}
        for start, heading in _SHOWN.items()
        for column in [column for column in filled if column["name"].startswith(start)][:1]
    ]


def result_text(row: dict[str, Any], column: dict[str, Any]) -> str | None:
    value = row[column["name"]]
    if value is None:
        return "arrest" if row.get(column["name"].rpartition("_")[0] + "_outcome") == "arrest" else None
    if not column["bound"]:
        return cell_text(value)
    return {"more than": ">", "less than": "<", None: ""}[row[column["bound"]]] + cell_text(
        float(f"{value:.3g}")
    )


def case_blocks(study: dict[str, Any]) -> list[Block]:
    rows, inputs, shown = study["rows"], study["inputs"][:_MOST_INPUTS], _shown(study)
    header = ["case", "status", *(each["name"] for each in inputs), *(each["heading"] for each in shown)]
    lines = [["", "", *(each["unit"] for each in (*inputs, *shown))]]
    for row in rows[:_MOST_ROWS]:
        given = [
            f"{value:.6g}" if isinstance(value, float) else value
            for value in (row[each["name"]] for each in inputs)
        ]
        lines.append([row["case"], row["status"], *given, *(result_text(row, column) for column in shown)])
    rest = [f"... and {len(rows) - _MOST_ROWS:,} more in study.csv"] * (len(rows) > _MOST_ROWS)
    return [
        table(header, lines, f"{study['design']} Hoop stress is residual, averaged near the bore."),
        *rest,
    ]


def ranking_blocks(study: dict[str, Any]) -> list[Block]:
    lines, notes = [], []
    for column in (column for column in _shown(study) if column["series"] != "plain"):
        entries = [entry for entry in study["ranking"] if entry["result"] == column["name"]][:_MOST_INPUTS]
        for entry in entries:
            swing = f"×{entry['swing']:.3g}" if column["bound"] else f"{entry['swing']:.3g} {column['unit']}"
            heading = column["heading"] if entry["rank"] == 1 else ""
            lines.append([heading, entry["input"], f"{100 * entry['share']:.0f} %", swing, entry["trend"]])
        notes += [f"{column['heading']}: {entry['note']}" for entry in entries[:1] if entry["note"]]
    header = ["result", "input", "share of variance", "swing", "trend"]
    return [*([table(header, lines)] if lines else []), *([Items(notes)] if notes else [])]


def study_warnings(study: dict[str, Any]) -> list[Caution]:
    """The commonest kinds among the cases, each as its first case has it, then those on the whole."""
    lives = [life for life, options in (("initiation", "life"), ("growth", "grow")) if study[options]]
    kinds: dict[str, dict[int, Caution]] = {}
    for row in study["rows"]:
        notes = [
            Caution(f"no-{life}", f"No {life} life. {row[f'{life}_note']}")
            for life in lives
            if row[f"{life}_note"]
        ]
        for caution in (*notes, *cautions_in(row)):
            kinds.setdefault(caution.code or caution, {}).setdefault(row["case"], caution)
    found = []
    for cases in sorted(kinds.values(), key=len, reverse=True)[:MOST_REMARKS]:
        first, others = min(cases), f" and {len(cases) - 1} more" if len(cases) > 1 else ""
        found.append(Caution(cases[first].code, f"case {first}{others}: {cases[first]}"))
    if len(kinds) > MOST_REMARKS:
        found.append(Caution("more-warnings", f"study.csv has {len(kinds) - MOST_REMARKS} more."))
    return found + cautions_in(study)

"""The study folder, a stored format. docs/studies.md describes it for users.

study.json    all that is known of the study; a reader needs no other file
study.csv     its `rows`
ranking.csv   its `ranking`
plots/        its `plots`
cases/NAME/   a result folder for each case, and its row.json

A risk analysis and an anchor have such a folder too, each with its own summary.
"""

from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from postprocess.answers.anchor import AnchorSummary
from postprocess.answers.result import Origin
from postprocess.answers.risk import RiskSummary
from postprocess.answers.stored import NewerFormatError, read_answer
from postprocess.answers.study import Plot, Row, StudySummary
from postprocess.errors import InputError
from postprocess.files import json_text, write_csv, write_json
from postprocess.folder import FORMAT_VERSION, OUTDATED, check_writable

SUMMARY, TABLE, RANKING, PLOTS, CASES = "study.json", "study.csv", "ranking.csv", "plots", "cases"
REPORT = "report.html"


class Kind(NamedTuple):
    command: str
    noun: str
    files: tuple[str, ...]  # besides the plots and the cases. Its summary comes first


KINDS: dict[type[Origin], Kind] = {
    StudySummary: Kind("study", "study", (SUMMARY, TABLE, RANKING)),
    RiskSummary: Kind("risk", "risk analysis", ("risk.json", "risk.csv")),
    AnchorSummary: Kind("anchor", "anchor", ("anchor.json", "fitted.toml")),
}
Saved = TypeVar("Saved", StudySummary, RiskSummary, AnchorSummary)


def kind_in(folder: Path) -> type[Origin] | None:
    """What the folder is meant as. None for one case's, or any other."""
    return next((kind for kind, own in KINDS.items() if (folder / own.files[0]).is_file()), None)


def require_one_case(folder: Path, verb: str) -> None:
    if kind_in(folder):
        raise InputError(f"{folder} holds many cases. {verb} one of them: each has a folder under cases.")


def read_saved(kind: type[Saved], folder: Path) -> Saved:
    """The files that it names are sure to lie inside the folder."""
    command, noun, (name, *_) = KINDS[kind]
    remedy = f"Give the folder that `coldbore {command} {command.upper()} --out DIR` wrote."
    if not folder.is_dir():
        raise InputError(f"{folder} {'is a file' if folder.exists() else 'does not exist'}. {remedy}")
    if not (folder / name).is_file():
        raise InputError(f"{folder} holds no {noun}: {name} is missing. {remedy}")
    try:
        return read_answer(kind, folder / name)
    except NewerFormatError as version:
        raise InputError(
            f"{folder} holds a {noun} in format {version}, from a newer Coldbore; "
            f"this one reads up to format {FORMAT_VERSION}. Upgrade Coldbore, or use another folder."
        ) from None
    except ValueError:
        raise InputError(
            f"{folder / name} is damaged, or not from a Coldbore {noun}. "
            f"Remove it and run the {noun} again: finished cases are kept."
        ) from None


def check_destination(folder: Path, kind: type[Saved]) -> None:
    """Refuse a place where it could not be saved, or only over someone else's file."""
    check_writable(folder)
    if (there := kind_in(folder)) is kind:
        read_saved(kind, folder)
    elif there:
        raise InputError(
            f"{folder} holds the answer of `coldbore {KINDS[there].command}`. Choose another folder."
        )
    elif not any(folder.glob(f"{CASES}/*/row.json")):
        for path in (folder / name for name in (*KINDS[kind].files, PLOTS, CASES)):
            if path.exists():
                raise InputError(
                    f"{path} is no part of an earlier Coldbore {KINDS[kind].noun}, and saving could "
                    "overwrite it. Move it, or choose another folder."
                )


def write_saved(folder: Path, summary: Saved) -> None:
    """Plots and a report of another answer than this do not stay."""
    earlier = _earlier(folder, summary)
    write_json(folder / KINDS[type(summary)].files[0], summary.to_keys())
    for name in {plot.file for plot in earlier.plots} - {plot.file for plot in summary.plots}:
        (folder / name).unlink(missing_ok=True)
    if _reported(earlier) != _reported(summary) and (folder / REPORT).exists():
        (folder / OUTDATED).mkdir(exist_ok=True)
        (folder / REPORT).replace(folder / OUTDATED / REPORT)


def _earlier(folder: Path, summary: Saved) -> Saved:
    return read_saved(type(summary), folder) if kind_in(folder) else summary


def _reported(summary: Origin) -> str:
    return json_text(
        {key: value for key, value in summary.to_keys().items() if key not in ("plots", "last_run")}
    )


def write_study(folder: Path, study: StudySummary) -> None:
    """The summary and its tables."""
    write_saved(folder, study)
    rows = [row | {key: " | ".join(row[key]) for key in ("warnings", "warning_codes")} for row in study.rows]
    write_csv(folder / TABLE, _by_column(rows), digits=10)
    if study.ranking:
        write_csv(folder / RANKING, _by_column([each.to_keys() for each in study.ranking]), digits=4)
    else:
        (folder / RANKING).unlink(missing_ok=True)


def plots_that_stand(folder: Path, study: StudySummary) -> list[Plot]:
    """The folder's plots, if they are all there and show these very rows."""
    earlier = _earlier(folder, study)
    shown = attrgetter("inputs", "rows", "ranking", "optimum")
    is_same = shown(earlier) == shown(study)
    return earlier.plots if is_same and all((folder / plot.file).exists() for plot in earlier.plots) else []


def _by_column(rows: list[Row]) -> dict[str, list[Any]]:
    return {name: [row[name] for row in rows] for name in rows[0]}

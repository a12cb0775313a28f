"""The results in a study's table: their names, and where each stands in a case's summary."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from postprocess.clock import CALENDAR
from postprocess.units import Quantity, Units

KNEE = "knee"  # a plane that only some studies have
PLANES = ("entry", "mid", "exit", KNEE)
HOLES = ("expanded", "plain")
LIVES = {"initiation": "to a crack", "growth": "of crack growth"}

_SINGLE: dict[str, tuple[str, Quantity | None]] = {
    "final_diameter": ("Final diameter", "length"),
    "mandrel_diameter": ("Mandrel diameter", "length"),
    "applied_expansion_percent": ("Applied expansion", None),
    "retained_expansion_percent": ("Retained expansion", None),
    "peak_mandrel_force": ("Peak mandrel force", "force"),
}
_RESIDUAL: dict[str, tuple[str, Quantity]] = {
    "bore_hoop": ("Residual hoop stress at the bore", "stress"),
    "averaged_hoop": ("Residual hoop stress, averaged near the bore", "stress"),
    "peak_compression": ("Peak residual compression", "stress"),
    "compressive_depth": ("Depth of compression", "length"),
    "peak_tension": ("Peak residual tension", "stress"),
    "edge_hoop": ("Residual hoop stress at the plate's edge", "stress"),
}
_CYCLE = {
    "averaged_max": "Highest hoop stress under load, averaged near the bore",
    "averaged_range": "Range of hoop stress under load, averaged near the bore",
}
_SPECTRUM_UNITS = (*CALENDAR, "blocks")
_BESIDE_THE_LIVES = ("growth_{}_whole_front_cycles", "growth_{}_outcome", "initiation_{}_place")


class Output(NamedTuple):
    """A numeric column. Those of one `title` are plotted together, told apart by their `series`."""

    name: str
    title: str
    series: str  # a plane, a hole, or ""
    unit: str
    bound: str | None = None  # for a life or a ratio of lives: the column that says "more than", if it is so


def stress_values(summary: Mapping[str, Any], units: Units) -> dict[str, float | None]:
    """A case's stresses and sizes, by column."""
    values = {}
    for output, path in _stress_outputs(units):
        found: Any = summary
        for key in path:
            found = found and found.get(key)
        if found is not None or output.series != KNEE:
            values[output.name] = found
    return values


def life_values(life: str, lives: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of one of LIVES, from the `cycles` and `bound` of each hole, and their ratio."""
    values = {f"{life}_ratio": lives["ratio"], f"{life}_ratio_bound": lives["ratio_bound"]}
    for hole in HOLES:
        values |= {f"{life}_{hole}_{key}": (lives[hole] or {}).get(key) for key in ("cycles", "bound")}
        values |= {
            f"{life}_{hole}_{unit}": time
            for unit in _SPECTRUM_UNITS
            if (time := (lives[hole] or {}).get(unit)) is not None
        }
    return values


def outputs(units: Units, found: Collection[str] = ()) -> list[Output]:
    """Under a spectrum, each life also stands in the best unit among the columns that were `found`."""
    listed = [output for output, _ in _stress_outputs(units) if output.series != KNEE or output.name in found]
    for life, title in LIVES.items():
        timed = [unit for unit in _SPECTRUM_UNITS if any(f"{life}_{hole}_{unit}" in found for hole in HOLES)]
        for unit in (*timed[:1], "cycles"):
            listed += [
                Output(f"{life}_{h}_{unit}", f"{unit.title()} {title}", h, unit, f"{life}_{h}_bound")
                for h in HOLES
            ]
        listed.append(
            Output(f"{life}_ratio", f"Cycles {title}, expanded over plain", "", "", f"{life}_ratio_bound")
        )
    return listed


def result_columns(units: Units, found: Collection[str] = ()) -> list[str]:
    """Every column after the inputs and labels, in order. Those that only some studies have come last."""
    names = [name for output in outputs(units) for name in (output.name, output.bound) if name]
    names += [column.format(hole) for column in _BESIDE_THE_LIVES for hole in HOLES]
    fixed = [
        *names,
        *(f"{life}_note" for life in LIVES),
        "message",
        "warnings",
        "folder",
        "warning_codes",
        "growth_front",
    ]
    extra = (
        *(output.name for output in outputs(units, found)),
        *(name for name in found if name.startswith(tuple(LIVES))),
    )
    return list(dict.fromkeys([*fixed, *extra]))


def _stress_outputs(units: Units) -> Iterator[tuple[Output, tuple[str, ...]]]:
    for stem, (title, measure) in _SINGLE.items():
        name, unit = (units.column(stem, measure), units.label(measure)) if measure else (stem, "%")
        yield Output(name, title, "", unit), (name,)
    for stem, (title, quantity) in _RESIDUAL.items():
        key = units.column(stem, quantity)
        for plane in PLANES:
            yield Output(f"{plane}_{key}", title, plane, units.label(quantity)), ("residual", plane, key)
    for stem, title in _CYCLE.items():
        key = units.column(stem, "stress")
        for plane in PLANES:
            yield Output(f"{plane}_{key}", title, plane, units.label("stress")), ("cycle", "bore", plane, key)

"""A sketch of the sites at which flaws were tried, with the life of each."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from postprocess.files import Target
from postprocess.fracture.countersink import ConeMap
from postprocess.fracture.crack_path import Path
from postprocess.fracture.plots import HOLE_COLOURS
from postprocess.style import GREY, METAL, figure

_LENGTH, _FLAW, _CONE = 4.4, 0.1, 0.3  # of a section, in thicknesses
_LETTERS = "ABCDEFGHIJKLMNOP"


class Site(NamedTuple):
    kind: str
    angle: float
    hole: str
    life: str
    governs: bool
    part: str | None = None


def plot_sites(
    target: Target,
    sites: Sequence[Site],
    labels: Mapping[str, str],
    unit: str,
    radius: float,
    edges: tuple[float, float],
    cones: Mapping[str | None, ConeMap | None],
) -> Figure:
    """The paths on the plate, and each part's section along them. `edges` are the x of its sides."""
    paths: dict[Path, list[Site]] = {}
    for site in sites:  # each hole's stress peaks at an angle of its own
        path = Path.from_angle(site.angle)
        like = (each for each in paths if (each.axis, np.sign(each.turn)) == (path.axis, np.sign(path.turn)))
        paths.setdefault(next(like, path), []).append(site)
    holes = [hole for hole in labels if any(site.hole == hole for site in sites)]
    rows = [
        (f"{letter}{f', part {part}' if part else ''}", cone, own)
        for letter, on_path in zip(_LETTERS, paths.values(), strict=False)
        for part, cone in cones.items()
        if (own := [site for site in on_path if site.part == part])
    ]
    with figure(target, size=(11, 0.9 + 2.0 * max(len(rows), 1.4))) as whole:
        drawn = whole.figure
        whole.remove()
        cells = drawn.add_gridspec(len(rows), 2, width_ratios=[1, 3.1])
        _draw_plate(drawn.add_subplot(cells[:, 0]), list(paths), radius, edges)
        for row, (name, cone, own) in enumerate(rows):
            axes, angles = drawn.add_subplot(cells[row, 1]), sorted({round(site.angle) for site in own})
            _draw_section(axes, own, holes, cone)
            axes.set_title(f"{name}: from {' or '.join(f'{each}°' for each in angles)}", fontsize=9)
        for hole in holes:
            axes.plot([], "s", color=HOLE_COLOURS[hole], label=labels[hole])
        title = f"Life in {unit}: the boxed one governs, and ~ is screened. The sections are not to scale."
        drawn.legend(loc="outside lower center", ncols=len(holes), title=title, fontsize=9, title_fontsize=9)
        return drawn


def _draw_plate(axes: Any, paths: list[Path], radius: float, edges: tuple[float, float]) -> None:
    reach = 3.5 * radius
    axes.add_patch(Rectangle((edges[0], -2 * reach), edges[1] - edges[0], 4 * reach, **METAL))
    axes.add_patch(Circle((0, 0), radius, **METAL | {"facecolor": "white"}))
    for letter, path in zip(_LETTERS, paths, strict=False):
        room = abs(edges[path.axis == 0]) if path.is_across_y else reach
        line = path.places(
            radius, np.linspace(0, (min(room, reach) - radius) * (0.6 if path.turn else 1), 20)
        )
        axes.plot(*line.T, color="black", linewidth=1.2)
        side = np.sign(line[-1, 1]) if path.turn and path.is_across_y else 1
        place = line[-1] if path.turn else line[len(line) * 3 // 4]
        axes.annotate(
            letter,
            place,
            (6 * (not path.is_across_y), 9 * side),
            textcoords="offset points",
            ha="center",
            va="center",
        )
    axes.set(xlim=(-1.1 * reach, 1.1 * reach), ylim=(-reach, reach), aspect="equal")
    axes.set_title("Paths; y is upward", fontsize=9)
    axes.set_axis_off()


def _draw_section(axes: Any, sites: list[Site], holes: list[str], cone: ConeMap | None) -> None:
    """From the bore on the left, with the entry face on top."""
    knee, top, bottom = 0.5, 0.0, 0.0
    if cone:
        knee, top, bottom = (0.66, 0.0, _CONE) if cone.is_at_exit else (0.34, _CONE, 0.0)
    outline = Polygon([(top, 0), (_LENGTH, 0), (_LENGTH, 1), (bottom, 1), (0, knee)], **METAL)
    axes.add_patch(outline)
    middle = 0.5 if not cone else 1 - knee
    places = {
        "entry-corner": (top, 0.0),
        "exit-corner": (bottom, 1.0),
        "knee": (0.0, knee),
        "bore": (0.0, middle),
    }
    kinds = dict.fromkeys(site.kind for site in sites)
    halfway = [kind for kind in kinds if not kind.endswith(("corner", "knee")) and "edge" not in kind]
    for kind in kinds:
        is_at_edge, shape = kind.startswith("edge-"), kind.removeprefix("edge-")
        x, z = places.get(shape, (0.0, middle))
        x = _LENGTH if is_at_edge else x
        flaw = Rectangle((x - _FLAW / 2, 0), _FLAW, 1) if shape == "through" else Circle((x, z), _FLAW)
        axes.add_patch(flaw).set(color=GREY, clip_path=outline, visible=kind != "existing")
        start, level = (_LENGTH - 2.02 if is_at_edge else _CONE * bool(cone) + 0.2), np.clip(z, 0.1, 0.9)
        if kind in halfway:
            level += 0.17 * (halfway.index(kind) - (len(halfway) - 1) / 2)
        axes.text(start, level, kind.replace("-", " "), fontsize=8, va="center")
        for site in (site for site in sites if site.kind == kind):
            box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": HOLE_COLOURS[site.hole]}
            x = start + 0.68 + 0.41 * holes.index(site.hole) + 0.17 * is_at_edge
            style = {"color": HOLE_COLOURS[site.hole], "bbox": box if site.governs else None}
            axes.text(x, level, site.life, fontsize=8, va="center", ha="center", **style)
    axes.text(-0.05, 0.5, "bore", rotation=90, ha="right", va="center", fontsize=8, color=GREY)
    axes.text(_LENGTH / 2, -0.02, "entry face", ha="center", va="bottom", fontsize=8, color=GREY)
    axes.set(xlim=(-0.15, _LENGTH + 0.05), ylim=(1.05, -0.12))
    axes.set_axis_off()

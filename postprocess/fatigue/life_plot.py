"""The life field over the section y = 0, for each hole."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from postprocess.clock import Clock
from postprocess.files import Target
from postprocess.style import figure
from postprocess.units import Units


def plot_life_sections(
    target: Target,
    sections: Mapping[str, tuple[np.ndarray, np.ndarray]],
    model: str,
    units: Units,
    ceiling: float,
    clock: Clock,
) -> Figure:
    """Each section is its points (outward, through, 3) and their cycles. Past `ceiling` it is left white."""
    shift = np.log10(clock.per_cycle)
    shortest = shift + np.log10(max(min(cycles.min() for _, cycles in sections.values()), 1))
    top = min(shift + np.log10(ceiling), shortest + 4)
    levels = np.linspace(min(np.floor(2 * shortest) / 2, top - 1), top, 13)
    size = (2 + 3.8 * len(sections), 4.2)
    with figure(target, columns=len(sections), size=size, sharey=True, squeeze=False) as (panels,):
        for axes, (name, (points, cycles)) in zip(panels, sections.items(), strict=True):
            distance = units.from_internal(points[..., 0] - points[0, :, 0], "length")
            z = units.from_internal(points[..., 2], "length")
            filled = axes.contourf(
                distance, z, shift + np.log10(cycles.clip(1, 100 * ceiling)), levels, cmap="magma"
            )
            if cycles.min() < ceiling:
                worst = np.unravel_index(cycles.argmin(), cycles.shape)
                axes.plot(
                    distance[worst],
                    z[worst],
                    "o",
                    color="white",
                    markeredgecolor="black",
                    clip_on=False,
                    zorder=5,
                )
            reach = units.from_internal(1.5 * points[0, 0, 0], "length")
            axes.set(xlim=(0, min(reach, distance.max())), ylim=(z.max(), 0), title=f"{name} hole")
            axes.set_xlabel(f"distance from the bore, {units.label('length')}")
            axes.grid(visible=False)
        panels[0].set_ylabel(f"depth below the entry face, {units.label('length')}")
        sheet = panels[0].figure
        powers = FuncFormatter(lambda lg, _: f"$10^{{{lg:g}}}$")
        sheet.colorbar(
            filled,
            ax=panels,
            label=f"{clock.unit} to a crack (white: more)",
            ticks=MaxNLocator(integer=True),
            format=powers,
        )
        sheet.suptitle(f"Life by {model}\nThe dot is the shortest on the ligament", fontsize=10)
        return sheet

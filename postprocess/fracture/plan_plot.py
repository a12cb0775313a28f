"""The two curves of an inspection plan: the crack's length against time, and the strength against that."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from postprocess.clock import Clock
from postprocess.files import Target
from postprocess.fracture.history import Growth
from postprocess.fracture.plots import HOLE_COLOURS, time_axis
from postprocess.style import GREY, figure
from postprocess.units import Units


class Column(NamedTuple):
    label: str
    growth: Growth
    critical: tuple[float | None, float | None]  # the cycles and c at which the limit load breaks the plate
    first_inspection: float | None  # cycles
    repeated: Growth  # the crack that sets the repeat interval
    span: tuple[
        float, float | None
    ]  # the cycles at which that one shows at the detectable length, and is critical


def plot_plan(
    target: Target, columns: Mapping[str, Column], detectable: float, limit: float, clock: Clock, units: Units
) -> Figure:
    length, stress = units.from_internal(1.0, "length"), units.from_internal(1.0, "stress")
    scale, time = time_axis(clock)
    with figure(target, columns=2, size=(10.8, 4.9)) as (sizes, strengths):
        for name, (label, growth, (cycles, c), first, repeated, (found, end)) in columns.items():
            history, colour = growth.history, HOLE_COLOURS[name]
            sizes.plot(scale * history.cycles, length * history.c, color=colour, label=label)
            strengths.plot(
                length * history.c,
                stress * growth.strength,
                "--" if name == "customary" else "-",
                color=colour,
            )
            if end is not None and found < end:
                times, own = np.linspace(found, end, 40), repeated.history
                along = length * np.interp(times, own.cycles, own.c)
                sizes.plot(scale * times, along, color=colour, linewidth=7, alpha=0.25, solid_capstyle="butt")
            if cycles is not None and c is not None and first is not None:
                sizes.plot(scale * cycles, length * c, "x", color=colour)
                sizes.plot(
                    scale * first, length * np.interp(first, history.cycles, history.c), "o", color=colour
                )
                strengths.plot(length * c, stress * limit, "x", color=colour)
        sizes.plot([], "o", color=GREY, label="first inspection")
        sizes.plot([], "x", color=GREY, label="critical at limit load")
        sizes.plot([], color=GREY, linewidth=7, alpha=0.25, label="growth that sets the repeat interval")
        for axes, level, words in (
            (sizes, length * detectable, "detectable"),
            (strengths, stress * limit, "limit load"),
        ):
            axes.axhline(level, color=GREY, linestyle=":", linewidth=1)
            axes.text(
                0.01, level, words, color=GREY, size=8, va="bottom", transform=axes.get_yaxis_transform()
            )
        c_label = f"c, {units.label('length')} from the bore or the edge"
        sizes.set(title="Crack length", xlabel=time, ylabel=c_label, xlim=(0, None), ylim=(0, None))
        strengths.set(
            title="Residual strength", xlabel=c_label, ylabel=f"gross stress, {units.label('stress')}"
        )
        strengths.set(xlim=(0, None), ylim=(0, None))
        lives = [scale * column.growth.history.cycles[-1] for column in columns.values()]
        if max(lives) > 30 * min(lives) > 0:
            sizes.set(xlim=(min(lives) / 10, 1.5 * max(lives)), xscale="log")
        sizes.figure.legend(loc="outside lower center", ncols=2, fontsize=9)  # the curves leave no room
        return sizes.figure

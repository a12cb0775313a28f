"""Pictures of a crack's growth."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from postprocess.clock import Clock
from postprocess.files import Target
from postprocess.fracture.history import Growth
from postprocess.fracture.surface import Surface, draw_surface
from postprocess.style import COLOURS, GREY, figure
from postprocess.units import Units

HOLE_COLOURS = {"expanded": COLOURS[0], "plain": COLOURS[1], "customary": COLOURS[2]}


def time_axis(clock: Clock) -> tuple[float, str]:
    """What a cycle counts for on it, and its label."""
    return (1e-3, "thousands of cycles") if clock.unit == "cycles" else (clock.per_cycle, clock.unit)


def plot_growth(target: Target, holes: Mapping[str, Growth], surface: Surface, units: Units) -> Figure:
    """Size against cycles, K and rate against size, and the fronts on one fracture surface."""
    length, k = units.label("length"), units.label("stress_intensity")
    scale, time = time_axis(surface.clock)
    with figure(target, rows=2, columns=2) as ((sizes, ks), (fronts, rates)):
        for name, growth in holes.items():
            history, colour = growth.history, HOLE_COLOURS[name]
            c, a = units.from_internal(np.array([history.c, history.a]), "length")
            part, end = ~history.through, {"color": colour, "marker": "o", "markevery": [-1], "markersize": 4}
            sizes.plot(scale * history.cycles, c, label=f"{name}, c", **end)
            high, locked = units.from_internal(
                np.array([history.k_max, history.k_residual]), "stress_intensity"
            )
            rate = units.from_internal(np.where(history.rate > 0, history.rate, np.nan), "growth_rate")
            ks.plot(c, high[:, 0], label=f"{name}, peak at c", **end)
            rates.plot(c, rate[:, 0], label=f"{name}, c", **end)
            if part.any():
                sizes.plot(scale * history.cycles[part], a[part], "--", color=colour, label=f"{name}, a")
                ks.plot(c[part], high[part, 1], "--", color=colour, label=f"{name}, peak at a")
                rates.plot(c[part], rate[part, 1], "--", color=colour, label=f"{name}, a")
            _label_events(sizes, growth, c, scale, colour)
            if name == "expanded":
                ks.plot(c, locked[:, 0], color=GREY, label="residual at c")
                if part.any():
                    ks.plot(c[part], locked[part, 1], "--", color=GREY, label="residual at a")
        sizes.set(title="Size: c from the bore, a in depth", xlabel=time, ylabel=length)
        ks.set(title="Stress intensity", xlabel=f"c, {length}", ylabel=f"K, {k}")
        rates.set(title="Growth rate", xlabel=f"c, {length}", ylabel=units.label("growth_rate"))
        if any(growth.history.rate.any() for growth in holes.values()):
            rates.set_yscale("log")
        sizes.margins(y=0.08)
        for axes in (sizes, ks, rates):
            axes.legend(fontsize=8, ncols=2 if axes is ks else 1, frameon=True, edgecolor="none")
        draw_surface(fronts, surface, units)
        return fronts.figure


def _label_events(axes: Any, growth: Growth, c: np.ndarray, scale: float, colour: str) -> None:
    history = growth.history
    events = {len(c) - 1: growth.outcome.replace("-", " ")}
    if (
        history.through[-1]
        and not history.through[0]
        and (jump := int(history.through.argmax())) < len(c) - 1
    ):
        events[jump] = "through"
    for row, text in events.items():
        at = scale * history.cycles[row], c[row]
        side = 1 if at[0] < 0.5 * axes.get_xlim()[1] else -1
        axes.plot(*at, "s" if row < len(c) - 1 else "", color=colour, markersize=4)
        axes.annotate(
            text,
            at,
            (6 * side, 3),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            color=colour,
            fontsize=8,
        )

"""One look for every plot. No pyplot, so no screen is needed and a user's own figures are left alone.

with figure("out/plot.png", columns=2) as (left, right):
    left.plot(x, y, color=PLANE_COLOURS["entry"])
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

from postprocess.files import Target, check_picture_name, replacing

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
PLANE_COLOURS = {"entry": COLOURS[1], "mid": COLOURS[0], "exit": COLOURS[2], "knee": COLOURS[3]}
GREY = "#666666"
METAL: dict[str, Any] = {"facecolor": "#e4e9ed", "edgecolor": "black", "linewidth": 1}
STRESS_COLOURMAP = "RdBu_r"  # compression blue, tension red; centre it on zero

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "font.size": 10,
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "savefig.dpi": 130,
    "savefig.facecolor": "white",
    "text.usetex": False,
}


class Sheet(Figure):
    """A figure that keeps our look whenever it is drawn, and shows itself in a notebook."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Left to itself, matplotlib would lay it out twice, which takes longer than drawing it."""
        with matplotlib.rc_context(STYLE):
            if engine := self.get_layout_engine():
                engine.execute(self)
            self.set_layout_engine(None)
            try:
                super().savefig(*arguments, **options)
            finally:
                self.set_layout_engine(engine)

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


@contextmanager
def figure(
    target: Target,
    *,
    rows: int = 1,
    columns: int = 1,
    size: tuple[float, float] | None = None,
    **subplot_options: Any,
) -> Iterator[Any]:
    """Yields the axes (one, or an array), then saves to a path, by its suffix, or to a stream as PNG."""
    check_picture_name(target)
    with matplotlib.rc_context(STYLE):
        sheet = Sheet(figsize=size or (2.0 + 4.4 * columns, 0.8 + 3.4 * rows), layout="constrained")
        yield sheet.subplots(rows, columns, **subplot_options)
        if isinstance(target, str | Path):
            with replacing(target) as scratch:
                sheet.savefig(scratch, format=Path(target).suffix[1:] or "png")
        elif target is not None:
            sheet.savefig(target, format="png")


def literal(text: str) -> str:
    """A user's words for a title or label: matplotlib would read $...$ as mathematics."""
    return text.replace("$", r"\$")

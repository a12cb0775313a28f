"""A predicted crack-growth life, and its files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coldbore._lives.growth.fronts import front_rows, write_fronts
from coldbore._lives.growth.holes import HoleGrowth
from coldbore._lives.lives import Lives
from coldbore._present.blocks import Block
from coldbore._present.growth import growth_blocks
from postprocess.files import Target, write_csv, write_json
from postprocess.profiles import stack
from postprocess.units import Units, units_named


@dataclass(frozen=True, repr=False)
class GrowthLife(Lives):
    """Cycles of crack growth, as `grow` returns them.

    Attributes
    ----------
    summary : dict
        What growth.json holds, in the result's units.
    """

    _holes: dict[str, HoleGrowth]
    _beach_marks: dict[str, np.ndarray]

    def table(self) -> dict[str, np.ndarray]:
        """The columns of growth.csv: a row for each step of each hole's crack.

        Returns
        -------
        dict of ndarray
            Each name ends in its unit.
        """
        blocks = []
        for name, hole in self._holes.items():
            history = hole.growth.history
            block = {"hole": name, "cycles": history.cycles, "c_mm": history.c, "a_mm": history.a}
            block["through"] = history.through
            for column, tip in enumerate("ca"):
                for key in ("k_max", "k_min", "k_residual"):
                    block[f"{key}_{tip}_mpa_sqrt_m"] = getattr(history, key)[:, column]
                block[f"rate_{tip}_m_per_cycle"] = history.rate[:, column]
            blocks.append(block)
        return self._units.convert(stack(blocks))

    def plot(self, target: Target = None) -> Any:
        """The crack's size, K, fronts and rate.

        Parameters
        ----------
        target : path or binary stream, optional
            Where to save it too.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from postprocess.fracture.plots import plot_growth

        grown = {name: hole.growth for name, hole in self._holes.items()}
        return plot_growth(target, grown, next(iter(self._surfaces().values())), self._units)

    def fronts(self) -> dict[str, np.ndarray]:
        """The columns of fronts.csv: a row for each point of each front, at each step of each hole's crack.

        Returns
        -------
        dict of ndarray
            ``front`` counts the separate fronts of one step. An ellipse has no K or rate here.
        """
        return self._units.convert(
            stack([row for name, hole in self._holes.items() for row in front_rows(name, hole)])
        )

    def plot_fronts(self, target: Target = None) -> Any:
        """Each hole's fracture surface: the fronts at even counts of cycles, over the residual stress.

        Parameters
        ----------
        target : path or binary stream, optional
            Where to save it too.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from postprocess.fracture.surface import plot_surfaces

        return plot_surfaces(target, self._surfaces(), self._units)

    @property
    def _units(self) -> Units:
        return units_named(self.summary["units"])

    def _surfaces(self) -> dict[str, Any]:
        from postprocess.fracture.surface import Surface

        return {
            name: Surface(
                hole.lines_at, hole.growth.history.cycles[-1], hole.problem.section, hole.residual,
                self._beach_marks if number == 0 else {},
            )
            for number, (name, hole) in enumerate(self._holes.items())
        }  # fmt: skip

    def _blocks(self) -> list[Block]:
        return growth_blocks(self.summary)

    def save(self, folder: str | Path) -> None:
        """Write growth.json, growth.csv and growth.png, and fronts.csv, fronts.vtu and fronts.png.

        Parameters
        ----------
        folder : path
        """
        folder = Path(folder)
        self.plot(folder / "growth.png")
        self.plot_fronts(folder / "fronts.png")
        fronts, radius = self.fronts(), next(iter(self._holes.values())).problem.flaw.hole_radius
        write_csv(folder / "growth.csv", self.table())
        write_csv(folder / "fronts.csv", fronts, digits=6)
        write_fronts(folder / "fronts.vtu", fronts, radius, self._units)
        write_json(folder / "growth.json", {"format_version": 1, **self.summary})

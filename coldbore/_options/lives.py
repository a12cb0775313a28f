"""Every option of `life` and `grow`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from coldbore._options.declare import Options, option
from coldbore._options.flaws import FLAWS
from coldbore._options.kinds import SWITCH, TABLE, Kind, choice, listed, number, positive, text, word_or_file
from coldbore._progress import Progress
from postprocess.errors import InputError

if TYPE_CHECKING:
    from coldbore._lives.initiation.result import Life
    from coldbore._result.result import Result
    from coldbore._tables import Columns, Source
    from postprocess.fatigue.constants import Constants
    from postprocess.fracture.crack import Field
    from postprocess.fracture.law import Law
    from postprocess.fracture.retardation import Retardation

MODELS = (
    *("swt", "swt-strain-plane", "fatemi-socie", "wang-brown", "liu-1", "liu-2", "coffin-manson", "morrow"),
    *("ince-glinka", "goodman", "gerber", "soderberg", "walker", "monograph"),
)
NUMBER, LENGTH, STRESS = positive(), positive("length"), positive("stress")


@dataclass(frozen=True, kw_only=True)
class SpectrumOptions(Options):
    """The spectrum."""

    sequence: Source | None = option(
        None, TABLE, "A block of gross stresses that repeats in place of the case's last cycle step."
    )
    scale: float | None = option(None, NUMBER, "A factor on the sequence.", needs="sequence")
    ratio: float | None = option(
        None,
        number("below 1", lambda ratio: ratio < 1),
        "The stress ratio of a sequence of bare levels. For growth with no sequence, it replaces the case's.",
    )
    mix: str | None = option(
        None, text("FLIGHTS"), 'The flights of one block in order, as "A*10, B, A*10, C".', needs="sequence"
    )
    flights: float | None = option(None, NUMBER, "The flights that one block stands for.", needs="sequence")
    hours: float | None = option(None, NUMBER, "The hours that one block stands for.", needs="sequence")
    clip: float | None = option(None, STRESS, "Peaks are cut down to this stress.", needs="sequence")
    omit: float | None = option(None, STRESS, "Cycles of a smaller range are left out.", needs="sequence")


@dataclass(frozen=True, kw_only=True)
class CommonOptions(Options):
    """Other options."""

    column: Columns = option(
        None,
        Kind(list[str], "ROLE=HEADING"),
        'Which column of a table is which, by heading or number, with its unit if need be: "stress=2 (ksi)".',
    )
    part: int | None = option(
        None,
        choice((1, 2, 3, 4), "NUMBER"),
        "One layer of a stack, counted from the entry.",
        usual="the worst",
    )
    band: bool = option(
        False, SWITCH, "Add the lives with half and 1.5 times the back stress. It may take two solves."
    )
    progress: Progress | None = option(
        None, Kind(None), "Called with a label and the fraction of it that is done."
    )


@dataclass(frozen=True, kw_only=True)
class InitiationOptions(Options):
    """The life model."""

    model: str = option("swt", choice(MODELS, "NAME"), f"One of {listed(MODELS)}.")
    constants: Constants | str | Path | None = option(
        None,
        word_or_file("ALLOY|FILE"),
        "Fatigue constants: an alloy or a TOML file.",
        usual="the case's alloy",
    )
    depth: float | None = option(
        None, LENGTH, "Stress and strain are averaged over this length.", usual="0.25 mm"
    )
    critical_depth: float | None = option(
        None, LENGTH, "Add the average-integral criterion over this length."
    )
    plain: Result | str | Path | None = option(
        None, Kind(Path, "DIR", may_be_file=True), "The result of the plain hole, if it is solved already."
    )


@dataclass(frozen=True, kw_only=True)
class FlawOptions(Options):
    """The flaw."""

    flaw: Source | None = option(
        None,
        word_or_file("KIND|TABLE"),
        f"One of {listed(FLAWS)}, or a table of a measured front.",
        usual="worst, which tries every site",
    )
    length: float | None = option(None, LENGTH, "The flaw's c, from the bore or the edge.", usual="1.27 mm")
    depth: float | None = option(
        None, LENGTH, "The flaw's a, along the bore or the edge.", usual="its length"
    )
    cracks: int = option(1, choice((1, 2), "COUNT"), "One flaw, or two opposite ones.")
    front: str = option(
        "free", choice(("free", "ellipse"), "NAME"), "Either free, or the quicker and cruder ellipse."
    )
    beach_marks: Source | None = option(None, TABLE, "Measured fronts, to draw over the predicted ones.")


@dataclass(frozen=True, kw_only=True)
class GrowthOptions(Options):
    """The growth."""

    law: str | None = option(
        None,
        text("NAME"),
        "The library's walker, forman or forman-mettu.",
        usual="the first that the alloy has",
    )
    constants: Law | Source | None = option(
        None,
        word_or_file("ALLOY|FILE"),
        "Growth constants: an alloy, a law in a TOML file, or a table of rates.",
        usual="the case's alloy",
    )
    toughness: float | None = option(
        None, positive("stress_intensity"), "The critical K.", usual="the alloy's, at this thickness"
    )
    negative_r: str = option(
        "whole-range",
        choice(("whole-range", "law"), "RULE"),
        "The rule where residual stress holds a crack below R = 0: whole-range or law. Both lives are given.",
    )
    retardation: Retardation | str | None = option(
        None,
        text("MODEL"),
        'Either willenborg or wheeler, with any constants, as "willenborg shut_off=2.3". It is untested.',
    )
    max_stress: float | None = option(
        None, STRESS, "The gross stress.", usual="that of the case's last cycle"
    )
    residual: Field | Source | None = option(
        None,
        TABLE,
        "A measured stress in place of the solved one. In Python it may be a function, which takes distance "
        "and depth in mm and gives MPa.",
    )


@dataclass(frozen=True, kw_only=True)
class PlanOptions(Options):
    """The plan."""

    detectable: float | None = option(
        None, LENGTH, "The length that an inspection finds.", usual="the flaw's, with a warning"
    )
    limit_stress: float | None = option(
        None, STRESS, "The gross stress that the cracked plate must bear.", usual="the highest load"
    )
    scatter_factor: float = option(
        2.0, number("1 or more", lambda factor: factor >= 1), "The times to inspect are lives over this."
    )
    initiation: Life | bool = option(
        False,
        Kind(bool),
        "Add the total life with no flaw, which takes a solve of the plain hole. In Python it may be a Life.",
        flag_default=True,
    )
    sensitivity: bool = option(True, SWITCH, "Add the lives with 10 % less and more residual stress.")


@dataclass(frozen=True, kw_only=True)
class LifeOptions(InitiationOptions, SpectrumOptions, CommonOptions):
    """Those of `life`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ratio is not None and self.sequence is None:
            raise InputError("`ratio=` describes a `sequence=`. For constant amplitude, set it in the case.")


@dataclass(frozen=True, kw_only=True)
class GrowOptions(FlawOptions, GrowthOptions, PlanOptions, SpectrumOptions, CommonOptions):
    """Those of `grow`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_stress and self.sequence is not None:
            raise InputError("Give either `sequence=` or `max_stress=`. To scale a sequence, use `scale=`.")


OPTIONS: dict[str, type[LifeOptions | GrowOptions]] = {"life": LifeOptions, "grow": GrowOptions}

"""Set our lives against those of coupons, and find the flaw that is equivalent to their expansion."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coldbore._anchor.anchor_file import CouponKeys
from coldbore._case.case import with_last_cycle
from coldbore._case.cycle import Cycle, scaled_cycle
from coldbore._case.steps import repeated_cycle
from coldbore._errors import SolveError
from coldbore._inputs.coupons import Coupons, read_coupons
from coldbore._lives.growth.curves import Factors
from coldbore._lives.growth.inspection import CUSTOMARY_FLAW
from coldbore._options.flaws import USUAL_FLAW
from coldbore._present.study import OF_THE_PLAN
from coldbore._study.lives import asking_for_curves, curves_in
from coldbore._study.plan import Variant, variant_of
from coldbore._study.sampling import rounded
from coldbore._study.solves import Solves
from coldbore._study.study_file import Study
from coldbore._tables import Source
from postprocess.answers.anchor import Coupon, CouponFit, EquivalentFlaw
from postprocess.answers.base import Bound
from postprocess.answers.study import Row
from postprocess.errors import Caution, InputError, cautions_in
from postprocess.fatigue.bias import Bias, FlawLadder, bias_of
from postprocess.risk.curves import Curves
from postprocess.study.columns import has_arrested

_SIZES = CUSTOMARY_FLAW * 2.0 ** np.arange(-3, 7)  # of the flaws that are grown at a plain hole, in mm
_COLUMNS = {
    "growth": "growth_{}_cycles",
    "total": "growth_{}_total_cycles",
    "initiation": "initiation_{}_cycles",
}
_FEW = 5  # failures


@dataclass(frozen=True)
class Testing:
    study: Study
    given: CouponKeys
    source: Source

    @cached_property
    def coupons(self) -> Coupons:
        options = self._nominal.lives["grow"]
        ratio = options.keys.get("ratio") if options else None
        return read_coupons(
            self.source,
            self.given.column,
            self.study.units,
            self._cycle.ratio if ratio is None else float(str(ratio)),
        )

    def check(self) -> None:
        """As far as can be done before any solve."""
        table = "life" if self.given.measure == "initiation" else "grow"
        if (options := self._nominal.lives[table]) is None:
            raise InputError(f"[coupons] measure needs that life. Leave out {table} = false.")
        if both := options.keys.keys() & {"sequence", "max_stress"}:
            raise InputError(f"the coupons' table gives their load. Leave out [{table}] {min(both)}.")
        for load in self._loads:
            self._variant(*load)

    def fit(self, solves: Solves, confidence: float) -> tuple[CouponFit, list[Caution]]:
        tests, variants = self.coupons, [self._variant(*load) for load in self._loads]
        ladders = [self._ladder(each) for each in variants] if self._has_ladder else []
        rows = solves.rows([*variants, *ladders])
        place = [self._loads.index(load) for load in zip(tests.max_stress, tests.ratio, strict=True)]
        hole = "expanded" if any(key.endswith("_expanded_bound") for key in rows[0]) else "plain"
        predicted = np.array(
            [self._life(row, hole, load) for row, load in zip(rows, self._loads, strict=False)]
        )[place]
        if (missed := np.isinf(predicted) & ~tests.runout).any():
            raise InputError(
                f"[coupons] {missed.sum()} coupons failed where our crack arrests, so the model is unsafe "
                "there, and no bias can say by how much. Give a longer flaw, or a law with no threshold."
            )
        used = np.isfinite(predicted)
        bias = bias_of(tests.cycles[used], np.maximum(predicted[used], 1.0), tests.runout[used], confidence)
        lives = np.array([self._plain_lives(row) for row in rows[len(variants) :]])
        ladder = FlawLadder(_SIZES, lives[place]) if ladders else None
        fit = CouponFit(
            measure=self.given.measure,
            hole=hole,
            bias=bias.factor,
            bias_bounds=bias.bounds,
            scatter=bias.scatter,
            scatter_bounds=bias.scatter_bounds,
            failures=int((~tests.runout).sum()),
            runouts=int(tests.runout.sum()),
            equivalent_flaw=_equivalent(ladder, tests, confidence) if ladder else None,
            coupons=[
                Coupon(
                    max_stress_mpa=stress, ratio=ratio, tested_cycles=cycles, is_runout=bool(runout),
                    predicted_cycles=predicted[at],
                    equivalent_flaw_mm=(ladder.of_coupon(at, cycles) or None) if ladder else None,
                )
                for at, (stress, ratio, cycles, runout) in enumerate(zip(*tests[:4], strict=True))
            ],
        )  # fmt: skip
        own = rows[: len(variants)]
        kinds = {
            each.code: each
            for row in own
            for each in cautions_in(row)
            if not each.code.startswith(OF_THE_PLAN)
        }
        bounds = sum(bool(row.get(f"{_COLUMNS[fit.measure].partition('_')[0]}_{hole}_bound")) for row in own)
        return fit, [
            *_cautions(fit, bias, int((~used).sum()), bounds),
            *tests.reading.cautions,
            *kinds.values(),
        ]

    @cached_property
    def _nominal(self) -> Variant:
        if (variant := variant_of(self.study, {})).case is None:
            raise InputError(str(variant.message))
        return variant

    @property
    def _cycle(self) -> Cycle:
        assert self._nominal.case
        return repeated_cycle(self._nominal.case.steps)

    @cached_property
    def _loads(self) -> list[tuple[float, float]]:
        return list(
            dict.fromkeys(zip(self.coupons.max_stress.tolist(), self.coupons.ratio.tolist(), strict=True))
        )

    @property
    def _has_ladder(self) -> bool:
        """Only lives that end in failure have an equivalent flaw, and only an assumed flaw can be resized."""
        options = self._nominal.lives["grow"]
        return bool(self.given.measure != "initiation" and options and options.has_assumed_flaw)

    def _variant(self, stress: float, ratio: float) -> Variant:
        if self.given.measure == "initiation":
            case = self._nominal.case
            assert case
            loaded = with_last_cycle(case, scaled_cycle(self._cycle, stress, ratio, self._cycle.cycles))
            return replace(
                self._nominal, case=loaded.replace().resolved(), lives=self._nominal.lives | {"grow": None}
            )
        options = {"max_stress": rounded(self.study.units.from_internal(stress, "stress")), "ratio": ratio}
        options["initiation"] = self.given.measure == "total"
        variant = variant_of(self.study, {f"grow.{key}": value for key, value in options.items()})
        return replace(variant, lives=variant.lives | {"life": None})

    def _ladder(self, variant: Variant) -> Variant:
        given = variant.lives["grow"] and variant.lives["grow"].keys.get("length")
        length = self.study.units.to_internal(given, "length") if given else USUAL_FLAW
        return replace(
            variant,
            lives=asking_for_curves(
                variant.lives, [Factors(size / length) for size in _SIZES.tolist()], ["plain"]
            ),
        )

    def _life(self, row: Row, hole: str, load: tuple[float, float]) -> float:
        column = _COLUMNS[self.given.measure].format(hole)
        if (life := row.get(column)) is not None or has_arrested(row | {column: None}, column):
            return math.inf if life is None else life
        notes = [each for each in cautions_in(row) if each.code == "no-total"]
        why = row.get("message") or row.get(f"{column.partition('_')[0]}_note") or " ".join(notes)
        message = f"[coupons] there is no life at {self.study.units.show(load[0], 'stress')}: {why}"
        raise SolveError(message) if row["status"] == "failed" else InputError(message)

    def _plain_lives(self, row: Row) -> np.ndarray:
        if isinstance(found := curves_in(row), str):
            raise InputError(f"[coupons] the equivalent flaw cannot be grown: {found}")
        return np.minimum.accumulate(Curves.of(np.array(found["holes"]["plain"])).cycles)


def _equivalent(ladder: FlawLadder, tests: Coupons, confidence: float) -> EquivalentFlaw:
    found = ladder.of_all(tests.cycles, tests.runout)
    size = float(np.clip(found, _SIZES[0], _SIZES[-1]))
    bias = bias_of(tests.cycles, ladder.lives(size), tests.runout, confidence)
    low, high = (ladder.of_all(tests.cycles, tests.runout, each / bias.factor) for each in bias.bounds)
    bound: Bound | None = None if size == found else "less than" if size > found else "more than"
    return EquivalentFlaw(
        length_mm=size,
        bound=bound,
        low_mm=low or None,
        high_mm=high or None,
        to_use_mm=max(size, CUSTOMARY_FLAW),
    )


def _cautions(fit: CouponFit, bias: Bias, arrested: int, bounds: int) -> Iterator[Caution]:
    if bias.bounds[1] < 1:
        yield Caution(
            "model-unsafe", f"The coupons last only {bias.factor:.2g} of our life, so it is unsafe here."
        )
    if fit.failures < _FEW:
        words = (
            f"With {fit.failures} failures, the scatter may be as high as {bias.scatter_bounds[1]:.2g} in lg."
        )
        yield Caution("few-coupons", words)
    if arrested:
        yield Caution(
            "coupons-left-out", f"{arrested} run-outs say nothing of the bias, since our crack arrests too."
        )
    if bounds:
        words = (
            f"At {bounds} loads our life is only a bound. It is taken as the life, so the bias is too high."
        )
        yield Caution("life-is-bound", words)
    if fit.equivalent_flaw and fit.equivalent_flaw.bound == "more than":
        yield Caution(
            "flaw-beyond-range", "The equivalent flaw is longer than any that was grown. Do not use it."
        )

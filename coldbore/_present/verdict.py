"""The verdict against a required life, in words."""

from operator import attrgetter

from coldbore._present.blocks import Block, Table, by_column, time_words
from coldbore._present.plan import CREDITS, is_bound, time_text
from postprocess.answers.growth import Credit, GrowthSummary, Verdict
from postprocess.severity import is_grave


def verdict_blocks(growth: GrowthSummary) -> list[Block]:
    if (verdict := growth.verdict) is None:
        return []
    return [". ".join(verdict_words(growth, verdict)), margins_table(growth, verdict)]


def verdict_words(growth: GrowthSummary, verdict: Verdict) -> tuple[str, str]:
    """A few words for a heading, and the reason."""
    unit = verdict.required.unit
    required = f"the required {verdict.required.of(unit):,.10g} {unit}"
    if verdict.credit is None:
        is_counted = unit == "cycles" or getattr(growth.spectrum, unit, None)
        remedy = f"Give grow a sequence and its {unit}, or give required_cycles."
        why = "A flaw could not be grown." if is_counted else f"The load has no {unit}. {remedy}"
        return "No verdict", f"There is no life to set against {required}. {why}"
    credit, name = growth.credits[verdict.credit], CREDITS[verdict.credit]
    margin = _margin_text(credit, verdict.margins[verdict.credit])
    site = (credit.first_inspection_flaw or credit.flaw).site
    allowed = time_text(credit, credit.first_inspection, verdict.required.unit)
    found = (
        f"By the {name}, the {site} flaw allows {allowed} of {required}, so the margin is {margin}."
        if credit.first_inspection.cycles is not None
        else f"With the {name} every flaw arrests, so none fails within {required}."
    )
    doubts = {
        " Only the named flaw was tried, and another site may be worse.": not growth.flaw_is_worst,
        " No limit stress was given.": not growth.limit_stress_is_given,
        " Read the warnings, which could overturn this.": any(map(is_grave, growth.warnings)),
    }
    doubt = "".join(words for words, applies in doubts.items() if applies)
    by = " by the named flaw" * (not growth.flaw_is_worst)
    if verdict.outcome == "met":
        return f"The required life is met{by}", found + doubt
    if verdict.outcome == "met-with-full-credit":
        return (
            f"The required life is met{by} only with the full credit",
            f"{found} Tests must support it.{doubt}",
        )
    shown = "not shown to be met" if is_bound(credit, credit.first_inspection) else "not met"
    return f"The required life is {shown} without inspection", f"{found} {_remedy(growth)}{doubt}"


def margins_table(growth: GrowthSummary, verdict: Verdict) -> Table:
    unit = verdict.required.unit if verdict.credit else growth.time_unit
    columns = {
        CREDITS[name]: {
            "flaw that governs": (credit.first_inspection_flaw or credit.flaw).site,
            "life to the critical length": time_text(credit, credit.critical, unit),
            f"allowed life, with a scatter factor of {growth.scatter_in_use:g}": time_text(
                credit, credit.first_inspection, unit
            ),
            "margin": _margin_text(credit, verdict.margins[name]) if verdict.credit else None,
        }
        for name, credit in growth.credits.items()
    }
    limit = growth.own_units.show(growth.limit_in_use, "stress", digits=3)
    return by_column(f"Margins, from lives in {unit} and a limit stress of {limit}", columns)


def _margin_text(credit: Credit, margin: float | None) -> str:
    return (
        "no limit"
        if margin is None
        else "at least " * is_bound(credit, credit.first_inspection) + f"{margin:+.2f}"
    )


def _remedy(growth: GrowthSummary) -> str:
    """The hole as it was made may need another site inspected, or sooner, than the untested credit does."""
    credits = [each for each in (growth.customary or growth.plain, growth.expanded) if each]
    failing = [
        each for each in credits if each.outcome != "arrest" or each.inspection_interval.cycles is not None
    ]
    if not all(each.inspection_interval.cycles and each.first_inspection.cycles != 0 for each in failing):
        return "No inspection can make it safe, since a crack is critical before it can be found."
    interval = min((each.inspection_interval for each in failing), key=attrgetter("cycles"))
    first = min(
        (each.first_inspection for each in credits if each.first_inspection.cycles), key=attrgetter("cycles")
    )
    flaws = (flaw for each in failing for flaw in (each.flaw, each.inspection_interval_flaw) if flaw)
    found = growth.own_units.show(growth.detectable_length_mm, "length", digits=3)
    sites = ", ".join(dict.fromkeys(flaw.site for flaw in flaws))
    crack = f"a crack of {found}, above all at {sites}"
    return f"Inspect by {time_words(first)}, and then every {time_words(interval)}, for {crack}."

"""Units as they are written in column headings, and their sizes in mm, N and MPa."""

import math
import re
import unicodedata
from typing import Literal

from postprocess.units import MM_PER_INCH, MPA_PER_KSI, NEWTONS_PER_POUND

Quantity = Literal[
    "length", "area", "stress", "force", "strain", "cycles", "angle", "stress_intensity", "growth_rate"
]

_KILOPOND = 9.80665  # N, by definition

# Spellings are as `_spelling` leaves them. Stress intensity is in MPa√m, growth rate in m/cycle.
_SIZES: dict[Quantity, dict[str, float]] = {
    "length": {
        "mm мм millimetre millimetres millimeter millimeters": 1.0,
        "um μm мкм micron microns": 1e-3,
        "cm": 10.0,
        "m": 1e3,
        'in inch inches "': MM_PER_INCH,
        "mil mils thou": MM_PER_INCH / 1000,
    },
    "area": {"mm2 мм2": 1.0, "cm2": 100.0, "m2": 1e6, "in2 sqin": MM_PER_INCH**2},
    "stress": {
        "mpa мпа n/mm2 nmm-2 mn/m2": 1.0,
        "gpa гпа kn/mm2": 1e3,
        "kpa": 1e-3,
        "pa n/m2": 1e-6,
        "ksi kpsi": MPA_PER_KSI,
        "psi lbf/in2 lb/in2": MPA_PER_KSI / 1000,
        "msi": MPA_PER_KSI * 1000,
        "kgf/mm2 kg/mm2 kp/mm2": _KILOPOND,
    },
    "force": {
        "n н newton newtons": 1.0,
        "dan": 10.0,
        "kn кн": 1e3,
        "lbf lb lbs": NEWTONS_PER_POUND,
        "kip kips klbf": 1000 * NEWTONS_PER_POUND,
        "kgf kp": _KILOPOND,
    },
    "strain": {
        "- 1 mm/mm m/m in/in strain": 1.0,
        "% percent pct": 1e-2,
        "mm/m ‰ millistrain": 1e-3,
        "μm/m um/m με ue microstrain μstrain ustrain μin/in uin/in": 1e-6,
    },
    "cycles": {
        "- 1 n cycle cycles cyc": 1.0,
        "reversals 2n 2nf halfcycles half-cycles": 0.5,
        "kcycles kilocycles kcyc thousands x1000 1000 103 x103 1e3 x1e3 103cycles": 1e3,
        "k x103cycles 1000cycles 1000s 000s '000 thousand thousandsofcycles": 1e3,
        "104 x104 1e4 104cycles x104cycles": 1e4,
        "105 x105 1e5 105cycles x105cycles": 1e5,
        "mcycles megacycles millions 106 x106 1e6 x1e6 106cycles x106cycles million millionsofcycles": 1e6,
    },
    "angle": {"deg degree degrees °": 1.0, "rad radians": 180 / math.pi},
    "growth_rate": {
        "m/cycle m/cyc m/c m/cycles m m/zyklus m/lw": 1.0,
        "mm/cycle mm/cyc mm/c mm/cycles mm mm/zyklus mm/lw": 1e-3,
        "μm/cycle um/cycle μm/cyc um/cyc μm um": 1e-6,
        "nm/cycle nm/cyc": 1e-9,
        "in/cycle in/cyc in/c in/cycles inch/cycle inches/cycle in inch": MM_PER_INCH / 1000,
        "μin/cycle uin/cycle": MM_PER_INCH / 1e9,
    },
}
SIZES = {
    quantity: {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}
    for quantity, sizes in _SIZES.items()
}
SIZES["stress_intensity"] = {
    form.format(unit, length): size * mm**power / math.sqrt(1000)
    for length, mm in (("m", 1000), ("mm", 1), ("in", MM_PER_INCH))
    for sizes, power, forms in (
        (SIZES["stress"], 0.5, "{}√{} {}-√{} {}.√{}"),
        (SIZES["force"] | {"mn": 1e6}, -1.5, "{}/{}1.5 {}/{}3/2 {}{}-3/2 {}{}-1.5"),
    )
    for unit, size in sizes.items()
    for form in forms.split()
}
EXAMPLES: dict[Quantity, str] = {
    "length": "mm, µm, m or in",
    "area": "mm2 or in2",
    "stress": "MPa, GPa, ksi or psi",
    "force": "N, kN, lbf or kip",
    "strain": "mm/mm, % or microstrain",
    "cycles": "cycles, kilocycles or reversals",
    "angle": "deg or rad",
    "stress_intensity": "MPa√m or ksi√in",
    "growth_rate": "m/cycle, mm/cycle or in/cycle",
}
OWN_UNITS: dict[Quantity, str] = {
    "length": "mm",
    "area": "mm2",
    "stress": "MPa",
    "force": "N",
    "strain": "mm/mm",
    "angle": "degrees",
    "stress_intensity": "MPa√m",
    "growth_rate": "m/cycle",
}

_HALVES = re.compile(r"revers|half[\s_-]*cycle|(?<![\w.])2\s?N(?:_?f)?(?![a-z])", re.IGNORECASE)
_MULTIPLES = {r"thousand|kilo|(?<![a-z])k[\s_-]?cyc": 1e3, r"million|mega|(?<![a-z])m[\s_-]?cyc": 1e6}
_BRACKETED = re.compile(r"(.*?)\s*[(\[{]\s*([^(\[{]*(?:\([^()]*\))?)\s*[)\]}]")
_INNER_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
# What brackets may hold besides a unit, as in "Cycles (Nf)" or "Stress (true)".
_NOT_UNITS = re.compile(
    r"nf|s|sa|[σε]\w*|sigma|eps|true|eng\w*\.?|max\.?|min\.?|mean|amplitude|range|axial|extensometer|r ?=.*|"
    r"(strain|channel|ch\.?|gau?ge) ?\d+"
)
_BEFORE_UNIT = re.compile(r"[\s_,/]+")


def _spelling(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().replace("×", "x")
    text = re.sub(r"[\s_^*·⋅(){}\[\]]|\.$", "", text.replace("_per_", "/").replace(" per ", "/"))
    return re.sub(r"(m|mm|in)(0[.,]5|\.5|1/2|1⁄2)$", r"√\1", text).replace("sqrt", "√").replace("root", "√")


def size_of(unit: str, quantity: Quantity) -> float | None:
    """The size of `unit` in Coldbore's own unit, or None if it is no unit of `quantity`."""
    return SIZES[quantity].get(_spelling(unit))


def counted_in(name: str, unit: str) -> float | None:
    """The cycles in one of a column's counts, by its unit and by words such as "Thousands of reversals"."""
    size = size_of(unit, "cycles") if unit else 1.0
    if size is None:
        return None
    said = [multiple for words, multiple in _MULTIPLES.items() if re.search(words, name, re.IGNORECASE)]
    return (size if size > 1 else max(said, default=1.0)) / (2 if size < 1 or _HALVES.search(name) else 1)


def is_unit(text: str) -> bool:
    """Whether `text` is a unit of any quantity."""
    spelling = _spelling(text)
    return any(spelling in sizes for sizes in SIZES.values())


def names_a_unit(text: str) -> bool:
    """Whether `text` is a unit and could be no column's name, as "N", "1" and "strain" could."""
    is_name = len(text) == 1 or text.isdigit() or text.casefold() in ("strain", "cycle", "cycles")
    return text == "%" or (is_unit(text) and not is_name)


def is_same_unit(first: str, second: str) -> bool:
    return any(size_of(first, quantity) == (size_of(second, quantity) or -1) for quantity in SIZES)


def split_heading(heading: str) -> tuple[str, str]:
    """Split "Stress [MPa]", "stress_mpa", "Stress, MPa" or "Stress / MPa" into name and unit."""
    heading = heading.strip()
    bracketed = _BRACKETED.fullmatch(heading)
    if bracketed and is_unit(bracketed[2]):
        return bracketed[1], bracketed[2].strip()
    for inner in reversed(list(_INNER_BRACKETS.finditer(heading))):
        if is_unit(inner[1]):
            name = f"{heading[: inner.start()].strip()} {heading[inner.end() :].strip()}"
            return name.strip(), inner[1].strip()
    if bracketed and not is_unit(heading.split()[-1]) and not _NOT_UNITS.fullmatch(bracketed[2].casefold()):
        return bracketed[1], bracketed[2].strip()
    if names_a_unit(heading) and len(heading) > 2:  # "ksi", "kilocycles"
        return heading, heading
    for gap in _BEFORE_UNIT.finditer(heading):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        if (
            name.count("(") == name.count(")")
            and name
            and not name.endswith(" of")
            and (names_a_unit(unit) or unit.casefold() in ("m", "n", "н", "-"))
        ):
            return re.sub(r"(?i)[\s_]in$", "", name), unit
    if heading.endswith("%"):
        return heading[:-1], "%"
    return heading, ""

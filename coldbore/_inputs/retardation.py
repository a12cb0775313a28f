"""A retardation model, from its name and constants in words."""

import re
from dataclasses import fields

from postprocess.errors import InputError
from postprocess.fracture.retardation import RETARDATIONS, Retardation
from postprocess.units import Units

_CONSTANT = re.compile(r"[\s,;:]+([a-z_-]+)\s*=\s*(-?\d*\.?\d+)(?=$|[\s;]|,(?!\d))")


def choose_retardation(given: Retardation | str | None, units: Units) -> Retardation | None:
    """As "willenborg shut_off=2.3 threshold=2", whose threshold is in these units."""
    if given is None or isinstance(given, Retardation):
        return given
    text = str(given).strip().lower()
    name = _CONSTANT.sub("", text)
    if text == "none":
        return None
    constants = {key.replace("-", "_"): float(value) for key, value in _CONSTANT.findall(text)}
    if name not in RETARDATIONS or constants.keys() - {each.name for each in fields(RETARDATIONS[name])}:
        raise InputError(
            '`retardation=` must be willenborg or wheeler, with any constants as in "willenborg shut_off=2.3 '
            'threshold=2" or "wheeler m=1.43".'
        )
    if "threshold" in constants:
        constants["threshold"] = units.to_internal(constants["threshold"], "stress_intensity")
    try:
        return RETARDATIONS[name](**constants)
    except InputError as error:
        raise InputError(f"`retardation=`: {error}") from None

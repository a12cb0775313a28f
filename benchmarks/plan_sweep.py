"""Plan seeded random holes that mix every feature, and list any relation between their lives that fails.

    python benchmarks/plan_sweep.py                 100 holes
    python benchmarks/plan_sweep.py --only 7 12

Each hole is searched four times, on a small mesh, for one column of its plan. Near arrest, lives are not
compared.

    worst     the default life is at most 5 % above those of the runners-up among the sites, grown in full
    tiny      a tiny change of one input, or a tiny load of a new kind, changes it by under 5 %
    written   the same history, written or signed another way, gives it again
    harder    more load, or an added cycle, does not lengthen it
"""

import copy
import json
import math
import sys
import time
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import coldbore
from coldbore._lives.growth.assess import Assessment
from coldbore._lives.growth.inputs import Inputs
from coldbore._lives.growth.inspection import Inspection
from coldbore._lives.growth.predict import layer_problem
from coldbore._lives.growth.repair import credits_of
from coldbore._lives.growth.starts import Starts
from coldbore._lives.loading import choose_loading
from coldbore._lives.spectrum import choose_spectrum
from coldbore._options.lives import GrowOptions, SpectrumOptions

OTHER_LOADS = ("bearing_stress", "bending_stress", "transverse_stress")
NEAR_ARREST = 3e6  # cycles: a longer life is too steep in its inputs to be compared
STEPPING = 0.05  # what two growths of nearly one crack may differ by, since each takes its own steps


class Hole(NamedTuple):
    case: dict
    options: dict  # of `grow`

    def search(self, column):
        """As `grow` makes it, but without the other columns and assumptions, which take most of the time."""
        solved, options = _solved(json.dumps(self.case)), self.options
        spectrum = choose_spectrum(
            SpectrumOptions(sequence=options["sequence"], scale=options.get("scale")), solved.units
        )
        case, loading = solved.case, choose_loading(solved, spectrum)
        layers, own = range(len(case.layers) + 1), {key: options[key] for key in ("front", "length", "law")}
        inputs, chosen = Inputs.read(GrowOptions(**own), solved), GrowOptions(**own)
        problems = [layer_problem(solved, number, loading, inputs, chosen) for number in layers]
        starts = Starts(solved, loading, layers, False, is_measured=False)
        stresses = credits_of(solved, loading, layers, None, starts, None).stresses
        name = column if column in stresses else "plain"
        assessment = Assessment(
            problems, Inspection(problems[0].flaw.c, loading.clock), stresses, case.plate, [], False
        )
        return assessment.search(name, stresses[name])


@lru_cache(maxsize=1)
def _solved(case):
    return coldbore.run(coldbore.Case(**json.loads(case)))._solved


def draw(number, seed=1):
    random = np.random.default_rng([seed, number])

    def has(share):
        return random.random() < share

    hole = random.uniform(5, 8)
    thickness, is_ellipse = hole * random.uniform(0.45, 0.8), has(0.3)
    plate = {"hole_diameter": hole, "thickness": thickness, "width": hole * random.uniform(4, 5.5)}
    if has(0.2) and not is_ellipse:
        plate |= {"pitch": plate["width"], "row": str(random.choice(["along", "across"]))}
    if has(0.25) and plate.get("row") != "across":
        plate["edge_distance"] = hole * random.uniform(1.6, 1.95)
    steps, size = [], hole
    if has(0.7):
        sleeve = {"sleeve": {"thickness": 0.2}} if has(0.3) else {}
        steps.append({"kind": "expand", "expansion_percent": (percent := random.uniform(2, 4)), **sleeve})
        size *= 1 + percent / 100
        if has(0.2):
            steps.append({"kind": "expand", "mandrel_diameter": size, "direction": "reverse"})
        if has(0.3):
            steps.append({"kind": "ream", "diameter": 1.02 * size})
    if has(0.25) and not is_ellipse:
        face = str(random.choice(["entry", "exit"]))
        steps.append({"kind": "countersink", "depth": thickness * random.uniform(0.2, 0.35), "face": face})
    if has(0.3):
        steps.append({"kind": "fasten", "interference_percent": random.choice([-0.5, 0, 0.3, 0.8])})
    cycle = {
        "kind": "cycle",
        "max_stress": random.uniform(90, 140),
        "ratio": random.choice([-0.6, 0, 0.1, 0.4]),
    }
    for key, share, most in zip(
        OTHER_LOADS, (0.3, 0.3 * (not is_ellipse), 0.25), (130, 50, 120), strict=True
    ):
        if has(share):
            cycle[key] = most * random.uniform(0.3, 1) * random.choice([-1, 1, 1])
    if cycle.keys() & OTHER_LOADS and has(0.25):
        cycle |= {"max_stress": 0} | {key: 1.8 * cycle[key] for key in OTHER_LOADS if key in cycle}
    top = next(abs(cycle[key]) for key in ("max_stress", *OTHER_LOADS) if cycle.get(key))
    levels = [(top, cycle["ratio"] * top, 2)]
    if has(0.5):
        peaks = top * random.uniform(0.6, 0.95, 2)
        levels += zip(peaks, peaks * random.uniform(0, 0.5, 2), random.integers(2, 30, 2), strict=True)
    case = {
        "plate": plate,
        "material": {"name": str(random.choice(["2024-T3", "7075-T6"]))},
        "steps": [*steps, cycle],
        "mesh": {"radial": 6, "through": 4, "around": 4},
    }
    add_parts(case, np.random.default_rng([seed, number, 1]))
    add_crack(case, np.random.default_rng([seed, number, 2]))
    options = {"front": "ellipse" if is_ellipse else "free", "length": random.uniform(0.6, 1.2)}
    law = str(random.choice(["walker", "walker", "forman", "forman-mettu"]))
    return Hole(case, options | {"sequence": _table(levels), "law": law}), random


def add_parts(case, random):
    """Now and then a second layer, and a bushing where the steps allow one."""
    plate, steps = case["plate"], case["steps"]
    if random.random() < 0.25:
        material = {"name": str(random.choice(["2024-T3", "7075-T6"]))}
        case["layers"] = [{"thickness": plate["thickness"] * random.uniform(1, 1.4), "material": material}]
    takes_one = all(step["kind"] in ("fasten", "cycle") for step in steps[1:]) and "sleeve" not in steps[0]
    if random.random() < 0.4 and steps[0]["kind"] == "expand" and takes_one:
        steps[0]["bushing"] = {"inner_diameter": plate["hole_diameter"] * random.uniform(0.75, 0.85)}


def add_crack(case, random):
    """Now and then, before all the steps."""
    if random.random() < 0.25:
        site = str(random.choice(["entry-corner", "exit-corner", "bore", "through"]))
        crack = {"kind": "crack", "site": site, "length": random.uniform(0.4, 1.1)}
        case["steps"].insert(0, crack | {"part": int(random.integers(len(case.get("layers", [])) + 1)) + 1})


def _table(levels):
    return dict(zip(("max", "min", "occurrences"), np.array(levels, dtype=float).T, strict=True))


def _levels(hole):
    return np.array(list(hole.options["sequence"].values())).T


def tiny(hole, random):
    case, options = copy.deepcopy(hole)
    cycle = case["steps"][-1]
    absent = [key for key in OTHER_LOADS if key not in cycle]
    which = str(random.choice([*absent, *absent, "thickness", "length", "scale"]))
    if which in absent:
        # With no gross stress, the spectrum is in terms of the first load that there is.
        lead = next(abs(cycle[key]) for key in ("max_stress", *OTHER_LOADS) if cycle.get(key))
        cycle[which] = 0.01
        options["scale"] = (
            next(abs(cycle[key]) for key in ("max_stress", *OTHER_LOADS) if cycle.get(key)) / lead
        )
    elif which == "thickness":
        case["plate"]["thickness"] *= 1.0005
    else:
        options[which] = 1.0005 * options.get(which, 1)
    return which, Hole(case, options)


def rewritten(hole, random):
    (case, options), levels = copy.deepcopy(hole), _levels(hole)
    cycle = case["steps"][-1]
    if not cycle["max_stress"]:
        cycle |= {key: -cycle[key] for key in OTHER_LOADS if key in cycle}
        return "signed", Hole(case, options | {"sequence": _table(levels[:, [1, 0, 2]] * [-1, -1, 1])})
    history = np.repeat(levels[:, [1, 0]], levels[:, 2].astype(int), axis=0).ravel()
    return "history", Hole(case, options | {"sequence": np.tile(np.roll(history, random.integers(9)), 2)})


def harder(hole, random):
    """With the share of its cycles that were there before."""
    levels = _levels(hole)
    if random.random() < 0.4:
        return "load", Hole(hole.case, hole.options | {"scale": random.uniform(1.02, 1.15)}), 1.0
    added = levels[0, 0] * np.array([random.uniform(0.7, 1.25), random.uniform(-0.9, 0.3)])
    sequence, count = _table([*levels, (*added, 1)]), levels[:, 2].sum()
    return "cycle", Hole(hole.case, hole.options | {"sequence": sequence}), count / (count + 1)


def faults(number, seed=1):
    """Those of one hole, and the ratios of lives behind them."""
    hole, random = draw(number, seed)
    column = "plain" if random.random() < 0.2 else "expanded"
    search, found, ratios = hole.search(column), [], {}
    life = search.governing.growth.cycles

    def compare(name, other, low, high):
        if min(life, other) < NEAR_ARREST:
            ratios[name] = other / life if life else float(other == 0 or math.inf)
            found.extend([f"{name} {ratios[name]:.3f}"] * (not low <= ratios[name] <= high))

    def life_of(other):
        return other.search(column).governing.growth.cycles

    near = [
        trial for trial in search.trials if trial not in search.grown and trial.screened.cycles < 1.4 * life
    ]
    compare("worst", min((trial.growth.cycles for trial in near), default=life), 1 / 1.05, math.inf)
    name, other, share = harder(hole, random)
    compare(f"harder {name}", share * life_of(other), 0, 1 + STEPPING / 2)
    name, other = rewritten(hole, random)
    compare(f"written {name}", life_of(other), 0.99, 1.01)
    name, other = tiny(hole, random)
    compare(f"tiny {name}", life_of(other), 1 - STEPPING, 1 + STEPPING)
    return found, ratios


def is_sound(number, seed):
    began = time.process_time()
    try:
        found, ratios = faults(number, seed)
    except (coldbore.SolveError, coldbore.InputError) as error:
        found, ratios = [str(error)], {}
    shown = "; ".join(f"{name} {ratio:.3f}" for name, ratio in ratios.items())
    print(f"{number}: {time.process_time() - began:.0f} s; {shown}", *found, sep="; FAULT: ", flush=True)
    return not found


if __name__ == "__main__":
    from front_sweep import sweep

    sys.exit(sweep(is_sound, __doc__, "holes"))

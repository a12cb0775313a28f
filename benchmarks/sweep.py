"""Solve seeded random cases with default settings, and list any that fail.

python benchmarks/sweep.py              100 discs and 15 plates with a bare mandrel, then
                                        40 discs and 12 plates with every process and hardening law,
                                        40 joints, 60 discs and 6 plates with stacks and bushings,
                                        and 6 cracked plates
python benchmarks/sweep.py --seed 2 --plates 0 --process-plates 0
python benchmarks/sweep.py --after sweep.log >> sweep.log      go on with a run that was stopped
"""

import argparse
import multiprocessing
import os
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import coldbore
from coldbore._case.material import library


def basic_case(random, model):
    hole = random.uniform(3, 30)
    plate = {"hole_diameter": hole, "thickness": hole * random.uniform(0.25, 2.5)}
    plate["width"] = hole * random.uniform(3, 20)
    expand = {
        "kind": "expand",
        "expansion_percent": random.uniform(0.5, 6),
        "front_angle": random.uniform(1, 5),
    }
    expand["friction"] = max(0.0, random.uniform(-0.02, 0.2))  # now and then none at all
    material = {"name": str(random.choice(list(library())))}
    steps = [expand] + [{"kind": "cycle", "max_stress": 120}] * (model == "3d")
    return {"plate": plate, "material": material, "step": steps, "mesh": {"model": model}}


def process_case(random, model):
    keys = basic_case(random, model)
    plate, expand = keys["plate"], keys["step"][0]
    hole, solid = plate["hole_diameter"], model == "3d"
    if random.random() < 0.5:
        expand["sleeve"] = {"thickness": hole * random.uniform(0.015, 0.04)}
        expand["sleeve"]["gap_direction"] = str(random.choice(["along", "across"]))
    elif random.random() < 0.3:
        expand["shape"] = "ball"
    if random.random() < 0.2:
        expand["support"] = "clamped"
    expanded = hole * (1 + expand["expansion_percent"] / 100)
    if random.random() < 0.5:
        keys["step"].insert(1, {"kind": "ream", "diameter": expanded * random.uniform(1.005, 1.08)})
    elif random.random() < 0.5:
        again = {"kind": "expand", "expansion_percent": random.uniform(1, 3)}
        keys["step"].insert(1, again | {"direction": str(random.choice(["forward", "reverse"]))})
    if solid and random.random() < 0.6:
        plate["edge_distance"] = min(hole * max(1.2, random.uniform(1, 2.2)), plate["width"] / 2)
    back_stresses = [{"modulus": 20000, "rate": 300}, {"modulus": 1500, "rate": 10}]
    others = [
        {"kinematic_fraction": 0.0},
        {"kinematic_fraction": 1.0},
        {"kinematic_fraction": random.uniform(0, 1)},
        {"law": "linear-kinematic", "initial_yield": 330, "modulus": 1500},
        {
            "law": "chaboche",
            "initial_yield": 280,
            "back_stresses": back_stresses,
            "voce_stress": 50,
            "voce_rate": 12,
        },
    ]
    if random.random() < 0.5:
        keys["material"]["hardening"] = others[random.integers(len(others))]
    return keys


def joint_case(random, model):
    hole = random.uniform(4, 12)
    plate = {
        "hole_diameter": hole,
        "thickness": hole * random.uniform(0.3, 1.2),
        "width": hole * random.uniform(4, 12),
    }
    if (layout := random.random()) < 0.4:
        plate |= {"pitch": hole * random.uniform(3.5, 6), "row": str(random.choice(["along", "across"]))}
    elif layout < 0.55:
        plate["edge_distance"] = hole * random.uniform(1.7, 2)
    steps = []
    if random.random() < 0.5:
        steps = [{"kind": "expand", "expansion_percent": random.uniform(2, 4)}]
        steps[0] |= {"young": 200_000} if random.random() < 0.4 else {}
        steps += [{"kind": "ream", "diameter": 1.06 * hole}] * (random.random() < 0.5)
    if random.random() < 0.4:
        cut = {"kind": "countersink", "depth": min(plate["thickness"] * random.uniform(0.2, 0.7), 0.4 * hole)}
        steps.insert(random.integers(len(steps) + 1), cut | {"face": str(random.choice(["entry", "exit"]))})
    if random.random() < 0.8:
        fit = {
            "interference_percent": random.uniform(-1, 1.5),
            "friction": max(0.0, random.uniform(-0.05, 0.3)),
        }
        steps.append({"kind": "fasten", "young": float(random.choice([72_000, 114_000, 200_000])), **fit})
    cycle = {
        "kind": "cycle",
        "max_stress": max(0.0, random.uniform(-20, 100)),
        "ratio": random.uniform(-0.5, 0.4),
    }
    for key, peak, chance in (("bearing", 250, 0.8), ("bending", 50, 0.3), ("transverse", 40, 0.3)):
        if random.random() < chance or not cycle["max_stress"]:
            cycle[f"{key}_stress"] = peak * random.uniform(0.3 if key == "bearing" else -1, 1)
    return {
        "plate": plate,
        "material": {"name": str(random.choice(list(library())))},
        "step": [*steps, cycle],
    }


def parts_case(random, model):
    """A stack, a bushing or both, with a cone."""
    hole, kind, alloys = random.uniform(4, 14), random.random(), list(library())
    count = 1 if kind < 0.3 else random.choice([2, 2, 2, 3, 4] if model == "axisymmetric" else [2, 2, 3])
    first, *others = (
        {"thickness": hole * random.uniform(0.2, 1.6 / max(count, 1.3)), "material": {"name": str(name)}}
        for name in random.choice(alloys, count)
    )
    plate = {"hole_diameter": hole, "thickness": first["thickness"], "width": hole * random.uniform(5, 12)}
    layers = [each | {"friction": max(0.0, random.uniform(-0.1, 0.6))} for each in others]
    expand = basic_case(random, model)["step"][0] | {"expansion_percent": random.uniform(2, 5)}
    expand |= {"direction": str(random.choice(["forward", "forward", "reverse"]))}
    expand |= {"support": "clamped"} if random.random() < 0.2 else {}
    steps, bore = [expand], hole
    if kind < 0.45:
        bore *= random.uniform(0.7, 0.9)
        fit = {"clearance": hole * random.uniform(0, 0.005), "friction": random.uniform(0.05, 0.4)}
        expand["bushing"] = fit | {"inner_diameter": bore}
    elif random.random() < 0.5:
        expand["sleeve"] = {"thickness": hole * random.uniform(0.015, 0.04)}
    if (after := random.random()) < 0.4:
        size = bore * (1 + expand["expansion_percent"] / 100) * random.uniform(1.005, 1.03)
        steps.append({"kind": "ream", "diameter": size})
    elif after < 0.6:
        steps.append({"kind": "expand", "expansion_percent": random.uniform(1, 2.5)})
    if kind >= 0.45 and random.random() < 0.25:
        depth = min(first["thickness"] * random.uniform(0.2, 0.6), 0.3 * hole)
        steps.insert(random.integers(len(steps) + 1), {"kind": "countersink", "depth": depth})
    if model == "3d":
        if (layout := random.random()) < 0.3:
            plate["edge_distance"] = hole * random.uniform(1.8, 2.4)
        elif layout < 0.5:
            plate |= {"pitch": hole * random.uniform(4, 6), "row": str(random.choice(["along", "across"]))}
        cycle = {"kind": "cycle", "max_stress": random.uniform(50, 100), "ratio": random.uniform(-0.3, 0.3)}
        if random.random() < 0.6:
            steps.append({"kind": "fasten", "interference_percent": random.uniform(-0.3, 0.8)})
            cycle["load_transfer_percent"] = random.uniform(5, 20)
        steps.append(cycle)
    keys = {"plate": plate, "material": first["material"], "layer": layers, "step": steps}
    return keys | {"mesh": {"model": model}}


def cracked_case(random, model):
    """Any of those plates, with a crack that is there before its first pass."""
    keys = random.choice([process_case, joint_case, parts_case])(random, model)
    hole, thickness = keys["plate"]["hole_diameter"], keys["plate"]["thickness"]
    site = str(random.choice(["entry-corner", "exit-corner", "bore", "through"]))
    crack = {"kind": "crack", "site": site, "length": hole * random.uniform(0.05, 0.4)}
    crack |= {} if site == "through" else {"depth": thickness * random.uniform(0.15, 0.45)}
    return keys | {"step": [crack | {"cracks": int(random.choice([1, 1, 2]))}, *keys["step"]]}


def solves(family, number, seed):
    label, keys, began = f"{family} {number}", draw(family, number, seed), time.perf_counter()
    try:
        solution = coldbore.run(coldbore.Case(**keys)).solution
    except (coldbore.SolveError, coldbore.InputError) as error:
        print(f"{label}: FAILED: {error}\n    {keys}", flush=True)
        return False
    counts = {key: int(solution.statistics.get(key, 0)) for key in COUNTS}
    penetration = max(record.penetration for record in solution.passes) if solution.passes else 0
    print(
        f"{label}: {time.perf_counter() - began:5.1f} s, {solution.grid.sector} {solution.grid.shape}, "
        + ", ".join(f"{count} {key}" for key, count in counts.items())
        + f", penetration {penetration:.2%}",
        flush=True,
    )
    return True


COUNTS = ("increments", "cut_backs", "newton_iterations", "krylov_iterations", "far_factorisations")
FAMILIES = {
    "discs": (basic_case, "axisymmetric", 100),
    "plates": (basic_case, "3d", 15),
    "process_discs": (process_case, "axisymmetric", 40),
    "process_plates": (process_case, "3d", 12),
    "joints": (joint_case, "3d", 40),
    "part_discs": (parts_case, "axisymmetric", 60),
    "part_plates": (parts_case, "3d", 6),
    "cracked_plates": (cracked_case, "3d", 6),
}


def draw(family, number, seed=1):
    make, model, _ = FAMILIES[family]
    return make(np.random.default_rng([seed, list(FAMILIES).index(family), number]), model)


def solved_in(output):
    return {(family, int(number)) for family, number in re.findall(r"(?m)^(\w+) (\d+): +[\d.]+ s,", output)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    for family, (_, _, count) in FAMILIES.items():
        parser.add_argument(f"--{family.replace('_', '-')}", type=int, default=count)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--after", type=Path, help="an earlier run's output, whose solved cases are skipped")
    options = vars(parser.parse_args())
    earlier = solved_in(options["after"].read_text()) if options["after"] else set()
    os.environ["NUMBA_NUM_THREADS"] = "1"  # for the workers
    with ProcessPoolExecutor(options["workers"], multiprocessing.get_context("spawn")) as pool:
        jobs = {
            family: [
                pool.submit(solves, family, number, options["seed"])
                for number in range(options[family])
                if (family, number) not in earlier
            ]
            for family in FAMILIES
        }
        failed = {family: sum(not job.result() for job in each) for family, each in jobs.items()}
    solved = {family: options[family] - count for family, count in failed.items()}
    print("; ".join(f"{family}: {count} of {options[family]}" for family, count in solved.items()))
    return any(failed.values())


if __name__ == "__main__":
    sys.exit(main())

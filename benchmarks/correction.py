"""The corrected pass against a direct one in 3D, near an edge, on a stack and through a crack.

    python benchmarks/correction.py [edge] [stack] [crack]      about ten minutes

A direct pass on the fine section would take hours. So both take one section that has the fine one's corners
and fewer elements between them, and the stand-in keeps its own. What differs is then the correction's error.
"""

import sys
import time
from unittest.mock import patch

import numpy as np

import coldbore
from coldbore._pipeline import strategies
from meshes.sections import Sizes
from postprocess.sections import planes
from solvers.expand import FULL_ACCURACY

SKIN = {"material": {"name": "2024-T3"}, "steps": [coldbore.Expand(expansion_percent=3.5)]}
CASES = {
    "edge": (
        30,
        coldbore.Case(plate={"hole_diameter": 6, "thickness": 3, "width": 36, "edge_distance": 9}, **SKIN),
    ),
    "stack": (
        30,
        coldbore.Case(
            plate={"hole_diameter": 6, "thickness": 3, "width": 24},
            layers=[{"thickness": 3, "material": {"name": "7075-T6"}}],
            **SKIN,
        ),
    ),
    "crack": (
        30,
        coldbore.Case(
            plate={"hole_diameter": 6, "thickness": 3, "width": 36},
            material=SKIN["material"],
            steps=[coldbore.Crack(site="through", length=1.27, cracks=2), *SKIN["steps"]],
        ),
    ),
}


def timed(case):
    began = time.process_time()
    return coldbore.run(case), time.process_time() - began


def existing_life(result, stress):
    return coldbore.grow(
        result, flaw="existing", max_stress=stress, ratio=0.1, sensitivity=False
    ).expanded.value


def compare(name):
    (through, case), usual = CASES[name], Sizes.corrected

    def section(sizes):
        return usual(sizes)._replace(through=through)

    # The fine disc's savings need the fine section, so here it takes the direct pass's steps.
    with (
        patch.multiple(Sizes, fine=section, corrected=section),
        patch.object(strategies, "FINE_DISC", FULL_ACCURACY),
    ):
        (corrected, quick), (direct, slow) = map(timed, (case, case.replace(mesh={"disc_correction": False})))
        print(f"{name}: {quick:.0f} s corrected, {slow:.0f} s direct")
        for stress in (140, 200) * direct.solution.is_cracked:
            shown = " and ".join(f"{existing_life(each, stress):,.0f}" for each in (corrected, direct))
            print(f"  at {stress} MPa, the crack lasts {shown} cycles", flush=True)
    for part, own in direct.solution.parts.items():
        for plane in planes(own.grid):
            ours, theirs = (each.profile(plane=plane, part=part) for each in (corrected, direct))
            start = 0.5 + (own.crack.size[0] if own.crack else 0)
            outward = np.abs(ours["hoop_mpa"] - theirs["hoop_mpa"])[theirs["distance_mm"] >= start].max()
            means = (
                (each.summary.get("parts") or {"1": each.summary})[part]["residual"][plane][
                    "averaged_hoop_mpa"
                ]
                for each in (corrected, direct)
            )
            shown = " and ".join(f"{mean:.0f}" for mean in means)
            print(
                f"  part {part} {plane}: means {shown}; {outward:.0f} MPa from {start} mm outward", flush=True
            )


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        compare(name)

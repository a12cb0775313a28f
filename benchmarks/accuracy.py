"""What speed costs the production cases: docs/verification.md. It takes about a quarter of an hour.

    python benchmarks/accuracy.py [production] [production-edge] [thick]

Each is solved again with steps four times smaller, tolerances a hundred times tighter and twice the rays.
"""

import sys
from pathlib import Path

import numpy as np

import coldbore
from postprocess.sections import planes

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def compare(name):
    case = coldbore.load_case(EXAMPLES / f"{name}.toml").replace(output_units="mm-MPa")
    usual = coldbore.run(case)
    careful = coldbore.run(
        case.replace(
            mesh={"around": 2 * usual.case.mesh.around}, solver={"step_scale": 0.25, "tolerance_scale": 0.01}
        )
    )
    largest = 0.0
    for state in usual.states:
        for plane in planes(usual.solution.grid):
            ours, theirs = usual.profile(state, plane), careful.profile(state, plane)
            change = ours["hoop_mpa"] - np.interp(
                ours["distance_mm"], theirs["distance_mm"], theirs["hoop_mpa"]
            )
            largest = max(largest, np.abs(change[ours["distance_mm"] >= 0.5]).max())
    lives = [coldbore.grow(each, front="ellipse").expanded for each in (usual, careful)]
    print(
        f"{name}: {largest:.1f} MPa from 0.5 mm outward; growth lives {lives[0]} and {lives[1]}", flush=True
    )
    return usual, careful


if __name__ == "__main__":
    for name in sys.argv[1:] or ("production", "production-edge", "thick"):
        compare(name)

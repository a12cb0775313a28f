"""Kt at the knee of a 100° countersink, from twenty-node bricks in CalculiX. Needs `ccx`; about a minute.

python benchmarks/countersink_kt.py
"""

import subprocess
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from calculix_deck import node_set, read_stresses, rows
from crack_reference import brick_lines, bricks, halved, widening

RADIUS = 3.0


def knee_kt(thickness, depth, half_width):
    """A quarter of a square plate, under unit tension."""
    turn, outward = halved(np.linspace(0, np.pi / 2, 9)), halved(widening(0.15, half_width, 1.55))
    cone, shank = (size * widening(0.04 * thickness, size, 1.6) for size in (depth, thickness - depth))
    z = halved(np.r_[depth - cone[:0:-1], depth + shank])
    rays = np.c_[np.cos(turn), np.sin(turn)][:, None]
    bore = rays * (RADIUS + np.maximum(depth - z, 0) * np.tan(np.radians(50)))[:, None]
    plan = bore + outward[:, None, None, None] * (half_width * rays / rays.max(axis=-1, keepdims=True) - bore)
    points = np.concatenate([plan, np.broadcast_to(z[:, None], (*plan.shape[:3], 1))], axis=-1)
    nodes = np.arange(points[..., 0].size).reshape(points.shape[:3])
    cells = bricks(nodes)
    pulled = 1 + np.arange(cells[..., 0].size).reshape(cells.shape[:3])[-1, 4:]
    lines = [
        "*NODE,NSET=NALL", *rows(points.reshape(-1, 3).round(10), 1),
        "*ELEMENT,TYPE=C3D20R,ELSET=ALL", *brick_lines(cells.reshape(-1, 20) + 1),
        *node_set("YSYM", np.intersect1d(nodes[:, 0], cells)),
        *node_set("XSYM", np.intersect1d(nodes[:, -1], cells)),
        "*BOUNDARY", "YSYM,2,2", "XSYM,1,1", f"{nodes[-1, 0, 0] + 1},3,3",
        "*MATERIAL,NAME=M", "*ELASTIC", "71700,0.3", "*SOLID SECTION,ELSET=ALL,MATERIAL=M",
        "*STEP", "*STATIC", "*DLOAD", *(f"{cell},P4,-1" for cell in pulled.ravel()),
        "*EL FILE", "S", "*END STEP",
    ]  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cone.inp").write_text("\n".join(lines) + "\n")
        subprocess.run(["ccx", "cone"], cwd=folder, check=True, capture_output=True)
        return read_stresses(Path(folder, "cone.frd"))[1][nodes[0, 0, 2 * (len(cone) - 1)]]


if __name__ == "__main__":
    for radii, thickness in product((20, 5), (6, 1.5)):
        found = (knee_kt(thickness, share * thickness, radii * RADIUS) for share in (0.25, 0.5, 0.75))
        print(
            f"{radii} holes wide, r/t = {RADIUS / thickness:g}:", *(f"{kt:.2f}" for kt in found), flush=True
        )

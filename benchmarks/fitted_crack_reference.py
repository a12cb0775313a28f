"""K of a through crack at a hole with an interference pin, from CalculiX with contact. Needs `ccx`.

    python benchmarks/fitted_crack_reference.py > tests/verification/data/cracks-at-a-pin.csv

All is elastic. The half y > 0 is meshed from the entry face to mid-thickness, in twenty-node bricks, with a
pin that stands a little proud. K is the root of the mean energy release rate along the front, by the virtual
crack closure technique. It takes about half an hour.
"""

import subprocess
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from calculix_deck import node_set, rows, tool_lines
from crack_reference import brick_lines, bricks, halved, widening
from joint_reference import PENALTY, PROUD, STICK, solid

HOLE, THICKNESS, WIDTH, INTERFERENCE = 6.0, 3.0, 30.0, 0.004
YOUNG, POISSON = 72000.0, 0.33
LENGTHS, FRICTIONS = (0.15, 0.5, 1.5, 4.0), (0.0, 0.1, 0.3)
# The ends of each cycle in turn. The pin touches all round in the first, and not in the last two.
CYCLES = ((40.0, 0.0), (100.0, 10.0), (200.0, 20.0), (200.0, 100.0))
LOADS = (0.0, *(stress for high, low in CYCLES for stress in (high, low, high)))


def lattices(length):
    """Of the plate and the pin, and the circle of nodes at the crack's front."""
    tip, radius, corner = length / 12, HOLE / 2, np.arctan(2.0)
    near = corner * widening(tip / (radius + length), corner, 1.6)
    turn = halved(
        np.r_[near, np.linspace(corner, np.pi - corner, 4)[1:], np.linspace(np.pi - corner, np.pi, 5)[1:]]
    )
    rays = np.c_[np.cos(turn), np.sin(turn).round(15)]
    rim = halved(rays[::2] / np.abs(rays[::2] / [WIDTH, 2 * WIDTH]).max(axis=1, keepdims=True) / 2)
    behind = (length - tip) * (1 - widening(1.6 * tip, length - tip, 1.6)[::-1])
    circles = (radius + halved(np.r_[behind, length, length + tip]))[:, None, None] * rays
    beyond = halved(widening(1.6 * tip, WIDTH / 2 - radius - length, 1.9))[1:, None, None]
    depths = halved(THICKNESS / 2 * np.array([0, 0.3, 1]))
    pin = radius * (1 + INTERFERENCE) * halved(np.array([0.03, 0.6, 0.9, 1]))[:, None, None] * rays
    plate = np.r_[circles, circles[-1] + beyond * (rim - circles[-1])]
    return solid(plate, depths), solid(pin, np.r_[-PROUD, -PROUD / 2, depths]), len(circles) - 3


def deck(plate, pin, front, friction):
    points = np.r_[plate.reshape(-1, 3), pin.reshape(-1, 3)]
    numbers = np.split(np.arange(len(points)), [plate[..., 0].size])
    of_plate, of_pin = (own.reshape(each.shape[:3]) for own, each in zip(numbers, (plate, pin), strict=True))
    lines, cells, used = ["*NODE,NSET=NALL", *rows(points.round(10), 1)], {}, []
    for name, own in (("PLATE", bricks(of_plate)), ("TOOL", bricks(of_pin))):
        cells[name] = 1 + len(used) + np.arange(own[..., 0].size).reshape(own.shape[:3])
        lines += [f"*ELEMENT,TYPE=C3D20R,ELSET={name}", *brick_lines(own.reshape(-1, 20) + 1, 1 + len(used))]
        used += list(own.reshape(-1, 20))
    sets = {
        "YSYM": np.r_[of_plate[front:, 0].ravel(), of_plate[:, -1].ravel(), of_pin[:, [0, -1]].ravel()],
        "ZSYM": np.r_[of_plate[..., -1].ravel(), of_pin[..., -1].ravel()],
        "HELD": of_plate[-1, -1, -1:],
        "TIP": of_plate[front - 2 : front + 2, 0],
    }
    lines += [
        *(line for name, nodes in sets.items() for line in node_set(name, np.intersect1d(nodes, used))),
        "*SURFACE,NAME=BORE", *(f"{cell},S6" for cell in cells["PLATE"][0].ravel()),
        "*SURFACE,NAME=PIN", *(f"{cell},S4" for cell in cells["TOOL"][-1].ravel()),
        "*MATERIAL,NAME=ALLOY", "*ELASTIC", f"{YOUNG},{POISSON}", "*SOLID SECTION,ELSET=PLATE,MATERIAL=ALLOY",
        *tool_lines(200000, 0.3),
        "*SURFACE INTERACTION,NAME=FIT", "*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR", f"{PENALTY},1",
        *(["*FRICTION", f"1e-6,{STICK}"] if friction else []),  # it grips only once it is in place
        "*CONTACT PAIR,INTERACTION=FIT,TYPE=SURFACE TO SURFACE", "BORE,PIN",
        "*BOUNDARY", "YSYM,2,2", "ZSYM,3,3", "HELD,1,1",
    ]  # fmt: skip
    end = cells["PLATE"][-1, np.isclose(plate[-1, 1::2, 0, 1], WIDTH)]
    gripping = ["*CHANGE FRICTION,INTERACTION=FIT", "*FRICTION", f"{friction},{STICK}"]
    for step, stress in enumerate(LOADS):
        lines += [
            "*STEP,INC=1000", "*STATIC", "0.25,1,1e-5,0.25" if friction and step else "1,1,1e-5,1",
            *(gripping if friction and step == 1 else []),
            "*DLOAD", *(f"{cell},P4,{-stress}" for cell in end.ravel()),
            "*NODE PRINT,NSET=TIP,FREQUENCY=100000", "U,RF", "*END STEP",
        ]  # fmt: skip
    return "\n".join(lines) + "\n"


def intensities(length, friction):
    plate, pin, front = lattices(length)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pin.inp").write_text(deck(plate, pin, front, friction))
        subprocess.run(["ccx", "pin"], cwd=folder, check=True, capture_output=True)
        lines = [line.split() for line in Path(folder, "pin.dat").read_text().splitlines()]
    table = np.array([line for line in lines if len(line) == 4], float).reshape(len(LOADS), 2, -1, 4)
    along_y = np.zeros((len(LOADS), 2, plate[..., 0].size))
    along_y[..., table[0, 0, :, 0].astype(int) - 1] = table[..., 2]
    opening, force = along_y.reshape(len(LOADS), 2, *plate.shape[:3])[:, :, :, 0].swapaxes(0, 1)
    work = -(force[:, front : front + 2] * opening[:, front - 2 : front]).sum(axis=(1, 2))
    return np.sqrt(work / (length / 12 * THICKNESS / 2) * YOUNG / (1 - POISSON**2) / 1000)


if __name__ == "__main__":
    print("length_mm,friction,max_mpa,min_mpa,k_max,k_min")
    for friction, length in product(FRICTIONS, LENGTHS):
        found = intensities(length, friction)[1:].reshape(-1, 3)
        for (high, low), (_, k_min, k_max) in zip(CYCLES, found, strict=True):
            print(f"{length},{friction},{high:g},{low:g},{k_max:.3f},{k_min:.3f}", flush=True)

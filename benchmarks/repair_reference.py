"""A pass through a cracked hole in CalculiX. Needs `ccx`; about ten minutes for each.

    python benchmarks/repair_reference.py through > tests/verification/data/repair-through.csv
    python benchmarks/repair_reference.py entry-corner > tests/verification/data/repair-entry-corner.csv

The case is tests/verification/data/repair.toml, with a crack on each side. The quarter has Coldbore's mesh
without its seam. The crack's nodes leave the mirror plane, and contact stops them passing it.
"""

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from calculix_deck import node_set, read_hoop, rows, solid_mesh, write_deck

import coldbore
from coldbore._pipeline.meshing import with_mesh_defaults

CASE = Path(__file__).parents[1] / "tests" / "verification" / "data" / "repair.toml"
PENALTY = 1e6  # MPa/mm, in the crack. On the mandrel, CalculiX converges only with its usual, softer one
INCREMENTS = 110
CONTROLS = "*CONTROLS,PARAMETERS=FIELD\n0.02,0.1,,,0.04\n"  # of the mean force and of the increment


def freed_nodes(plate, crack):
    """Those with nothing but crack around them, by the centres of the cells."""
    lattice = plate.points[plate.nodes[:, 0]] - [plate.bore_radius, 0, 0]
    x, _, z = np.moveaxis((lattice[1:, 1:] + lattice[:-1, :-1]) / 2, -1, 0)
    is_cut = np.pad((x / crack.length) ** 2 + (z / (crack.depth or np.inf)) ** 2 < 1, 1, mode="edge")
    return plate.nodes[:, 0][is_cut[1:, 1:] & is_cut[1:, :-1] & is_cut[:-1, 1:] & is_cut[:-1, :-1]]


def mirror_lines(plate, freed):
    """A fixed brick behind the plane, and its contact with the faces."""
    first, cells = 10**6, plate.cell_grid[..., 0].ravel()
    cracked = cells[np.isin(plate.cells[cells], freed).any(axis=1)]
    corners = [(x, y, z) for z in (-2, 5) for x, y in ((2, -1), (6, -1), (6, 0), (2, 0))]
    return [
        "*NODE,NSET=ANCHORS", *rows(corners, first),
        "*ELEMENT,TYPE=C3D8,ELSET=MIRROR", ",".join(map(str, [first, *range(first, first + 8)])),
        "*SOLID SECTION,ELSET=MIRROR,MATERIAL=STEEL",
        "*SURFACE,NAME=PLANE", f"{first},S5", "*SURFACE,NAME=FACE", *(f"{cell + 1},S3" for cell in cracked),
        "*SURFACE INTERACTION,NAME=SHUT", "*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR", f"{PENALTY},1",
        "*CONTACT PAIR,INTERACTION=SHUT,TYPE=SURFACE TO SURFACE", "FACE,PLANE", *node_set("CRACK", freed),
    ]  # fmt: skip


def openings(path):
    """The widest, from face to face, after each increment."""
    blocks = path.read_text().split("displacements")[1:]
    return [2 * np.loadtxt(block.splitlines()[1:], ndmin=2)[:, 2].max() for block in blocks]


def main(site):
    case = coldbore.load_case(CASE)
    case = with_mesh_defaults(
        case.replace(steps=[case.steps[0].replace(site=site), case.steps[1]]).resolved()
    )
    mesh = solid_mesh(case)
    points = np.delete(mesh.points[mesh.nodes], 1, axis=1)
    plate = replace(
        mesh, points=points.reshape(-1, 3), shape=points.shape[:3], angles=np.delete(mesh.angles, 1)
    )
    freed = freed_nodes(plate, case.steps[0])
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "repair.inp")
        sound = case.replace(steps=case.steps[1:])
        write_deck(sound, deck, INCREMENTS, plate, freed, mirror_lines(plate, freed))
        text = deck.read_text().replace("*BOUNDARY,OP=NEW\n", "*BOUNDARY,OP=NEW\nANCHORS,1,3\n")
        text = text.replace("*STATIC", CONTROLS + "*STATIC")
        deck.write_text(text.replace("*END STEP", "*NODE PRINT,NSET=CRACK,FREQUENCY=1\nU\n*END STEP"))
        subprocess.run(["ccx", "repair"], cwd=folder, check=True, capture_output=True)
        hoop, opening = read_hoop(deck.with_suffix(".frd"), plate)[0], openings(deck.with_suffix(".dat"))
    print("plane,distance_mm,hoop_mpa,widest_opening_mm,opening_left_mm")
    for plane, stresses in zip(("entry", "mid", "exit"), hoop.T, strict=True):
        for x, stress in zip(plate.points[plate.nodes[:, 0, 0], 0], stresses, strict=True):
            print(f"{plane},{x - plate.bore_radius:.4f},{stress:.1f},{max(opening):.5f},{opening[-1]:.5f}")


if __name__ == "__main__":
    main(sys.argv[1])

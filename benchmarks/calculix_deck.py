"""A CalculiX model of a case, on Coldbore's own mesh, and its hoop stress read back.

It covers one forward pass of a bare cone through a clamped plate or disc, then one cycle step. The settings
are the fastest found to converge: incompatible-mode bricks, a soft penalty, a 4° wedge for a disc.
"""

import numpy as np

from coldbore._pipeline.meshing import layouts_of
from meshes.build import build_mesh
from meshes.mesh import Mesh

WEDGE = 4.0  # degrees
PENALTY, STICK = 2e5, 2e3  # MPa/mm
CLEARANCE = 0.01  # mm, between the cone and the entry edge at the start


def solid_mesh(case):
    mesh = build_mesh(layouts_of(case)[0])
    if mesh.dimension == 3:
        return mesh
    section = mesh.points.reshape(*mesh.shape, 3)
    return revolved(section[:, 0, :, 0], section[:, 0, :, 2], np.array([0.0, WEDGE]), mesh.ring)


def revolved(radius, z, angles, ring):
    turn = np.radians(angles)[:, None]
    x, y, z = np.broadcast_arrays(radius[:, None] * np.cos(turn), radius[:, None] * np.sin(turn), z[:, None])
    return Mesh(np.stack([x, y, z], axis=-1).reshape(-1, 3), x.shape, "quarter", angles, ring)


def tool_mesh(case, angles):
    """A shell one element thick, all of whose nodes are driven, and the travel that takes it through."""
    step = case.steps[0]
    front, back = np.tan(np.radians([step.front_angle, step.back_angle]))
    lead = ((step.mandrel_diameter - case.plate.hole_diameter) / 2 + CLEARANCE) / front
    heel = -lead - step.land_length
    z = np.r_[np.linspace(heel - 8, heel, 9), (heel - lead) / 2, np.linspace(-lead, 2, 9)]
    radius = step.mandrel_diameter / 2 - np.maximum(z + lead, 0) * front - np.maximum(heel - z, 0) * back
    return revolved(
        np.stack([radius - 0.5, radius]), np.stack([z, z]), angles, 1
    ), case.plate.thickness + 2 - heel


def rows(values, first):
    return [f"{number}," + ",".join(f"{v:.10g}" for v in row) for number, row in enumerate(values, first)]


def node_set(name, nodes):
    return [f"*NSET,NSET={name}", *map(str, np.ravel(nodes) + 1)]


def alloy_lines(name, material):
    """For the element set of this name. It hardens isotropically."""
    strains = np.r_[0, np.geomspace(2e-4, 1, 60)]
    curve = zip(material.hardening.flow_stress(strains), strains, strict=True)
    return [
        f"*MATERIAL,NAME=M{name}", "*ELASTIC", f"{material.young},{material.poisson}",
        "*PLASTIC", *(f"{stress:.4f},{strain:.7f}" for stress, strain in curve),
        f"*SOLID SECTION,ELSET={name},MATERIAL=M{name}",
    ]  # fmt: skip


def tool_lines(young, poisson):
    """For the element set TOOL."""
    return [
        "*MATERIAL,NAME=STEEL",
        "*ELASTIC",
        f"{young},{poisson}",
        "*SOLID SECTION,ELSET=TOOL,MATERIAL=STEEL",
    ]


def write_deck(case, path, increments, plate=None, freed=(), more=()):
    """Returns the plate's mesh; its node n is the deck's n + 1.

    The `freed` nodes may leave the plane y = 0, and `more` lines go before the steps.
    """
    plate, expand, disc = plate or solid_mesh(case), case.steps[0], case.mesh.model == "axisymmetric"
    tool, travel = tool_mesh(case, plate.angles)
    first_node, first_cell = len(plate.points) + 1, len(plate.cells) + 1
    cells = np.arange(1, first_cell).reshape(plate.shape[0] - 1, -1)

    def step(count, support, advance, *more):
        held = ["YSYM,2,2", "TURNED,2,2" if disc else "XSYM,1,1", "NTOOL,1,2", f"NTOOL,3,3,{advance:.6f}"]
        return [
            "*STEP,NLGEOM=YES,INC=20000", "*STATIC", f"{1 / count:.6g},1,1e-7,{1 / count:.6g}",
            "*BOUNDARY,OP=NEW", *held, f"{support},3,3", *more, "*EL FILE,FREQUENCY=100000", "S", "*END STEP",
        ]  # fmt: skip

    lines = [
        "*NODE,NSET=NALL", *rows(np.r_[plate.points, tool.points].round(10), 1),
        "*ELEMENT,TYPE=C3D8I,ELSET=PLATE", *rows(plate.cells + 1, 1),
        "*ELEMENT,TYPE=C3D8I,ELSET=TOOL", *rows(tool.cells + first_node, first_cell),
        *node_set("NTOOL", tool.nodes + first_node - 1), *node_set("DIE", plate.nodes[plate.ring :, :, -1]),
        *node_set("PIN", plate.nodes[-1, 0, -1]),
        *node_set("YSYM", np.setdiff1d(plate.nodes[:, 0], freed).astype(int)),
        *node_set("TURNED" if disc else "XSYM", plate.nodes[:, -1]),
        *(["*TRANSFORM,NSET=TURNED,TYPE=C", "0,0,0,0,0,1"] if disc else []),
        "*SURFACE,NAME=BORE", *(f"{cell},S6" for cell in cells[0]),
        "*SURFACE,NAME=CONE", *(f"{first_cell + cell},S4" for cell in range(len(tool.cells))),
        *alloy_lines("PLATE", case.material), *tool_lines(210000, 0.3),
        "*SURFACE INTERACTION,NAME=OIL", "*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR", f"{PENALTY},1",
        "*FRICTION", f"{expand.friction},{STICK}",
        "*CONTACT PAIR,INTERACTION=OIL,TYPE=SURFACE TO SURFACE", "BORE,CONE", *more,
        # CalculiX forgives penetration throughout its first step, so that step ends before contact.
        *step(1, "DIE", CLEARANCE), *step(increments, "DIE", travel), *step(1, "PIN", travel),
    ]  # fmt: skip
    for cycle in case.steps[1:]:
        on_end = np.isclose(plate.points[plate.cells[cells[-1] - 1][:, [1, 2]], 1], case.plate.length / 2)
        for stress in [cycle.max_stress, cycle.min_stress] * cycle.cycles:
            lines += step(
                4, "PIN", travel, "*DLOAD", *(f"{c},P4,{-stress}" for c in cells[-1][on_end.all(axis=1)])
            )
    path.write_text("\n".join(lines) + "\n")
    return plate


def read_stresses(path):
    """σyy by step, and then by node."""
    by_step, step, field = {}, 0, ""
    for line in path.read_text().splitlines():
        if line.startswith("    1PSTEP"):
            step = int(line.split()[-1])
        elif line.startswith(" -4"):
            field = line.split()[1]
        elif line.startswith(" -1") and field == "STRESS":
            by_step.setdefault(step, {})[int(line[3:13]) - 1] = float(line[25:37])
    return by_step


def read_hoop(path, plate):
    """σyy[state, outward, plane] on the ligament, from the residual state on."""
    by_step = read_stresses(path)
    nodes = plate.nodes[:, 0, [0, plate.shape[2] // 2, -1]]
    return np.array([np.vectorize(values.get)(nodes) for step, values in by_step.items() if step >= 3])

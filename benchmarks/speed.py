"""Time whole processes of Coldbore and CalculiX (Debian: calculix-ccx) on the same mesh and cores.

    python benchmarks/speed.py                    the plate and the disc, in both programs
    python benchmarks/speed.py --coldbore-only    seconds, for tuning
    python benchmarks/speed.py --scaling          cost against mesh size, start-up and compilation
    python benchmarks/speed.py --cracked          what a crack adds to a solve
    python benchmarks/speed.py --against e7fcdb8  `run` and `grow` here and at an earlier commit

Run it on an idle Linux or macOS machine.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from calculix_deck import read_hoop, write_deck

import coldbore

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
COLDBORE = [sys.executable, "-m", "coldbore"]
INCREMENTS = {"plate": 300, "disc": 400}  # CalculiX's; it fails with many fewer
# The disc is timed on a section that CalculiX can afford. These keys go on under its [mesh].
SECTIONS = {"disc": "radial = 32\nthrough = 32\nfirst_size = 0.06\n"}
WITH_PARTS = ("stack", "bushing", "wing-joint")  # which release e7fcdb8 cannot solve
USUAL = ("disc", "plate", "minimal", "production", "production-edge", "thick", *WITH_PARTS)
CORES = str(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count())


def timed(command, folder, *, expected=0, **environment):
    """Seconds and peak megabytes of one process."""
    environment = os.environ | {"OMP_NUM_THREADS": CORES, "NUMBA_NUM_THREADS": CORES} | environment
    with (folder / "log").open("w") as log:
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
    if os.waitstatus_to_exitcode(status) != expected:
        sys.exit(f"{command[0]} failed:\n{(folder / 'log').read_text()[-2000:]}")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run_coldbore(case_file, folder, repeats=5, **environment):
    """The median time and the largest memory."""
    command = [*COLDBORE, "run", str(case_file), "--out", "result", "--no-plots"]
    seconds, memory = zip(*(timed(command, folder, **environment) for _ in range(repeats)), strict=True)
    return statistics.median(seconds), max(memory)


def compare(name, folder, with_calculix):
    (folder / "case.toml").write_text((EXAMPLES / f"{name}.toml").read_text() + SECTIONS.get(name, ""))
    seconds, memory = run_coldbore("case.toml", folder)
    result = coldbore.load_result(folder / "result")
    print(f"{name}: Coldbore {seconds:.2f} s, {memory:.0f} MB; {result.summary['timings']}")
    print(f"    {result.summary['statistics']}", flush=True)
    if not with_calculix:
        return
    plate = write_deck(result.case.resolved(), folder / "case.inp", INCREMENTS[name])
    peer_seconds, peer_memory = timed(["ccx", "case"], folder)
    print(f"    CalculiX {peer_seconds:.0f} s, {peer_memory:.0f} MB; ratio {peer_seconds / seconds:.0f}")
    distance = result.profile()["distance_mm"]
    for state, theirs in zip(result.states, read_hoop(folder / "case.frd", plate), strict=True):
        ours = np.column_stack(
            [result.profile(state, plane)["hoop_mpa"] for plane in ("entry", "mid", "exit")]
        )
        compared = (ours - theirs)[(distance >= 0.5) & (distance <= 6)]
        print(
            f"    {state}: differs by {np.sqrt(np.mean(compared**2)):.1f} MPa RMS, "
            f"{np.abs(compared).max():.1f} at most, {(ours - theirs)[0, 1]:.1f} at the mid-thickness bore",
            flush=True,
        )


def against(commit, names, folder, repeats):
    """Each tree at its own defaults, in turns, so that both meet the same machine."""
    earlier = folder / "earlier"
    subprocess.run(["git", "clone", "--quiet", "--shared", EXAMPLES.parent, earlier], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=earlier, check=True)
    trees = {commit: earlier, "now": EXAMPLES.parent}
    for tree in trees.values():  # compiles its kernels if it must
        chain("minimal", tree, folder)
    for name in names:
        able = {label: tree for label, tree in trees.items() if label == "now" or name not in WITH_PARTS}
        runs = [{label: chain(name, tree, folder) for label, tree in able.items()} for _ in range(repeats)]
        for command in runs[0]["now"]:
            medians, cells = [], []
            for label in able:
                seconds, memory = zip(*(each[label][command] for each in runs), strict=True)
                medians.append(statistics.median(seconds))
                spread = f"{min(seconds):.1f} to {max(seconds):.1f}"
                cells.append(f"{label} {medians[-1]:.1f} s ({spread}), {max(memory):.0f} MB")
            cells += [f"{medians[0] / medians[1]:.2f} times as fast"] if medians[1:] else []
            print(f"{name}, {command}: {'; '.join(cells)}", flush=True)


def chain(name, tree, folder):
    """The time and memory of each command from an example to its plan, if it has a load."""
    case_file = EXAMPLES / f"{name}.toml"
    commands = {"run": [str(case_file), "--out", tree.name]}
    if '"cycle"' in case_file.read_text() and name != "plate":  # whose alloy has no growth law
        commands["grow"] = [tree.name]
    return {
        command: timed([*COLDBORE, command, *arguments], folder, PYTHONPATH=str(tree))
        for command, arguments in commands.items()
    }


def cracked(names, folder):
    """Each example as it is, and with one crack before its steps."""
    for name in names:
        text, cells = (EXAMPLES / f"{name}.toml").read_text(), []
        for site in (None, "entry-corner", "through"):
            crack = f'[[step]]\nkind = "crack"\nsite = "{site}"\n\n' * bool(site)
            (folder / "case.toml").write_text(text.replace("[[step]]", crack + "[[step]]", 1))
            cells.append(
                "{} {:.1f} s, {:.0f} MB".format(site or "sound", *run_coldbore("case.toml", folder, 1))
            )
        print(f"{name}: {'; '.join(cells)}", flush=True)


def scaling(folder, meshes):
    plate, base = (EXAMPLES / "plate.toml").read_text(), None
    for radial, through, around in meshes:
        text = plate
        for key, value in {
            "radial": radial,
            "through": through,
            "around": around,
            "first_size": 2.4 / radial,
        }.items():
            text = re.sub(rf"(?m)^{key} = [\d.]+", f"{key} = {value}", text)
        (folder / "case.toml").write_text(text)
        seconds, memory = run_coldbore("case.toml", folder, repeats=1 if base else 3)
        base = base or seconds
        unknowns = 3 * np.prod(coldbore.load_result(folder / "result").solution.grid.shape)
        print(
            f"{radial} x {through} x {around}: {unknowns:,} unknowns, {seconds:.1f} s "
            f"({seconds / base:.1f} times), {memory:.0f} MB",
            flush=True,
        )


def start_up(folder):
    (folder / "wrong.toml").write_text((EXAMPLES / "minimal.toml").read_text().replace("width", "widht"))
    for label, arguments, code in (
        ("--help", ["--help"], 0),
        ("a mistake", ["run", "wrong.toml", "-o", "x"], 2),
    ):
        times = [timed([*COLDBORE, *arguments], folder, expected=code)[0] for _ in range(5)]
        print(f"{label}: {statistics.median(times):.2f} s")
    first, second = (
        run_coldbore(EXAMPLES / "plate.toml", folder, 1, NUMBA_CACHE_DIR=str(folder / "cache"))[0]
        for _ in range(2)
    )
    print(f"compiling: {first - second:.0f} s")
    seconds, memory = timed([*COLDBORE, "run", str(EXAMPLES / "minimal.toml"), "--out", "demo"], folder)
    print(f"the demo, with its plots: {seconds:.1f} s, {memory:.0f} MB", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", nargs="+", choices=USUAL)
    parser.add_argument("--against", metavar="COMMIT")
    parser.add_argument("--repeats", type=int, default=3, help="with --against")
    parser.add_argument("--coldbore-only", action="store_true")
    parser.add_argument("--cracked", action="store_true")
    parser.add_argument("--scaling", action="store_true")
    parser.add_argument("--largest", action="store_true", help="with --scaling: a mesh at the size limit too")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run_coldbore(EXAMPLES / "plate.toml", folder, 1)  # compiles the kernels if it must
        if options.against:
            against(options.against, options.cases or USUAL, folder, options.repeats)
            return
        if options.cracked:
            cracked(options.cases or ("minimal", "production"), folder)
            return
        if options.scaling:
            start_up(folder)
            scaling(folder, [(16, 16, 8), (24, 24, 12), (36, 36, 18), *[(52, 52, 26)] * options.largest])
            return
        for name in options.cases or INCREMENTS:
            compare(name, folder, name in INCREMENTS and not options.coldbore_only)


if __name__ == "__main__":
    main()

"""The manual's commands, and a folder in which they run in minutes. The tests and the figures share them."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_SMALL = {"mesh": {"radial": 6, "through": 4, "around": 3}, "solver": {"step_scale": 3}}
_ONE_SITE = {"flaw": "entry-corner", "front": "ellipse"}


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page: Path) -> list[list[str]]:
    return [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]


def prepare(folder: Path) -> None:
    """Copy the examples there, with small meshes and few cases, and write what the reader is told to save."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    for page in PAGES:
        saved = re.findall(r"Save this as `(.+?)`:\n\n```toml\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        for name, text in saved:
            (folder / name).write_text(text, encoding="utf-8")
    for path in (*folder.glob("*.toml"), *folder.glob("examples/*.toml")):
        path.write_text(tomli_w.dumps(_smaller(tomllib.loads(path.read_text(encoding="utf-8")))), "utf-8")
    repairs = folder / "examples" / "repairs.csv"
    repairs.write_text("\n".join(repairs.read_text().splitlines()[:2]))


def quicker(command: list[str]) -> list[str]:
    """`grow` tries one site, unless the command names its own. Few cases are not worth a second worker."""
    if command[:2] in (["coldbore", "risk"], ["coldbore", "anchor"]):
        return [*command, "--workers", "1"]
    if command[:2] != ["coldbore", "grow"]:
        return command
    site = [word for key, value in _ONE_SITE.items() for word in (f"--{key}", value)]
    if command[2] == "out/wing":  # beside a pin, an ellipse is no quicker
        site = ["--flaw", "entry-corner", "--part", "1"]
    return [*command, "--no-sensitivity", "--no-initiation", *site * ("--flaw" not in command)]


def _smaller(keys: dict[str, Any]) -> dict[str, Any]:
    if "plate" in keys:
        if "layer" in keys:  # so that half of the plate serves
            keys["plate"].pop("edge_distance", None)
        return keys | _SMALL
    for name in keys.keys() & {"vary", "tolerance", "scatter"}:
        key, values = next(iter(keys[name].items()))
        keys[name] = {key: values[:1] if name == "vary" else values}
    if "stress" in keys:
        keys["stress"]["fit"].popitem()
    if "optimise" in keys:
        keys["optimise"]["over"] = {key: [3, 3.1] for key in keys["optimise"]["over"]}
    needs_free_front = keys["case"] in ("lap-joint.toml", "repair.toml")
    return keys | {"grow": ({"flaw": "knee"} if needs_free_front else _ONE_SITE) | keys.get("grow", {})}

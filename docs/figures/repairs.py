"""The picture of docs/repairs.md, from examples/repair-study.toml. Its cases are kept in out/figures."""

import runpy

from _pages import DOCS, IMAGES

import coldbore

EXAMPLES = DOCS.parent / "examples"

if __name__ == "__main__":
    study = coldbore.run_study(EXAMPLES / "repair-study.toml", DOCS.parent / "out" / "figures" / "repairs")
    runpy.run_path(str(EXAMPLES / "repair_plot.py"))["plot"](study, IMAGES / "repairs.png")

"""Draw the pictures of the README and the manual, from the studies that their pages describe.

    python docs/pictures.py [FOLDER]

FOLDER holds the three files of how-to/breast-tumours.md, and that of how-to/validation.md as
consensusOV-sysdata.rda. Without it, the pictures of those pages are kept.
"""

import io
import re
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from vbvarsel import Study, plotting
from vbvarsel.analysis.markers import leading_markers
from vbvarsel.cli import main as command

DOCS = Path(__file__).resolve().parent
DPI = 120  # at which a figure of a journal's page fills the manual's


def example() -> dict[str, Figure]:
    """The two fits of the tutorial."""
    command(["example", "demo"])
    sheet = "demo/samples.tsv"
    first = Study.fit("demo/rna.tsv", annotations=sheet, stability=0)
    study = Study.fit(
        ["demo/rna.tsv", "demo/protein.tsv"],
        annotations=sheet,
        adjust_for="plate",
        label_column="subtype",
        survival=("months", "status"),
        stability=0,
    )
    shown = ("batches_before", "batches_after", "gaps", "resolutions", "signature", "survival")
    names = {1: "Hormonal", 2: "Proliferative", 3: "Immune"}
    gene = study.variables["rank"].idxmin()
    return {
        "example": _short_heatmap(study, ["plate", "age"], names),
        "pictures/first_fit": _short_heatmap(first, ["plate", "subtype"], {}),
        "pictures/variable": plotting.plot_variable(study.data[gene], study.samples["cluster"]),
        **{f"pictures/{name}": study.figures[name] for name in shown},
    }


def _short_heatmap(study: Study, bars: list[str], names: dict[int, str]) -> Figure:
    rows = leading_markers(study.markers, study.variables.sort_values("rank").index, 18)
    annotations = study.annotations.astype({"age": float})[bars]
    clusters = study.samples["cluster"]
    return plotting.plot_heatmap(study.data[rows], clusters, annotations, names=names)


def _run(page: str) -> dict[str, Any]:
    """What a page's own code defines."""
    names: dict[str, Any] = {}
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, names)
    return names


def real(folder: Path) -> dict[str, Figure]:
    page = (DOCS / "how-to/breast-tumours.md").read_text(encoding="utf-8")
    for name in re.findall(r"\[`([^`]+)`\]\(http", page):
        shutil.copy(folder / name, name)
    shutil.copy(folder / "consensusOV-sysdata.rda", "sysdata.rda")
    breast = _run(page)["final"].figures
    ovarian = _run((DOCS / "how-to/validation.md").read_text(encoding="utf-8"))["validation"]
    return {
        **{f"pictures/breast_{name}": breast[name] for name in ("heatmap", "survival")},
        "pictures/forest": ovarian.figures["forest"],
    }


def main(folders: list[Path]) -> None:
    with TemporaryDirectory() as scratch, chdir(scratch):
        figures = example() | (real(folders[0]) if folders else {})
    for name, figure in figures.items():
        figure.savefig(png := io.BytesIO(), dpi=DPI)
        small = Image.open(png).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
        small.save(DOCS / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main([Path(word).resolve() for word in sys.argv[1:]])

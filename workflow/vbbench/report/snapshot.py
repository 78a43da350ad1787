"""The part of a run that is small enough to commit."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from PIL import Image

from vbbench.datasets.sources import Sources
from vbbench.files import write_text
from vbbench.report.headline import conclusions_table, headline, rules_table
from vbbench.report.provenance import provenance
from vbbench.tables.render import PrintedTable, markdown
from vbbench.tsv import read_tsv


def write_snapshot(
    folder: Path, claims: Path, conclusions: Path, files: Sequence[Path], sources: Sources
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for file in (claims, conclusions, *files):
        if file.suffix == ".png":  # with 256 colours, a third of the size
            with Image.open(file) as image:
                image.convert("RGB").quantize().save(folder / file.name, optimize=True)
        else:
            shutil.copyfile(file, folder / file.name)
    facts = [{"Item": key, "Value": value} for key, value in provenance(sources).items()]
    origin = PrintedTable("Provenance", "Made by snakemake snapshot.", ["Item", "Value"], facts)
    verdicts = conclusions_table(read_tsv(conclusions)), headline(read_tsv(claims))
    tables = *verdicts, rules_table(), origin
    write_text(folder / "README.md", "\n".join(map(markdown, tables)))

"""Put the snapshot's conclusions into the README: python -m vbbench.report.readme"""

import re
from pathlib import Path

from vbbench.files import write_text
from vbbench.locations import PROJECT
from vbbench.report.headline import conclusions_table
from vbbench.tables.render import markdown_grid
from vbbench.tsv import read_tsv

BLOCK = re.compile(r"(?<=<!-- conclusions -->\n).*?(?=<!-- end -->)", re.DOTALL)


def renewed(project: Path) -> str:
    table = conclusions_table(read_tsv(project / "results/snapshot/conclusions.tsv"))
    before, after = BLOCK.split((project / "README.md").read_text(encoding="utf-8"))
    return f"{before}\n{markdown_grid(table)}\n\n{after}"


if __name__ == "__main__":
    write_text(PROJECT / "README.md", renewed(PROJECT))

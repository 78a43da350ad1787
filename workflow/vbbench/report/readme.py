"""Put the snapshot's verdicts into the README: python -m vbbench.report.readme

The sentence beside each is written by hand, and a test checks its numbers against the snapshot.
"""

import re
from pathlib import Path

from vbbench.claims.verdict import CONCLUSIONS, id_of
from vbbench.files import read_tsv, write_text
from vbbench.locations import PROJECT


def renewed(project: Path) -> str:
    readme = (project / "README.md").read_text(encoding="utf-8")
    for row in read_tsv(project / "results/snapshot/conclusions.tsv"):
        text = CONCLUSIONS[id_of(row)].text
        cells = rf"(?<=^\| {re.escape(text)} \| )[^|]+\|[^|]+(?= \|)"
        verdicts = f"{row['verdict']} | {row['verdict_as_printed']}"
        readme, found = re.subn(cells, verdicts, readme, flags=re.MULTILINE)
        if not found:
            raise ValueError(f"README.md has no row for the conclusion {text!r}.")
    return readme


if __name__ == "__main__":
    write_text(PROJECT / "README.md", renewed(PROJECT))

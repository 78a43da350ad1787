"""What a run could not do, in a few lines. The Snakefile imports this, so it needs no engine."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path


def fits_in(score_files: Iterable[str | Path]) -> Iterator[dict[str, str]]:
    for path in score_files:
        with Path(path).open(encoding="utf-8", newline="") as file:
            yield from csv.DictReader(file, delimiter="\t")


def unfinished_fits(score_files: Iterable[str | Path]) -> list[str]:
    """A line for each reason why fits failed, timed out or were not run."""
    groups = defaultdict(list)
    for row in fits_in(score_files):
        if row["status"] != "ok":
            groups[row["status"], row["reason"]].append(row)
    lines = []
    for (status, reason), rows in groups.items():
        methods, experiments = (
            ", ".join(dict.fromkeys(row[key] for row in rows)) for key in ("method", "experiment")
        )
        lines.append(f"{len(rows)} fits {status} ({methods} in {experiments}): {reason}")
    return lines

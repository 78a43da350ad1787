"""What a run could not do, in a few lines."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from vbbench.tsv import read_tsv


def fits_in(score_files: Iterable[str | Path]) -> Iterator[dict[str, str]]:
    return (row for path in score_files for row in read_tsv(path))


def every_fit_failed(score_files: Iterable[str | Path]) -> bool:
    """Whether fits were tried, and none of them finished."""
    statuses = {row["status"] for row in fits_in(score_files) if row["method"] != "oracle"}
    return bool(statuses - {"not run"}) and "ok" not in statuses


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

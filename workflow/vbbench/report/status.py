"""What a run says about itself: its provenance, its unfinished fits, and its last line."""

import os
import platform
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from vbbench.datasets.sources import Sources, file_name
from vbbench.files import Json, read_tsv
from vbbench.locations import PROJECT
from vbvarsel import __version__

LIBRARIES = ("snakemake", "numpy", "scipy", "pandas", "scikit-learn", "matplotlib", "seaborn")


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=PROJECT, text=True).strip()


def commit() -> str:
    if (PROJECT / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            # A run rewrites the committed snapshot, which does not count as a change.
            changes = git("diff", "--name-only", "HEAD", "--", ":!results")
            return git("rev-parse", "HEAD") + (" with changes" if changes else "")
    return "not a git checkout"


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).partition(": ")[2]
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def provenance(sources: Sources) -> Json:
    facts = {
        "Made": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        "Commit": commit(),
        "Machine": machine(),
        "vbvarsel-workflow": __version__,
        "Python": platform.python_version(),
    }
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            facts[library] = version(library)
    for record in map(sources.record, sources.records):
        facts[file_name(record)] = "missing" if record["reason"] else record["checksum"]
    return facts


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


def closing_line(conclusions: Path | None, pages: Sequence[Path]) -> str:
    """The last line of a run: its verdicts, and which of the pages that it made to open."""
    sentences = []
    if conclusions and conclusions.is_file():
        rows = read_tsv(conclusions)

        def counted(column: str) -> str:
            counts = Counter(row.get(column, "not run") for row in rows)
            return ", ".join(f"{n} {verdict}" for verdict, n in counts.most_common())

        sentences.append(
            f"The paper's {len(rows)} conclusions: {counted('verdict')}. With the null model as in "
            f"the paper's equations: {counted('verdict_as_printed')}."
        )
    if made := [str(page.absolute()) for page in pages if page.is_file()]:
        sentences.append(f"Open {' and '.join(made)}")
    return " ".join(sentences)

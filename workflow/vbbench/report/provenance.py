"""What a run was made with."""

import os
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from vbbench.datasets.sources import Sources, file_name
from vbbench.files import Json
from vbbench.locations import PROJECT
from vbvarsel import __version__

LIBRARIES = ("snakemake", "numpy", "scipy", "pandas", "scikit-learn", "matplotlib", "seaborn")


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=PROJECT, text=True).strip()


def commit() -> str:
    if (PROJECT / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            # A run rewrites the committed snapshot, which is no change to what made it.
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

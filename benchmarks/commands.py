"""How long the command line and the workflow take."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import reading
from benchmarks.results import Result
from benchmarks.timing import Task, seconds, side_by_side
from vbbench.locations import CONFIG, PROJECT


def python(*arguments: str | Path) -> Task:
    command = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, command, cwd=PROJECT, check=True, capture_output=True)


def snakemake(*arguments: str | Path) -> float:
    """Seconds for a run from nothing, on the source files that an earlier run fetched."""
    with TemporaryDirectory() as folder:
        settings = ["--config", "offline=true", f"mirror={PROJECT / 'resources' / 'sources'}"]
        return seconds(python("-m", "snakemake", "--directory", folder, *arguments, *settings))


def command_line() -> Iterator[Result]:
    (time,) = side_by_side(python("-m", "vbvarsel", "--help"), rounds=5)
    yield Result("vbvarsel --help, seconds", time, at_most=0.3)
    ours, pandas = reading.measure()
    yield Result("read_matrix over pandas.read_csv, 500 x 20,000", ours / pandas, at_most=2)


def workflow() -> Iterator[Result]:
    quick = snakemake("--cores", "2", "--configfile", CONFIG / "quick.yaml")
    yield Result("The quick config, seconds", quick, at_most=90)
    with TemporaryDirectory() as folder:
        many = Path(folder, "many.yaml")
        many.write_text("replicates: 100\n")
        dry = snakemake("--cores", "2", "--dry-run", "--configfile", many)
    yield Result("A dry run with 100 replicates, seconds", dry, at_most=15)

"""How long the commands and the workflow take, from files to reports."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from shutil import which
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.timing import (
    Result,
    Usage,
    cost,
    duration,
    growth,
    like_expression,
    ratio,
    side_by_side,
    usage_of,
)
from vbbench.locations import CONFIG, PROJECT, WORKFLOW
from vbvarsel._helpers.arrays import Floats
from vbvarsel.io import read_matrix

RELEASE_1_2 = "2c00b68"
SHORT_METHOD = """from sklearn.cluster import KMeans
def fit(X, seed, n_clusters):
    return KMeans(n_clusters, random_state=seed).fit_predict(X.mean(axis=1, keepdims=True))
"""


def command(*arguments: str | Path, project: Path = PROJECT) -> Usage:
    return usage_of([sys.executable, "-m", "vbvarsel", *arguments], project)


def write_table(X: Floats, path: Path) -> Path:
    """Variables in rows, as omics files have them."""
    samples, probes = (
        (f"sample{n}" for n in range(len(X))),
        (f"cg{j:08}" for j in range(X.shape[1])),
    )
    table = pd.DataFrame(X.T, pd.Index(probes, name="probe"), list(samples), copy=False)
    if path.suffix == ".parquet":
        table.to_parquet(path)
    else:
        table.to_csv(path, sep="\t", float_format="%.4f")
    return path


def fit(table: Path, project: Path = PROJECT) -> Usage:
    with TemporaryDirectory() as folder:
        return command("fit", table, "--samples-in", "columns", "-o", folder, project=project)


def everyday(real: dict[str, Floats]) -> Iterator[Result]:
    """Each table with this version and with release 1.2.0 in turn; the best of three counts."""
    with TemporaryDirectory() as folder:
        files = subprocess.run(
            ["git", "archive", RELEASE_1_2, "vbvarsel"],
            cwd=PROJECT,
            capture_output=True,
            check=True,
        )
        subprocess.run(["tar", "-x"], input=files.stdout, cwd=folder, check=True)
        for name, X in real.items():
            table = write_table(X, Path(folder, "table.tsv"))
            runs = [(fit(table), fit(table, Path(folder))) for _ in range(3)]
            now, then = (min(own, key=lambda used: used.seconds) for own in zip(*runs, strict=True))
            yield Result(name, cost(now))
            yield Result(
                f"Time over that of release 1.2.0: {name}", ratio(now.seconds, then.seconds)
            )


def against_consensus_cluster_plus(name: str, X: Floats) -> Iterator[Result]:
    loads = ["Rscript", "-e", "library(ConsensusClusterPlus)"]
    if not which("Rscript") or subprocess.run(loads, capture_output=True).returncode:
        print("ConsensusClusterPlus is left out: R or the package is not installed.")
        return
    with TemporaryDirectory() as folder:
        np.savetxt(data := Path(folder, "data.csv"), X, delimiter=",")
        script = WORKFLOW / "commands" / "consensus_cluster_plus.R"
        theirs = usage_of(["Rscript", script, data, "1", "labels", "10", "1000"], Path(folder))
        ours = fit(write_table(X, Path(folder, "table.tsv")))
    title = f"Times faster than ConsensusClusterPlus: {name}"
    yield Result(title, ratio(theirs.seconds, ours.seconds))


def simulated(n: int, p: int, suffix: str = ".tsv") -> Usage:
    with TemporaryDirectory() as folder:
        return fit(write_table(like_expression(n, p), Path(folder, f"table{suffix}")))


def wide() -> Iterator[Result]:
    yield Result("348 x 17,373, from text", cost(simulated(348, 17_373)))
    yield Result("500 x 450,000 (0.9 GB), from Parquet", cost(simulated(500, 450_000, ".parquet")))


def scaling() -> Iterator[Result]:
    n, p = 300, 2_000
    small = simulated(n, p)
    for what, shape in (("samples", (10 * n, p)), ("variables", (n, 10 * p))):
        yield Result(f"Ten times the {what} of {n} x {p:,}", growth(small, simulated(*shape)))


def validation() -> Iterator[Result]:
    n, p, rng = 150, 2_000, np.random.default_rng(0)
    cohorts = np.split(like_expression(21 * n, p), 21)
    with TemporaryDirectory() as folder:
        files = [Path(folder, f"cohort{i}.csv") for i in range(21)]
        for file, X in zip(files, cohorts, strict=True):
            table = pd.DataFrame(X, [f"{file.stem}_{i}" for i in range(n)]).add_prefix("gene")
            if file != files[0]:
                table = table.assign(days=rng.integers(1, 2000, n), dead=rng.integers(2, size=n))
            table.to_csv(file, index_label="sample", float_format="%.4f")
        command("fit", files[0], "-o", study := Path(folder, "study"), "--stability", "0")
        words = ("validate", "--survival", "days", "dead", study)
        few, many = (command(*words, *files[1:][:k], "-o", f"{study}{k}") for k in (2, 20))
    yield Result(f"vbvarsel validate on 2 cohorts of {n} x {p:,}", cost(few))
    yield Result("The same on 20 cohorts", cost(many))


def others() -> Iterator[Result]:
    """The workflow uses the source files that an earlier run fetched."""
    with TemporaryDirectory() as folder:
        table = write_table(like_expression(500, 20_000), Path(folder, "table.tsv"))
        times = side_by_side(
            lambda: read_matrix(table), lambda: pd.read_csv(table, sep="\t", index_col=0), rounds=3
        )
        yield Result("Time to read 500 x 20,000, over that of pandas.read_csv", ratio(*times))
        (method := Path(folder, "mine.py")).write_text(SHORT_METHOD)
        used = command("compare", method, "-o", Path(folder, "compare"), "--cores", "2")
        yield Result("vbvarsel compare, for a quick method on the suite", duration(used.seconds))
        words = ["--directory", folder, "--cores", "2", "--configfile", str(CONFIG / "quick.yaml")]
        words += ["--config", "offline=true", f"mirror={PROJECT / 'resources' / 'sources'}"]
        yield Result("The workflow's quick config", duration(command("reproduce", *words).seconds))

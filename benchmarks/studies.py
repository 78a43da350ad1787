"""`vbvarsel fit` from file to report, with every default analysis on."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from shutil import which
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.results import Result, versus
from benchmarks.timing import Usage, like_expression, usage_of
from vbbench.locations import PROJECT, WORKFLOW
from vbvarsel._helpers.arrays import Floats

RELEASE_1_2 = "2c00b68"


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
        arguments = ["fit", str(table), "--samples-in", "columns", "-o", str(Path(folder, "out"))]
        return usage_of([sys.executable, "-m", "vbvarsel", *arguments], project)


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
            yield Result(f"Seconds, {name}", now.seconds, f"{now.peak_bytes / 1e9:.1f} GB")
            ratio, detail = now.seconds / then.seconds, versus(now.seconds, then.seconds)
            goal = 0.5 if len(X) > 5000 else 1
            yield Result(f"Time over that of release 1.2.0, {name}", ratio, detail, at_most=goal)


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
    title = f"Times faster than ConsensusClusterPlus, {name}"
    detail = versus(ours.seconds, theirs.seconds)
    yield Result(title, theirs.seconds / ours.seconds, detail, at_least=5)


def simulated(n: int, p: int, suffix: str = ".tsv") -> Usage:
    with TemporaryDirectory() as folder:
        return fit(write_table(like_expression(n, p), Path(folder, f"table{suffix}")))


def wide() -> Iterator[Result]:
    yield Result("Seconds, 348 x 17,373 from text", simulated(348, 17_373).seconds, at_most=30)
    n, p = 500, 450_000
    used, size = simulated(n, p, ".parquet"), f"{n} x {p:,} from Parquet"
    yield Result(f"Seconds, {size}", used.seconds, at_most=300)
    detail = f"{used.peak_bytes / 1e9:.1f} GB"
    yield Result(
        f"Memory over the matrix, {size}", used.peak_bytes / (4 * n * p), detail, at_most=3
    )


def scaling() -> Iterator[Result]:
    n, p = 300, 2_000
    small = simulated(n, p)
    for what, shape in (("samples", (10 * n, p)), ("variables", (n, 10 * p))):
        large, name = simulated(*shape), f"Ten times the {what} of {n} x {p:,}"
        detail = versus(large.seconds, small.seconds)
        yield Result(f"{name}: time", large.seconds / small.seconds, detail, at_most=12)
        yield Result(f"{name}: memory", large.peak_bytes / small.peak_bytes, at_most=12)


def validation() -> Iterator[Result]:
    n, p = 150, 2_000
    X, rng, command = (
        like_expression(21 * n, p),
        np.random.default_rng(0),
        [sys.executable, "-m", "vbvarsel"],
    )
    with TemporaryDirectory() as folder:
        first, *others = (str(Path(folder, f"cohort{i}.csv")) for i in range(21))
        for file, own in zip((first, *others), np.split(rng.permutation(X), 21), strict=True):
            table = (
                pd.DataFrame(own).add_prefix("gene").rename(index=f"{Path(file).stem}_{{}}".format)
            )
            if file != first:
                table = table.assign(days=rng.integers(1, 2000, n), dead=rng.integers(2, size=n))
            table.to_csv(file, index_label="sample", float_format="%.4f")
        usage_of(
            [*command, "fit", first, "-o", study := Path(folder, "study"), "--stability", "0"],
            PROJECT,
        )
        few, many = (
            usage_of(
                [
                    *command,
                    "validate",
                    study,
                    *others[:k],
                    "-o",
                    Path(folder, f"out{k}"),
                    "--survival",
                    "days",
                    "dead",
                ],
                PROJECT,
            )
            for k in (2, 20)
        )
    name, detail = (
        f"vbvarsel validate, 20 cohorts of {n} x {p:,} over 2",
        versus(many.seconds, few.seconds),
    )
    yield Result(f"{name}: time", many.seconds / few.seconds, detail, at_most=10)
    yield Result(
        f"{name}: memory",
        many.peak_bytes / few.peak_bytes,
        f"{many.peak_bytes / 1e9:.1f} GB",
        at_most=10,
    )

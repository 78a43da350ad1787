"""Measure everything that the docs say about speed, and write docs/benchmark.md."""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import sklearn
from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks import auto, commands, engine
from benchmarks.results import Result
from vbbench.files import write_text
from vbbench.locations import PROJECT
from vbbench.report.provenance import machine
from vbbench.tables.render import PrintedTable, markdown

COLUMNS = {1: "One core", 2: "Two cores"}
METHOD = (
    "Written by make bench, all in one run, in float64. Contenders take turns, and each one's best "
    "time counts. An iteration is the difference between a longer and a shorter fit, over the "
    "extra iterations, with selection off; scikit-learn's is its diagonal "
    "BayesianGaussianMixture, given a prior, since its default forms J x J matrices before the "
    "first iteration. The bare products are R'[X X²] and [X X²]W on a stored [X X²]. The "
    "release is the authors' vbvarsel 0.2.3 in an environment of its own. Memory is the peak that "
    "tracemalloc sees. Targets apply to one core, unless only two were measured."
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the release's Python")
    parser.add_argument("--output", type=Path, default=PROJECT / "docs" / "benchmark.md")
    options = parser.parse_args()

    parts: list[tuple[Callable[[int], Iterable[Result]], tuple[int, ...]]] = [
        (lambda cores: engine.against_release(options.release, cores), (1, 2)),
        (lambda _: engine.per_iteration(), (1, 2)),
        (lambda _: engine.wide_fit(), (1, 2)),
        (lambda _: engine.memory(), (1, 2)),
        (lambda _: engine.scaling(), (1, 2)),
        (lambda _: auto.everyday(PROJECT / "results" / "data" / "tcpa.npz"), (1, 2)),
        (lambda _: auto.large(), (2,)),
        (lambda _: commands.command_line(), (1,)),
        (lambda _: commands.workflow(), (2,)),
    ]
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for measure, core_counts in parts:
        for cores in core_counts:
            with threadpool_limits(cores):
                for result in measure(cores):
                    text = result.show(judged=cores == core_counts[0])
                    print(f"{COLUMNS[cores]}: {result.name}: {text}", flush=True)
                    row = {"Measure": result.name, "Target": result.target, COLUMNS[cores]: text}
                    rows[result.name] |= row

    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    hardware = (
        f"{machine()}; NumPy {np.__version__} with {blas['internal_api']} {blas['version']}; "
        f"scikit-learn {sklearn.__version__}."
    )
    columns = ["Measure", "Target", *COLUMNS.values()]
    table = PrintedTable("Speed and memory", f"{METHOD} {hardware}", columns, list(rows.values()))
    write_text(options.output, markdown(table))


if __name__ == "__main__":
    main()

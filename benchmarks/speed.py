"""Measure everything that the docs say about speed, and write docs/benchmark.md."""

import argparse
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import numpy as np
import sklearn
from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks import auto, commands, engine, studies
from benchmarks.page import write_page
from benchmarks.results import Result, Section
from vbbench.datasets.store import Store
from vbbench.locations import PROJECT
from vbbench.report.provenance import machine
from vbvarsel._helpers.arrays import Floats

REAL = {"genes645": "breast, 348 x 645", "tcpa": "TCPA, 5,157 x 217"}
WHOLE_COMMAND = Section(
    "How long you wait for a report",
    "vbvarsel fit on two cores, with every default analysis on, one run each. Sizes are samples x "
    "variables. ConsensusClusterPlus has 1,000 resamples, PAM and K up to 10. Data without a name "
    "are simulated: five subtypes over 30 factors that correlate all variables. The Parquet file "
    "is in float32. Memory is the peak of all processes together, with shared pages counted once.",
    cores=2,
)
AUTO = Section(
    "AutoVBVarSel",
    'One fit, with the test for "no clusters", on one core. The largest is read from a memory map.',
)
PAPER = Section(
    "VBVarSel",
    "On one core, in float64. Contenders take turns, and each one's best time counts. The authors' "
    "package is vbvarsel 0.2.3, in an environment of its own. An iteration is the difference "
    "between a longer and a shorter fit, over the extra iterations, with selection off. "
    "scikit-learn's is its diagonal BayesianGaussianMixture, given a prior, since its default "
    "forms J x J matrices before the first iteration. The bare products, which no iteration can do "
    "without, are R'[X X²] and [X X²]W on a stored [X X²]. Memory is the peak that tracemalloc "
    "sees.",
)
COMMANDS = Section("Other commands", "The workflow runs on two cores, from nothing.", cores=2)


def real_data() -> dict[str, Floats]:
    """The real sets that an earlier run of the workflow has prepared in full."""
    found = {}
    for name, title in REAL.items():
        path = PROJECT / "results" / "data" / f"{name}.npz"
        known = Store(path).datasets[name] if path.is_file() else None
        if known and known["n"] and not known["reduced"]:
            found[title] = Store(path).matrix(name, 0)
        else:
            print(f"{title} is left out. `snakemake results/data/{name}.npz` prepares it.")
    return found


def plan(release: Path) -> dict[Section, Iterable[Result]]:
    real = real_data()
    breast = [(title, X) for title, X in real.items() if title == REAL["genes645"]]
    return {
        WHOLE_COMMAND: chain(
            studies.everyday(real),
            studies.wide(),
            *(studies.against_consensus_cluster_plus(*own) for own in breast),
            studies.scaling(),
            studies.validation(),
        ),
        AUTO: chain(auto.everyday(real), auto.large()),
        PAPER: chain(
            engine.against_release(release),
            engine.per_iteration(),
            engine.wide_fit(),
            engine.memory(),
            engine.scaling(),
        ),
        COMMANDS: chain(commands.command_line(), commands.workflow()),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the release's Python")
    parser.add_argument("--output", type=Path, default=PROJECT / "docs" / "benchmark.md")
    options = parser.parse_args()

    measured: dict[Section, list[Result]] = {}
    for section, results in plan(options.release).items():
        with threadpool_limits(section.cores):
            for result in results:
                print(f"{section.title}: {result.name}: {result.show()}", flush=True)
                measured.setdefault(section, []).append(result)

    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    hardware = (
        f"{machine()}; NumPy {np.__version__} with {blas['internal_api']} {blas['version']}; "
        f"scikit-learn {sklearn.__version__}."
    )
    write_page(options.output, measured, hardware)


if __name__ == "__main__":
    main()

"""Measure everything that the docs say about speed, and write docs/benchmark.md."""

import argparse
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import sklearn
from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks import commands, engine
from benchmarks.timing import Result
from vbbench.datasets.store import Store
from vbbench.locations import PROJECT
from vbbench.report.status import machine
from vbbench.tables.render import PrintedTable, markdown, markdown_text
from vbvarsel._helpers.arrays import Floats


class Section(NamedTuple):
    title: str
    method: str
    cores: int = 1


REAL = {"genes645": "Breast tumours, 348 x 645", "tcpa": "TCPA, 5,157 x 217"}
WHOLE_COMMAND = Section(
    "How long you wait for a report",
    "vbvarsel fit on two cores, with every default analysis on. Sizes are samples x "
    "variables. The real data have the best of three runs, and all else one. "
    "ConsensusClusterPlus has 1,000 resamples, PAM and K up to 10. Data without a name "
    "are simulated: five subtypes over 30 factors that correlate all variables. "
    "Memory is the peak of all processes together, with shared pages counted once.",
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
    "forms a matrix over all pairs of variables before the first iteration. Memory is the peak "
    "that tracemalloc sees.",
)
COMMANDS = Section("Other commands", "On two cores, each from an empty folder.", cores=2)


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
            commands.everyday(real),
            *(commands.against_consensus_cluster_plus(*own) for own in breast),
            commands.wide(),
            commands.scaling(),
        ),
        COMMANDS: chain(commands.validation(), commands.others()),
        AUTO: engine.auto(real),
        PAPER: chain(
            engine.against_release(release), engine.against_scikit_learn(), engine.scaling()
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the release's Python")
    parser.add_argument("--output", type=Path, default=PROJECT / "docs" / "benchmark.md")
    options = parser.parse_args()

    parts = ["# Speed and memory"]
    for section, results in plan(options.release).items():
        rows = []
        with threadpool_limits(section.cores):
            for result in results:
                print(f"{section.title}: {result.measure}: {result.value}", flush=True)
                rows.append({"What": result.measure, "Measured": result.value})
        table = PrintedTable(section.title, section.method, ["What", "Measured"], rows)
        parts.append(markdown(table).rstrip())

    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    hardware = (
        f"{machine()}; NumPy {np.__version__} with {blas['internal_api']} {blas['version']}; "
        f"scikit-learn {sklearn.__version__}."
    )
    parts.append(f"`make bench` wrote this page, all in one run. {markdown_text(hardware)}")
    options.output.write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

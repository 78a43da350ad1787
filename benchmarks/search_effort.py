"""Does the default config's lean search give the comparison methods their full accuracy?

Fits the data sets of Tables 1 to 4 with the settings in config/config.yaml and with those in
config/thorough.yaml, which are the R packages' own, and prints the medians as a Markdown table.

    PYTHONPATH=.:workflow python benchmarks/search_effort.py vscc --samples 100 --replicates 3
"""

import argparse
import importlib
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import yaml
from threadpoolctl import threadpool_limits

from vbbench.datasets.recipes import derive_seed
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.files import read_yaml
from vbbench.locations import CONFIG
from vbbench.scoring import adjusted_rand

TABLES = ("table1", "table2", "table3", "table4")
Settings = dict[str, Any]


def measure(
    module: str, settings: Settings, name: str, scenario: Scenario, seed: int, replicate: int
) -> list[float]:
    """ARI, relevant kept, irrelevant dropped and CPU seconds, with the workflow's own seeds."""
    data = simulate(scenario, derive_seed(seed, "data", name, replicate))
    fit = importlib.import_module(f"vbbench.methods.{module}").fit
    with threadpool_limits(1):
        start = time.process_time()
        result = fit(data.X, derive_seed(seed, "fit", name, replicate), **settings)
        seconds = time.process_time() - start
    kept, dropped = result.selected[data.relevant], ~result.selected[~data.relevant]
    return [adjusted_rand(data.labels, result.labels), kept.mean(), dropped.mean(), seconds]


def scenarios(
    config: Settings, samples: list[int], tables: list[str]
) -> Iterator[tuple[str, Scenario]]:
    for n in samples:
        for table in tables:
            for name, dataset in config["experiments"][table]["datasets"].items():
                if dataset["simulate"]["n"] == n:
                    yield name, Scenario(**dataset["simulate"])


def main() -> None:
    config, thorough = read_yaml(CONFIG / "config.yaml"), read_yaml(CONFIG / "thorough.yaml")
    compared = [name for name, method in config["methods"].items() if method.get("reimplemented")]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("methods", nargs="*", default=compared, help=", ".join(compared))
    parser.add_argument("--samples", type=int, nargs="+", choices=(100, 1000), default=[100, 1000])
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--replicates", type=int, default=10)
    for side in ("lean", "thorough", "both"):
        parser.add_argument(
            f"--{side}", type=yaml.safe_load, default={}, help="overrides, as '{starts: 5}'"
        )
    args = parser.parse_args()
    if unknown := sorted(set(args.methods) - set(compared)):
        parser.error(f"unknown methods {unknown}; choose from {compared}")
    if args.replicates < 1:
        parser.error("--replicates must be at least 1")

    print("Medians of ARI / relevant kept / irrelevant dropped.\n")
    print("| Method | Data | Lean | Thorough | Same scores | Lean CPU s | Thorough / lean |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for method in args.methods:
        module, base = (config["methods"][method][key] for key in ("uses", "settings"))
        raised = thorough["methods"].get(method, {}).get("settings", {})
        efforts = (base | args.both | args.lean, base | raised | args.both | args.thorough)
        for name, scenario in scenarios(config, args.samples, args.tables):
            lean, full = np.array(
                [
                    [
                        measure(module, settings, name, scenario, config["seed"], replicate)
                        for replicate in range(args.replicates)
                    ]
                    for settings in efforts
                ]
            )
            medians = (np.median(scores[:, :3], axis=0) for scores in (lean, full))
            same = np.isclose(lean[:, :3], full[:, :3]).all(axis=1).sum()
            cells = (
                method,
                name,
                *(" / ".join(f"{value:.2f}" for value in values) for values in medians),
                f"{same} of {args.replicates}",
                f"{lean[:, 3].mean():.2f}",
                f"{full[:, 3].sum() / lean[:, 3].sum():.1f}",
            )
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()

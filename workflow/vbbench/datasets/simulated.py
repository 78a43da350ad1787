"""Simulated data sets: each replicate has its own data and order of variables."""

from dataclasses import asdict, replace

import numpy as np

from vbbench.datasets.build import Request
from vbbench.datasets.oracle import classify
from vbbench.datasets.recipes import Recipe
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import Copy, Dataset, Truth
from vbbench.datasets.suite import SUITES, draw


def build(request: Request) -> Dataset:
    return of_suite(request) if "suite" in request.entry else of_scenario(request)


def of_suite(request: Request) -> Dataset:
    """Never cut by `max_samples`: it would no longer be the suite."""
    version = request.entry["suite"]
    design = SUITES[version][request.name]

    def copy(seed: int) -> Copy:
        X, labels, relevant, oracle = draw(design, seed)
        return Copy(X, Truth(labels.astype(str), relevant, ~relevant, oracle))

    recipe = Recipe("suite", request.seeds, {"version": version, "design": request.name})
    return Dataset(design.describe(), map(copy, request.seeds), len(design.sizes), recipe=recipe)


def of_scenario(request: Request) -> Dataset:
    asked = Scenario(**request.entry["simulate"])
    scenario = replace(asked, n=min(asked.n, request.max_samples or asked.n))

    def copy(seed: int) -> Copy:
        data = simulate(scenario, seed)
        oracle = classify(scenario, data)
        return Copy(data.X, Truth(data.labels.astype(str), data.relevant, ~data.relevant, oracle))

    return Dataset(
        describe(scenario),
        map(copy, request.seeds),
        len(scenario.weights),
        scenario != asked,
        recipe=Recipe("simulate", request.seeds, asdict(scenario)),
    )


def describe(s: Scenario) -> str:
    def listed(values: object) -> str:
        return str(values).strip("[]()")

    correlation = {
        "fixed": f"correlation {s.rho}",
        "per_cluster": f"correlation U(0, {s.rho}) per cluster",
        "per_pair": f"correlation U(0, {s.rho}) per pair",
    }[s.correlation]
    is_table = any(map(np.ndim, s.means))
    means = "means by cluster and variable" if is_table else f"means {listed(s.means)}"
    parts = [
        (True, f"n = {s.n:,}"),
        (s.n_relevant, f"{s.differs.sum()} of {s.p:,} relevant"),
        (not s.n_relevant, f"{s.p:,} noise variables"),
        (s.n_relevant and tuple(s.means) != Scenario.means, means),
        (s.strength != 1, f"strength {s.strength:g}"),
        (s.rho, correlation),
        (s.noise_sd, f"noise sd {s.noise_sd}"),
        (s.t_noise_df, f"t noise ({listed(s.t_noise_df)} df)"),
        (s.t_df, f"multivariate t ({s.t_df} df)"),
        (s.skewed, "log-normal noise"),
        (s.missing, f"{s.missing:.0%} missing"),
        (s.standardize, "standardised"),
    ]
    return ", ".join(text for applies, text in parts if applies)

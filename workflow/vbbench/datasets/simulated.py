"""Simulated data sets: each replicate has its own data and order of variables."""

from dataclasses import asdict, replace

from vbbench.datasets.build import Request
from vbbench.datasets.oracle import classify
from vbbench.datasets.recipes import Recipe
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import Copy, Dataset, Truth


def build(request: Request) -> Dataset:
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
    parts = [
        (True, f"n = {s.n:,}"),
        (s.n_relevant, f"{s.n_relevant} of {s.p:,} relevant"),
        (not s.n_relevant, f"{s.p:,} noise variables"),
        (s.n_relevant and tuple(s.means) != Scenario.means, f"means {listed(s.means)}"),
        (s.rho, correlation),
        (s.noise_sd, f"noise sd {s.noise_sd}"),
        (s.t_noise_df, f"t noise ({listed(s.t_noise_df)} df)"),
        (s.t_df, f"multivariate t ({s.t_df} df)"),
        (s.skewed, "log-normal noise"),
        (s.missing, f"{s.missing:.0%} missing"),
        (s.standardize, "standardised"),
    ]
    return ", ".join(text for applies, text in parts if applies)

"""Simulated data sets: each replicate has its own data and order of variables."""

from dataclasses import asdict, dataclass, replace

import numpy as np

from vbbench.datasets.build import Request
from vbbench.datasets.recipes import Recipe, in_random_units
from vbbench.datasets.scenarios import Scenario, classify, simulate
from vbbench.datasets.store import Copy, Dataset, Truth
from vbbench.datasets.suite import SUITES, draw
from vbvarsel._helpers.arrays import Floats, Integers


def build_simulated(request: Request) -> Dataset:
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


def build_random_units(request: Request) -> Dataset:
    """A simulation with each variable multiplied by its own factor, from 0.001 to 1,000."""

    def rescaled(copy: Copy, seed: int) -> Copy:
        return replace(copy, X=in_random_units(copy.X, seed))

    dataset = build_simulated(request)
    assert dataset.recipe is not None
    return replace(
        dataset,
        copies=map(rescaled, dataset.copies, request.seeds),
        recipe=replace(dataset.recipe, maker="random_units"),
    )


@dataclass(frozen=True)
class Block:
    """Gaussian, or nominal if it has `levels`, or binary if it has `rates`.

    Each relevant variable marks one group: there it is higher by `shift`, or has its first level
    with probability `shift`, or is 1 at the second of the `rates`.
    """

    p: int
    relevant: int = 0
    groups: list[int] | None = None  # by cluster; the block does not separate clusters of one group
    shift: float = 0.0
    unit: float = 1.0
    levels: int | None = None
    rates: list[float] | None = None

    def draw(self, labels: Integers, rng: np.random.Generator) -> Floats:
        group = labels if self.groups is None else np.asarray(self.groups)[labels]
        j = np.arange(self.p)
        marked = (group[:, None] == j % (group.max() + 1)) & (j < self.relevant)
        if self.rates:
            return np.where(rng.random(marked.shape) < np.take(self.rates, marked * 1), 1.0, 0.0)
        if self.levels:
            codes = rng.integers(self.levels, size=marked.shape).astype(float)
            others = rng.integers(1, self.levels, size=marked.shape)
            favoured = others * (rng.random(marked.shape) >= self.shift)
            return np.asarray(np.where(marked, favoured, codes))
        return np.asarray((rng.standard_normal(marked.shape) + self.shift * marked) * self.unit)


def build_blocks(request: Request) -> Dataset:
    """Layers or mixed data: blocks of variables, each of which separates some of the clusters."""
    design = request.entry["design"]
    blocks = {name: Block(**block) for name, block in design["blocks"].items()}
    n = min(design["samples"], request.max_samples or design["samples"])
    for name, block in blocks.items():
        if block.groups is not None and len(block.groups) != design["clusters"]:
            raise ValueError(f"{request.name}: the block {name} needs a group for each cluster.")
    relevant = np.concatenate([np.arange(b.p) < b.relevant for b in blocks.values()])
    coded = np.concatenate([[bool(b.levels or b.rates)] * b.p for b in blocks.values()])

    def copy(seed: int) -> Copy:
        rng = np.random.default_rng(seed)
        labels = rng.permutation(n) % design["clusters"]
        X = np.hstack([block.draw(labels, rng) for block in blocks.values()])
        return Copy(X, Truth(labels.astype(str), relevant, ~relevant))

    known: dict[str, object] = {"categorical": np.flatnonzero(coded).tolist()}
    if design.get("as_layers"):
        known["layers"] = {name: block.p for name, block in blocks.items()}
    copies = map(copy, request.seeds)
    return Dataset(design["title"], copies, design["clusters"], n < design["samples"], known=known)

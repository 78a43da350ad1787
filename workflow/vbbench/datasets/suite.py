"""The suite of simulations on which `vbvarsel compare` ranks methods.

A released version never changes: not its designs, and not what a seed makes of them. So the data
come from NumPy's `RandomState`, whose streams NumPy has frozen, and a test pins them. To change
anything, add a version. The designs of version 1 were fixed before any method was run on them.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers, Mask

MODULE_SIZE, MODULE_CORRELATION = 20, 0.5
N_FACTORS = 3  # which together have as much variance as the independent noise
T_DEGREES_OF_FREEDOM = 3
DISPERSION = 0.3  # of the negative binomial, whose variance is mean + dispersion * mean^2
NOISES = {
    "independent": "",
    "modules": f"noise correlated at {MODULE_CORRELATION} in modules of {MODULE_SIZE}",
    "factors": f"half of the noise from {N_FACTORS} factors",
    "t": f"t noise with {T_DEGREES_OF_FREEDOM} degrees of freedom",
    "counts": "negative binomial counts",
    "log counts": "negative binomial counts, as log2(1 + counts per 10,000)",
}


@dataclass(frozen=True)
class Design:
    """Each cluster has `markers` variables of its own, and moves each up or down by `shift`.

    The noise has scale 1. For counts, a shift is a natural logarithm of a fold change.
    """

    sizes: tuple[int, ...]
    p: int
    markers: int = 0
    shift: float = 0.0
    noise: Literal["independent", "modules", "factors", "t", "counts", "log counts"] = "independent"
    branches: tuple[int, ...] = ()  # by cluster. A branch has twice the markers of a cluster.
    spreads: tuple[float, ...] = ()  # by cluster, its standard deviation on all markers

    def describe(self) -> str:
        if len(self.sizes) == 1:
            return ", ".join(filter(None, ["one cluster", NOISES[self.noise]]))
        parts = [
            f"clusters of {', '.join(map(str, self.sizes))}",
            f"{self.markers} markers each" + f", moved by {self.shift:g}" * bool(self.shift),
            f"nested in {len(set(self.branches))} branches" * bool(self.branches),
            f"spreads {', '.join(f'{sd:g}' for sd in self.spreads)}" * bool(self.spreads),
            NOISES[self.noise],
        ]
        return "; ".join(filter(None, parts))


# Clusters lie 4 to 8 standard deviations apart: they can be recovered, but not by every method.
SUITES = {
    1: {
        "one_cluster": Design((100,), 200),
        "one_cluster_correlated": Design((150,), 400, noise="modules"),
        "three_clusters": Design((50, 50, 50), 300, 10, 1),
        "few_samples": Design((20, 20), 400, 15, 1.25),
        "few_variables": Design((200, 150, 100, 50), 12, 2, 2),
        "many_variables": Design((40, 30, 30), 2000, 15, 1.5),
        "unequal_sizes": Design((70, 50, 40, 24, 16), 400, 15, 1.25),
        "rare_cluster": Design((180, 108, 12), 200, 12, 1.25),
        "eight_clusters": Design((40,) * 8, 300, 12, 1.25),
        "nested": Design((50,) * 4, 300, 12, 1, branches=(0, 0, 1, 1)),
        "nested_correlated": Design(
            (40,) * 6, 400, 12, 1.25, "modules", branches=(0, 0, 1, 1, 2, 2)
        ),
        "spread_alone": Design((100, 100), 100, 15, spreads=(1, 2)),
        "unequal_spreads": Design((70, 70, 60), 200, 10, 1.25, spreads=(0.5, 1, 2)),
        "correlated": Design((60, 50, 40), 600, 15, 1.5, "modules"),
        "strong_factors": Design((80, 70, 50), 400, 15, 1.25, "factors"),
        "heavy_tails": Design((50, 50, 50), 300, 12, 1.5, "t"),
        "counts": Design((50, 40, 30, 30), 400, 15, 0.7, "counts"),
        "log_counts": Design((50, 40, 30), 800, 15, 0.7, "log counts"),
    }
}


class Draw(NamedTuple):
    X: Floats
    labels: Integers
    relevant: Mask
    oracle: Integers  # by the Bayes classifier that knows every parameter


def draw(design: Design, seed: int) -> Draw:
    rng, sizes = np.random.RandomState(seed), np.array(design.sizes)
    labels = rng.permutation(np.arange(len(sizes)).repeat(sizes))
    means, relevant = cluster_means(design, rng)
    if design.noise in ("counts", "log counts"):
        X, log_likelihood = counts(means, labels, rng)
        if design.noise == "log counts":
            X = np.log2(1 + 1e4 * X / X.sum(axis=1, keepdims=True))
    elif design.noise == "t":
        X, log_likelihood = heavy_tailed(means, labels, rng)
    else:
        sd = np.where(relevant, np.array(design.spreads or (1.0,) * len(sizes))[:, None], 1)
        X, log_likelihood = gaussian(means, sd, loadings(design, rng), labels, rng)
    order = rng.permutation(design.p)
    oracle = np.argmax(log_likelihood + np.log(sizes)[:, None], axis=0)
    return Draw(X[:, order], labels, relevant[order], oracle)


def cluster_means(design: Design, rng: np.random.RandomState) -> tuple[Floats, Mask]:
    """Clusters x variables, and which variables are markers. Those lie anywhere among modules."""
    K = len(design.sizes)
    owners = [np.arange(K) == k for k in range(K)]
    owners += 2 * [np.equal(design.branches, branch) for branch in sorted(set(design.branches))]
    markers = rng.permutation(design.p)[: len(owners) * design.markers]
    signs = rng.choice([-1, 1], len(markers))
    means = np.zeros((K, design.p))
    means[:, markers] = design.shift * signs * np.repeat(owners, design.markers, axis=0).T
    return means, np.isin(np.arange(design.p), markers)


def loadings(design: Design, rng: np.random.RandomState) -> Floats:
    """Factors x variables: the part of the noise that variables share."""
    if design.noise == "modules":
        module = np.arange(design.p) // MODULE_SIZE
        members = module == np.unique(module)[:, None]
        return np.asarray(members * rng.choice([-1, 1], design.p) * np.sqrt(MODULE_CORRELATION))
    if design.noise == "factors":
        directions = rng.standard_normal((N_FACTORS, design.p))
        return np.asarray(directions / np.linalg.norm(directions, axis=0) * np.sqrt(1 / 2))
    return np.zeros((0, design.p))


# Each kind of noise gives the data, and each sample's log-likelihood in each cluster (K x N), up to
# a constant that all clusters share.


def gaussian(
    means: Floats, sd: Floats, L: Floats, labels: Integers, rng: np.random.RandomState
) -> tuple[Floats, Floats]:
    own_sd = np.sqrt(1 - np.square(L).sum(axis=0))
    noise = own_sd * rng.standard_normal((len(labels), len(own_sd)))
    X = means[labels] + sd[labels] * (noise + rng.standard_normal((len(labels), len(L))) @ L)
    # By Woodbury's identity: the distance as if there were no factors, minus what they explain.
    residuals, W = (X - means[:, None]) / (sd * own_sd)[:, None], L / own_sd
    pull = residuals @ W.T
    explained = (pull @ np.linalg.inv(np.eye(len(W)) + W @ W.T) * pull).sum(axis=2)
    distance = np.square(residuals).sum(axis=2) - explained
    return X, -distance / 2 - np.log(sd).sum(axis=1, keepdims=True)


def heavy_tailed(
    means: Floats, labels: Integers, rng: np.random.RandomState
) -> tuple[Floats, Floats]:
    nu = T_DEGREES_OF_FREEDOM
    X = means[labels] + rng.standard_t(nu, (len(labels), means.shape[1]))
    return X, -(nu + 1) / 2 * np.log1p(np.square(X - means[:, None]) / nu).sum(axis=2)


def counts(means: Floats, labels: Integers, rng: np.random.RandomState) -> tuple[Floats, Floats]:
    """Genes have log-normal levels around 20 reads, and samples log-normal depths."""
    level, depth = rng.lognormal(3, 1, means.shape[1]), rng.lognormal(0, 0.25, len(labels))
    mu, r = np.exp(means)[:, None] * np.outer(depth, level), 1 / DISPERSION
    X = rng.negative_binomial(r, r / (r + mu[labels, np.arange(len(labels))])).astype(float)
    return X, (X * np.log(mu) - (X + r) * np.log(mu + r)).sum(axis=2)

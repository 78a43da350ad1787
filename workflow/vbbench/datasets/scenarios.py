"""The simulation design of Crook, Gatto and Kirk (2019), its variants, and its Bayes classifier."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import lgamma
from typing import Any

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers, Mask

SMALLEST_EIGENVALUE = 1e-3
GRID = np.linspace(0, 13, 1301)  # of arcsinh(x): dense near 0, and far into the tail


@dataclass(frozen=True)
class Scenario:
    """Cluster k has `means[k]` on the relevant variables: one number, or one for each of them.

    The other variables are standard normal.
    """

    n: int
    n_relevant: int
    p: int = 200
    weights: Sequence[float] = (0.5, 0.3, 0.2)
    means: Sequence[Any] = (0.0, 2.0, -2.0)
    # Among the relevant variables: "fixed" at `rho`, or U(0, rho) "per_cluster" or "per_pair".
    correlation: str = "fixed"
    rho: float = 0.0
    noise_sd: float = 0.0  # Gaussian noise added to every variable
    t_noise_df: Sequence[float] | None = None  # by cluster, added to the relevant variables
    t_df: float | None = None  # the relevant variables are multivariate t
    skewed: bool = False  # the irrelevant variables are log-normal
    missing: float = 0.0  # share of cells removed at random
    standardize: bool = False
    strength: float = 1.0  # multiplies the means

    def __post_init__(self) -> None:
        if self.n_relevant > self.p:
            raise ValueError(f"n_relevant ({self.n_relevant}) is more than p ({self.p}).")
        if not np.isclose(sum(self.weights), 1):
            raise ValueError(f"The weights {list(self.weights)} do not add up to 1.")
        for name, values in (("means", self.means), ("t_noise_df", self.t_noise_df)):
            if values is not None and len(values) != len(self.weights):
                raise ValueError(f"{name} needs one value for each of {len(self.weights)} weights.")
        if any(np.shape(row) not in ((), (self.n_relevant,)) for row in self.means):
            raise ValueError(
                f"A list of means needs one for each of {self.n_relevant} relevant variables."
            )

    @property
    def centres(self) -> Floats:
        """Clusters x relevant variables."""
        rows = [np.broadcast_to(row, self.n_relevant) for row in self.means]
        return np.asarray(self.strength * np.array(rows, dtype=float))

    @property
    def differs(self) -> Mask:
        """Of the relevant variables. A table of means may give all clusters the same in some."""
        by_shape = self.t_noise_df is not None or (self.rho > 0 and self.correlation != "fixed")
        if by_shape or not any(map(np.ndim, self.means)):
            return np.ones(self.n_relevant, dtype=bool)
        return np.asarray(np.ptp(replace(self, strength=1).centres, axis=0) > 0)


@dataclass(frozen=True)
class Simulation:
    X: Floats
    labels: Integers
    relevant: Mask
    # The truth that the oracle needs, with the relevant variables in the order generated.
    signal: Floats  # their values before standardising
    correlations: list[Floats]  # by cluster


def simulate(scenario: Scenario, seed: int) -> Simulation:
    rng = np.random.default_rng(seed)
    n, d = scenario.n, scenario.n_relevant
    labels = rng.choice(len(scenario.weights), size=n, p=scenario.weights).astype(np.intp)
    correlations = [correlation_matrix(scenario, rng) for _ in scenario.weights]

    X = rng.standard_normal((n, scenario.p))
    if scenario.skewed:
        X[:, d:] = np.exp(X[:, d:])
    if scenario.rho:
        for k, correlation in enumerate(correlations):
            X[labels == k, :d] = X[labels == k, :d] @ np.linalg.cholesky(correlation).T
    if scenario.t_df is not None:
        X[:, :d] /= np.sqrt(rng.chisquare(scenario.t_df, size=(n, 1)) / scenario.t_df)
    X[:, :d] += scenario.centres[labels]
    if scenario.t_noise_df is not None:
        X[:, :d] += rng.standard_t(np.asarray(scenario.t_noise_df)[labels, None], size=(n, d))
    if scenario.noise_sd:
        X += rng.normal(scale=scenario.noise_sd, size=X.shape)
    if scenario.missing:
        X[rng.random(X.shape) < scenario.missing] = np.nan

    signal = X[:, :d].copy()
    if scenario.standardize:
        X = (X - np.nanmean(X, axis=0)) / np.nanstd(X, axis=0)
    order = rng.permutation(scenario.p)
    relevant = np.isin(order, np.flatnonzero(scenario.differs))
    return Simulation(X.take(order, axis=1), labels, relevant, signal, correlations)


def correlation_matrix(scenario: Scenario, rng: np.random.Generator) -> Floats:
    d = scenario.n_relevant
    if scenario.correlation == "per_pair":
        upper = np.triu(rng.uniform(0, scenario.rho, size=(d, d)), k=1)
        return repair(upper + upper.T + np.eye(d))
    rho = rng.uniform(0, scenario.rho) if scenario.correlation == "per_cluster" else scenario.rho
    return np.asarray(rho + (1 - rho) * np.eye(d))


def repair(matrix: Floats) -> Floats:
    """Make a valid correlation matrix: lift the small eigenvalues, then restore the diagonal."""
    values, vectors = np.linalg.eigh(matrix)
    lifted = (vectors * np.maximum(values, SMALLEST_EIGENVALUE)) @ vectors.T
    sd = np.sqrt(np.diag(lifted))
    return np.asarray(lifted / np.outer(sd, sd))


def classify(scenario: Scenario, data: Simulation) -> Integers | None:
    """The labels from the Bayes classifier with the true parameters, or None.

    It is None for combinations of noise whose density has no simple form.
    """
    s = scenario
    if s.t_noise_df is not None and (s.rho or s.t_df):
        return None
    if s.t_df is not None and s.noise_sd:
        return None
    log_joint = np.tile(np.log(s.weights), (s.n, 1))
    for k, mean in enumerate(s.centres):
        residuals = data.signal - mean
        if s.t_noise_df is not None:
            densities = normal_plus_t(residuals, 1 + s.noise_sd**2, s.t_noise_df[k])
            log_joint[:, k] += np.nansum(np.log(densities), axis=1)
        else:
            covariance = data.correlations[k] + s.noise_sd**2 * np.eye(s.n_relevant)
            log_joint[:, k] += elliptical(residuals, covariance, s.t_df)
    return np.asarray(log_joint.argmax(axis=1))


def elliptical(residuals: Floats, covariance: Floats, df: float | None) -> Floats:
    """Normal or t log density of each row's observed cells, up to a shared constant."""
    observed = ~np.isnan(residuals)
    if not observed.all():
        rows = zip(residuals, observed, strict=True)
        return np.concatenate(
            [elliptical(x[None, o], covariance[np.ix_(o, o)], df) for x, o in rows]
        )
    distance = np.einsum("nj,jn->n", residuals, np.linalg.solve(covariance, residuals.T))
    if df is not None:
        distance = (df + len(covariance)) * np.log1p(distance / df)
    return np.asarray(-0.5 * (distance + np.linalg.slogdet(covariance)[1]))


def normal_plus_t(x: Floats, variance: float, df: float) -> Floats:
    """Density of N(0, variance) + t(df)."""
    return np.asarray(np.exp(np.interp(np.arcsinh(abs(x)), GRID, log_density(variance, df))))


@cache
def log_density(variance: float, df: float) -> Floats:
    """On GRID. Given u ~ Gamma(df / 2, df / 2) the sum is N(0, variance + 1 / u)."""
    log_u, step = np.linspace(-30, 5, 351, retstep=True)
    half = df / 2
    weights = step * np.exp(half * (np.log(half) + log_u - np.exp(log_u)) - lgamma(half))
    total = variance + np.exp(-log_u)
    normals = np.exp(-0.5 * np.sinh(GRID)[:, None] ** 2 / total) / np.sqrt(2 * np.pi * total)
    return np.asarray(np.log(normals @ weights))

"""The Bayes classifier that knows a simulation's parameters: the ceiling for any method."""

from functools import cache
from math import lgamma

import numpy as np

from vbbench.datasets.scenarios import Scenario, Simulation
from vbvarsel._helpers.arrays import Floats, Integers

GRID = np.linspace(0, 13, 1301)  # of arcsinh(x): dense near 0, and far into the tail


def classify(scenario: Scenario, data: Simulation) -> Integers | None:
    """None for the mixed departures whose density has no simple form."""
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
    """Normal or t log density of each row's observed cells, less what all clusters share."""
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

"""The closed-form bound against its definition."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import digamma, gammaln, logsumexp

from auto.helpers import scores_of, three_clusters
from vbvarsel.auto.ascent import ascend
from vbvarsel.auto.model import (
    A0,
    ALPHA0,
    B0,
    BETA0,
    Assignment,
    Clusters,
    Fit,
    null_log_likelihood,
    null_offset,
)
from vbvarsel.auto.moves import ranked_merges
from vbvarsel.auto.scores import Scores


def random_start(seed, n, K):
    return Assignment.gaussian(np.random.default_rng(seed).dirichlet(np.ones(K), n).T)


def small_fit(missing):
    """Plain values as scores, and a fit with soft assignments and undecided variables."""
    rng = np.random.default_rng(0)
    side = np.arange(8) % 2
    X = rng.normal(scale=0.6, size=(8, 4)) + np.outer(2 * side - 1, [1.0, 0.9, 0.6, 0.0])
    X[rng.random(X.shape) < missing] = np.nan
    x, observed = np.nan_to_num(X), ~np.isnan(X)
    data = Scores(x, x**2, observed * 1.0 if missing else None)
    start = Assignment.gaussian(np.array([1.0 - side, side]))
    before = replace(Fit.of(data, start, null_offset(data)).parameters(), c=np.full(4, 0.6))
    return X, data, before, Fit.of(data, before.assign(data, 5.0, 1.0), null_offset(data))


def literal_scale_posterior(X, parameters, nu):
    """The shape and rate of q(u_n | z_n = k), cell by cell."""
    K = len(parameters.m)
    shape, rate = np.full((2, K, len(X)), nu / 2)
    beta = np.broadcast_to(parameters.beta, parameters.m.shape)
    for k in range(K):
        for n, j in np.argwhere(~np.isnan(X)):
            square = parameters.tau[k, j] * (X[n, j] - parameters.m[k, j]) ** 2 + 1 / beta[k, j]
            shape[k, n] += parameters.c[j] / 2
            rate[k, n] += parameters.c[j] * square / 2
    return shape, rate


@pytest.mark.parametrize("missing", [0.0, 0.25])
def test_bound_is_the_mean_of_log_p_over_q(missing):
    X, data, before, fit = small_fit(missing)
    (N, J), K, nu, draws = X.shape, 2, fit.q.nu, 100_000
    assert ((fit.c > 0.1) & (fit.c < 0.9)).any()
    assert fit.entropy > 0.5
    rng, log_ratio = np.random.default_rng(0), np.zeros(draws)

    def draw(q, size):
        value = q.rvs(size=(draws, *size), random_state=rng)
        density = q.logpdf(value) if hasattr(q.dist, "logpdf") else q.logpmf(value)
        return value, density

    def add(terms):
        log_ratio[:] += terms.reshape(draws, -1).sum(axis=1)

    pi, log_q = draw(stats.beta(*(ALPHA0 + fit.q.r.sum(axis=1)[::-1])), ())
    add(stats.beta(ALPHA0, ALPHA0).logpdf(pi) - log_q)
    z, log_q = draw(stats.bernoulli(fit.q.r[1]), (N,))
    add(stats.bernoulli(pi[:, None]).logpmf(z) - log_q)
    shape, rate = (part[z, np.arange(N)] for part in literal_scale_posterior(X, before, nu))
    u, log_q = draw(stats.gamma(shape, scale=1 / rate), (N,))
    add(stats.gamma(nu / 2, scale=2 / nu).logpdf(u) - log_q)
    delta, log_q = draw(stats.beta(1 + fit.c.sum(), 1 + J - fit.c.sum()), ())
    add(-log_q)
    gamma, log_q = draw(stats.bernoulli(fit.c), (J,))
    add(stats.bernoulli(delta[:, None]).logpmf(gamma) - log_q)
    # Given gamma_j = 0, Phi_j follows its prior and cancels.
    beta, m, a, b = fit.clusters.normal_gamma()
    tau, log_q_tau = draw(stats.gamma(a, scale=1 / b), (K, J))
    mu, log_q_mu = draw(stats.norm(m, (beta * tau) ** -0.5), (K, J))
    log_p = stats.gamma(A0, scale=1 / B0).logpdf(tau)
    log_p += stats.norm(0, (BETA0 * tau) ** -0.5).logpdf(mu)
    add(gamma[:, None] * (log_p - log_q_tau - log_q_mu))
    own = np.arange(draws)[:, None], z
    clustered = stats.norm(mu[own], (tau[own] * u[..., None]) ** -0.5).logpdf(X)
    add(np.nan_to_num(np.where(gamma[:, None], clustered, stats.norm.logpdf(X))))

    error = log_ratio.std() / np.sqrt(draws)
    assert error < 0.02
    expected = log_ratio.mean() + gammaln(K + 1)
    assert fit.bound() + null_log_likelihood(data) == pytest.approx(expected, abs=4 * error)


@pytest.mark.parametrize("missing", [0.0, 0.25])
def test_assignment_matches_a_cell_by_cell_version(missing):
    X, data, parameters, fit = small_fit(missing)
    nu, observed = fit.q.nu, ~np.isnan(X)
    shape, rate = literal_scale_posterior(X, parameters, nu)
    log_rho = parameters.log_pi[:, None] + (parameters.c * parameters.log_tau / 2) @ observed.T
    log_rho += gammaln(shape) - shape * np.log(rate) - gammaln(nu / 2) + nu / 2 * np.log(nu / 2)
    r = np.exp(log_rho - logsumexp(log_rho, axis=0))
    np.testing.assert_allclose(fit.q.r, r)
    np.testing.assert_allclose(fit.q.u, shape / rate)
    np.testing.assert_allclose(fit.q.log_u, (r * (digamma(shape) - np.log(rate))).sum(axis=0))
    null = np.nan_to_num(stats.norm.logpdf(X)) @ (1 - parameters.c)
    constant = observed @ parameters.c * np.log(2 * np.pi) / 2
    np.testing.assert_allclose(parameters.log_joint(data, nu), log_rho + null - constant)


def test_evidence_is_the_multivariate_t_density_of_a_cluster():
    x = np.random.default_rng(0).normal(1, 0.5, size=(6, 1))
    clusters = Clusters.of(Scores(x, x**2, None), Assignment.gaussian(np.ones((1, 6))))
    marginal = stats.multivariate_t(np.zeros(6), B0 / A0 * (np.eye(6) + 1 / BETA0), df=2 * A0)
    assert clusters.log_evidence().item() - 3 * np.log(2 * np.pi) == pytest.approx(
        marginal.logpdf(x[:, 0])
    )


@pytest.mark.parametrize("T", [1.0, 2.5])
@pytest.mark.parametrize("missing", [0.0, 0.3])
@pytest.mark.parametrize("seed", range(3))
def test_bound_never_falls(seed, missing, T):
    X, truth = three_clusters(
        seed, n=80, p=40, shift=2.0, missing=missing, noise=lambda g, s: g.standard_t(3, s)
    )
    data = scores_of(X.round(1))
    r = 0.2 * random_start(seed, 80, 3).r + 0.8 * (truth == np.arange(3)[:, None])
    ascent = ascend(
        data, Assignment.gaussian(r), null_offset(data), max_iter=100, T=T, roughly=False
    )
    assert len(ascent.trace) > 3
    assert np.diff(ascent.trace).min() > -1e-8
    assert ascent.trace[-1] == ascent.fit.bound(T)


def test_a_mask_of_ones_changes_nothing():
    data = scores_of(three_clusters(0, p=40)[0])
    masked = Scores(data.mean, data.square, np.ones_like(data.mean))
    plain, with_mask = (
        ascend(scores, random_start(0, 100, 3), null_offset(data), max_iter=8)
        for scores in (data, masked)
    )
    np.testing.assert_allclose(with_mask.trace, plain.trace)
    np.testing.assert_allclose(with_mask.fit.q.r, plain.fit.q.r, atol=1e-9)


def test_merging_undoes_a_split_and_is_ranked_first():
    X, truth = three_clusters(0, p=40)
    data = scores_of(X)
    start = Assignment.gaussian((truth == np.arange(3)[:, None]) * 1.0)
    fit = ascend(data, start, null_offset(data), max_iter=5).fit
    split = Fit.of(data, fit.q.split(1, np.arange(100) % 2), null_offset(data))
    assert ranked_merges(split, 1.0)[0] == (1, 3)
    merged = Fit.of(data, split.q.merge(1, 3), null_offset(data))
    assert merged.bound() == pytest.approx(fit.bound())
    assert split.bound() < fit.bound()

"""The closed-form bound against its definition."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import digamma, gammaln, logsumexp

from tests.auto.helpers import categorical_clusters, scores_of, three_clusters
from vbvarsel.auto.coding import Binary, Nominal
from vbvarsel.auto.constants import A0, B0, BETA0
from vbvarsel.auto.likelihoods import Assignment, Flags, Indicators, Scores
from vbvarsel.auto.model import Data, Posterior, ascend

ALPHA0 = 1.0  # the weights are uniform

KINDS = {
    "numbers": {"numbers": 1.0},
    "binary": {"binary": 1.0},
    "nominal": {"nominal": 1.0},
    "weighted layers": {"numbers": 0.6, "binary": 1.0, "nominal": 0.3},
}


def random_start(seed, n, K):
    return Assignment.gaussian(np.random.default_rng(seed).dirichlet(np.ones(K), n).T)


def categorical_block(coder, codes):
    codes = stats.rankdata(codes, "dense", axis=0, nan_policy="omit") - 1.0  # no unused level
    return coder.learn(codes, np.arange(codes.shape[1])).encode(codes, np.float64)


def small_fit(missing, kinds=KINDS["numbers"]):
    """Plain values as scores, and a fit with soft assignments and undecided variables."""
    rng = np.random.default_rng(0)
    side = np.arange(8) % 2
    X = rng.normal(scale=0.6, size=(8, 4)) + np.outer(2 * side - 1, [1.0, 0.9, 0.6, 0.0])
    X[rng.random(X.shape) < missing] = np.nan
    x, observed = np.nan_to_num(X), ~np.isnan(X)
    flags = np.where(observed, X > 0, np.nan)
    levels = np.where(observed, 2.0 * (X > 0), np.nan)
    levels[np.nanargmin(np.abs(X), axis=0), np.arange(4)] = 1
    values = {"numbers": X, "binary": flags, "nominal": levels}
    blocks = {
        "numbers": Scores(x, x**2, observed * 1.0 if missing else None),
        "binary": categorical_block(Binary, flags),
        "nominal": categorical_block(Nominal, levels),
    }
    data = Data(tuple(blocks[kind] for kind in kinds), tuple(kinds.values()))
    start = Posterior.of(data, Assignment.of_labels(side), data.null_offset())
    before = replace(start.parameters(), c=np.full(data.n_variables, 0.6 / len(kinds)))
    fit = Posterior.of(data, before.assign(data, 5.0), data.null_offset())
    return [values[kind] for kind in kinds], data, before, fit


def literal_scale_posterior(X, parameters, nu, weight=1.0):
    """The shape and rate of q(u_n | z_n = k), cell by cell. The numbers are the first block."""
    own = parameters.clusters[0]
    shape, rate = np.full((2, len(own.m), len(X)), nu / 2)
    beta = np.broadcast_to(own.beta, own.m.shape)
    for k in range(len(own.m)):
        for n, j in np.argwhere(~np.isnan(X)):
            square = own.tau[k, j] * (X[n, j] - own.m[k, j]) ** 2 + 1 / beta[k, j]
            shape[k, n] += weight * parameters.c[j] / 2
            rate[k, n] += weight * parameters.c[j] * square / 2
    return shape, rate


class MonteCarlo:
    """Draws from q. Each method returns ln p - ln q of what it drew, summed by draw."""

    def __init__(self, draws):
        self.draws, self.rng = draws, np.random.default_rng(0)

    def draw(self, q, size=()):
        value = q.rvs(size=(self.draws, *size), random_state=self.rng)
        return value, q.logpdf(value) if hasattr(q.dist, "logpdf") else q.logpmf(value)

    def total(self, terms):
        return terms.reshape(self.draws, -1).sum(axis=1)

    def samples(self, q, shape, rate):
        N = q.r.shape[1]
        pi, log_q_pi = self.draw(stats.beta(*(ALPHA0 + q.r.sum(axis=1)[::-1])))
        self.z, log_q_z = self.draw(stats.bernoulli(q.r[1]), (N,))
        shape, rate = shape[self.z, np.arange(N)], rate[self.z, np.arange(N)]
        self.u, log_q_u = self.draw(stats.gamma(shape, scale=1 / rate), (N,))
        log_p = stats.bernoulli(pi[:, None]).logpmf(self.z)
        log_p += stats.gamma(q.nu / 2, scale=2 / q.nu).logpdf(self.u)
        return (
            stats.beta(ALPHA0, ALPHA0).logpdf(pi) - log_q_pi + self.total(log_p - log_q_z - log_q_u)
        )

    def block(self, X, block, clusters, c):
        delta, log_q_delta = self.draw(stats.beta(1 + c.sum(), 1 + len(c) - c.sum()))
        gamma, log_q = self.draw(stats.bernoulli(c), c.shape)
        kind = {Scores: self.numbers, Flags: self.flags, Indicators: self.levels}[type(block)]
        parameters, clustered, null = kind(X, clusters)
        # Given gamma_j = 0, Phi_j follows its prior and cancels.
        return (
            self.total(stats.bernoulli(delta[:, None]).logpmf(gamma) - log_q)
            - log_q_delta
            + self.total(gamma[:, None] * parameters)
            + self.total(np.where(gamma[:, None], clustered, null)[:, ~np.isnan(X)])
        )

    def own(self, by_cluster):
        return by_cluster[np.arange(self.draws)[:, None], self.z]

    def numbers(self, X, clusters):
        beta, m, a, b = clusters.normal_gamma()
        tau, log_q_tau = self.draw(stats.gamma(a, scale=1 / b), m.shape)
        mu, log_q_mu = self.draw(stats.norm(m, (beta * tau) ** -0.5), m.shape)
        log_p = stats.gamma(A0, scale=1 / B0).logpdf(tau)
        log_p += stats.norm(0, (BETA0 * tau) ** -0.5).logpdf(mu)
        clustered = stats.norm(self.own(mu), (self.own(tau) * self.u[..., None]) ** -0.5)
        return log_p - log_q_tau - log_q_mu, clustered.logpdf(X), stats.norm.logpdf(X)

    def flags(self, X, clusters):
        a0, b0 = clusters.a0, clusters.b0
        q = stats.beta(a0 + clusters.yes, b0 + clusters.no)
        theta, log_q = self.draw(q, clusters.yes.shape)
        null = stats.bernoulli(np.nanmean(X, axis=0)).logpmf(X)
        return (
            stats.beta(a0, b0).logpdf(theta) - log_q,
            stats.bernoulli(self.own(theta)).logpmf(X),
            null,
        )

    def levels(self, X, clusters):
        (N, J), alpha0 = X.shape, clusters.alpha0.reshape(-1, 3)
        alpha = alpha0 + clusters.count.reshape(2, J, 3)
        theta, ratio = np.empty((self.draws, 2, J, 3)), np.empty((self.draws, 2, J))
        for k, j in np.ndindex(2, J):
            theta[:, k, j] = drawn = self.rng.dirichlet(alpha[k, j], self.draws)
            log_p = stats.dirichlet(alpha0[j]).logpdf(drawn.T)
            ratio[:, k, j] = log_p - stats.dirichlet(alpha[k, j]).logpdf(drawn.T)
        codes = np.nan_to_num(X).astype(int)
        clustered = self.own(theta)[:, np.arange(N)[:, None], np.arange(J), codes]
        null = (codes == X[:, None]).sum(axis=0) / (~np.isnan(X)).sum(axis=0)
        return ratio, np.log(clustered), np.log(null)


@pytest.mark.parametrize("missing", [0.0, 0.25])
@pytest.mark.parametrize("kinds", KINDS.values(), ids=KINDS)
def test_bound_is_the_mean_of_log_p_over_q(missing, kinds):
    values, data, before, fit = small_fit(missing, kinds)
    assert ((fit.c > 0.1) & (fit.c < 0.9)).any()
    assert fit.entropy > 0.5
    scales = np.full((2, 2, len(data)), fit.q.nu / 2)
    if "numbers" in kinds:
        scales = literal_scale_posterior(values[0], before, fit.q.nu, kinds["numbers"])
    sampler = MonteCarlo(100_000 if "numbers" in kinds else 40_000)
    log_ratio = sampler.samples(fit.q, *scales)
    for X, (block, c), own, weight in zip(
        values, data.cut(fit.c), fit.clusters, data.weights, strict=True
    ):
        log_ratio += weight * sampler.block(X, block, own, c)

    error = log_ratio.std() / np.sqrt(sampler.draws)
    assert error < 0.02
    expected = log_ratio.mean() + gammaln(3)
    assert fit.bound() + data.null_log_likelihood() == pytest.approx(expected, abs=4 * error)


@pytest.mark.parametrize("missing", [0.0, 0.25])
def test_assignment_matches_a_cell_by_cell_version(missing):
    (X,), data, parameters, fit = small_fit(missing)
    nu, observed, log_tau = fit.q.nu, ~np.isnan(X), parameters.clusters[0].log_tau
    shape, rate = literal_scale_posterior(X, parameters, nu)
    log_rho = parameters.log_pi[:, None] + (parameters.c * log_tau / 2) @ observed.T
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
    clusters = Scores(x, x**2, None).summarise(Assignment.gaussian(np.ones((1, 6))))
    marginal = stats.multivariate_t(np.zeros(6), B0 / A0 * (np.eye(6) + 1 / BETA0), df=2 * A0)
    assert clusters.log_evidence().item() - 3 * np.log(2 * np.pi) == pytest.approx(
        marginal.logpdf(x[:, 0])
    )


@pytest.mark.parametrize("missing", [0.0, 0.3])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kinds", KINDS.values(), ids=KINDS)
def test_bound_never_falls(kinds, seed, missing, monkeypatch):
    monkeypatch.setattr("vbvarsel.auto.model.TOLERANCE", 1e-5)
    X, truth = three_clusters(
        seed, n=80, p=40, shift=2.0, missing=missing, noise=lambda g, s: g.standard_t(3, s)
    )
    blocks = {"numbers": scores_of(X.round(1))}
    for kind, coder, n_levels in (("binary", Binary, 2), ("nominal", Nominal, 4)):
        codes = categorical_clusters(seed, truth, n_levels, p=40)
        blocks[kind] = categorical_block(coder, np.where(np.isnan(X), np.nan, codes))
    data = Data(tuple(blocks[kind] for kind in kinds), tuple(kinds.values()))
    r = 0.2 * random_start(seed, 80, 3).r + 0.8 * (truth == np.arange(3)[:, None])
    ascent = ascend(data, Assignment.gaussian(r), data.null_offset(), max_iter=100)
    assert len(ascent.trace) > (3 if list(kinds) == ["numbers"] else 1)
    assert np.diff(ascent.trace).min() > -1e-8
    assert ascent.trace[-1] == ascent.posterior.bound()


def test_a_mask_of_ones_changes_nothing():
    scores = scores_of(three_clusters(0, p=40)[0])
    masked = Scores(scores.mean, scores.square, np.ones_like(scores.mean))
    plain, with_mask = (
        ascend(Data.of(block), random_start(0, 100, 3), scores.null_offset(), max_iter=8)
        for block in (scores, masked)
    )
    np.testing.assert_allclose(with_mask.trace, plain.trace)
    np.testing.assert_allclose(with_mask.posterior.q.r, plain.posterior.q.r, atol=1e-9)


def test_merging_undoes_a_split():
    X, truth = three_clusters(0, p=40)
    levels = categorical_block(Nominal, categorical_clusters(0, truth, 3, p=30))
    data = Data.of(scores_of(X), levels)
    offset = data.null_offset()
    fit = ascend(data, Assignment.of_labels(truth), offset, max_iter=5).posterior
    split = Posterior.of(data, fit.q.split(1, np.arange(100) % 2), offset)
    merged = Posterior.of(data, split.q.merge(1, 3), offset)
    assert merged.bound() == pytest.approx(fit.bound())
    assert split.bound() < fit.bound()

"""The supplement transcribed term by term, with loops, to check the fast engine."""

from types import SimpleNamespace

import numpy as np
from scipy import stats
from scipy.special import digamma, gammaln


def temperature(schedule, t0, i_a, i):
    if schedule == "geometric":
        return max(1.0, t0 * ((1 / t0) ** (1 / (i_a - 1))) ** i)
    if schedule == "harmonic":
        return max(1.0, t0 / (1 + (t0 - 1) / i_a * i))
    return t0


def iterate(X, r, c, p, T):
    """One iteration. `p` holds the priors; the result is q."""
    (N, J), K = X.shape, r.shape[1]
    q = SimpleNamespace(**{name: np.zeros((K, J)) for name in ("beta", "m", "a", "b")})
    Nk = r.sum(axis=0)
    q.alpha = (Nk + p.alpha0 + T - 1) / T
    for k in range(K):
        for j in range(J):
            xbar = r[:, k] @ X[:, j] / Nk[k] if Nk[k] else 0.0
            S = r[:, k] @ (X[:, j] - xbar) ** 2 / Nk[k] if Nk[k] else 0.0
            n = c[j] * Nk[k]
            q.beta[k, j] = (n + p.beta0) / T
            q.m[k, j] = (c[j] * r[:, k] @ X[:, j] + p.m0[j] * p.beta0) / (T * q.beta[k, j])
            q.a[k, j] = (n / 2 + p.a0 + T - 1) / T
            pull = p.beta0 * n / (p.beta0 + n) * (xbar - p.m0[j]) ** 2
            q.b[k, j] = p.b0[j] / T + (n * S + pull) / (2 * T)
    q.on, q.off = (c + p.d0 + T - 1) / T, (T - c + p.d0) / T

    q.log_pi = digamma(q.alpha) - digamma(q.alpha.sum())
    q.log_tau = digamma(q.a) - np.log(q.b)
    q.log_on = digamma(q.on) - digamma((2 * p.d0 + 2 * T - 1) / T)
    q.log_off = digamma(q.off) - digamma((2 * p.d0 + 2 * T - 1) / T)
    q.log_f = np.zeros((N, K, J))
    for n in range(N):
        distance = q.a / q.b * (X[n] - q.m) ** 2 + 1 / q.beta
        q.log_f[n] = -np.log(2 * np.pi) / 2 + q.log_tau / 2 - distance / 2
    q.log_f0 = stats.norm.logpdf(X, X.mean(0), X.var(0) if p.null == "release" else X.std(0))

    log_rho = (q.log_pi + q.log_f @ c + (q.log_f0 @ (1 - c))[:, None]) / T
    rho = np.exp(log_rho - log_rho.max(axis=1, keepdims=True))
    q.r = rho / rho.sum(axis=1, keepdims=True)
    log_eta1 = (q.log_on + np.einsum("nk,nkj->j", q.r, q.log_f)) / T
    log_eta2 = (q.log_off + q.log_f0.sum(axis=0)) / T
    q.c = np.exp(log_eta1 - np.logaddexp(log_eta1, log_eta2)) if p.select else c
    return q


def bound(q, p, T):
    """E[ln p] - T E[ln q], with the entropies from SciPy."""
    K = len(q.alpha)
    tau = q.a / q.b
    energy = (
        np.einsum("nk,nkj,j->", q.r, q.log_f, q.c)
        + (q.log_f0 @ (1 - q.c)).sum()
        + (q.r @ q.log_pi).sum()
        + gammaln(K * p.alpha0)
        - K * gammaln(p.alpha0)
        + (p.alpha0 - 1) * q.log_pi.sum()
        + np.sum(
            (np.log(p.beta0 / (2 * np.pi)) + q.log_tau) / 2
            - p.beta0 * (tau * (q.m - p.m0) ** 2 + 1 / q.beta) / 2
        )
        + np.sum(p.a0 * np.log(p.b0) - gammaln(p.a0) + (p.a0 - 1) * q.log_tau - p.b0 * tau)
    )
    entropy = (
        stats.entropy(q.r, axis=1).sum()
        + stats.dirichlet(q.alpha).entropy()
        + stats.gamma(q.a, scale=1 / q.b).entropy().sum()
        + np.sum(np.log(2 * np.pi * np.e / q.beta) - q.log_tau) / 2
    )
    if p.select:
        energy += np.sum(q.c * q.log_on + (1 - q.c) * q.log_off)
        energy += np.sum(
            (p.d0 - 1) * (q.log_on + q.log_off) + gammaln(2 * p.d0) - 2 * gammaln(p.d0)
        )
        entropy += stats.entropy([q.c, 1 - q.c]).sum() + stats.beta(q.on, q.off).entropy().sum()
    return energy + T * entropy


def sampled_bound(X, q, p, rng, draws):
    """ln p(X, theta) - ln q(theta) at each of `draws` samples of every latent variable."""
    (N, J), K = X.shape, len(q.alpha)
    pi = rng.dirichlet(q.alpha, size=draws)
    tau = rng.gamma(q.a, 1 / q.b, size=(draws, K, J))
    mu = rng.normal(q.m, (q.beta * tau) ** -0.5)
    delta = rng.beta(q.on, q.off, size=(draws, J))
    gamma = rng.random((draws, J)) < q.c
    z = (rng.random((draws, N, 1)) > q.r.cumsum(axis=1)[:, :-1]).sum(axis=2)
    draw = np.arange(draws)[:, None]
    clustered = stats.norm.logpdf(X, mu[draw, z], tau[draw, z] ** -0.5)
    per_component = (
        stats.norm.logpdf(mu, p.m0, (p.beta0 * tau) ** -0.5)
        + stats.gamma.logpdf(tau, p.a0, scale=1 / p.b0)
        - stats.norm.logpdf(mu, q.m, (q.beta * tau) ** -0.5)
        - stats.gamma.logpdf(tau, q.a, scale=1 / q.b)
    )
    per_variable = (
        stats.bernoulli.logpmf(gamma, delta)
        + stats.beta.logpdf(delta, p.d0, p.d0)
        - stats.bernoulli.logpmf(gamma, q.c)
        - stats.beta.logpdf(delta, q.on, q.off)
    )
    return (
        np.where(gamma[:, None], clustered, q.log_f0).sum(axis=(1, 2))
        + np.log(pi[draw, z] / q.r[np.arange(N), z]).sum(axis=1)
        + stats.dirichlet.logpdf(pi.T, np.full(K, p.alpha0))
        - stats.dirichlet.logpdf(pi.T, q.alpha)
        + per_component.sum(axis=(1, 2))
        + per_variable.sum(axis=1)
    )

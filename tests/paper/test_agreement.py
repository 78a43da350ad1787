"""The engine against the authors' release, the supplement and a sampled bound."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.paper import literal
from vbbench.datasets.scenarios import Scenario, simulate
from vbvarsel import VBVarSel
from vbvarsel.paper import statistics


@pytest.mark.parametrize("iterations", [1, 3, 10])
@pytest.mark.parametrize(
    ("folder", "K", "b0", "d0", "null"),
    [
        ("raw", 5, 5.0, 1.0, "release"),
        ("standardised", 4, 0.5, 0.9, "release"),
        ("standardised", 4, 0.5, 0.9, "mle"),
    ],
)
def test_agrees_with_the_release(root, folder, K, b0, d0, null, iterations):
    def read(name):
        path = root / "tests/fixtures/release-0.2.3" / folder / f"{name}.csv"
        return np.loadtxt(path, delimiter=",")

    fit = VBVarSel(
        K, alpha0=1 / K, b0=b0, d0=d0, null=null, max_iter=iterations, tol=0, init=read("start")
    ).fit(read("data"))
    assert_allclose(fit.responsibilities_, read(f"responsibilities_{iterations}"), atol=1e-5)
    assert_allclose(fit.inclusion_, read(f"inclusion_{iterations}"), atol=1e-5)


def problem(n=40, p=12, **priors):
    rng = np.random.default_rng(0)
    X = simulate(Scenario(n=n, n_relevant=p // 3, p=p), seed=1).X + rng.normal(size=p)
    defaults = {"alpha0": 0.3, "a0": 3.0, "d0": 0.9, "null": "release", "select": True}
    per_variable = {"m0": rng.normal(size=p), "b0": rng.uniform(1, 4, size=p)}
    return X, rng.dirichlet(np.ones(4), size=n), defaults | per_variable | priors


@pytest.mark.parametrize("streamed", [False, True])
@pytest.mark.parametrize(
    ("schedule", "t0"), [("fixed", 1), ("fixed", 2), ("geometric", 3), ("harmonic", 2)]
)
@pytest.mark.parametrize(
    "priors",
    [
        {"beta0": 1e-3},  # variables retire
        {"beta0": 1e-3, "null": "mle"},
        {"beta0": 2.0, "null": "mle"},  # none can
        {"beta0": 0.1, "select": False},
    ],
)
@pytest.mark.filterwarnings("ignore:VBVarSel selected no variable")
def test_agrees_with_the_supplement(priors, schedule, t0, streamed, monkeypatch):
    if streamed:
        monkeypatch.setattr(statistics, "STORED_BYTES", 0)
        monkeypatch.setattr(statistics, "BLOCK_BYTES", 0)
    X, r, priors = problem(**priors)
    fit = VBVarSel(
        4, **priors, c0=0.9, schedule=schedule, t0=t0, annealed_iterations=5, init=r
    ).set_params(max_iter=9, tol=0)
    fit.fit(X)

    p = SimpleNamespace(**priors)
    c = np.full(X.shape[1], 0.9 if p.select else 1.0)
    for i in range(9):
        T = literal.temperature(schedule, t0, 5, i)
        q = literal.iterate(X, r, c, p, T)
        r, c = q.r, q.c
        assert fit.temperature_trace_[i] == pytest.approx(T)
        assert fit.elbo_trace_[i] == pytest.approx(literal.bound(q, p, 1), rel=1e-9)
        assert fit.annealed_elbo_trace_[i] == pytest.approx(literal.bound(q, p, T), rel=1e-9)
    assert_allclose(fit.responsibilities_, r, atol=1e-8)
    assert_allclose(fit.inclusion_, c, atol=1e-8)
    assert_allclose(fit.means_, q.m, atol=1e-7)
    assert_allclose(fit.precisions_, q.a / q.b, rtol=1e-7)
    assert_allclose(fit.weights_, q.alpha / q.alpha.sum(), atol=1e-8)


def test_the_elbo_matches_a_monte_carlo_estimate():
    X, r, priors = problem(n=10, p=3, beta0=1.0, alpha0=1.5, d0=2.0, null="mle")
    p = SimpleNamespace(**priors)
    q = literal.iterate(X, r, np.full(3, 0.8), p, 1)
    draws = literal.sampled_bound(X, q, p, np.random.default_rng(0), 40_000)
    error = draws.std() / np.sqrt(len(draws))
    fit = VBVarSel(4, **priors, c0=0.8, init=r, max_iter=1, tol=0).fit(X)
    assert error < 0.05
    assert fit.elbo_ == pytest.approx(draws.mean(), abs=4 * error)

"""VBVarSel, the paper's algorithm, as a scikit-learn estimator."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning

from vbvarsel._helpers.arrays import (
    Floats,
    Integers,
    check_choice,
    check_integer,
    check_number,
    per_variable,
    random_generator,
)
from vbvarsel.base import SelectingMixture
from vbvarsel.paper.annealing import Model, Run, anneal
from vbvarsel.paper.factors import LOG_2PI, Components, NormalGammaPrior, Weights
from vbvarsel.paper.schedules import SCHEDULES, Schedule
from vbvarsel.paper.statistics import Design, column_moments


class VBVarSel(SelectingMixture):
    """Annealed variational Gaussian mixture with variable selection (Prévot et al., Algorithm 1).

    The result depends strongly on `b0` and on the data's units. `AutoVBVarSel` needs no tuning.

    Parameters
    ----------
    max_clusters : int
        K, the number of components of the overfitted mixture.
    alpha0 : float or None
        Dirichlet concentration of the weights; None means 1 / K.
    beta0, a0 : float
        Shrinkage of the means and Gamma shape of the precisions.
    b0 : float or one per variable
        Gamma rate of the precisions. The w of the authors' code is the rate 1 / (2 w).
    m0 : float, one per variable, or None
        Prior mean, in the units of X; None means the column means.
    d0 : float
        Shape of the symmetric Beta prior on each variable's inclusion rate.
    c0 : float or one per variable
        Starting inclusion probability.
    schedule : "fixed", "geometric" or "harmonic"
        How the temperature falls from `t0` to 1. "fixed" stays at `t0`.
    t0 : float
        Starting temperature, at least 1.
    annealed_iterations : int
        The paper's i_a, the number of iterations over which the temperature falls.
    null : "mle" or "release"
        The null model of an irrelevant variable. "mle" is N(mean, variance), as in the paper's
        equations, and "release" is N(mean, variance²), as in the authors' code. They agree on
        standardised data. Annealing with "mle" often drops every variable, and `fit` then warns.
    select : bool
        False keeps every variable in the clustering.
    standardize : bool
        Scale the variables to unit variance first. `b0`, the bound and the fitted parameters
        are then those of the scaled data.
    max_iter : int
        The largest number of iterations of each start.
    tol : float
        Stop once the bound moves by less than this at the final temperature. With 0, run exactly
        `max_iter` iterations and give no warning.
    n_init : int
        Number of starts. The one with the highest ELBO is kept.
    random_state : int, NumPy generator or None
        Seeds the starts.
    init : "random", "kmeans" or an N x K array of responsibilities
        "random" draws each row from Dirichlet(1). "kmeans" takes the best of ten k-means runs; it
        spends spare components on noise variables, and may then keep a few of those. An array is
        the only start, and its components keep their numbers; otherwise the largest comes first.
    dtype : "float64" or "float32"
        Precision of the matrix products, whatever that of X. Sums are kept in float64. With
        "float32" the bound is good to about 7 digits, so `tol` must be wider than that.
    warm_up : int
        Iterations in which every c_j stays at `c0`. The default, 0, is the paper's algorithm, in
        which a variable that is dropped before the clusters have formed can never return.
        We recommend `warm_up=13` with `n_init=5`.

    Attributes
    ----------
    labels_, responsibilities_ : each sample's cluster, and r_nk (N x K)
    inclusion_, selected_ : c_j, and c_j > 0.5. A constant variable is left out, with c_j = 0.
    n_clusters_ : the number of components that hold a sample
    elbo_, elbo_trace_ : the complete ELBO of the returned fit, and of each of its iterations
    annealed_elbo_trace_, temperature_trace_ : the bound with its entropy weighted by T, and T
    weights_, means_, precisions_ : posterior means of pi, mu (in the units of X) and tau
    converged_, n_iter_ : whether the returned fit converged, and its number of iterations
    """

    _STATE = (
        *SelectingMixture._STATE,
        "annealed_elbo_trace_",
        "temperature_trace_",
        "weights_",
        "means_",
        "precisions_",
        "_columns",
        "_centre",
        "_scale",
        "_coefficients",
        "_bias",
    )

    def __init__(
        self,
        max_clusters: int = 10,
        *,
        alpha0: float | None = None,
        beta0: float = 1e-3,
        a0: float = 3.0,
        b0: ArrayLike = 5.0,
        m0: ArrayLike | None = None,
        d0: float = 1.0,
        c0: ArrayLike = 1.0,
        schedule: str = "fixed",
        t0: float = 1.0,
        annealed_iterations: int = 10,
        null: str = "mle",
        select: bool = True,
        standardize: bool = False,
        max_iter: int = 500,
        tol: float = 1e-3,
        n_init: int = 1,
        random_state: Any = None,
        init: str | ArrayLike = "random",
        dtype: str = "float64",
        warm_up: int = 0,
    ) -> None:
        self.max_clusters = max_clusters
        self.alpha0 = alpha0
        self.beta0 = beta0
        self.a0 = a0
        self.b0 = b0
        self.m0 = m0
        self.d0 = d0
        self.c0 = c0
        self.schedule = schedule
        self.t0 = t0
        self.annealed_iterations = annealed_iterations
        self.null = null
        self.select = select
        self.standardize = standardize
        self.max_iter = max_iter
        self.tol = tol
        self.n_init = n_init
        self.random_state = random_state
        self.init = init
        self.dtype = dtype
        self.warm_up = warm_up

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"warm_up": 0} | state)  # a pickle of 1.2.0 or earlier lacks it

    def fit(self, X: ArrayLike, y: None = None) -> Self:
        """Cluster the rows of X and select its columns. `y` is ignored."""
        self._check_settings()
        data = self._check_data(X, fitting=True)
        mean, variance = column_moments(data)
        columns = self._varying_columns(variance)
        scale = np.sqrt(variance[columns]) if self.standardize else None
        design = Design(data, columns, mean[columns], scale, self.dtype)
        model = self._model(design, variance[columns])
        c = self._starting_inclusion()[columns]
        schedule = Schedule(self.schedule, float(self.t0), self.annealed_iterations)

        rng = random_generator(self.random_state)
        limits = self.max_iter, self.tol, self.warm_up
        runs = (
            anneal(design, model, self._start(design, rng), c, schedule, *limits)
            for _ in range(self.n_init if isinstance(self.init, str) else 1)
        )
        best = max(runs, key=lambda run: run.elbo[-1])
        if not np.isfinite(best.elbo[-1]):
            raise ValueError(
                "The ELBO overflowed. Rescale X or the priors, or set standardize=True."
            )
        self._keep(best, design, model, mean)
        if self.tol > 0 and not self.converged_:
            warnings.warn(
                f"VBVarSel did not converge in {self.max_iter} iterations. Raise max_iter or tol.",
                ConvergenceWarning,
                stacklevel=2,
            )
        if self.t0 > 1 and self.null == "mle" and not (self.warm_up or self.selected_.any()):
            warnings.warn(
                "VBVarSel selected no variable, so its clusters mean nothing. Annealing with "
                'null="mle" often drops every variable, even if there are clusters. (That is the '
                "null model as in the paper's equations.) Fit again with t0=1, warm_up=13 and "
                "n_init=5.",
                stacklevel=2,
            )
        return self

    def _check_data(self, X: ArrayLike, *, fitting: bool) -> Floats:
        try:
            return super()._check_data(X, fitting=fitting)
        except ValueError as error:
            if "contains NaN" not in str(error):
                raise
        raise ValueError(
            "Input X contains NaN, and VBVarSel needs complete data. AutoVBVarSel takes missing "
            "values as they are; otherwise impute them first."
        )

    def _check_settings(self) -> None:
        for name in ("max_clusters", "annealed_iterations", "max_iter", "n_init"):
            check_integer(name, getattr(self, name), 1)
        for name in ("beta0", "a0", "d0", *(() if self.alpha0 is None else ("alpha0",))):
            check_number(name, getattr(self, name), 0, inclusive=False)
        check_integer("warm_up", self.warm_up, 0)
        if self.warm_up >= self.max_iter:
            raise ValueError(
                f"warm_up={self.warm_up} leaves none of max_iter={self.max_iter} iterations in "
                "which to select variables."
            )
        check_number("t0", self.t0, 1, inclusive=True)
        check_number("tol", self.tol, 0, inclusive=True)
        check_choice("schedule", self.schedule, SCHEDULES)
        check_choice("null", self.null, ("mle", "release"))
        check_choice("select", self.select, (True, False))
        check_choice("standardize", self.standardize, (True, False))
        check_choice("dtype", self.dtype, ("float64", "float32"))
        if isinstance(self.init, str):
            check_choice("init", self.init, ("random", "kmeans"))
        if self.schedule == "geometric":
            check_integer(
                "annealed_iterations of a geometric schedule", self.annealed_iterations, 2
            )

    def _varying_columns(self, variance: Floats) -> Integers:
        if not np.isfinite(variance).all():
            raise ValueError("X holds values so large that their squares overflow: rescale it.")
        constant = np.flatnonzero(variance == 0)
        if len(constant) == len(variance):
            raise ValueError("Every variable of X is constant, so there is nothing to cluster.")
        if len(constant):
            names = getattr(self, "feature_names_in_", np.arange(len(variance)))[constant]
            warnings.warn(
                f"{len(constant)} constant variable(s) left out of the fit and not selected: "
                f"{', '.join(map(str, names[:5]))}{', ...' if len(names) > 5 else ''}",
                stacklevel=3,
            )
        return np.flatnonzero(variance > 0)

    def _model(self, design: Design, variance: Floats) -> Model:
        b0 = per_variable("b0", self.b0, self.n_features_in_)
        if (b0 <= 0).any():
            raise ValueError(f"b0 must be above 0, not {b0.min():g}.")
        m0: Floats = np.zeros_like(variance)
        if self.m0 is not None:
            m0 = per_variable("m0", self.m0, self.n_features_in_)[design.columns] - design.centre
        if design.scale is not None:
            m0, variance = m0 / design.scale, np.ones_like(variance)
        return Model(
            prior=NormalGammaPrior(m0, self.beta0, self.a0, b0[design.columns]),
            alpha0=1 / self.max_clusters if self.alpha0 is None else self.alpha0,
            d0=self.d0,
            select=self.select,
            variance=variance,
            null_variance=variance**2 if self.null == "release" else variance,
        )

    def _starting_inclusion(self) -> Floats:
        c = per_variable("c0", self.c0, self.n_features_in_)
        if ((c < 0) | (c > 1)).any():
            raise ValueError("c0 is a probability and must lie between 0 and 1.")
        return c if self.select else np.ones_like(c)

    def _start(self, design: Design, rng: np.random.Generator) -> Floats:
        """Starting responsibilities, K x N."""
        N, K = len(design.X), self.max_clusters
        if not isinstance(self.init, str):
            r = np.asarray(self.init, dtype=np.float64)
            if r.shape != (N, K):
                raise ValueError(f"init must have shape {(N, K)} (N x K), not {r.shape}.")
            if not ((r >= 0).all() and np.allclose(r.sum(axis=1), 1, atol=1e-4)):
                raise ValueError("Each row of init must be non-negative and add up to 1.")
        elif self.init == "random":
            r = rng.dirichlet(np.ones(K), size=N)
        else:
            from sklearn.cluster import KMeans  # slow to import, and seldom needed

            x = design.X[:, design.columns] - design.centre
            kmeans = KMeans(min(K, N), n_init=10, random_state=int(rng.integers(2**31)))
            r = np.eye(K)[kmeans.fit_predict(x if design.scale is None else x / design.scale)]
        return np.ascontiguousarray(r.T)

    def _keep(self, run: Run, design: Design, model: Model, mean: Floats) -> None:
        K, T, c = self.max_clusters, float(run.temperature[-1]), run.c_behind_r
        order = np.arange(K)
        if isinstance(self.init, str):
            order = np.argsort(-np.bincount(run.r.argmax(axis=0), minlength=K), kind="stable")
        self.responsibilities_ = np.ascontiguousarray(run.r[order].T, dtype=np.float64)
        self.labels_ = self.responsibilities_.argmax(axis=1)
        self.n_clusters_ = int(np.count_nonzero(np.bincount(self.labels_)))
        self.inclusion_ = np.zeros(self.n_features_in_)
        self.inclusion_[design.columns] = run.c
        self.selected_ = self.inclusion_ > 0.5
        self.elbo_, self.elbo_trace_ = float(run.elbo[-1]), run.elbo
        self.annealed_elbo_trace_, self.temperature_trace_ = run.annealed_elbo, run.temperature
        self.converged_, self.n_iter_ = run.converged, len(run.elbo)

        weights = Weights(run.stats_behind_r.count, model.alpha0, T)
        components = Components(run.stats_behind_r, c if self.select else 1.0, model.prior, T)
        self._columns, self._centre = design.columns, design.centre
        self._scale = np.ones_like(c) if design.scale is None else design.scale
        self.weights_ = weights.alpha[order, 0] / weights.alpha.sum()
        self.means_ = np.tile(mean, (K, 1))
        self.means_[:, design.columns] += components.m[order] * self._scale
        self.precisions_ = np.full_like(self.means_, np.inf)
        self.precisions_[:, design.columns] = components.tau[order]

        # ln rho as the last iteration had it, so that predict_proba(X) is responsibilities_.
        quadratic = c * components.quadratic - 0.5 * (1 - c) / model.null_variance
        null_constant = -0.5 * (1 - c) @ (LOG_2PI + np.log(model.null_variance))
        self._coefficients = np.hstack([c * components.linear, quadratic])[order]
        self._bias = (weights.log_pi[:, 0] + components.constant @ c + null_constant)[order]

    def _log_joint(self, X: Floats) -> Floats:
        design = Design(X, self._columns, self._centre, self._scale)
        return np.asarray(design.project(self._coefficients).T + self._bias)

    def _responsibilities(self, X: Floats) -> Floats:
        return np.asarray(softmax(self._log_joint(X) / self.temperature_trace_[-1], axis=1))

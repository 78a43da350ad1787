"""Cox's regression: hazard ratios, the test of added terms, and that of proportional hazards."""

import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.stats import chi2

from vbvarsel._helpers.arrays import Floats, Integers, Mask

HAZARD_COLUMNS = ["hazard_ratio", "lower", "upper", "p_value"]


@dataclass(frozen=True)
class Cox:
    """A fit with Efron's method for ties. Numbers have a linear effect on the log hazard.

    A category with no event, or whose events all come before or after the others' time at risk,
    has a ratio of 0 or infinity. It gets a stratum of its own, which is the limit that the plain
    fit would approach.
    """

    table: pd.DataFrame  # HAZARD_COLUMNS by term and level, with 1 for a reference
    log_likelihood: float
    n_parameters: int  # including those that are infinite
    design: pd.DataFrame  # a column for each finite one
    coefficients: Floats
    strata: Integers

    @classmethod
    def fit(
        cls,
        terms: pd.DataFrame,
        times: Floats,
        events: Mask,
        references: dict[Any, Any],
        cohorts: Integers | None = None,
    ) -> Self:
        """A category without a reference of its own gets its first level that has an event.

        Each of the `cohorts`, which are numbered from 0, has a baseline hazard of its own.
        """
        cohorts = np.zeros(len(times), dtype=np.intp) if cohorts is None else cohorts
        columns, ratios, linked = dict[Any, Any](), dict[Any, float](), [cohorts]
        for name, column in terms.items():
            if column.dtype.name != "category":
                columns[name, ""], ratios[name, ""] = column.to_numpy(np.float64), np.nan
                continue
            codes, levels = pd.factorize(column, sort=True)
            first = levels.get_loc(references[name]) if name in references else codes[events].min()
            linked.append((component := _comparable(codes, times, events, cohorts))[codes])
            for k, level in enumerate(levels):
                is_reference = component[k] == component[first]
                if k != (first if is_reference else (component == component[k]).argmax()):
                    columns[name, level] = codes == k
                ratios[name, level] = 1.0 if k == first else np.nan if is_reference else np.inf
        strata = np.unique(np.array(linked).T, axis=0, return_inverse=True)[1]
        table = pd.DataFrame({"hazard_ratio": ratios}).reindex(columns=HAZARD_COLUMNS)
        design = pd.DataFrame(columns, dtype=np.float64)
        coefficients, estimates, log_likelihood = _maximise(design, times, events, strata)
        is_infinite, n_parameters = np.isinf(table["hazard_ratio"]), (table["hazard_ratio"] != 1)
        table.loc[list(columns)] = estimates
        table.loc[is_infinite] = np.nan
        return cls(table, log_likelihood, int(n_parameters.sum()), design, coefficients, strata)

    def proportionality(self, times: Floats, events: Mask, elapsed: Floats) -> tuple[Any, float]:
        """Each term's p-value, and that of all, for a log ratio that is linear in `elapsed`.

        This is Grambsch and Therneau's score test in its exact form, as in R's cox.zph.
        """
        X, p = (self.design - self.design.mean()).to_numpy(), len(self.coefficients)
        risk, g = np.exp(X @ self.coefficients), elapsed - elapsed[events].mean()
        score, information = np.zeros(2 * p), np.zeros((2 * p, 2 * p))
        for stratum, time in set(zip(self.strata[events], times[events], strict=True)):
            rows = np.flatnonzero((self.strata == stratum) & (times >= time))
            x, dies = X[rows], events[rows] & (times[rows] == time)
            shares = risk[rows] * (1 - np.outer(np.arange(dies.sum()) / dies.sum(), dies))
            shares /= shares.sum(axis=1, keepdims=True)
            means, weights = shares @ x, np.array([1, g[rows[dies][0]]])
            score[p:] += weights[1] * (x[dies] - means).sum(axis=0)
            variance = x.T * shares.sum(axis=0) @ x - means.T @ means
            information += np.kron(np.outer(weights, weights), variance)

        def p_value(tested: Mask) -> float:
            kept = np.r_[np.ones(p, dtype=bool), tested]
            statistic = score[kept] @ np.linalg.pinv(information[kept][:, kept]) @ score[kept]
            return float(chi2.sf(statistic, tested.sum()))

        terms = self.design.columns.get_level_values(0)
        each = {name: p_value(terms == name) for name in dict.fromkeys(terms)}
        return each, p_value(np.ones(p, dtype=bool))


def _comparable(codes: Integers, times: Floats, events: Mask, cohorts: Integers) -> Integers:
    """The sets of levels whose hazard ratios against each other are finite.

    In such a set each level, directly or through others, has an event while the next is at risk in
    the same cohort.
    """
    shape = cohorts.max() + 1, codes.max() + 1
    first_event, last_seen = np.full(shape, np.inf), np.full(shape, -np.inf)
    np.minimum.at(first_event, (cohorts[events], codes[events]), times[events])
    np.maximum.at(last_seen, (cohorts, codes), times)
    overlap: Mask = np.asarray((first_event[:, :, None] <= last_seen[:, None]).any(axis=0))
    return np.asarray(connected_components(overlap, True, "strong")[1])


def _maximise(
    design: pd.DataFrame, times: Floats, events: Mask, strata: Integers
) -> tuple[Floats, Floats, float]:
    """The coefficients, their rows of HAZARD_COLUMNS, and the log partial likelihood."""
    from statsmodels.duration.hazard_regression import PHReg  # slow to import

    X, p = design.to_numpy() if design.size else np.zeros((len(times), 1)), design.shape[1]
    scale = np.where(X.std(axis=0) > 0, X.std(axis=0), 1)
    # Only the order of the times matters, and ranks keep an event at time 0 in the fit.
    ranks = np.unique(times, return_inverse=True)[1] + 1.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        standardised = (X - X.mean(axis=0)) / scale
        model = PHReg(ranks, standardised, events.astype(int), strata=strata, ties="efron")
        if not p:
            return np.empty(0), np.empty((0, len(HAZARD_COLUMNS))), model.loglike(np.zeros(1))
        if np.linalg.matrix_rank(model.hessian(np.zeros(p)), hermitian=True, rtol=1e-9) < p:
            raise ValueError(
                "One term follows from the others (they are collinear), so their effects cannot "
                "be estimated separately."
            )
        try:
            fit = model.fit()
        except np.linalg.LinAlgError:
            fit = None
        if fit is None or not np.isfinite(fit.bse).all():  # Newton's step can overshoot
            fit = model.fit(method="bfgs", gtol=1e-9, maxiter=1000)
        ratios = np.exp(np.c_[fit.params, fit.conf_int()] / scale[:, None])
        return fit.params / scale, np.c_[ratios, fit.pvalues], model.loglike(fit.params)

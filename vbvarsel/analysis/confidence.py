"""Probabilities that say how often a sample stays in its cluster when the fit is repeated.

A mixture treats its variables as separate evidence, so its own probabilities are nearly all 1.
Their order is still informative, and this turns it into a rate.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from vbvarsel.analysis.stability import Stability
from vbvarsel.arrays import Floats

MAX_LEAD = 1e12


@dataclass(frozen=True)
class Calibration:
    """For each cluster, the log odds of staying as a line in ln(1 + lead).

    A sample's lead is the log odds, by the model, of its best cluster against the second best.
    Beyond `leads`, the largest seen in each cluster, the line is not extended.
    """

    intercepts: Floats
    slopes: Floats
    leads: Floats

    def probability(self, log_proba: Floats) -> Floats:
        """For the best cluster of each row of `predict_log_proba`."""
        k = log_proba.argmax(axis=1)
        lead = np.minimum(_lead(log_proba), self.leads[k])
        return np.asarray(expit(self.intercepts[k] + self.slopes[k] * np.log1p(lead)))


def calibrate(log_proba: Floats, stability: Stability) -> Calibration:
    """Learn how often a sample stays in its cluster, given the model's own probability.

    Parameters
    ----------
    log_proba
        `predict_log_proba` of the fitted samples, in their order.
    stability
        The refits of the same estimator, from `assess_stability`.
    """
    n, K = log_proba.shape
    if K < 2:
        raise ValueError("Probabilities can be calibrated only for two clusters or more.")
    labels, lead = log_proba.argmax(axis=1), _lead(log_proba)
    leads = np.zeros(K)
    np.maximum.at(leads, labels, lead)
    x, member = np.log1p(lead), np.eye(K)[labels]
    centre = x.mean()
    # A shared line, and each cluster's departure from it, which the penalty keeps small.
    design = np.column_stack([3 * (x - centre), member, member * (x - centre)[:, None]])
    stayed, drawn = stability.stays(labels), (stability.labels >= 0).sum(axis=0)
    # Half a sample on each side, so that refits that all agree do not promise certainty.
    weights = np.r_[stayed, drawn - stayed] + 0.5 * max(drawn.mean(), 1) / n
    outcomes = np.repeat([1, 0], n)
    fit = LogisticRegression(solver="newton-cholesky").fit(
        np.tile(design, (2, 1)), outcomes, weights
    )
    shared, offsets, tilts = np.split(fit.coef_[0], [1, K + 1])
    slopes = np.maximum(3 * shared + tilts, 0)
    # Where a falling line was made flat, it keeps its height at the cluster's centre.
    middle = member.T @ x / np.maximum(member.sum(axis=0), 1)
    height = fit.intercept_[0] + offsets + (3 * shared + tilts) * (middle - centre)
    return Calibration(height - slopes * middle, slopes, leads)


def _lead(log_proba: Floats) -> Floats:
    second, best = np.sort(log_proba, axis=1)[:, -2:].T
    return np.asarray(np.minimum(best - second, MAX_LEAD))

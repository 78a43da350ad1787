"""Numbering a fit's clusters, largest first."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.classifier import Classifier, Encoding
from vbvarsel.auto.model import Posterior


def numbered(
    encoding: Encoding, fit: Posterior, X: Floats, *, fill: bool
) -> tuple[Classifier, Floats, int]:
    """The fit's classifier, its responsibilities for X, and how many clusters fill unaided.

    With `fill`, a cluster that would be empty gets its nearest sample.
    """
    parameters = replace(fit.parameters(), c=fit.c * (fit.n_clusters > 1))
    log_joint = Classifier(encoding, parameters, fit.q.nu, np.arange(fit.n_clusters)).log_joint(X)
    lift = _lift_empty(log_joint) if fill else 0.0
    r = softmax(log_joint + lift, axis=1)
    order = _largest_first(r.argmax(axis=1), fit.n_clusters)
    lifted = replace(parameters, log_pi=parameters.log_pi + lift)
    n_supported = len(np.unique(log_joint.argmax(axis=1)))
    return Classifier(encoding, lifted, fit.q.nu, order), r[:, order], n_supported


def renumbered(labels: Integers, n_clusters: int) -> Integers:
    return _largest_first(labels, n_clusters).argsort()[labels]


def _largest_first(labels: Integers, n_clusters: int) -> Integers:
    return np.argsort(-np.bincount(labels, minlength=n_clusters), kind="stable")


def _lift_empty(log_joint: Floats) -> Floats:
    """What to add to each cluster's log weight so that an empty one wins its nearest sample."""
    lift = np.zeros(log_joint.shape[1])
    for _ in range(10 * len(lift)):  # one lift can empty another cluster
        lifted = log_joint + lift
        labels = lifted.argmax(axis=1)
        sizes = np.bincount(labels, minlength=len(lift))
        if sizes.all():
            break
        shortfall = lifted.max(axis=1) - lifted[:, sizes.argmin()]
        lift[sizes.argmin()] += np.unique(shortfall[sizes[labels] > 1])[:2].mean()
    return lift

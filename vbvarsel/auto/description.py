"""Step 3: describe a partition with the mixture, whose assignment gives the labels reported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import softmax

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.ascent import Climb
from vbvarsel.auto.classifier import Classifier, Discriminant, joint_by
from vbvarsel.auto.constants import MAX_ITERATIONS, MIN_VARIABLES
from vbvarsel.auto.correlation import redundancy
from vbvarsel.auto.data import Data
from vbvarsel.auto.evidence import VariableEvidence
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.model import EXCLUDED, Parameters, Posterior
from vbvarsel.auto.parts import Numbers
from vbvarsel.auto.reading import Reading


@dataclass(frozen=True)
class Candidate:
    """The fit with one number of clusters, as `n_clusters` would give it.

    `redundancy` is how many times over the selected variables can count the same evidence. Where
    that is well above 1, `elbo` goes on rising past the number of clusters chosen. `score` is the
    bound with its evidence divided by the estimator's `temperature_`, which allows for that.
    """

    elbo: float
    labels: Integers
    selected: Mask
    redundancy: float
    score: float = np.nan


@dataclass(frozen=True)
class Description:
    """A fit with its clusters numbered, largest first. An empty one gets its nearest sample."""

    climb: Climb
    classifier: Classifier
    responsibilities: Floats
    n_supported: int  # the clusters that fill unaided

    @classmethod
    def of(cls, reading: Reading, climb: Climb, *, held: bool, by_gaps: bool) -> Self:
        """If a `held` partition was found `by_gaps`, a discriminant may assign the samples."""
        fit, data = climb.fit, reading.data
        parameters, log_joint = assigning(data, fit, held=held)
        n_moved, discriminant = np.count_nonzero(log_joint.argmax(axis=1) != fit.q.labels), None
        if by_gaps and n_moved and (rival := Discriminant.learn(data, fit.q.labels)):
            its_joint = joint_by(rival, data, log_joint)
            if np.count_nonzero(its_joint.argmax(axis=1) != fit.q.labels) < n_moved:
                discriminant, log_joint = rival, its_joint
        lift = _lift_empty(log_joint)
        r = softmax(log_joint + lift, axis=1)
        order = np.argsort(-np.bincount(r.argmax(axis=1), minlength=fit.n_clusters), kind="stable")
        if discriminant is None:
            parameters = replace(parameters, log_pi=parameters.log_pi + lift)
        else:
            discriminant = replace(discriminant, log_pi=discriminant.log_pi + lift)
        classifier = Classifier(reading.encoding, parameters, fit.q.nu, order, discriminant)
        return cls(climb, classifier, r[:, order], len(np.unique(log_joint.argmax(axis=1))))

    @property
    def labels(self) -> Integers:
        return np.asarray(self.responsibilities.argmax(axis=1))


def assigning(data: Data, fit: Posterior, *, held: bool) -> tuple[Parameters, Floats]:
    """The parameters that assign samples, and ln rho_nk for the fitted ones, N x K.

    Many weak variables that share a factor can outvote the markers of a partition that was held.
    So the weaker half is dropped, again and again, and the set that agrees best with it is kept.
    """
    whole = replace(fit.parameters(), c=fit.c * (fit.n_clusters > 1))
    ranks = [np.argsort(-factors).argsort() for _, factors in data.cut(fit.log_bayes_factor)]
    rank, n_kept, trials = np.concatenate(ranks), max(map(len, ranks)), []
    while True:
        parameters = replace(whole, c=np.where(rank < n_kept, whole.c, EXCLUDED))
        log_joint = parameters.log_joint(data, fit.q.nu).T
        n_moved = np.count_nonzero(log_joint.argmax(axis=1) != fit.q.labels)
        trials.append((n_moved, parameters, log_joint))
        if not (held and n_moved and n_kept >= MIN_VARIABLES):
            return min(trials, key=lambda trial: trial[0])[1:]
        n_kept //= 2


def _lift_empty(log_joint: Floats) -> Floats:
    """What to add to each cluster's log weight so that an empty one wins its nearest sample."""
    lift = np.zeros(log_joint.shape[1])
    for _ in range(MAX_ITERATIONS * len(lift)):  # one lift can empty another cluster
        lifted = log_joint + lift
        labels = lifted.argmax(axis=1)
        sizes = np.bincount(labels, minlength=len(lift))
        if sizes.all():
            break
        shortfall = lifted.max(axis=1) - lifted[:, sizes.argmin()]
        lift[sizes.argmin()] += np.unique(shortfall[sizes[labels] > 1])[:2].mean()
    return lift


def describe_path(
    reading: Reading,
    described: Mapping[int, Description],
    evidence: Mapping[int, VariableEvidence],
    temperature: float,
) -> dict[int, Candidate]:
    null, path = reading.data.null_log_likelihood(), {}
    for K, description in described.items():
        fit = description.climb.fit
        path[K] = Candidate(
            fit.bound() + null,
            description.labels,
            evidence[K].inclusion > 0.5,
            redundancy(reading.data.of_variables(fit.selected), fit.q),
            fit.separation(temperature),
        )
    return path


def describe_layers(
    reading: Reading, names: Sequence[str], layer: Integers, inclusion: Floats, gains: Floats
) -> tuple[dict[str, Layer], str | dict[str, str]]:
    """Each layer, and how the numbers were read: one word, or one for each layer if they differ."""
    units = {
        names[part.layer]: "shared" if part.shared else "separate"
        for part in reading.parts
        if isinstance(part, Numbers)
    }
    layers = {}
    for i, name in enumerate(names):
        columns = np.flatnonzero(layer == i)
        share = gains[[part.layer == i for part in reading.parts]].sum() / (gains.sum() or 1)
        weight, rate = reading.layer_weights.get(i, 0.0), float(inclusion[columns].mean())
        layers[name] = Layer(columns, units.get(name, "separate"), weight, rate, float(share))
    kinds = set(units.values()) or {"separate"}
    return layers, units if len(kinds) > 1 else kinds.pop()

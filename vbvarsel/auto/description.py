"""Step 3: from the fitted mixture to what is reported: labels, variables, the path and layers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import softmax

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.classifier import Classifier, Discriminant, discriminant_log_joint
from vbvarsel.auto.coding import Profiles, normal_scores
from vbvarsel.auto.constants import MAX_ITERATIONS, MIN_VARIABLES
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.likelihoods import Assignment, Block, ClusterSums, ScoreSums
from vbvarsel.auto.linear_algebra import column_chunks
from vbvarsel.auto.model import EXCLUDED, Data, FitResult, Parameters, Posterior, select
from vbvarsel.auto.parts import Numbers, Part
from vbvarsel.auto.path import redundancy
from vbvarsel.auto.reading import EncodedData


@dataclass(frozen=True)
class Description:
    """A fit with its clusters numbered, largest first. An empty one gets its nearest sample."""

    result: FitResult
    classifier: Classifier
    responsibilities: Floats
    n_supported: int  # the clusters that had a sample before empty ones were given one

    @classmethod
    def of(cls, encoded: EncodedData, result: FitResult, *, held: bool, by_gaps: bool) -> Self:
        """If a `held` partition was found `by_gaps`, a discriminant may assign the samples."""
        fit, data = result.posterior, encoded.data
        parameters, log_joint = assignment_parameters(data, fit, held=held)
        n_moved, discriminant = np.count_nonzero(log_joint.argmax(axis=1) != fit.q.labels), None
        if by_gaps and n_moved and (rival := Discriminant.learn(data, fit.q.labels)):
            its_joint = discriminant_log_joint(rival, data, log_joint)
            if np.count_nonzero(its_joint.argmax(axis=1) != fit.q.labels) < n_moved:
                discriminant, log_joint = rival, its_joint
        lift = _lift_empty(log_joint)
        r = softmax(log_joint + lift, axis=1)
        order = np.argsort(-np.bincount(r.argmax(axis=1), minlength=fit.n_clusters), kind="stable")
        if discriminant is None:
            parameters = replace(parameters, log_pi=parameters.log_pi + lift)
        else:
            discriminant = replace(discriminant, log_pi=discriminant.log_pi + lift)
        classifier = Classifier(encoded.encoding, parameters, fit.q.nu, order, discriminant)
        return cls(result, classifier, r[:, order], len(np.unique(log_joint.argmax(axis=1))))

    @property
    def labels(self) -> Integers:
        return np.asarray(self.responsibilities.argmax(axis=1))


def assignment_parameters(data: Data, fit: Posterior, *, held: bool) -> tuple[Parameters, Floats]:
    """The parameters that assign samples, and ln rho_nk for the fitted ones, N x K.

    Many weak variables that share a factor can outweigh the markers of a fixed partition.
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


@dataclass(frozen=True)
class VariableEvidence:
    """By column of X. The last two are clusters x columns, in normal scores."""

    log_bayes_factor: Floats
    inclusion: Floats
    means: Floats
    precisions: Floats

    def record(self, columns: Integers, clusters: ClusterSums) -> None:
        if len(self.means) and isinstance(clusters, ScoreSums):
            found = clusters.expectations()
            self.means[:, columns], self.precisions[:, columns] = found.m, found.tau


def weigh_variables(
    encoded: EncodedData, fits: Mapping[int, Posterior], n_clusters: int
) -> dict[int, VariableEvidence]:
    """Every variable's evidence for the clusters at each K, whether or not it helped to find them.

    A variable that was not fitted by its ranks or its categories gets the same Bayes factor
    afterwards, with the clusters held fixed. So do a profile's variables, since there one
    variable's score also depends on all the others. Only `n_clusters` gets means and precisions.
    """
    J = encoded.X.shape[1]
    results = {
        K: VariableEvidence(
            np.full(J, -np.inf), np.zeros(J), *np.full((2, K * (n_clusters == K), J), np.nan)
        )
        for K in fits
    }
    # The clusters of all fits are summarised in one product, and each fit then takes its rows.
    held = Assignment.gaussian(np.vstack([fit.q.r for fit in fits.values()]))
    first_rows = np.cumsum([0, *fits])[:-1]
    chosen = Assignment.gaussian(fits[n_clusters].q.r)
    for part in encoded.parts:
        i = next((i for i, kept in enumerate(encoded.kept) if kept is part), None)
        if i is not None and _fitted_whole(part):
            for K, fit in fits.items():
                span, result = encoded.data.spans[i], results[K]
                result.log_bayes_factor[part.columns] = fit.log_bayes_factor[span]
                result.inclusion[part.columns] = fit.c[span]
                result.record(part.columns, fit.clusters[i])
            continue
        for columns, block in _blocks(part):
            by_fit = np.add.reduceat(block.summarise(held).log_evidence(), first_rows)
            for result, factors in zip(results.values(), by_fit + block.null_offset(), strict=True):
                result.log_bayes_factor[columns] = factors
            results[n_clusters].record(columns, block.summarise(chosen))
        for result in results.values():
            result.inclusion[part.columns] = select(result.log_bayes_factor[part.columns], None)[0]
    if 1 in results:  # with one cluster, no variable can differ between clusters
        results[1].log_bayes_factor[np.isfinite(results[1].log_bayes_factor)] = 0.0
        results[1].inclusion[:] = 0.0
    return results


def _fitted_whole(part: Part) -> bool:
    return not isinstance(part.coder, Profiles) and len(part.coder.columns) == len(part.columns)


def _blocks(part: Part) -> Iterator[tuple[Integers, Block]]:
    if isinstance(part, Numbers):
        for chunk in column_chunks(len(part.columns), len(part.X)):
            yield part.columns[chunk], normal_scores(part.X, part.columns[chunk])
    else:
        yield part.columns, part.coder.encode(part.X, np.float32)


@dataclass(frozen=True)
class Candidate:
    """The fit with one number of clusters, as `n_clusters` would give it.

    `elbo` is its lower bound, `labels` has each sample's cluster, and `selected` marks the selected
    variables. `redundancy` measures their correlation within clusters, as the number of times that
    they can count the same evidence. Where that is well above 1, `elbo` goes on rising past the
    number of clusters chosen. `score` is the bound with its evidence divided by the estimator's
    `temperature_`, which allows for that.
    """

    elbo: float
    labels: Integers
    selected: Mask
    redundancy: float
    score: float = np.nan


def describe_path(
    encoded: EncodedData,
    described: Mapping[int, Description],
    evidence: Mapping[int, VariableEvidence],
    temperature: float,
) -> dict[int, Candidate]:
    null, path = encoded.data.null_log_likelihood(), {}
    for K, description in described.items():
        fit = description.result.posterior
        path[K] = Candidate(
            fit.bound() + null,
            description.labels,
            evidence[K].inclusion > 0.5,
            redundancy(encoded.data.of_variables(fit.selected), fit.q),
            fit.separation(temperature),
        )
    return path


def describe_layers(
    encoded: EncodedData, names: Sequence[str], layer: Integers, inclusion: Floats, gains: Floats
) -> tuple[dict[str, Layer], str | dict[str, str]]:
    """The estimator's `layers_`, and its `units_`: one word, or one a layer if they differ."""
    units = {
        names[part.layer]: "shared" if part.shared else "separate"
        for part in encoded.parts
        if isinstance(part, Numbers)
    }
    layers = {}
    for i, name in enumerate(names):
        columns = np.flatnonzero(layer == i)
        share = gains[[part.layer == i for part in encoded.parts]].sum() / (gains.sum() or 1)
        weight, rate = encoded.layer_weights.get(i, 0.0), float(inclusion[columns].mean())
        layers[name] = Layer(columns, units.get(name, "separate"), weight, rate, float(share))
    kinds = set(units.values()) or {"separate"}
    return layers, units if len(kinds) > 1 else kinds.pop()

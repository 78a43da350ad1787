"""What the estimator tells its user of the other numbers of clusters, and of the layers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.clustering import Search
from vbvarsel.auto.evidence import VariableEvidence
from vbvarsel.auto.labelling import renumbered
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.parts import Numbers


@dataclass(frozen=True)
class Candidate:
    """The best fit found with one number of clusters.

    `score` is what the numbers of clusters were compared by: the penalised silhouette for
    profiles, where a finer partition with clear gaps wins all the same, and otherwise the tempered
    bound. `redundancy` is how many times over the selected
    variables can count the same evidence. Where that is well above 1, `elbo` goes on rising past
    the number of clusters chosen.
    """

    elbo: float
    labels: Integers
    selected: Mask
    redundancy: float
    score: float = np.nan


def describe_path(
    found: Search, fits: Mapping[int, Posterior], evidence: Mapping[int, VariableEvidence]
) -> dict[int, Candidate]:
    null = found.data.null_log_likelihood()
    return {
        K: Candidate(
            fit.bound() + null,
            renumbered(fit.q.labels, K),
            evidence[K].inclusion > 0.5,
            found.path.visits[K].redundancy,
            found.path.scores[K],
        )
        for K, fit in fits.items()
    }


def describe_layers(
    found: Search, names: Sequence[str], layer: Integers, inclusion: Floats, gains: Floats
) -> tuple[dict[str, Layer], str | dict[str, str]]:
    """Each layer, and how the numbers were read: one word, or one for each layer if they differ."""
    units = {
        names[part.layer]: "shared" if part.shared else "separate"
        for part in found.parts
        if isinstance(part, Numbers)
    }
    layers = {}
    for i, name in enumerate(names):
        own = np.flatnonzero(layer == i)
        share = gains[[part.layer == i for part in found.parts]].sum() / (gains.sum() or 1)
        weight, rate = found.layer_weights.get(i, 0.0), float(inclusion[own].mean())
        layers[name] = Layer(own, units.get(name, "separate"), weight, rate, float(share))
    kinds = set(units.values()) or {"separate"}
    return layers, units if len(kinds) > 1 else kinds.pop()

"""Weigh the layers, each by how well it agrees with another, and combine them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import sqrt

import numpy as np

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.auto.constants import (
    BEYOND_CHANCE,
    CLOSE_AGREEMENT,
    ENOUGH_SAMPLES,
    LEVEL,
    MIN_SAMPLES,
)
from vbvarsel.auto.linear_algebra import component_scores
from vbvarsel.auto.parts import Part
from vbvarsel.auto.significance import N_ROTATIONS, no_clusters_test


@dataclass(frozen=True)
class Layer:
    """One layer of a fit.

    Attributes
    ----------
    columns
        The indices of its variables.
    units
        "shared" if its numbers were taken to be in one unit, and otherwise "separate".
    weight
        From 0, for a layer that took no part in the clustering, to 1.
    inclusion_rate
        The share of its variables that are relevant.
    evidence_share
        Its share of the evidence for the clusters.
    """

    columns: Integers
    units: str
    weight: float
    inclusion_rate: float
    evidence_share: float


@dataclass(frozen=True)
class Positions:
    """A layer's samples as points, scaled so that its width does not decide its weight."""

    points: Floats
    measured: Mask

    @classmethod
    def of(cls, parts: Sequence[Part], *, wide: bool = False) -> "Positions":
        points = component_scores(side_by_side(parts, wide=wide))
        measured = np.any([part.measured for part in parts], axis=0)
        size = np.linalg.norm(np.square(points).sum(axis=0)) / measured.sum()
        return cls(points / sqrt(size), measured)


def side_by_side(parts: Sequence[Part], *, wide: bool) -> Floats:
    wider = (part.wide_positions if wide else None for part in parts)
    return np.hstack([p.positions if w is None else w for p, w in zip(parts, wider, strict=True)])


def weigh_layers(
    layers: Mapping[int, Sequence[Part]], positions: Mapping[int, Positions]
) -> dict[int, float]:
    """Each layer's closest agreement with another, relative to the closest of all.

    If no two agree closely, each may hold a different part of the answer. Then a layer gets the
    weight 1 if it agrees with another at all or is more clustered than a single Gaussian. If no
    layer does, all get 1.
    """
    closest = dict.fromkeys(layers, 0.0)
    for a, b in combinations(layers, 2):
        shared = agreement(positions[a], positions[b])
        closest[a], closest[b] = max(closest[a], shared), max(closest[b], shared)
    if (best := max(closest.values())) >= CLOSE_AGREEMENT:
        return {layer: sqrt(value / best) for layer, value in closest.items()}
    rng = np.random.default_rng(0)  # fixed, so that the clusters do not depend on the user's seed
    clustered = {
        layer: closest[layer] > 0
        or no_clusters_test(parts, None, N_ROTATIONS, rng).p_value <= LEVEL / len(layers)
        for layer, parts in layers.items()
    }
    return {layer: float(kept or not any(clustered.values())) for layer, kept in clustered.items()}


def agreement(first: Positions, second: Positions) -> float:
    """The correlation of two layers' similarities between samples, or 0 if chance could give it."""
    rows = np.flatnonzero(first.measured & second.measured)
    rows = rows[:: len(rows) // ENOUGH_SAMPLES + 1]
    if len(rows) < MIN_SAMPLES:
        return 0.0
    pairs, similarities = np.triu_indices(len(rows), 1), []
    for layer in (first, second):
        centred = layer.points[rows] - layer.points[rows].mean(axis=0)
        similarity = (centred @ centred.T)[pairs]
        similarity -= similarity.mean()
        similarities.append(similarity / max(np.linalg.norm(similarity), 1e-12))
    correlation = float(similarities[0] @ similarities[1])
    return correlation if correlation * sqrt(len(pairs[0])) > BEYOND_CHANCE else 0.0


def joint_positions(positions: Mapping[int, Positions], weights: Mapping[int, float]) -> Floats:
    """The weighted layers side by side. A layer that a sample lacks is predicted from the rest."""
    kept = [layer for layer, weight in weights.items() if weight]
    points = {layer: positions[layer].points * sqrt(weights[layer]) for layer in kept}
    filled = []
    for layer in kept:
        placed, has = points[layer].copy(), positions[layer].measured
        if len(kept) > 1 and not has.all():
            others = component_scores(np.hstack([points[k] for k in kept if k != layer]))
            gram = others[has].T @ others[has]
            ridge = np.linalg.norm(gram) ** 2 / max(np.trace(gram), 1e-12) / 2 + 1e-12
            effects = np.linalg.solve(gram + ridge * np.eye(len(gram)), others[has].T @ placed[has])
            placed[~has] = others[~has] @ effects
        filled.append(placed - placed.mean(axis=0))
    return np.hstack(filled)

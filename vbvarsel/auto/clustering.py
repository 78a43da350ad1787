"""From the values to a fit at each number of clusters: read, weigh, search, and adjust."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.metrics import adjusted_rand_score

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.classifier import Encoding
from vbvarsel.auto.coding.profiles import PROFILE_VARIABLES
from vbvarsel.auto.coding.ranks import Ranks
from vbvarsel.auto.covariates import fit_effects, remove_effects
from vbvarsel.auto.data import Data
from vbvarsel.auto.layers import Positions, joint_positions, weigh_layers
from vbvarsel.auto.model import Posterior
from vbvarsel.auto.parts import Columns, Numbers, Part, find_parts
from vbvarsel.auto.search.path import SearchPath, Visit
from vbvarsel.auto.search.silhouette import search_by_silhouette
from vbvarsel.auto.search.splitting import search_by_bound

FLOAT64_CELLS = 2**19  # larger data are held in float32
ADJUSTMENT_ROUNDS = 4
SPARE_CLUSTERS = 3
SETTLED_ARI = 0.95


@dataclass(frozen=True)
class SearchSettings:
    columns: Columns
    n_clusters: int | None
    max_clusters: int
    searched: Integers | None  # the samples that the search sees, if not all
    progress: Callable[[int, float], None] | None


@dataclass(frozen=True)
class Search:
    X: Floats  # less the effects of any covariates
    parts: list[Part]
    layer_weights: dict[int, float]
    encoding: Encoding  # of the parts whose layer has a weight
    data: Data
    path: SearchPath
    K: int
    by_silhouette: bool
    searched_all: bool

    def fit_at(self, K: int) -> Posterior:
        """The path's fit, on all samples."""
        fit = self.path.visits[K].fit
        if self.searched_all:
            return fit
        q = fit.parameters().assign(self.data, fit.q.nu, 1.0)
        return Posterior.of(self.data, q, self.data.null_offset())

    def labels_at(self, K: int) -> Integers:
        return self.path.visits[K].labels if self.searched_all else self.fit_at(K).q.labels

    def gains_by_part(self, fit: Posterior) -> Floats:
        """What each part adds to the evidence, beyond what it adds with one cluster."""
        gains = np.zeros(len(self.parts))
        kept = [self.layer_weights[part.layer] > 0 for part in self.parts]
        if fit.n_clusters > 1:
            gains[kept] = np.subtract(fit.gains, self.fit_at(1).gains).clip(0)
        return gains


def cluster_adjusted(X: Floats, C: Floats, request: SearchSettings) -> tuple[Search, Floats]:
    """Estimate the covariates' effects and the clusters in turn, until the clusters settle."""
    labels = np.zeros(len(X), dtype=np.intp)
    for turn in range(ADJUSTMENT_ROUNDS):
        effects = fit_effects(X, request.columns.numeric, C, labels)
        found = cluster(remove_effects(X, C, effects), request)
        before, labels = labels, found.labels_at(_protected(found, first=turn == 0))
        if adjusted_rand_score(before, labels) > SETTLED_ARI:
            break
    return found, effects


def _protected(found: Search, *, first: bool) -> int:
    """The number of clusters whose differences the next estimate of the effects leaves alone.

    The first effects take part of any subtype that one batch is rich in, and a finer partition
    wins it back. After that it is the silhouette's: fine clusters would in time absorb the batches.
    """
    if not found.by_silhouette:
        return found.K
    scores = found.path.scores
    K = min(found.K, max(scores, key=scores.__getitem__))
    return min(K + SPARE_CLUSTERS * first, max(scores))


def cluster(X: Floats, request: SearchSettings) -> Search:
    parts = find_parts(X, request.columns)
    layers = {part.layer: [own for own in parts if own.layer == part.layer] for part in parts}
    several = len(layers) > 1
    positions = {layer: Positions.of(own) for layer, own in layers.items()} if several else {}
    weights = weigh_layers(layers, positions) if several else dict.fromkeys(layers, 1.0)
    kept = [part for part in parts if weights[part.layer]]
    numbers = [part for part in kept if isinstance(part, Numbers)]
    # Among layers, one that is correlated throughout would drown the others' evidence.
    by_silhouette = any(part.as_profiles or (several and part.correlated) for part in numbers)
    if not by_silhouette:
        weights = {layer: float(weight > 0) for layer, weight in weights.items()}
    encoding = _encoding(kept, weights, even_out=by_silhouette)
    dtype = np.float64 if len(X) * len(encoding.columns) <= FLOAT64_CELLS else np.float32
    data = encoding.encode(X, dtype)

    rows = request.searched
    seen = data if rows is None else data.of_samples(rows)
    null = seen.null_log_likelihood()

    def report(visit: Visit) -> None:
        if request.progress is not None:
            request.progress(visit.fit.n_clusters, visit.fit.bound() + null)

    at_least = request.n_clusters or 1
    at_most = max(request.max_clusters, at_least)
    if by_silhouette:
        points = joint_positions(positions or {k: Positions.of(kept) for k in layers}, weights)
        points = points if rows is None else points[rows] - points[rows].mean(axis=0)
        path = search_by_silhouette(seen, points, at_least, at_most, report)
    else:
        path = search_by_bound(seen, at_least, at_most, report)
    K = path.chosen if request.n_clusters is None else min(request.n_clusters, max(path.visits))
    return Search(X, parts, weights, encoding, data, path, K, by_silhouette, rows is None)


def _encoding(parts: Sequence[Part], weights: dict[int, float], *, even_out: bool) -> Encoding:
    if not parts:
        return Encoding((Ranks(np.empty(0, np.intp), np.empty((0, 1))),), np.ones(1))
    own = np.array([weights[part.layer] for part in parts])
    if even_out:  # no part counts for more variables than a profile has
        own *= [min(1, PROFILE_VARIABLES / max(len(part.coder.columns), 1)) for part in parts]
    return Encoding(tuple(part.coder for part in parts), own)

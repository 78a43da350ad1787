"""The test for "no clusters".

Mixing the samples by a random rotation keeps every variance and correlation exactly, and leaves
one Gaussian cloud as likely as before (Langsrud 2005). So the data are ranked among their own
rotations by how well k-means divides them. The choice of variables depends only on what rotation
keeps, and every other step is repeated on each rotation. Variables that are fitted by their ranks
are tested as normal scores, which makes the test slightly conservative.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from math import sqrt

import numpy as np
from scipy.special import ndtri

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.coding.ranks import own_scores
from vbvarsel.auto.correlation import principal_components
from vbvarsel.auto.parts import Numbers, Part
from vbvarsel.auto.search.kmeans import within_shares
from vbvarsel.auto.spectrum import component_scores, unit_length

CLOUD = "one Gaussian cloud with this covariance"
INDEPENDENCE = "categories that are independent of one another"
N_ROTATIONS = 99
MIN_SAMPLES, MAX_SAMPLES = 8, 600
MAX_VARIABLES = 300
PAIRED_VARIABLES = 5000  # whose correlations are examined
ROTATED_COMPONENTS = 30
VIEWS = (1, 3, 10)  # numbers of components in which k-means runs
MAX_CLUSTERS = 5
BATCH = 50  # rotations held in memory at once


@dataclass(frozen=True)
class CloudTest:
    """`p_value` of the null hypothesis that `null` names."""

    p_value: float
    null: str


def assess_cloud(
    parts: Sequence[Part],
    C: Floats | None,
    n_rotations: int,
    rng: np.random.Generator,
    gains: Floats | None = None,
) -> CloudTest:
    """Test each layer's numbers, and its categories, on the samples that have them.

    The smallest p-value is multiplied by the number of tests. Given each part's `gains` in a fit,
    only those that carry the clusters can supply it.
    """
    groups: dict[tuple[int, bool], list[int]] = {}
    for i, part in enumerate(parts):
        groups.setdefault((part.layer, isinstance(part, Numbers)), []).append(i)
    carried = {
        key: sum(0 if gains is None else gains[i] for i in own) for key, own in groups.items()
    }
    needed = sum(carried.values()) / max(len(groups), 1) / 2  # half of an even share
    n_rotations = max(n_rotations, 40 * len(groups) - 1) if len(groups) > 1 else n_rotations
    tests: list[CloudTest] = []
    generators = dict(zip(groups, rng.spawn(len(groups)), strict=True))
    for key in sorted(groups, key=lambda key: -carried[key]):
        unbeatable = tests and tests[-1].p_value < 1.5 / (n_rotations + 1)
        if unbeatable or carried[key] < needed:
            break
        own, own_rng = groups[key], generators[key]
        if isinstance(first := parts[own[0]], Numbers):
            tests.append(CloudTest(_rotation_test(first, C, n_rotations, own_rng), CLOUD))
        else:
            p_value = _shuffle_test([parts[i] for i in own], n_rotations, own_rng)
            tests.append(CloudTest(p_value, INDEPENDENCE))
    best = min(tests, key=lambda test: test.p_value, default=CloudTest(1.0, CLOUD))
    return CloudTest(min(1.0, best.p_value * max(len(groups), 1)), best.null)


def _rotation_test(part: Numbers, C: Floats | None, n: int, rng: np.random.Generator) -> float:
    rows = _drawn(np.flatnonzero(part.measured), rng)
    design = (
        np.ones((len(rows), 1)) if C is None else np.column_stack([np.ones(len(rows)), C[rows]])
    )
    fixed = unit_length(component_scores(design).T).T
    if len(rows) - fixed.shape[1] < MIN_SAMPLES - 1:
        return 1.0
    values = _tested_values(part, rows)
    scores = component_scores(values - fixed @ (fixed.T @ values))[:, :ROTATED_COMPONENTS]
    if scores.shape[1] == 0:
        return 1.0
    lengths, fixed = np.linalg.norm(scores, axis=0), fixed.astype(np.float32)
    divisibility = partial(_divisibility, profiles=part.as_profiles)
    statistics = [divisibility((scores / lengths[0]).astype(np.float32)[None])]
    for start in range(0, n, BATCH):
        noise = rng.standard_normal((min(BATCH, n - start), *scores.shape), dtype=np.float32)
        rotated = np.linalg.qr(noise - fixed @ (fixed.T @ noise))[0]
        statistics.append(divisibility(rotated * (lengths / lengths[0]).astype(np.float32)))
    table = np.vstack(statistics)
    # The best of all views and numbers of clusters, for the data and for each rotation alike.
    standardised = (table - table.mean(axis=0)) / np.maximum(table.std(axis=0), 1e-6)
    return _rank(standardised.max(axis=1))


def _tested_values(part: Numbers, rows: Integers) -> Floats:
    if not part.as_profiles:
        scores = own_scores(part.X[rows], part.ranked).mean
        return scores[:, _most_correlated(scores)].astype(np.float64)
    values = part.X[np.ix_(rows, part.most_variable(MAX_VARIABLES))].astype(np.float64)
    observed = ~np.isnan(values)
    values -= np.nansum(values, axis=0) / np.maximum(observed.sum(axis=0), 1)
    values[~observed] = 0
    return np.asarray(values - values.mean(axis=1, keepdims=True))


def _most_correlated(scores: Floats) -> Integers:
    """The variables with the closest partners, and if any beat chance, only those."""
    N, J = scores.shape
    loadings = np.square(principal_components(scores, 3) @ scores).sum(axis=0)
    examined = np.argsort(-loadings)[:PAIRED_VARIABLES]
    own = unit_length(scores[:, examined].T)
    correlations = own @ own.T
    np.fill_diagonal(correlations, 0)
    closest = np.abs(correlations, out=correlations).max(axis=0)
    n_correlated = np.count_nonzero(closest > np.tanh(-ndtri(0.5 / (J + 1) ** 2) / sqrt(N - 3)))
    return examined[np.argsort(-closest)[: min(n_correlated or J, MAX_VARIABLES)]]


def _divisibility(stack: Floats, *, profiles: bool) -> Floats:
    """For each data set in the stack, how little variance k-means leaves in each view at each K."""
    if profiles:  # at length 1, samples that are merely extreme make no cluster
        stack = unit_length(stack)
        stack -= stack.mean(axis=1, keepdims=True)
        axes = np.linalg.eigh(stack.swapaxes(1, 2) @ stack)[1][..., ::-1]
        stack = stack @ np.ascontiguousarray(axes[..., : max(VIEWS)])
    # Along one component of profiles, length 1 would make two clusters of a skewed factor.
    views = sorted({min(d, stack.shape[2]) for d in VIEWS[profiles:]})
    shares = np.hstack([within_shares(stack[..., :d], MAX_CLUSTERS) for d in views])
    return np.asarray(-np.log(shares + 1e-6))


def _shuffle_test(parts: Sequence[Part], n: int, rng: np.random.Generator) -> float:
    """The leading eigenvalue of the categories, among those with each variable shuffled."""
    rows = _drawn(np.flatnonzero(np.any([part.measured for part in parts], axis=0)), rng)
    blocks = [part.coder.encode(part.X[rows], np.float32) for part in parts]
    E = np.hstack([block.residuals(np.ones(len(rows))) for block in blocks]).astype(np.float32)
    owners = [b.per_residual(p.columns * 1.0) for b, p in zip(blocks, parts, strict=True)]
    variables, owner = np.unique(np.concatenate(owners), return_inverse=True)
    if len(rows) < MIN_SAMPLES or len(variables) < 2:
        return 1.0
    order = np.tile(np.arange(len(rows))[:, None], len(variables))
    shuffled = (np.take_along_axis(E, rng.permuted(order, axis=0)[:, owner], 0) for _ in range(n))
    leading = (np.square(principal_components(own, 1)).sum() for own in chain([E], shuffled))
    return _rank(np.fromiter(leading, float))


def _drawn(rows: Integers, rng: np.random.Generator) -> Integers:
    return rows if len(rows) <= MAX_SAMPLES else rng.choice(rows, MAX_SAMPLES, replace=False)


def _rank(statistics: Floats) -> float:
    """The share of all, the data's own included, that are at least as large as the first."""
    return float(np.mean(statistics >= statistics[0] - 1e-6))

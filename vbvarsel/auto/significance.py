"""The test for "no clusters".

Mixing the samples by a random rotation keeps every variance and correlation exactly, and leaves
the likelihood of a single Gaussian unchanged (Langsrud 2005). So the data are ranked among their
own rotations by how well k-means divides them. The choice of variables depends only on what
rotation keeps, and every other step is repeated on each rotation. Variables that are fitted by
their ranks are tested as normal scores, which makes the test slightly conservative.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from math import sqrt

import numpy as np
from scipy.special import ndtri

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel._helpers.samples import drawn_per_patient
from vbvarsel.auto.coding import normal_scores
from vbvarsel.auto.constants import (
    ENOUGH_SAMPLES,
    LEADING_VARIABLES,
    LEVEL,
    MIN_SAMPLES,
    ROTATED_COMPONENTS,
    TESTED_CLUSTERS,
    TESTED_COMPONENTS,
    TRIAL_ITERATIONS,
)
from vbvarsel.auto.linear_algebra import component_scores, principal_components, unit_length
from vbvarsel.auto.parts import Numbers, Part, most_correlated

# The two null hypotheses. Saved fits hold these texts, and are compared with them.
CLOUD = "one Gaussian cloud with this covariance"
INDEPENDENCE = "categories that are independent of one another"
N_ROTATIONS = 99  # the default of the argument
BATCH = 50  # rotations held in memory at once


@dataclass(frozen=True)
class CloudTest:
    """The test for "no clusters": its `p_value`, and the `null` hypothesis in words."""

    p_value: float
    null: str


def no_clusters_test(
    parts: Sequence[Part],
    C: Floats | None,
    n_rotations: int,
    rng: np.random.Generator,
    gains: Floats | None = None,
    patients: Integers | None = None,
) -> CloudTest:
    """Test each layer's numbers, and its categories, on the samples that have them.

    The smallest p-value is multiplied by the number of tests. Given each part's `gains` in a fit,
    only the parts that support the clusters are tested. A patient gives one sample, drawn at
    random.
    """
    groups: dict[tuple[int, bool], list[int]] = {}
    for i, part in enumerate(parts):
        groups.setdefault((part.layer, isinstance(part, Numbers)), []).append(i)
    carried = {
        key: sum(0 if gains is None else gains[i] for i in group) for key, group in groups.items()
    }
    needed = sum(carried.values()) / max(len(groups), 1) / 2  # half of an even share
    if len(groups) > 1:  # enough for the corrected p-value to reach half of the level
        n_rotations = max(n_rotations, round(2 * len(groups) / LEVEL) - 1)
    tests: list[CloudTest] = []
    generators = dict(zip(groups, rng.spawn(len(groups)), strict=True))
    for key in sorted(groups, key=lambda key: -carried[key]):
        unbeatable = tests and tests[-1].p_value < 1.5 / (n_rotations + 1)
        if unbeatable or carried[key] < needed:
            break
        group, generator = groups[key], generators[key]
        rows = _drawn(np.any([parts[i].measured for i in group], axis=0), patients, generator)
        if isinstance(first := parts[group[0]], Numbers):
            tests.append(CloudTest(_rotation_test(first, rows, C, n_rotations, generator), CLOUD))
        else:
            p_value = _shuffle_test([parts[i] for i in group], rows, n_rotations, generator)
            tests.append(CloudTest(p_value, INDEPENDENCE))
    best = min(tests, key=lambda test: test.p_value, default=CloudTest(1.0, CLOUD))
    return CloudTest(min(1.0, best.p_value * max(len(groups), 1)), best.null)


def _rotation_test(
    part: Numbers, rows: Integers, C: Floats | None, n: int, rng: np.random.Generator
) -> float:
    intercept = np.ones((len(rows), 1))
    design = intercept if C is None else np.column_stack([intercept, C[rows]])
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
        scores = normal_scores(part.X[rows], part.ranked).mean
        return scores[:, _most_correlated(scores)].astype(np.float64)
    values = part.X[np.ix_(rows, part.most_variable(LEADING_VARIABLES))].astype(np.float64)
    observed = ~np.isnan(values)
    values -= np.nansum(values, axis=0) / np.maximum(observed.sum(axis=0), 1)
    values[~observed] = 0
    return np.asarray(values - values.mean(axis=1, keepdims=True))


def _most_correlated(scores: Floats) -> Integers:
    """The variables most correlated with another. If any exceed chance, only those."""
    (N, J), (order, closest) = scores.shape, most_correlated(scores)
    n_correlated = np.count_nonzero(closest > np.tanh(-ndtri(0.5 / (J + 1) ** 2) / sqrt(N - 3)))
    return order[: min(n_correlated or J, LEADING_VARIABLES)]


def _divisibility(stack: Floats, *, profiles: bool) -> Floats:
    """For each data set in the stack, how little variance k-means leaves in each view at each K."""
    if profiles:  # at length 1, samples that are merely extreme make no cluster
        stack = unit_length(stack)
        stack -= stack.mean(axis=1, keepdims=True)
        axes = np.linalg.eigh(stack.swapaxes(1, 2) @ stack)[1][..., ::-1]
        stack = stack @ np.ascontiguousarray(axes[..., : max(TESTED_COMPONENTS)])
    # Along one component of profiles, length 1 would make two clusters of a skewed factor.
    views = sorted({min(d, stack.shape[2]) for d in TESTED_COMPONENTS[profiles:]})
    shares = np.hstack([_within_shares(stack[..., :d]) for d in views])
    return np.asarray(-np.log(shares + 1e-6))


def _within_shares(stack: Floats) -> Floats:
    """For each centred data set in a stack, the share of variance within 2, 3, ... clusters.

    Each K starts from the last, with its widest cluster cut across its leading component. That
    needs no seed, and Lloyd's rule serves, as there are few dimensions.
    """
    stack = np.ascontiguousarray(stack)
    across = np.ascontiguousarray(stack.swapaxes(1, 2))
    squares, sets = np.einsum("bnd,bnd->bn", stack, stack), np.arange(len(stack))
    members = np.ones((len(stack), 1, stack.shape[1]), dtype=stack.dtype)
    shares = []
    for _ in range(1, TESTED_CLUSTERS):
        centres, within = _centres(stack, squares, members)
        widest = within.argmax(axis=1)
        cluster = (stack - centres[sets, widest, None]) * members[sets, widest, :, None]
        axis = np.linalg.eigh(cluster.swapaxes(1, 2) @ cluster)[1][..., -1:]
        moved = ((cluster @ axis)[..., 0] > 0).astype(stack.dtype)
        members[sets, widest] -= moved
        members = np.concatenate([members, moved[:, None]], axis=1)
        for _ in range(TRIAL_ITERATIONS):
            centres = _centres(stack, squares, members)[0]
            closeness = centres @ across
            closeness -= np.square(centres).sum(axis=2, keepdims=True) / 2
            members = (closeness == closeness.max(axis=1, keepdims=True)).astype(stack.dtype)
        shares.append(_centres(stack, squares, members)[1].sum(axis=1) / squares.sum(axis=1))
    return np.column_stack(shares).clip(0)


def _centres(stack: Floats, squares: Floats, members: Floats) -> tuple[Floats, Floats]:
    """Each cluster's mean, and its sum of squares about that."""
    sizes = members.sum(axis=2)
    centres = members @ stack / np.maximum(sizes, 1)[..., None]
    return centres, (members @ squares[..., None])[..., 0] - sizes * np.square(centres).sum(axis=2)


def _shuffle_test(parts: Sequence[Part], rows: Integers, n: int, rng: np.random.Generator) -> float:
    """The leading eigenvalue of the categories, among those with each variable shuffled."""
    blocks = [part.coder.encode(part.X[rows], np.float32) for part in parts]
    E = np.hstack([block.residuals(np.ones(len(rows))) for block in blocks]).astype(np.float32)
    owners = [b.per_residual(p.columns * 1.0) for b, p in zip(blocks, parts, strict=True)]
    variables, owner = np.unique(np.concatenate(owners), return_inverse=True)
    if len(rows) < MIN_SAMPLES or len(variables) < 2:
        return 1.0
    order = np.tile(np.arange(len(rows))[:, None], len(variables))
    shuffled = (np.take_along_axis(E, rng.permuted(order, axis=0)[:, owner], 0) for _ in range(n))
    leading = (np.square(principal_components(cells, 1)).sum() for cells in chain([E], shuffled))
    return _rank(np.fromiter(leading, float))


def _drawn(measured: Mask, patients: Integers | None, rng: np.random.Generator) -> Integers:
    rows = drawn_per_patient(np.flatnonzero(measured), patients, rng)
    return rows if len(rows) <= ENOUGH_SAMPLES else rng.choice(rows, ENOUGH_SAMPLES, replace=False)


def _rank(statistics: Floats) -> float:
    """The share of all, the data's own included, that are at least as large as the first."""
    return float(np.mean(statistics >= statistics[0] - 1e-6))

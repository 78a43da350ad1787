"""M-steps of the 14 Gaussian covariance families (Celeux and Govaert 1995).

A family's letters say whether the clusters' volume, shape and orientation are Equal, Variable or
the Identity. Once the orientation is known, every family is a diagonal one on the rotated axes.
"""

from typing import NamedTuple

import numpy as np

from vbvarsel._helpers.arrays import Floats

DIAGONAL = ("EII", "VII", "EEI", "VEI", "EVI", "VVI")
FAMILIES = (*DIAGONAL, "EEE", "VEE", "EVE", "VVE", "EEV", "VEV", "EVV", "VVV")
EPSILON = float(np.finfo(np.float64).eps)
INNER_TOLERANCE = EPSILON**0.5
MAX_INNER_ITERATIONS = 1000


class Covariances(NamedTuple):
    variances: Floats  # K x d, along the axes
    axes: Floats | None  # in columns: d x d if shared, K x d x d if not, None for the identity


class SingularError(ArithmeticError):
    """A cluster has collapsed, so the likelihood has no maximum."""


def n_parameters(family: str, K: int, d: int) -> int:
    copies = {"I": 0, "E": 1, "V": K}
    volume, shape, orientation = (copies[letter] for letter in family)
    return volume + shape * (d - 1) + orientation * d * (d - 1) // 2


def estimate(family: str, scatter: Floats, sizes: Floats, axes: Floats | None) -> Covariances:
    """`scatter` is K x d for a diagonal family and K x d x d otherwise; `axes` is a warm start."""
    if family[2] == "I":
        return Covariances(_variances(family, scatter, sizes), None)
    if family[2] == "V" or len(sizes) == 1:  # a lone cluster shares its axes with no other
        # Sorted eigenvalues pair the clusters' axes in the way that suits a shared shape best.
        eigenvalues, axes = np.linalg.eigh(scatter)
        return Covariances(_variances(family, _without_rounding(eigenvalues), sizes), axes)
    if family != "EEE":  # as in mclust, each cluster must span all d dimensions
        spectra = _without_rounding(np.linalg.eigvalsh(scatter))
        _require_regular(spectra)
        if family[1] == "V":
            return _shared_axes(family, scatter, spectra[:, -1], sizes, axes)
    return _proportional(family, scatter, sizes)


def _variances(family: str, H: Floats, sizes: Floats) -> Floats:
    """The best K x d variances, given each cluster's sums of squares H along the axes."""
    d = H.shape[1]
    shape: Floats = np.ones(d)
    if family[1] == "V":
        _require_regular(H)
        shape = _unit_determinant(H)
    elif family[1] == "E":
        volumes: Floats = np.ones(len(H))
        for _ in range(MAX_INNER_ITERATIONS):
            pooled = (1 / volumes) @ H
            _require_regular(pooled)
            shape = _unit_determinant(pooled)
            if family[0] == "E":
                break
            previous, volumes = volumes, H @ (1 / shape) / (d * sizes)
            _require_regular(volumes)
            if np.abs(volumes / previous - 1).max() < INNER_TOLERANCE:
                break
    traces = (H / shape).sum(axis=1)
    volumes = traces / sizes if family[0] == "V" else np.full(len(H), traces.sum() / sizes.sum())
    variances: Floats = volumes[:, None] / d * shape
    _require_regular(variances)
    return variances


def _proportional(family: str, W: Floats, sizes: Floats) -> Covariances:
    """EEE and VEE: the axes are those of the scatter matrices pooled in units of their volumes."""
    volumes: Floats = np.ones(len(W))
    for _ in range(MAX_INNER_ITERATIONS):
        eigenvalues, axes = np.linalg.eigh(np.tensordot(1 / volumes, W, axes=1))
        _require_regular(_without_rounding(eigenvalues))
        variances = _variances(family, ((W @ axes) * axes).sum(axis=1), sizes)
        previous, volumes = volumes, variances[:, 0] / variances[0, 0]
        if np.abs(volumes / previous - 1).max() < INNER_TOLERANCE:
            break
    return Covariances(variances, axes)


def _shared_axes(
    family: str, W: Floats, largest: Floats, sizes: Floats, start: Floats | None
) -> Covariances:
    """EVE and VVE, by the two majorisation steps of Browne and McNicholas (2014) in turn."""
    axes = np.eye(W.shape[1]) if start is None else start
    objective = np.inf
    for step in range(MAX_INNER_ITERATIONS):
        rotated = W @ axes
        variances = _variances(family, (rotated * axes).sum(axis=1), sizes)
        fitted = Covariances(variances, axes)
        if step % 2:
            precisions = 1 / variances
            slack = precisions.max(axis=1, keepdims=True) - precisions
            target = (rotated * slack[:, None]).sum(axis=0)
        else:
            previous, objective = objective, sizes @ (1 + np.log(variances)).sum(axis=1)
            if previous - objective < INNER_TOLERANCE * (1 + abs(objective)):
                break
            target = ((largest[:, None, None] * axes - rotated) / variances[:, None]).sum(axis=0)
        left, _, right = np.linalg.svd(target)
        axes = left @ right
    return fitted


def _unit_determinant(diagonals: Floats) -> Floats:
    logs = np.log(diagonals).sum(axis=-1, keepdims=True)  # `mean` takes twice as long
    scaled: Floats = diagonals / np.exp(logs / diagonals.shape[-1])
    return scaled


def _without_rounding(eigenvalues: Floats) -> Floats:
    """Sorted eigenvalues, with those that are only rounding error set to zero."""
    noise = eigenvalues.shape[-1] * EPSILON * eigenvalues[..., -1:]
    return np.where(eigenvalues > noise, eigenvalues, 0)


def _require_regular(variances: Floats) -> None:
    if not variances.min() > EPSILON * max(1, variances.max()):
        raise SingularError

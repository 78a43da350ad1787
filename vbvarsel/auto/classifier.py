"""Assign samples to the clusters of a fit, by the mixture or by a linear discriminant."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import log_softmax, logsumexp

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.auto.coding import Coder
from vbvarsel.auto.constants import SAMPLES_PER_COMPONENT, SPLIT_COMPONENTS, VARIANCE_FLOOR
from vbvarsel.auto.likelihoods import Scores
from vbvarsel.auto.linear_algebra import leading_axes
from vbvarsel.auto.model import Data, Parameters

PREDICTION_CELLS = 2**23  # scored at a time


@dataclass(frozen=True)
class Encoding:
    coders: tuple[Coder, ...]
    weights: Floats

    @property
    def columns(self) -> Integers:
        """The column of X behind each variable of the encoded data."""
        return np.concatenate([coder.columns for coder in self.coders])

    def encode(self, X: Floats, dtype: DTypeLike = np.float64) -> Data:
        blocks = tuple(coder.encode(X, dtype) for coder in self.coders)
        return Data(blocks, tuple(self.weights.tolist()))


@dataclass(frozen=True)
class Discriminant:
    """Linear discriminant analysis of the scores, whose covariance is a few factors plus noise.

    A gap can lie across a factor that varies more than the clusters do. The mixture, for which
    variables are independent, then cannot place samples on the right side of it.
    """

    log_pi: Floats  # K
    sd: Floats  # of each variable's noise, which is the unit of the next two
    means: Floats  # K x J
    loadings: Floats  # factors x J

    @classmethod
    def learn(cls, data: Data, labels: Integers) -> Self | None:
        """None if there are categories among the variables."""
        if not all(isinstance(block, Scores) for block in data.blocks):
            return None
        X, observed = _scores(data)
        members = np.array(labels == np.arange(labels.max() + 1)[:, None], dtype=X.dtype)
        sizes = members.sum(axis=1)
        counts = sizes[:, None] if observed is None else np.maximum(members @ observed, 1)
        means = members @ X / counts
        within = X - means[labels]
        if observed is not None:
            within *= observed
        within /= np.sqrt(counts.sum(axis=0))
        n_factors = min(SPLIT_COMPONENTS[-1], max(min(X.shape) // SAMPLES_PER_COMPONENT, 1))
        axes = leading_axes(within, n_factors)
        loadings = (axes * np.linalg.norm(within @ axes, axis=0)).T
        noise = (np.square(within).sum(axis=0) - np.square(loadings).sum(axis=0)).clip(0)
        sd = np.sqrt(noise + VARIANCE_FLOOR * np.median(noise) + 1e-6).astype(np.float64)
        return cls(np.log(sizes / sizes.sum(), dtype=np.float64), sd, means / sd, loadings / sd)

    @property
    def weights(self) -> Floats:
        """K x J: the coefficients of the scores, where none is missing."""
        L = self.loadings
        shared = self.means @ L.T @ np.linalg.solve(np.eye(len(L)) + L @ L.T, L)
        return np.asarray((self.means - shared) / self.sd)

    def log_odds(self, data: Data) -> Floats:
        """N x K, up to a constant for each sample. Missing cells are integrated out."""
        (X, observed), L, M = _scores(data), self.loadings, self.means
        if observed is None:
            W = self.weights
            return np.asarray(self.log_pi + X @ W.T - (W * self.sd * M).sum(axis=1) / 2)
        X = X / self.sd
        # By Woodbury's identity: the distance as if there were no factors, minus what they explain.
        precision = np.eye(len(L)) + _summed_products(observed, L, L)
        pull = (X @ L.T)[..., None] - _summed_products(observed, L, M)
        explained = np.einsum("ndk,ndk->nk", pull, np.linalg.solve(precision, pull))
        return np.asarray(self.log_pi + X @ M.T - (observed @ M.T**2 - explained) / 2)


def _scores(data: Data) -> tuple[Floats, Floats | None]:
    """The blocks side by side, and which cells are observed unless all are."""
    blocks = [block for block in data.blocks if isinstance(block, Scores)]
    X = np.hstack([block.mean for block in blocks])
    if all(block.observed is None for block in blocks):
        return X, None
    observed = [np.ones_like(b.mean) if b.observed is None else b.observed for b in blocks]
    return X, np.hstack(observed)


def _summed_products(observed: Floats, first: Floats, second: Floats) -> Floats:
    """For each sample, `first @ second.T` over its observed variables."""
    return np.stack([observed @ (first * row).T for row in second], axis=-1)


def discriminant_log_joint(discriminant: Discriminant, data: Data, mixture: Floats) -> Floats:
    """ln rho_nk with the mixture's density, and the discriminant's odds between the clusters."""
    odds = log_softmax(discriminant.log_odds(data), axis=1)
    return np.asarray(logsumexp(mixture, axis=1, keepdims=True) + odds)


@dataclass(frozen=True)
class Classifier:
    encoding: Encoding
    parameters: Parameters
    nu: float
    order: Integers  # the cluster of `parameters` that has each label
    discriminant: Discriminant | None = None

    @property
    def influence(self) -> Floats:
        """How much each encoded variable counts, from 0 to 1."""
        if self.discriminant is None:
            widths = [len(coder.columns) for coder in self.encoding.coders]
            return np.asarray(self.encoding.weights.repeat(widths) * self.parameters.c)
        squares = self.discriminant.weights.var(axis=0)
        typical = squares @ squares / squares.sum()  # among the variables that carry the weight
        return np.asarray(np.sqrt(np.minimum(squares / typical, 1)))

    def log_joint(self, X: Floats) -> Floats:
        """ln rho_nk, N x K."""
        step = max(1, PREDICTION_CELLS // max(len(self.parameters.c), SPLIT_COMPONENTS[-1] ** 2))
        blocks = (self.encoding.encode(X[start : start + step]) for start in range(0, len(X), step))
        return np.vstack([self._log_joint(data)[:, self.order] for data in blocks])

    def _log_joint(self, data: Data) -> Floats:
        mixture = self.parameters.log_joint(data, self.nu).T
        return (
            mixture
            if self.discriminant is None
            else discriminant_log_joint(self.discriminant, data, mixture)
        )

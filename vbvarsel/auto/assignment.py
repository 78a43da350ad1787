"""q(z, u): each sample's cluster, and the scale u_n that makes a cluster a Student t.

Arrays indexed by cluster have it first.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.constants import DEGREES_OF_FREEDOM


@dataclass(frozen=True)
class Assignment:
    """q(z, u)."""

    r: Floats  # K x N
    u: Floats  # E[u_n | z_n = k], K x N
    log_u: Floats  # E[ln u_n]
    divergence: Floats  # of q(u_n | z_n) from its prior, averaged over z_n
    nu: float

    @classmethod
    def gaussian(cls, r: Floats) -> Self:
        """A start with every u_n at 1."""
        zeros = np.zeros(r.shape[1])
        return cls(r, np.ones_like(r), zeros, zeros, DEGREES_OF_FREEDOM[-1])

    @classmethod
    def of_labels(cls, labels: Integers) -> Self:
        """A start with one cluster for each label that occurs."""
        return cls.gaussian(np.asarray(labels == np.unique(labels)[:, None], dtype=np.float64))

    @property
    def labels(self) -> Integers:
        return np.asarray(self.r.argmax(axis=0))

    def fills_every_cluster(self) -> bool:
        return bool(np.bincount(self.labels, minlength=len(self.r)).all())

    def of_cluster(self, k: int, rows: Integers) -> Self:
        """Some samples, taken as one cluster of their own."""
        u = self.u[k, rows][None]
        return type(self)(np.ones_like(u), u, self.log_u[rows], self.divergence[rows], self.nu)

    def split(self, k: int, share: Floats) -> Self:
        """Move a share of each sample's weight in cluster k to a new, last cluster."""
        r = np.vstack([self.r, self.r[k] * share])
        r[k] -= r[-1]
        return replace(self, r=r, u=np.vstack([self.u, self.u[k]]))

    def merge(self, k: int, other: int) -> Self:
        r, u = self.r.copy(), self.u.copy()
        r[k] += r[other]
        u[k] += (u[other] - u[k]) * r[other] / np.maximum(r[k], np.finfo(float).tiny)
        return replace(self, r=np.delete(r, other, axis=0), u=np.delete(u, other, axis=0))

"""Size factors of counts by the median of ratios, which a few dominant genes cannot bias."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from vbvarsel.arrays import Floats, Integers

ENOUGH_GENES = 100  # for a median that a subtype's markers cannot move
DETECTED_PER_POOL = 10  # in the median sample, so that even a shallow one has few empty pools


@dataclass(frozen=True)
class SizeReference:
    """The counts of a typical sample, against which any other is scaled.

    As in DESeq2, these are the geometric means of the genes that every sample has. Where zeros
    leave too few of those, genes of like abundance are summed into pools, which stand for them.
    """

    genes: list[str]
    counts: Floats
    pools: Integers

    @classmethod
    def learn(cls, counts: pd.DataFrame) -> Self:
        X = counts.fillna(0).to_numpy()
        X = X[X.any(axis=1)]
        n_detecting = np.count_nonzero(X, axis=0)
        genes = np.flatnonzero(n_detecting == len(X))
        if len(genes) >= min(ENOUGH_GENES, np.count_nonzero(n_detecting) / 2):
            typical = np.exp(np.log(X[:, genes], dtype=np.float64).mean(axis=0))
            return cls(list(counts.columns[genes]), typical, np.arange(len(genes)))
        abundance = X.sum(axis=0, dtype=np.float64)
        genes = np.argsort(-abundance, kind="stable")[: np.count_nonzero(n_detecting)]
        detected = np.cumsum(n_detecting[genes]) / len(X)
        pools = np.unique(detected // DETECTED_PER_POOL, return_inverse=True)[1]
        return cls(list(counts.columns[genes]), abundance[genes] / len(X), pools)

    def size_factors(self, counts: pd.DataFrame) -> "pd.Series[float]":
        """About 1 for a typical sample. A gene that is absent or missing is left out."""
        X = counts.reindex(columns=self.genes).to_numpy(np.float64)
        members = csr_array((np.ones(len(self.pools)), (np.arange(len(self.pools)), self.pools)))
        found, typical = np.nan_to_num(X) @ members, (~np.isnan(X) * self.counts) @ members
        with np.errstate(divide="ignore", invalid="ignore"):
            median = np.exp(pd.DataFrame(np.log(found / typical)).T.median().to_numpy())
            overall = found.sum(axis=1) / typical.sum(axis=1)
        return pd.Series(np.where(median > 0, median, overall), counts.index)

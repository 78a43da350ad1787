"""What turns some columns of the data into a block, the same way for fitted and new samples."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import DTypeLike
from scipy.stats import rankdata

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.likelihoods.interface import Block


class Measurements(NamedTuple):
    """Samples x variables, with NaN for a missing cell. A typical variable has variance 1.

    A tied or categorical value stands for a range, which has `tie_variance`. That keeps the step
    from one level of a single variable to the next from passing as a gap.
    """

    values: Floats
    tie_variance: Floats

    @classmethod
    def of_ranks(cls, values: Floats) -> "Measurements":
        """Normal scores would stretch the clusters at either end, and so narrow their gaps."""
        low, high = (rankdata(values, end, axis=0, nan_policy="omit") for end in ("min", "max"))
        n = np.maximum(np.count_nonzero(~np.isnan(values), axis=0), 1)
        middle, width = (low + high - 1 - n) / (2 * n), (high - low) / n
        # Even ranks have variance 1/12, and neighbouring ties lie two standard deviations apart.
        return cls(np.sqrt(12) * middle, 12 * (width / 2) ** 2)


class Coder(Protocol):
    @property
    def columns(self) -> Integers: ...

    def encode(self, X: Floats, dtype: DTypeLike) -> Block: ...

"""All that assigning a sample needs of a fit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.coding.interface import Coder
from vbvarsel.auto.data import Data
from vbvarsel.auto.model import Parameters

PREDICTION_CELLS = 2**23  # scored at a time


@dataclass(frozen=True)
class Encoding:
    coders: tuple[Coder, ...]
    weights: Floats

    @property
    def columns(self) -> Integers:
        """The column of X behind each variable of the encoded data."""
        return np.concatenate([coder.columns for coder in self.coders])

    @property
    def variable_weights(self) -> Floats:
        return self.weights.repeat([len(coder.columns) for coder in self.coders])

    def encode(self, X: Floats, dtype: DTypeLike = np.float64) -> Data:
        blocks = tuple(coder.encode(X, dtype) for coder in self.coders)
        return Data(blocks, tuple(self.weights.tolist()))


@dataclass(frozen=True)
class Classifier:
    encoding: Encoding
    parameters: Parameters
    nu: float
    order: Integers  # the cluster of `parameters` that has each label

    def log_joint(self, X: Floats) -> Floats:
        """ln rho_nk, N x K."""
        step = max(1, PREDICTION_CELLS // max(len(self.parameters.c), 1))
        blocks = (self.encoding.encode(X[start : start + step]) for start in range(0, len(X), step))
        return np.vstack(
            [self.parameters.log_joint(data, self.nu)[self.order].T for data in blocks]
        )

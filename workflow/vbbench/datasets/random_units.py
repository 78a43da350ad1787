"""A simulation with each variable in a random unit, from a thousandth to a thousand."""

from dataclasses import replace

import numpy as np

from vbbench.datasets import simulated
from vbbench.datasets.build import Request
from vbbench.datasets.store import Copy, Dataset


def build(request: Request) -> Dataset:
    def rescaled(copy: Copy, seed: int) -> Copy:
        units = 10 ** np.random.default_rng([seed, 1]).uniform(-3, 3, copy.X.shape[1])
        return replace(copy, X=copy.X * units)

    dataset = simulated.build(request)
    return replace(dataset, copies=map(rescaled, dataset.copies, request.seeds))

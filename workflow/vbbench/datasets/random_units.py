"""A simulation with each variable in a random unit, from a thousandth to a thousand."""

from dataclasses import replace

from vbbench.datasets import simulated
from vbbench.datasets.build import Request
from vbbench.datasets.recipes import in_random_units
from vbbench.datasets.store import Copy, Dataset


def build(request: Request) -> Dataset:
    def rescaled(copy: Copy, seed: int) -> Copy:
        return replace(copy, X=in_random_units(copy.X, seed))

    dataset = simulated.build(request)
    assert dataset.recipe is not None
    return replace(
        dataset,
        copies=map(rescaled, dataset.copies, request.seeds),
        recipe=replace(dataset.recipe, maker="random_units"),
    )

"""Simulated layers and categories: blocks of variables that each see the clusters their way."""

from dataclasses import dataclass

import numpy as np

from vbbench.datasets.build import Request
from vbbench.datasets.store import Copy, Dataset, Truth
from vbvarsel._helpers.arrays import Floats, Integers


@dataclass(frozen=True)
class Block:
    """Gaussian, or nominal if it has `levels`, or binary if it has `rates`.

    Each relevant variable marks one group: there it is higher by `shift`, or has its first level
    with probability `shift`, or is 1 at the second of the `rates`.
    """

    p: int
    relevant: int = 0
    groups: list[int] | None = None  # by cluster; a block cannot tell apart those of one group
    shift: float = 0.0
    unit: float = 1.0
    levels: int | None = None
    rates: list[float] | None = None

    def draw(self, labels: Integers, rng: np.random.Generator) -> Floats:
        group = labels if self.groups is None else np.asarray(self.groups)[labels]
        j = np.arange(self.p)
        marked = (group[:, None] == j % (group.max() + 1)) & (j < self.relevant)
        if self.rates:
            return np.where(rng.random(marked.shape) < np.take(self.rates, marked * 1), 1.0, 0.0)
        if self.levels:
            codes = rng.integers(self.levels, size=marked.shape).astype(float)
            others = rng.integers(1, self.levels, size=marked.shape)
            favoured = others * (rng.random(marked.shape) >= self.shift)
            return np.asarray(np.where(marked, favoured, codes))
        return np.asarray((rng.standard_normal(marked.shape) + self.shift * marked) * self.unit)


def build(request: Request) -> Dataset:
    design = request.entry["design"]
    blocks = {name: Block(**block) for name, block in design["blocks"].items()}
    n = min(design["samples"], request.max_samples or design["samples"])
    for name, block in blocks.items():
        if block.groups is not None and len(block.groups) != design["clusters"]:
            raise ValueError(f"{request.name}: the block {name} needs a group for each cluster.")
    relevant = np.concatenate([np.arange(b.p) < b.relevant for b in blocks.values()])
    coded = np.concatenate([[bool(b.levels or b.rates)] * b.p for b in blocks.values()])

    def copy(seed: int) -> Copy:
        rng = np.random.default_rng(seed)
        labels = rng.permutation(n) % design["clusters"]
        X = np.hstack([block.draw(labels, rng) for block in blocks.values()])
        return Copy(X, Truth(labels.astype(str), relevant, ~relevant))

    known: dict[str, object] = {"categorical": np.flatnonzero(coded).tolist()}
    if design.get("as_layers"):
        known["layers"] = {name: block.p for name, block in blocks.items()}
    copies = map(copy, request.seeds)
    return Dataset(design["title"], copies, design["clusters"], n < design["samples"], known=known)

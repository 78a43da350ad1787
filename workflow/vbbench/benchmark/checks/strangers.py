"""Leave each TCPA tissue out of the fit, and see whether its samples are marked as atypical."""

from collections.abc import Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted
from vbvarsel.analysis import learn_typicality


def measure(check: Check) -> Iterator[Json]:
    """Half of the other tissues' samples are fitted. The other half are the ordinary ones."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, tissues = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        assert tissues is not None
        for tissue in np.unique(tissues).tolist():
            seed = check.seed(tissue)
            others = np.random.default_rng(seed).permutation(X[tissues != tissue])
            known, ordinary = np.array_split(others, 2)
            typicality = learn_typicality(known, fitted(known, seed, n_rotations=0).labels_)
            yield {
                "tissue": tissue,
                "n": int(np.sum(tissues == tissue)),
                "marked": float(typicality.atypical(X[tissues == tissue]).mean()),
                "ordinary_marked": float(typicality.atypical(ordinary).mean()),
            }

    return check.each("tcpa", rows)

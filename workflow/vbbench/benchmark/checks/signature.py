"""How well a short list of variables gives each development set's clusters."""

from collections.abc import Iterator

from vbbench.benchmark.checking import Check
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import fitted
from vbvarsel.analysis import find_signature


def measure(check: Check) -> Iterator[Json]:
    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, seed = store.matrix(dataset, 0), check.seed(dataset)
        model = fitted(X, seed, n_rotations=0)
        if model.n_clusters_ > 1:
            signature = find_signature(X, model.labels_, random_state=seed)
            length = len(signature.variables) / model.n_clusters_
            yield {"agreement": signature.agreement, "per_cluster": length}

    return check.each("development", rows)

"""AutoVBVarSel, our version of the paper's model that needs no tuning."""

from vbbench.methods.contract import Clustering
from vbvarsel.arrays import Floats
from vbvarsel.auto import AutoVBVarSel


def fit(
    X: Floats, seed: int, *, n_clusters: int | None = None, max_clusters: int | None = None
) -> Clustering:
    model = AutoVBVarSel(n_clusters=n_clusters, random_state=seed)
    if max_clusters is not None:
        model.set_params(max_clusters=max_clusters)
    model.fit(X)
    diagnostics = {"elbo": float(model.elbo_), "converged": bool(model.converged_)}
    return Clustering(model.labels_, model.selected_, diagnostics)

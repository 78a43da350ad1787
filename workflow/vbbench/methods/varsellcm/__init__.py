"""VarSelLCM (Marbac and Sedki 2017; Marbac, Sedki and Patin 2020), as the R package runs it."""

import numpy as np

from vbbench.methods.contract import Clustering
from vbbench.methods.shared import inputs
from vbbench.methods.varsellcm import micl
from vbbench.methods.varsellcm.latent_class import MIN_DEVIATION, Effort, LatentClassModel, Solution
from vbvarsel._helpers.arrays import Floats, check_choice, check_integer

DEGENERATE = (
    f"every EM run left a cluster with a standard deviation below {MIN_DEVIATION}: "
    "the data have too few samples, many tied values or a very small scale; more starts may help"
)


def fit(
    X: Floats,
    seed: int,
    *,
    criterion: str = "bic",
    max_clusters: int = 5,
    starts: int = 250,
    short_iterations: int = 20,
    kept: int = 50,
    long_iterations: int = 1000,
    micl_starts: int = 50,
    micl_em_starts: int = 10,
) -> Clustering:
    """Choose K, from 1 to `max_clusters`, and the variables by BIC or by MICL."""
    X, varies = inputs.varying_columns(X)
    check_choice("criterion", criterion, ("bic", "micl"))
    check_integer("max_clusters", max_clusters, 2)
    check_integer("starts", starts, 1)
    check_integer("short_iterations", short_iterations, 1)
    check_integer("kept", kept, 1)
    check_integer("long_iterations", long_iterations, 1)
    check_integer("micl_starts", micl_starts, 1)
    check_integer("micl_em_starts", micl_em_starts, 1)
    effort = Effort(starts, short_iterations, kept, long_iterations, tolerance=1e-6)
    rng = np.random.default_rng(seed)

    solutions = {1: _one_cluster(X, criterion)}
    for K in range(2, min(max_clusters, len(X)) + 1):
        if criterion == "micl":
            solutions[K] = micl.maximise(X, K, micl_starts, micl_em_starts, rng)
        elif solution := LatentClassModel(X, K, select=True).fit(effort, rng):
            solutions[K] = solution
    if len(solutions) == 1:
        raise ValueError(DEGENERATE)
    K = max(solutions, key=lambda K: solutions[K].objective)
    labels, selected, _ = solutions[K]

    if criterion == "micl" and K > 1:
        # The labels come from EM on the selected variables. It cannot change the choice of K.
        final = LatentClassModel(X[:, selected], K, select=False).fit(effort, rng)
        if final is None:
            raise ValueError(DEGENERATE)
        labels = final.labels
    by_K = {str(K): solution.objective for K, solution in solutions.items()}
    return Clustering(labels, inputs.among_all(selected, varies), {criterion: by_K})


def _one_cluster(X: Floats, criterion: str) -> Solution:
    """As in the package, the variances have divisor n - 1 and all variables count as selected."""
    n, p = X.shape
    labels = np.zeros(n, dtype=np.intp)
    if criterion == "micl":
        objective = micl.select(X, labels, 1).objective
    else:
        loglik = -(n * np.log(2 * np.pi * X.var(axis=0, ddof=1)) + n - 1).sum() / 2
        objective = float(loglik - p * np.log(n))
    return Solution(labels, np.ones(p, dtype=bool), objective)

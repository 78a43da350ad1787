"""The quantities in the paper's text, measured on our fits and on the authors' published runs."""

import csv
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from vbbench.claims.published import Cell
from vbbench.datasets.sources import Unavailable
from vbbench.planning.catalogue import AUTHORS_RUNS, CROOK
from vbbench.results import NotRun, Replicate, RunResults
from vbbench.scoring import cross_table
from vbvarsel._helpers.arrays import Floats, Integers, Mask

BAD_ARI = 0.7
VARIABLES, MOST_ITERATIONS = 200, 25


def classes(fit: Replicate) -> tuple[list[str], Integers]:
    """The true classes, and counts of class by cluster."""
    assert fit.truth.labels is not None
    return np.unique(fit.truth.labels).tolist(), cross_table(fit.truth.labels, fit.labels)


def markers(fit: Replicate) -> Mask:
    assert fit.truth.relevant is not None
    return fit.truth.relevant


def enrichment(first: Mask, second: Mask) -> float:
    """Fisher's exact test, one-sided, that the two flags go together."""
    from scipy.stats import fisher_exact  # slow to import, and tables and figures seldom need it

    table = [[np.sum(a & b) for b in (second, ~second)] for a in (first, ~first)]
    return float(fisher_exact(np.array(table, dtype=int), alternative="greater").pvalue)


def class_and_its_cluster(fit: Replicate, name: str) -> tuple[Mask, Mask]:
    members = np.asarray(fit.truth.labels == name)
    return members, fit.labels == np.bincount(fit.labels[members], minlength=1).argmax()


def overlap(fit: Replicate, name: str) -> float:
    members, cluster = class_and_its_cluster(fit, name)
    return float(np.sum(members & cluster) / np.sum(members | cluster))


def purity(fit: Replicate, name: str) -> float:
    members, cluster = class_and_its_cluster(fit, name)
    return float(members[cluster].mean())


def purest(fit: Replicate, name: str) -> float:
    """The largest share that the class has of any one cluster."""
    names, table = classes(fit)
    return float(np.max(table[names.index(name)] / table.sum(axis=0))) if name in names else np.nan


def together(fit: Replicate, names: Sequence[str]) -> float:
    """The overlap of the classes' distributions, summed over the clusters enriched in them."""
    known, table = classes(fit)
    if not set(names) <= set(known):
        return np.nan
    theirs = table[[known.index(name) for name in names]]
    enriched = theirs.sum(axis=0) * table.sum() > table.sum(axis=0) * theirs.sum()
    return float((theirs / theirs.sum(axis=1, keepdims=True)).min(axis=0)[enriched].sum())


def subgroups(fit: Replicate, name: str) -> float:
    sizes = np.bincount(fit.labels[fit.truth.labels == name])
    return float(np.sum(sizes >= 0.1 * sizes.sum()))


def own_cluster(fit: Replicate) -> float:
    table = classes(fit)[1]
    majority = (2 * table > table.sum(axis=1, keepdims=True)) & (2 * table > table.sum(axis=0))
    return float(majority.any(axis=1).mean())


def tightening(fit: Replicate, X: Floats) -> float:
    """The silhouette on the selected variables minus that on all, both standardised."""
    from sklearn.metrics import silhouette_score
    from sklearn.preprocessing import scale

    if len(np.unique(fit.labels)) < 2 or not fit.selected.any():
        return 0.0
    Z = scale(X)
    return float(silhouette_score(Z[:, fit.selected], fit.labels) - silhouette_score(Z, fit.labels))


def recorded(fit: Replicate, diagnostic: str) -> float:
    if diagnostic not in fit.diagnostics:  # the authors' package gives only labels and variables
        raise NotRun(f"The fit did not record {diagnostic}.")
    return float(fit.diagnostics[diagnostic])


MEASURES: dict[str, Callable[..., float]] = {
    "n_classes": lambda fit: len(classes(fit)[0]),
    "n_markers": lambda fit: markers(fit).sum(),
    "retention": lambda fit: fit.selected.mean(),
    "marker_enrichment": lambda fit: enrichment(fit.selected, markers(fit)),
    "class_enrichment": lambda fit, name: enrichment(*class_and_its_cluster(fit, name)),
    "large_clusters": lambda fit, over: np.sum(np.bincount(fit.labels) > over),
    "elbo": lambda fit: recorded(fit, "elbo"),
    "converged": lambda fit: recorded(fit, "converged"),
    "n_iter": lambda fit: recorded(fit, "n_iter"),
    "overlap": overlap,
    "purity": purity,
    "purest": purest,
    "together": together,
    "subgroups": subgroups,
    "own_cluster": own_cluster,
}


def per_replicate(results: RunResults, cell: Cell, measure: str, **arguments: Any) -> Floats:
    """A column of the scores or one of the measures here. NaN where a fit did not finish."""
    if measure == "bad_run":
        ari = results.values(cell, "ari")
        return np.where(np.isnan(ari), np.nan, ari < BAD_ARI)
    if measure != "tightening" and measure not in MEASURES:
        return results.values(cell, measure)
    values = np.full(len(results.rows(cell)), np.nan)
    for fit in results.fits(cell):
        if measure == "tightening":
            X = results.store(cell.experiment).matrix(cell.dataset, fit.replicate)
            values[fit.replicate] = tightening(fit, X)
        else:
            values[fit.replicate] = MEASURES[measure](fit, **arguments)
    return values


def median(results: RunResults, cell: Cell, measure: str = "ari") -> float:
    return float(np.nanmedian(per_replicate(results, cell, measure)))


def mean(results: RunResults, cell: Cell, measure: str = "ari") -> float:
    return float(np.nanmean(per_replicate(results, cell, measure)))


def authors_runs(results: RunResults) -> list[dict[str, float]]:
    """The 80 runs behind VBVarSel's rows of Tables 1 to 4. Empty if the file is unavailable."""
    if AUTHORS_RUNS not in results.sources.records:
        return []
    try:
        lines = results.sources.path(AUTHORS_RUNS).read_text(encoding="utf-8").splitlines()
    except Unavailable:
        return []
    return [
        {
            "n": int(row["n_observations"]),
            "n_relevant": (relevant := int(row["n_relevant"])),
            "ari": float(row["ARI"]),
            "relevant": int(row["n_rel_rel"]) / relevant,
            "irrelevant": int(row["n_irr_irr"]) / (VARIABLES - relevant),
            "n_iter": int(row["convergence itr"]),
        }
        for row in csv.DictReader(lines)
    ]


def authors_values(results: RunResults, cell: Cell, metric: str) -> Floats:
    def dataset(run: dict[str, float]) -> str:
        return f"crook_n{run['n']}_rel{100 * run['n_relevant'] // VARIABLES:02}"

    runs = authors_runs(results) if cell.experiment in CROOK else []
    return np.array([run[metric] for run in runs if dataset(run) == cell.dataset])


def authors_convergence(results: RunResults, n: int) -> str:
    counts = [run["n_iter"] for run in authors_runs(results) if run["n"] == n]
    if not counts:
        return ""
    return (
        f"Of the authors' own {len(counts)} runs at n = {n:,} for Tables 1 to 4, "
        f"{sum(count >= MOST_ITERATIONS for count in counts)} stop at their limit of "
        f"{MOST_ITERATIONS} iterations."
    )

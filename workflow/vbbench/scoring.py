"""Score fits against the truth."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from vbbench.datasets.store import Store, Truth
from vbbench.files import Json, read_json
from vbvarsel._helpers.arrays import Integers, Mask

COLUMNS = (
    *("experiment", "dataset", "method", "setting", "replicate", "n", "p"),
    *("ari", "relevant", "irrelevant", "n_clusters", "n_selected", "seconds", "status", "reason"),
    *("nmi", "peak_mb", "elbo"),
)


def cross_table(first: ArrayLike, second: ArrayLike) -> Integers:
    """Counts by the sorted values of each."""
    rows, columns = (np.unique(labels, return_inverse=True)[1] for labels in (first, second))
    table = np.zeros((rows.max() + 1, columns.max() + 1), dtype=np.intp)
    np.add.at(table, (rows, columns), 1)
    return table


def adjusted_rand(first: ArrayLike, second: ArrayLike) -> float:
    """The same as scikit-learn's, which takes longer to import than all the scoring takes."""
    return ari_of(cross_table(first, second))


def nmi_of(table: Integers) -> float:
    """The mutual information over the mean of the two entropies, as in scikit-learn."""

    def entropy(counts: Integers) -> float:
        shares = counts[counts > 0] / counts.sum()
        return float(-shares @ np.log(shares))

    both = entropy(table.sum(axis=0)) + entropy(table.sum(axis=1))
    return max(2 * (1 - entropy(table) / both), 0.0) if both else 1.0


def ari_of(table: Integers) -> float:
    def pairs(counts: Integers) -> float:
        return float(np.sum(counts * (counts - 1)) / 2)

    together, rows, columns = pairs(table), pairs(table.sum(axis=1)), pairs(table.sum(axis=0))
    if together == rows == columns:
        return 1.0
    expected = rows * columns / pairs(table.sum(keepdims=True))
    return (together - expected) / ((rows + columns) / 2 - expected)


def share(flags: Mask, among: Mask | None) -> float:
    return float(flags[among].mean()) if among is not None and among.any() else np.nan


def score(labels: Integers, selected: Mask, truth: Truth) -> Json:
    ari = nmi = np.nan
    if truth.labels is not None and (known := truth.labels != "").any():
        table = cross_table(truth.labels[known], labels[known])
        ari, nmi = ari_of(table), nmi_of(table)
    return {
        "ari": ari,
        "nmi": nmi,
        "relevant": share(selected, truth.relevant),
        "irrelevant": share(~selected, truth.irrelevant),
        "n_clusters": len(np.unique(labels)),
        "n_selected": int(selected.sum()),
    }


def outcome(fit: Json, p: int) -> tuple[Integers, Mask]:
    """The labels and selected variables in a fit's record."""
    selected = np.zeros(p, dtype=bool)
    selected[fit["selected"]] = True
    return np.asarray(fit["labels"]), selected


def score_experiment(experiment: str, store: Store, fits: Mapping[str, Path]) -> Iterator[Json]:
    """A row for each fit of each method, then for the oracle."""
    truth_of = cache(store.truth)

    def row(dataset: str, method: str, setting: str, replicate: int) -> Json:
        entry = store.datasets[dataset]
        identity = (experiment, dataset, method, setting, replicate, entry["n"], entry["p"])
        return dict(zip(COLUMNS, identity, strict=False))

    for method, path in fits.items():
        for run in read_json(path)["runs"]:
            for replicate, fit in enumerate(run["fits"]):
                scores = row(run["dataset"], method, run["setting"], replicate)
                scores |= {key: fit.get(key) for key in ("seconds", "status", "reason", "peak_mb")}
                if fit["status"] == "ok":
                    scores |= score(*outcome(fit, scores["p"]), truth_of(run["dataset"], replicate))
                    if (elbo := fit.get("diagnostics", {}).get("elbo")) is not None:
                        scores["elbo"] = f"{elbo:.3f}"  # ELBOs are large and differ by little
                yield scores
    for dataset, entry in store.datasets.items():
        for replicate in range(entry["copies"]):
            truth = truth_of(dataset, replicate)
            if truth.oracle is not None and truth.relevant is not None:
                scores = score(truth.oracle, truth.relevant, truth)
                yield row(dataset, "oracle", "default", replicate) | scores | {"status": "ok"}

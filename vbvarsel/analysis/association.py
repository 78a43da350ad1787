"""How the clusters relate to what else is known about the samples."""

import pandas as pd
from sklearn.metrics import adjusted_rand_score

NOTABLE_AGREEMENT = 0.1


def agreement(labels: "pd.Series[str]", clusters: "pd.Series[int]") -> float:
    """The adjusted Rand index with the clusters, over the samples that have a label."""
    known = labels.dropna()
    return float(adjusted_rand_score(known.factorize()[0], clusters[known.index]))


def followed_annotations(annotations: pd.DataFrame, clusters: "pd.Series[int]") -> dict[str, float]:
    """Groupings that the clusters follow, closest first: where to look for a batch effect."""
    found = {
        str(name): agreement(column, clusters)
        for name, column in annotations.items()
        if 1 < column.nunique() <= column.count() / 3
    }
    closest = sorted(found, key=lambda name: -found[name])
    return {name: found[name] for name in closest if found[name] >= NOTABLE_AGREEMENT}

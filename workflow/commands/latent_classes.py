"""StepMix's latent class model of numbers and categories.

Usage: python latent_classes.py DATA SEED LABELS CATEGORICAL N_CLUSTERS MAX_CLUSTERS STARTS
CATEGORICAL is a list of column numbers from 0, such as [1, 4], or None. If N_CLUSTERS is None,
BIC chooses it.
"""

import sys
from ast import literal_eval
from typing import Any

import numpy as np
from stepmix.stepmix import StepMix

FEW_VALUES = 5  # a number with no more is a category, since a Gaussian would collapse on it
PATIENCE = 2  # stop once BIC has not improved for this many classes

data, seed, labels, categorical, n_clusters, max_clusters, starts = sys.argv[1:]
X = np.loadtxt(data, delimiter=",", ndmin=2)
coded = np.isin(np.arange(X.shape[1]), literal_eval(categorical) or [])
for j, values in enumerate(X.T):
    seen = ~np.isnan(values)
    levels, codes = np.unique(values[seen], return_inverse=True)
    if coded[j] or len(levels) <= FEW_VALUES:
        coded[j], X[seen, j] = True, codes
binary = coded & (np.nanmax(X, axis=0) <= 1)
kinds = {"continuous": ~coded, "binary": binary, "categorical": coded & ~binary}
blocks = {kind: X[:, columns] for kind, columns in kinds.items() if columns.any()}
if (numbers := blocks.get("continuous")) is not None:
    blocks["continuous"] = (numbers - np.nanmean(numbers, axis=0)) / np.nanstd(numbers, axis=0)
X = np.hstack(list(blocks.values()))


def fitted(n_classes: int) -> Any:
    measurement = {
        kind: {"model": kind + "_nan" * bool(np.isnan(block).any()), "n_columns": block.shape[1]}
        for kind, block in blocks.items()
    }
    return StepMix(
        n_classes,
        measurement=measurement,
        n_init=int(starts),
        abs_tol=1e-4,
        random_state=int(seed),
        progress_bar=0,
    ).fit(X)


best, lowest = None, np.inf
for n_classes in range(1, int(max_clusters) + 1) if n_clusters == "None" else [int(n_clusters)]:
    model = fitted(n_classes)
    if (bic := model.bic(X)) < lowest:
        best, lowest = model, bic
    elif best is not None and n_classes >= best.n_components + PATIENCE:
        break
if best is None:
    sys.exit("StepMix found no model with a finite BIC")
np.savetxt(labels, best.predict(X), fmt="%d")

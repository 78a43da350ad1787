"""Generated cohorts with known clusters."""

import numpy as np
import pandas as pd


def cohort(n, seed, shift=3.0, p=60):
    """Clusters 1 to 3, each up in its own five variables, over two factors that all share."""
    rng = np.random.default_rng(seed)
    clusters = np.arange(n) % 3 + 1
    loadings = np.random.default_rng(99).normal(0, 0.5, (2, p))
    values = rng.normal(size=(n, p)) + rng.normal(size=(n, 2)) @ loadings
    values[:, :15] += shift * (np.arange(15) // 5 + 1 == clusters[:, None])
    return pd.DataFrame(values).add_prefix("g"), clusters

"""What adjusting for batches and other covariates did."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vbvarsel.alignment import aligned
from vbvarsel.analysis.association import associate
from vbvarsel.analysis.categories import categorical
from vbvarsel.analysis.markers import variance_explained
from vbvarsel.analysis.moments import one_each

MAX_VARIABLES = 2000


def describe_adjustment(
    data: pd.DataFrame, adjusted: pd.DataFrame, covariates: pd.DataFrame, clusters: ArrayLike
) -> pd.DataFrame:
    """Each covariate's share of the variance `before` and `after`, and its tie to the clusters.

    The shares are means over evenly spaced numeric variables. `effect`, `p_value` and `pattern`
    are those of `associate`.

    Parameters
    ----------
    data, adjusted
        Samples x variables, as they were fitted and from the estimator's `adjust`.
    covariates
        Those of the fit.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    adjusted, covariates = (
        aligned(adjusted, data, "adjusted"),
        aligned(covariates, data, "covariates"),
    )
    clusters = one_each(clusters, data)
    numeric = data.columns.drop(categorical(data))
    shown = numeric[:: len(numeric) // MAX_VARIABLES + 1]
    table = pd.DataFrame(index=covariates.columns.rename("covariate"))
    table["kind"] = [
        "number" if c.dtype.kind in "iuf" else "category" for _, c in covariates.items()
    ]
    table["n_values"] = covariates.nunique()
    for when, frame in (("before", data[shown]), ("after", adjusted[shown])):
        table[when] = [
            _share(frame, covariates[name], kind) for name, kind in table["kind"].items()
        ]
    return table.join(associate(covariates, clusters)[["effect", "p_value", "pattern"]])


def _share(data: pd.DataFrame, covariate: "pd.Series[float]", kind: str) -> float:
    known = covariate.notna().to_numpy()
    data, covariate = data[known], covariate[known]
    with np.errstate(divide="ignore", invalid="ignore"):
        if kind == "category":
            return float(variance_explained(data, covariate.factorize()[0]).mean())
        return float((data.corrwith(covariate.set_axis(data.index)) ** 2).mean())

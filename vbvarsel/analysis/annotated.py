"""Cluster an AnnData in one call, as scanpy's tools do. The package anndata is not imported."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from vbvarsel._helpers.arrays import Floats, Mask, check_integer
from vbvarsel._helpers.samples import aligned
from vbvarsel.analysis.moments import are_codes, split_kind
from vbvarsel.analysis.stability import assess_stability
from vbvarsel.analysis.typicality import calibrate
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.auto.constants import LEVEL


def cluster_anndata(
    adata: Any,
    *,
    layer: str | None = None,
    mask_var: str | ArrayLike | None = None,
    adjust_for: str | Sequence[str] = (),
    patient: str | None = None,
    n_resamples: int = 0,
    n_jobs: int | None = None,
    key_added: str = "vbvarsel",
    copy: bool = False,
    random_state: int = 0,
    **settings: Any,
) -> Any:
    """Fit `AutoVBVarSel`, and write the clusters to `obs` and the variables' evidence to `var`.

    Parameters
    ----------
    adata : AnnData
        With logged, normalised values that are not scaled. A sparse matrix is made dense.
    layer : str, optional
        The entry of `adata.layers` to use in place of `X`.
    mask_var : str or array of bool, optional
        The variables to fit, or a column of `var` that says so, such as "highly_variable".
    adjust_for : str or sequence of str
        Columns of `obs`, such as a batch. As with `--adjust-for`, words and whole numbers that
        look like codes are categories, other numbers have a linear effect, and "NAME:number" or
        "NAME:category" overrides that.
    patient : str, optional
        The column of `obs` that says which samples are from one person. Tests and refits then
        count patients.
    n_resamples, n_jobs : int
        Refits on subsamples, and how many run in parallel. With refits, each sample gets a
        stability and a calibrated probability. Without them, the probability is close to 1 for
        nearly every sample.
    key_added : str
        The prefix of every column name that is written.
    copy : bool
        Return a changed copy, instead of changing `adata` and returning None.
    random_state, **settings
        For `AutoVBVarSel`, such as `n_clusters`.

    Notes
    -----
    `obs` gains `vbvarsel` (categories from "1", as in the report), `vbvarsel_probability` and, with
    refits, `vbvarsel_stability`. `var` gains `vbvarsel_selected`, `vbvarsel_inclusion`,
    `vbvarsel_log_bayes_factor` and `vbvarsel_rank`. `uns["vbvarsel"]` has `p_value` of the test for
    "no clusters", the `gaps` of each pair, and the settings. Clusters without a gap give a warning.

    Examples
    --------
    >>> import anndata, numpy as np
    >>> adata = anndata.AnnData(np.random.default_rng(0).normal(size=(90, 50)))
    >>> adata.X[:30, :10] += 3
    >>> cluster_anndata(adata)
    >>> adata.obs["vbvarsel"].value_counts().to_dict(), int(adata.var["vbvarsel_selected"].sum())
    ({'1': 60, '2': 30}, 10)
    """
    check_integer("n_resamples", n_resamples, 0)
    names = [adjust_for] if isinstance(adjust_for, str) else list(adjust_for)
    covariates, mask = _covariates(adata.obs, names) if names else None, _mask(adata, mask_var)
    X = _values(adata, layer, mask)
    _check_present("patient", [patient] if patient else [], adata.obs.columns, "obs")
    patients = adata.obs[patient] if patient else None
    model = AutoVBVarSel(random_state=random_state, **settings)
    model.fit(X, covariates=covariates, patients=patients)
    samples = {"probability": model.responsibilities_.max(axis=1)}
    if n_resamples and model.n_clusters_ > 1:
        stability = assess_stability(
            model,
            X,
            n_resamples=n_resamples,
            random_state=random_state,
            n_jobs=n_jobs,
            covariates=covariates,
            patients=patients,
        )
        log_proba = model.predict_log_proba(X, covariates=covariates)
        samples["probability"] = calibrate(log_proba, stability).probability(log_proba)
        samples["stability"] = stability.samples
    if model.n_clusters_ > 1 and not (model.gaps_ <= LEVEL).any():
        warnings.warn(
            f"The {model.n_clusters_} clusters overlap, with no gap between them, and a gradient "
            "would look the same. Check them against outcomes or in another cohort.",
            stacklevel=2,
        )
    target = adata.copy() if copy else adata
    _write(target, key_added, model, samples, mask)
    given = {"layer": layer, "adjust_for": names or None, "n_resamples": n_resamples}
    given["patient"] = patient
    target.uns[key_added] = {
        "n_clusters": model.n_clusters_,
        "p_value": model.p_value_,
        "gaps": model.gaps_,
        "null": model.null_,
        "units": model.units_,
        "params": {k: v for k, v in (model.get_params() | given).items() if v is not None},
    }
    return target if copy else None


def _check_present(argument: str, names: list[str], known: Any, where: str) -> None:
    if absent := [name for name in names if name not in known]:
        raise ValueError(f"{argument}: adata.{where} has no {absent[0]!r}, only {list(known)}.")


def _covariates(obs: pd.DataFrame, words: list[str]) -> pd.DataFrame:
    """Batches numbered 1, 2 and 3 are categories, even if a missing value has made them floats."""
    kinds = dict((word, None) if word in obs else split_kind(word) for word in words)
    _check_present("adjust_for", list(kinds), obs.columns, "obs")
    columns = {name: obs[name] for name in kinds}
    for name, asked in kinds.items():
        if asked == "number":
            columns[name] = obs[name].astype(float)
        elif obs[name].dtype.kind in "iuf" and are_codes(obs[name], asked):
            columns[name] = obs[name].astype("category")
            if asked is None and obs[name].nunique() > 2:
                warnings.warn(
                    f"adjust_for: {name!r} was taken as categories. If it is not, write "
                    f"'{name}:number'.",
                    stacklevel=3,
                )
    return pd.DataFrame(columns)


def _mask(adata: Any, mask_var: str | ArrayLike | None) -> Mask:
    if isinstance(mask_var, str):
        _check_present("mask_var", [mask_var], adata.var.columns, "var")
        mask_var = adata.var[mask_var]
    mask_var = aligned(mask_var, adata.var, "mask_var")
    mask = np.ones(adata.n_vars, dtype=bool) if mask_var is None else np.asarray(mask_var)
    if mask.dtype != bool or mask.shape != (adata.n_vars,):
        raise ValueError(f"mask_var must be True or False for each of {adata.n_vars} variables.")
    return mask


def _values(adata: Any, layer: str | None, mask: Mask) -> Floats:
    if layer is not None:
        _check_present("layer", [layer], adata.layers, "layers")
    if (X := adata.X if layer is None else adata.layers[layer]) is None:
        raise ValueError(f"adata has no X. Choose a layer among {list(adata.layers)}.")
    X = X[:] if adata.isbacked else X
    X = X if mask.all() else X[:, np.flatnonzero(mask)]
    return np.asarray(X.toarray() if hasattr(X, "toarray") else X)


def _write(
    adata: Any, key: str, model: AutoVBVarSel, samples: dict[str, Floats], mask: Mask
) -> None:
    numbers = [str(k + 1) for k in range(model.labels_.max() + 1)]
    adata.obs[key] = pd.Categorical.from_codes(model.labels_.tolist(), pd.Index(numbers))
    if f"{key}_stability" in adata.obs:  # of an earlier call
        del adata.obs[f"{key}_stability"]
    for name, values in samples.items():
        adata.obs[f"{key}_{name}"] = values
    variables = {
        "selected": model.selected_,
        "inclusion": model.inclusion_,
        "log_bayes_factor": model.log_bayes_factor_,
        "rank": np.argsort(model.ranking_) + 1,
    }
    for name, fitted in variables.items():
        column = np.full(len(mask), False if name == "selected" else np.nan)
        column[mask] = fitted
        adata.var[f"{key}_{name}"] = column

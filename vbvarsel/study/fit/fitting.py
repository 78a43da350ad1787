"""Fit the chosen estimator, and refit it on subsamples."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from joblib import cpu_count
from sklearn.base import clone

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel.analysis.moments import by_blocks
from vbvarsel.analysis.stability import Stability, assess_stability, stability_at
from vbvarsel.analysis.typicality import calibrate
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.auto.constants import LEVEL
from vbvarsel.auto.replay import SearchRecord, regroup, replay
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed
from vbvarsel.study.fit.algorithms import BY_OPTION, Algorithm, algorithm_of
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.fit.reference import learn_reference
from vbvarsel.study.inputs.covariates import choose_covariates, covariate_values
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.journal import Journal, progress_bar
from vbvarsel.study.options import StudyOptions

SUBSAMPLE = 0.8
WORKERS_BYTES = 2**30  # for their copies of the data, unless --jobs asks for more


def fit_study(
    prepared: PreparedStudy, options: StudyOptions, *, progress: bool
) -> tuple[StudyModel, Stability | None, SearchRecord | None]:
    algorithm = BY_OPTION[options.algorithm].from_options(options)
    data, journal = prepared.data, prepared.journal
    kinds = choose_covariates(prepared.annotations, options, journal)
    covariates = covariate_values(prepared.annotations, kinds) if kinds else None
    means = _of_numbers(data, "mean")[0]
    X = algorithm.values(data, means)
    if filled := _count_missing(data) - _count_missing(X):
        journal.warn(
            f"The paper's algorithm needs complete data, so missing values ({filled:,}) were "
            "replaced by their variable's mean. The default algorithm leaves them out instead."
        )
    given = _given(prepared, covariates) | {"path_up_to": _path_length(options)}
    with journal.taking_warnings(), _naming_unused(algorithm, data, journal):
        try:
            search = algorithm.fit(X, given, progress=progress)
        except ValueError as error:  # the estimators check their own settings
            raise InputError(f"{prepared.source}: {error}") from None
        if covariates is not None:
            data = algorithm.adjust(data, covariates)
    journal.record(algorithm.notes(data))
    stability = _refit(algorithm, X, covariates, prepared, options, progress)
    return _model(algorithm, prepared, data, means, kinds, stability, options), stability, search


@contextmanager
def _naming_unused(algorithm: Algorithm, data: pd.DataFrame, journal: Journal) -> Iterator[None]:
    """The estimator gets an array, so its own warning could give only the columns' numbers."""
    warnings.filterwarnings("ignore", "Constant or empty columns")
    yield
    if (factors := algorithm.log_bayes_factor) is not None and np.isneginf(factors).any():
        unused = listed(data.columns[np.isneginf(factors)])
        journal.warn(f"Left out, as they are constant in the fitted samples: {unused}.")


def _given(prepared: PreparedStudy, covariates: pd.DataFrame | None) -> dict[str, Any]:
    layers, patients = prepared.preprocessing.layers, prepared.patients
    return {"covariates": covariates, "layers": layers, "patients": patients}


def unadjusted_groups(prepared: PreparedStudy, model: StudyModel) -> Integers | None:
    """The clusters of a fit without the covariates, if there were any and if it finds a gap."""
    if not model.covariates:
        return None
    plain = clone(model.estimator).set_params(n_clusters=None, n_rotations=0, grouping=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the user did not ask for this fit
        plain.fit(model.algorithm.values(prepared.data, model.means), **_given(prepared, None))
    return np.asarray(plain.labels_) if (plain.gaps_ <= LEVEL).any() else None


def switch_clusters(
    prepared: PreparedStudy,
    options: StudyOptions,
    model: StudyModel,
    search: SearchRecord | None,
    refits: Stability | None,
) -> tuple[StudyModel, Stability | None]:
    """The model at `options.n_clusters`, from the search and the refits of the first fit."""
    K, journal, kinds = options.n_clusters, prepared.journal, model.covariates
    assert search is not None and isinstance(model.estimator, AutoVBVarSel)  # options check this
    if K is None or K not in search.climbs:
        raise InputError(
            f"The search went up to {counted(max(search.climbs), 'cluster')}. For {K}, fit again "
            f"with --n-clusters {K}."
        )
    covariates = covariate_values(prepared.annotations, kinds) if kinds else None
    X = model.algorithm.values(prepared.data, model.means)
    with journal.taking_warnings(), _naming_unused(model.algorithm, prepared.data, journal):
        fit = replay(model.estimator, search, K, X, **_given(prepared, covariates))
        data = model.adjust(prepared.data, prepared.annotations)
    earlier = model.algorithm.path.get(K)
    if earlier is not None and not np.array_equal(fit.labels_, earlier.labels):
        raise InputError(
            f"This version of vbvarsel does not get the study's {K} clusters from its stored "
            f"search. Fit again with --n-clusters {K}."
        )
    algorithm = algorithm_of(fit)
    stability = switched_stability(refits, algorithm)
    n_reached = len(stability.ari) if stability else 0
    if algorithm.has_structure and n_reached < options.stability:
        journal.warn(
            f"{n_reached or 'Under half'} of the {options.stability} refits reached {K} clusters. "
            f"To assess stability on all, fit again with --n-clusters {K}."
        )
    return _model(algorithm, prepared, data, model.means, kinds, stability, options), stability


def switch_grouping(
    prepared: PreparedStudy,
    options: StudyOptions,
    model: StudyModel,
    search: SearchRecord | None,
    *,
    progress: bool,
) -> tuple[StudyModel, Stability | None, SearchRecord]:
    """The model of `options.grouping`, from the search of the first fit, with refits of its own."""
    number, kinds = options.grouping, model.covariates
    assert search is not None and isinstance(model.estimator, AutoVBVarSel)  # options check this
    if search.found is None:
        raise InputError("Release 1.2.0 did not look for other groupings. Fit the data again.")
    if number > (n_others := len(model.estimator.groupings_)):
        raise InputError(
            f"There is no grouping {number}: the fit found {counted(n_others, 'grouping')} beside "
            "the main one, which is 0."
        )
    covariates = covariate_values(prepared.annotations, kinds) if kinds else None
    X = model.algorithm.values(prepared.data, model.means)
    given = _given(prepared, covariates) | {"path_up_to": _path_length(options)}
    with (
        prepared.journal.taking_warnings(),
        _naming_unused(model.algorithm, prepared.data, prepared.journal),
    ):
        fit, search = regroup(model.estimator, search, number, X, **given)
        data = model.adjust(prepared.data, prepared.annotations)
    algorithm = algorithm_of(fit)
    stability = _refit(algorithm, X, covariates, prepared, options, progress)
    return (
        _model(algorithm, prepared, data, model.means, kinds, stability, options),
        stability,
        search,
    )


def _path_length(options: StudyOptions) -> int:
    return max(options.resolutions, StudyOptions.resolutions)


def switched_stability(refits: Stability | None, algorithm: Algorithm) -> Stability | None:
    if refits is None or not algorithm.has_structure:
        return None
    return stability_at(refits, algorithm.estimator.labels_)


def _model(
    algorithm: Algorithm,
    prepared: PreparedStudy,
    data: pd.DataFrame,
    means: Floats,
    kinds: dict[str, str],
    stability: Stability | None,
    options: StudyOptions,
) -> StudyModel:
    """`data` are adjusted for the covariates, whose `kinds` are given."""
    estimator, calibration = algorithm.estimator, None
    if stability is not None:
        calibration = calibrate(
            estimator.predict_log_proba(algorithm.values(data, means)), stability
        )
    reference = learn_reference(
        data,
        estimator.labels_ + 1,
        prepared,
        options,
        calibration=calibration,
        covariates=kinds,
        has_structure=algorithm.has_structure,
    )
    ranges = _of_numbers(data, "min", "max")
    return StudyModel(estimator, prepared.preprocessing, means, ranges, reference)


def _refit(
    algorithm: Algorithm,
    X: Any,
    covariates: pd.DataFrame | None,
    prepared: PreparedStudy,
    options: StudyOptions,
    progress: bool,
) -> Stability | None:
    if not (options.stability and algorithm.has_structure):
        return None
    if options.n_clusters and options.n_clusters > SUBSAMPLE * len(X):
        prepared.journal.warn(
            "Stability was not assessed: a subsample has fewer samples than the number of clusters."
        )
        return None
    title = "Refitting on subsamples"
    with progress_bar(progress, desc=title, total=options.stability, unit="refit") as bar:
        return assess_stability(
            algorithm.estimator,
            X,
            n_resamples=options.stability,
            fraction=SUBSAMPLE,
            random_state=options.seed,
            progress=bar.update,
            covariates=covariates,
            patients=prepared.patients,
            n_jobs=options.jobs or _jobs_that_fit(X),
        )


def _count_missing(values: Any) -> int:
    return int(np.count_nonzero(pd.isna(values)))


def _of_numbers(data: pd.DataFrame, *statistics: str) -> Floats:
    """Statistics x variables, with NaN for categories."""

    def summarise(block: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({name: getattr(block, name)(numeric_only=True) for name in statistics})

    return np.ascontiguousarray(by_blocks(data, summarise).reindex(data.columns).T, np.float64)


def _jobs_that_fit(X: Any) -> int:
    """A worker holds the data and a subsample of them."""
    return int(min(cpu_count(), 1 + WORKERS_BYTES // (2 * X.size * getattr(X, "itemsize", 8))))

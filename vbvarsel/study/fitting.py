"""Fit the chosen estimator, and refit it on subsamples."""

from typing import Any

import numpy as np
import pandas as pd
from joblib import cpu_count

from vbvarsel.analysis.confidence import calibrate
from vbvarsel.analysis.moments import by_blocks
from vbvarsel.analysis.stability import Stability, assess_stability
from vbvarsel.arrays import Floats
from vbvarsel.io import InputError
from vbvarsel.study.algorithms import BY_OPTION, Algorithm
from vbvarsel.study.covariates import choose_covariates, covariate_values
from vbvarsel.study.inputs import PreparedStudy
from vbvarsel.study.journal import Journal
from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.progress import progress_bar
from vbvarsel.study.reference import learn_reference

SUBSAMPLE = 0.8
WORKERS_BYTES = 2**30  # for their copies of the data, unless --jobs asks for more


def fit_study(
    study: PreparedStudy, options: StudyOptions, *, progress: bool
) -> tuple[StudyModel, Stability | None]:
    algorithm = BY_OPTION[options.algorithm].from_options(options)
    data, journal, estimator = study.data, study.journal, algorithm.estimator
    kinds = choose_covariates(study.annotations, options, journal)
    covariates = covariate_values(study.annotations, kinds) if kinds else None
    means = _of_numbers(data, "mean")[0]
    X = algorithm.values(data, means)
    if filled := _count_missing(data) - _count_missing(X):
        journal.warn(
            f"The paper's algorithm needs complete data, so missing values ({filled:,}) were "
            "replaced by their variable's mean. The default algorithm leaves them out instead."
        )
    with journal.taking_warnings():
        try:
            algorithm.fit(X, covariates, study.preprocessing.layers, progress=progress)
        except ValueError as error:  # the estimators check their own settings
            raise InputError(f"{study.source}: {error}") from None
        if covariates is not None:
            data = algorithm.adjust(data, covariates)
    journal.extend(algorithm.notes(data), ())
    stability = _refit(algorithm, X, covariates, options, journal, progress)
    calibration = None
    if stability is not None:
        calibration = calibrate(
            estimator.predict_log_proba(algorithm.values(data, means)), stability
        )
    reference = learn_reference(
        data,
        estimator.labels_ + 1,
        calibration,
        kinds,
        options,
        has_structure=algorithm.has_structure,
    )
    ranges = _of_numbers(data, "min", "max")
    return StudyModel(estimator, study.preprocessing, means, ranges, reference), stability


def _refit(
    algorithm: Algorithm,
    X: Any,
    covariates: pd.DataFrame | None,
    options: StudyOptions,
    journal: Journal,
    progress: bool,
) -> Stability | None:
    if not (options.stability and algorithm.has_structure):
        return None
    if options.n_clusters and options.n_clusters > SUBSAMPLE * len(X):
        journal.warn("Stability was not assessed: a subsample cannot fill that many clusters.")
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

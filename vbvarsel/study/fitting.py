"""Fit the chosen estimator, and refit it on subsamples."""

import warnings

import numpy as np

from vbvarsel.analysis.confidence import calibrate
from vbvarsel.analysis.stability import Stability, assess_stability
from vbvarsel.arrays import Floats
from vbvarsel.io import InputError
from vbvarsel.study.algorithms import BY_OPTION, Algorithm
from vbvarsel.study.inputs import PreparedStudy
from vbvarsel.study.journal import Journal
from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.progress import progress_bar
from vbvarsel.study.reference import learn_reference

SUBSAMPLE = 0.8


def fit_study(
    study: PreparedStudy, options: StudyOptions, *, progress: bool
) -> tuple[StudyModel, Stability | None]:
    algorithm = BY_OPTION[options.algorithm].from_options(options)
    data, estimator = study.data, algorithm.estimator
    means = data.mean().to_numpy()
    X = algorithm.values(data, means)
    if filled := int(data.isna().sum().sum() - np.isnan(X).sum()):
        study.journal.warn(
            f"The paper's algorithm needs complete data, so missing values ({filled:,}) were "
            "replaced by their variable's mean. The default algorithm leaves them out instead."
        )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            algorithm.fit(X, progress=progress)
        except ValueError as error:  # the estimators check their own settings
            raise InputError(f"{study.source}: {error}") from None
    study.journal.extend((), (str(warning.message) for warning in caught))
    stability = _refit(algorithm, X, options, study.journal, progress)
    calibration = calibrate(estimator.predict_log_proba(X), stability) if stability else None
    reference = learn_reference(
        data, estimator.labels_ + 1, calibration, options, has_structure=algorithm.has_structure
    )
    ranges = np.array([data.min(), data.max()])
    return StudyModel(estimator, study.preprocessing, means, ranges, reference), stability


def _refit(
    algorithm: Algorithm, X: Floats, options: StudyOptions, journal: Journal, progress: bool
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
            n_jobs=options.jobs or -1,
        )

"""Fit the chosen estimator, and refit it on subsamples."""

import warnings

import numpy as np

from vbvarsel.analysis.stability import Stability, assess_stability
from vbvarsel.io import InputError
from vbvarsel.study.algorithms import BY_OPTION
from vbvarsel.study.inputs import PreparedStudy
from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.progress import progress_bar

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
    model = StudyModel(estimator, study.preprocessing, means, np.array([data.min(), data.max()]))
    if not (options.stability and algorithm.has_structure):
        return model, None
    if options.n_clusters and options.n_clusters > SUBSAMPLE * len(X):
        study.journal.warn(
            "Stability was not assessed: a subsample cannot fill that many clusters."
        )
        return model, None
    bar = progress_bar(
        progress, desc="Refitting on subsamples", total=options.stability, unit="refit"
    )
    with bar, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the fit itself has given them
        return model, assess_stability(
            estimator,
            X,
            n_resamples=options.stability,
            fraction=SUBSAMPLE,
            random_state=options.seed,
            progress=bar.update,
        )

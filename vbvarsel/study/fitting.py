"""Fit the chosen estimator and refit it on subsamples, showing progress."""

import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from tqdm import tqdm

from vbvarsel.arrays import Floats
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.base import SelectingMixture
from vbvarsel.estimator import VBVarSel
from vbvarsel.io import InputError
from vbvarsel.stability import Stability, assess_stability
from vbvarsel.study.model import StudyModel, estimator_input
from vbvarsel.study.options import PAPER_SETTINGS, StudyOptions
from vbvarsel.study.prepare import PreparedStudy

ANNEALING_T0 = 2.0  # a schedule that started from the estimator's t0 = 1 would not anneal
SUBSAMPLE = 0.8
PROGRESS_DELAY_SECONDS = 2


def has_structure(estimator: SelectingMixture) -> bool:
    return estimator.n_clusters_ > 1 and bool(estimator.selected_.any())


def fit_study(
    study: PreparedStudy, options: StudyOptions, *, progress: bool
) -> tuple[StudyModel, Stability | None]:
    data, estimator = study.data, _estimator(options)
    means = data.mean().to_numpy()
    X = estimator_input(estimator, data, means)
    if filled := int(data.isna().sum().sum() - np.isnan(X).sum()):
        study.journal.warn(
            f"The paper's algorithm needs complete data, so missing values ({filled:,}) were "
            "replaced by their variable's mean. The default algorithm leaves them out instead."
        )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            _fit(estimator, X, progress)
        except ValueError as error:  # the estimators check their own settings
            raise InputError(f"{study.source}: {error}") from None
    study.journal.extend((), (str(warning.message) for warning in caught))
    model = StudyModel(estimator, study.preprocessing, means, np.array([data.min(), data.max()]))
    if not (options.stability and has_structure(estimator)):
        return model, None
    if options.n_clusters and options.n_clusters > SUBSAMPLE * len(X):
        study.journal.warn(
            "Stability was not assessed: a subsample cannot fill that many clusters."
        )
        return model, None
    bar = _bar(progress, desc="Refitting on subsamples", total=options.stability, unit="refit")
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


def _estimator(options: StudyOptions) -> SelectingMixture:
    if options.algorithm == "auto":
        settings = options.given(("max_clusters", "n_clusters"))
        return AutoVBVarSel(random_state=options.seed, **settings)
    settings = {"standardize": True, **options.given(("max_clusters", *PAPER_SETTINGS))}
    if options.schedule not in (None, "fixed"):
        settings.setdefault("t0", ANNEALING_T0)
    return VBVarSel(random_state=options.seed, **settings)


def _fit(estimator: SelectingMixture, X: Floats, progress: bool) -> None:
    if not isinstance(estimator, AutoVBVarSel):
        with _clock(progress):
            estimator.fit(X)
        return
    with _bar(progress, bar_format="Searching: step {n}{postfix} [{elapsed}]") as bar:

        def step(n_clusters: int, elbo: float) -> None:
            bar.set_postfix_str(f"K = {n_clusters}, bound {elbo:,.0f}", refresh=False)
            bar.update()

        estimator.fit(X, progress=step)


@contextmanager
def _clock(shown: bool) -> Iterator[None]:
    """The time so far, for an estimator that does not report its steps."""
    done = threading.Event()
    with _bar(shown, bar_format="Fitting [{elapsed}]") as bar:

        def tick() -> None:
            while not done.wait(1):
                bar.update()

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()


def _bar(shown: bool, **settings: Any) -> "tqdm[Any]":
    # A log file gets a line now and then, where a terminal gets a moving bar.
    interval = 0.2 if sys.stderr.isatty() else 10
    return tqdm(
        disable=not shown,
        delay=PROGRESS_DELAY_SECONDS,
        mininterval=interval,
        miniters=1,
        **settings,
    )

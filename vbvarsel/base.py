"""The base class of both estimators: prediction, selection of variables, saving and restoring."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_softmax, logsumexp, softmax
from sklearn.base import BaseEstimator, DensityMixin, clone
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted, validate_data

from vbvarsel._helpers.arrays import Floats, Integers, Mask, with_plain_nans


class Outline(NamedTuple):
    """A fit's clusters, its selected variables, and its clusters at each K that it visited."""

    labels: Integers
    selected: Mask
    path: dict[int, Integers]


class SelectingMixture(SelectorMixin, DensityMixin, BaseEstimator):  # type: ignore[misc]
    """A mixture that also selects variables: `transform` keeps the selected ones.

    Label k is column k of `responsibilities_` and of `predict_proba`. Components that hold no
    sample may have columns too, so there can be more columns than `n_clusters_`.
    """

    # The fitted attributes that `state` saves: numbers or numeric arrays. Subclasses add theirs.
    _STATE: ClassVar[tuple[str, ...]] = (
        "n_features_in_",
        "labels_",
        "responsibilities_",
        "inclusion_",
        "selected_",
        "n_clusters_",
        "elbo_",
        "elbo_trace_",
        "converged_",
        "n_iter_",
    )

    labels_: Integers
    responsibilities_: Floats
    inclusion_: Floats
    selected_: Mask
    n_clusters_: int
    elbo_: float
    elbo_trace_: Floats
    converged_: bool
    n_iter_: int

    @abstractmethod
    def _log_joint(self, X: Floats) -> Floats:
        """ln rho_nk of checked data, N x K: the log weight of sample n in component k."""

    def _responsibilities(self, X: Floats) -> Floats:
        return softmax(self._log_joint(X), axis=1)

    def _check_data(self, X: ArrayLike, *, fitting: bool) -> Floats:
        """X as a float array, not copied if it is one. NaN passes if the tags allow it."""
        if not fitting:
            check_is_fitted(self, "labels_")
        with np.errstate(invalid="ignore"):  # its sum meets any signalling NaN
            checked: Floats = validate_data(
                self,
                X,
                reset=fitting,
                dtype=[np.float64, np.float32],
                ensure_all_finite="allow-nan" if get_tags(self).input_tags.allow_nan else True,
                ensure_min_samples=2 if fitting else 1,
            )
        return with_plain_nans(checked)

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self, "selected_")
        return self.selected_

    def fit_predict(self, X: ArrayLike, y: None = None, **options: Any) -> Integers:
        """Fit, passing on any options, and return each sample's cluster."""
        self.fit(X, **options)
        return self.labels_

    def outline(self, X: ArrayLike, **options: Any) -> Outline:
        """The clusters and selected variables that `fit` would find. This object is not changed."""
        fitted = clone(self).fit(X, **options)
        return Outline(fitted.labels_, fitted.selected_, {})

    def predict(self, X: ArrayLike) -> Integers:
        """Each sample's most probable cluster."""
        return np.asarray(self.predict_proba(X).argmax(axis=1))

    def predict_proba(self, X: ArrayLike) -> Floats:
        """Each sample's probability of belonging to each component."""
        return self._responsibilities(self._check_data(X, fitting=False))

    def predict_log_proba(self, X: ArrayLike) -> Floats:
        """The logarithm of `predict_proba`, accurate even where a probability would round to 0."""
        return log_softmax(self._log_joint(self._check_data(X, fitting=False)), axis=1)

    def score_samples(self, X: ArrayLike) -> Floats:
        """A lower bound on each sample's log density."""
        return np.asarray(logsumexp(self._log_joint(self._check_data(X, fitting=False)), axis=1))

    def score(self, X: ArrayLike, y: None = None) -> float:
        """The mean of `score_samples`."""
        return float(self.score_samples(X).mean())

    def state(self) -> dict[str, NDArray[Any]]:
        """The fit as plain arrays, which `numpy.savez` stores without pickle."""
        check_is_fitted(self, "labels_")
        state = {name: np.asarray(getattr(self, name)) for name in self._STATE}
        if hasattr(self, "feature_names_in_"):
            state["feature_names_in_"] = np.asarray(self.feature_names_in_, dtype=str)
        return state

    def restore(self, state: Mapping[str, NDArray[Any]]) -> Self:
        """Load a fit from the arrays that `state` returned."""
        if missing := [name for name in self._STATE if name not in state]:
            raise ValueError(f"The saved {type(self).__name__} lacks {', '.join(missing)}.")
        for name in self._STATE:
            value = np.asarray(state[name])
            setattr(self, name, value.item() if value.ndim == 0 else value)
        if "feature_names_in_" in state:
            self.feature_names_in_ = np.asarray(state["feature_names_in_"]).astype(object)
        return self

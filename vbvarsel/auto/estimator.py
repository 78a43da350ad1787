"""`AutoVBVarSel`, the scikit-learn estimator: it checks the input and reports the search."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from vbvarsel._compat.estimator import AttributesOfRelease1, upgrade_pickle
from vbvarsel._helpers.arrays import Floats, Integers, check_integer, random_generator, shortlist
from vbvarsel._helpers.samples import aligned, patient_codes
from vbvarsel.auto import storage
from vbvarsel.auto.constants import SEARCH_SAMPLES
from vbvarsel.auto.covariates import Adjustment, CovariateDesign, remove_effects
from vbvarsel.auto.description import (
    Candidate,
    Description,
    describe_layers,
    describe_path,
    weigh_variables,
)
from vbvarsel.auto.inputs import (
    Levels,
    check_layers,
    describe_columns,
    is_categorical,
    learn_categories,
    with_codes,
)
from vbvarsel.auto.parts import Numbers
from vbvarsel.auto.path import temperature
from vbvarsel.auto.search import Search, SearchSettings, search_adjusted
from vbvarsel.auto.significance import CLOUD, N_ROTATIONS, CloudTest, no_clusters_test
from vbvarsel.base import Outline, SelectingMixture

__all__ = ["AutoVBVarSel", "Candidate"]  # 1.0.0's pickles look for both here


class AutoVBVarSel(AttributesOfRelease1, SelectingMixture):
    """Cluster samples and select variables, with nothing to tune.

    The samples are split wherever a test finds a gap, that is, a region of low density between two
    groups. A variational mixture is then fitted to the clusters. Omics data without any gap are cut
    in two along their main gradient, so check `gaps_` before treating the clusters as distinct. A
    split that crosses the clusters, as sex or a batch does, is reported in `groupings_`.

    Missing cells (NaN) are left out of the likelihood. Columns of a data frame whose dtype is
    category or bool are categorical.

    Parameters
    ----------
    max_clusters : int
        The largest number of clusters to try. Reaching it gives a `ConvergenceWarning`.
    n_clusters : int, optional
        The number of clusters, if known. It may exceed `max_clusters`.
    units : {"auto", "shared", "separate"} or dict
        "shared" if all variables are in the same unit, so that those that vary most are favoured.
        With "separate" only each variable's ranks are used. "auto" decides from the variances. A
        dict gives the setting of each layer.
    n_rotations : int
        The number of random rotations in the test for "no clusters". Its smallest p-value is
        1 / (n_rotations + 1). 0 skips the test, which never changes the clusters.
    random_state : int or Generator, optional
        Seeds the test's rotations. With over 10,000 samples, it also seeds the subsample that is
        searched for clusters.
    grouping : int
        The partition to report: 0 for the main one, 1 for the first of `groupings_`, and so on.

    Attributes
    ----------
    labels_, responsibilities_, n_clusters_
        Each sample's cluster (from 0, the largest first), its probability of each cluster, and the
        number of clusters.
    gaps_
        Clusters x clusters: the p-value of "no gap between these two", adjusted for the number of
        pairs and for clusters that lie between. NaN on the diagonal, and in fits before 1.2.0.
    groupings_
        A `Grouping` for each partition other than the main one whose clusters are separated by
        gaps. It does not depend on `grouping`.
    p_value_, null_
        The p-value for "no clusters" in the data, and that null hypothesis in words. It does not
        test the clusters reported.
    inclusion_, selected_
        Each variable's probability of differing between clusters, and whether that is over half.
    log_bayes_factor_, ranking_
        Each variable's log Bayes factor for differing between the clusters (-inf if it is constant
        or wholly missing), and the variables' indices from the best to the worst.
    influence_
        How much each variable counts in assigning a sample, from 0 to 1.
    units_, profiles_
        Whether the units were taken as "shared" or "separate" (a dict if the layers differ), and
        whether samples were compared by their profiles: their values on the most variable
        measurements, with each sample's overall level and scale removed.
    correlated_
        True if the variables are too correlated for the mixture, which assumes independence within
        clusters. The mixture then chose neither the partition nor the number of clusters. This
        happens if numbers in one unit, or in one of several layers, stay correlated after their
        leading principal components are removed, or if a strong factor would draw the mixture away
        from a gap.
    layers_
        A `Layer` for each layer's name.
    path_
        A `Candidate` for each number of clusters, up to a few more than were chosen.
    temperature_
        The divisor of the evidence in each candidate's `score`. It corrects for the correlation of
        variables within clusters.
    elbo_, elbo_trace_, n_iter_, converged_
        The lower bound (ELBO) on the log marginal likelihood of the encoded data, its value at each
        iteration of the final fit, the number of those iterations, and whether they converged.
    degrees_of_freedom_
        The degrees of freedom of the clusters' Student t distributions. 1000 is practically
        Gaussian.
    means_, precisions_
        Clusters x variables, in normal scores, supposing that the variable is relevant.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(90, 50))
    >>> X[:30, :10] += 3
    >>> model = AutoVBVarSel(random_state=0).fit(X)
    >>> model.n_clusters_, int(model.selected_.sum()), model.p_value_
    (2, 10, 0.01)
    """

    _STATE = (
        *SelectingMixture._STATE,
        *("log_bayes_factor_", "ranking_", "temperature_", "degrees_of_freedom_"),
        *("means_", "precisions_"),
    )
    _LATER_STATE = (
        *("influence_", "units_", "profiles_", "p_value_", "null_", "layers_"),
        *("gaps_", "correlated_", "groupings_"),
        *("_classifier", "_categories", "_adjustment", "_search_version"),
    )
    _categories: tuple[Levels, ...]
    _adjustment: Adjustment | None

    def __init__(
        self,
        *,
        max_clusters: int = 40,
        n_clusters: int | None = None,
        units: str | Mapping[str, str] = "auto",
        n_rotations: int = N_ROTATIONS,
        random_state: Any = None,
        grouping: int = 0,
    ) -> None:
        self.max_clusters = max_clusters
        self.n_clusters = n_clusters
        self.units = units
        self.n_rotations = n_rotations
        self.random_state = random_state
        self.grouping = grouping

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def fit(
        self,
        X: ArrayLike,
        y: None = None,
        *,
        covariates: Any = None,
        layers: Any = None,
        patients: Any = None,
        progress: Callable[[int, float], None] | None = None,
        path_up_to: int = 1,
    ) -> Self:
        """Cluster the rows (samples) of X and select its columns (variables).

        Parameters
        ----------
        covariates : DataFrame, optional
            Batches and other nuisance variables, one row a sample, matched to a data frame by id.
            Numbers have a linear effect, and any other column is a category.
        layers : sequence, optional
            The name of each column's layer. A sample may be all NaN in a layer.
        patients : sequence, optional
            Each sample's patient. Both tests then count patients, not samples.
        progress : callable, optional
            `progress(n_clusters, elbo)` is called after each step of the search.
        path_up_to : int, optional
            Extend `path_` to at least this many clusters. It does not change the result.
        """
        check_integer("path_up_to", path_up_to, 1)
        check_integer("n_rotations", self.n_rotations, 0)
        rng = random_generator(self.random_state)
        test_rng = np.random.default_rng(rng.integers(2**63))
        patients = patient_codes(patients, X)
        search, C = self._search(X, covariates, layers, patients, rng, progress)
        self._use_grouping(search)
        numbers, K = self._numbers(search, path_up_to)
        described = {k: search.describe(k) for k in numbers}
        self._keep_clusters(search, described[K])
        self._keep_variables(search, described, K)
        gains = search.gains_by_part(described[K].result.posterior)
        self.layers_, self.units_ = describe_layers(
            search.encoded, *check_layers(layers, self.n_features_in_), self.inclusion_, gains
        )
        test = CloudTest(np.nan, CLOUD)
        if self.n_rotations:
            parts = search.encoded.parts
            test = no_clusters_test(parts, C, self.n_rotations, test_rng, gains, patients)
        self.p_value_, self.null_ = test.p_value, test.null
        self._warn_of_limits(described[K].n_supported)
        return self

    def outline(self, X: ArrayLike, **options: Any) -> Outline:
        """The clusters and selected variables alone: faster than `fit`, and stores nothing.

        `options` are `fit`'s `covariates`, `layers`, `patients` and `path_up_to`. Given labels as
        `like`, it reports the grouping that agrees best with them. For omics data with gaps, the
        partitions at other numbers of clusters can differ from `path_` in a few samples.
        """
        copy, rng = clone(self), random_generator(self.random_state)
        rng.integers(2**63)  # as `fit` does for its test, so that both search the same samples
        given = options.get("covariates"), options.get("layers")
        search, _ = copy._search(X, *given, patient_codes(options.get("patients"), X), rng, None)
        if (like := options.get("like")) is not None and len(search.found.groupings) > 1:
            search.use_grouping(search.closest_to(like))
        elif like is None:
            self._use_grouping(search)
        numbers, K = self._numbers(search, options.get("path_up_to", 1))
        chosen = search.describe(K)
        evidence = weigh_variables(search.encoded, {K: chosen.result.posterior}, K)[K]
        path = {k: chosen.labels if k == K else search.quick_labels(k) for k in numbers}
        return Outline(path[K], evidence.inclusion > 0.5, path)

    def adjust(self, X: Any, covariates: Any) -> Any:
        """X minus the covariates' fitted effects, as if every sample had average covariates."""
        values = self._check_data(X, fitting=False)
        if self._adjustment is None:
            raise ValueError("covariates were given, but the model was fitted without any.")
        C = self._adjustment.design.matrix(aligned(covariates, X, "covariates"), len(values))
        adjusted = remove_effects(values, C, self._adjustment.effects)
        is_frame = isinstance(X, pd.DataFrame)
        given = X if is_frame else pd.DataFrame(X)
        frame = pd.DataFrame(adjusted, given.index, given.columns, copy=False)
        for levels in self._categories:
            frame.isetitem(levels.column, given.iloc[:, levels.column].array)
        return frame if is_frame else frame.to_numpy()

    def predict(self, X: ArrayLike, *, covariates: Any = None) -> Integers:
        """Each sample's most probable cluster. Without `covariates`, X is taken as adjusted."""
        return super().predict(self._adjusted(X, covariates))

    def predict_proba(self, X: ArrayLike, *, covariates: Any = None) -> Floats:
        """Each sample's probability of belonging to each cluster."""
        return super().predict_proba(self._adjusted(X, covariates))

    def predict_log_proba(self, X: ArrayLike, *, covariates: Any = None) -> Floats:
        """The logarithm of `predict_proba`, accurate even where a probability would round to 0."""
        return super().predict_log_proba(self._adjusted(X, covariates))

    def score_samples(self, X: ArrayLike, *, covariates: Any = None) -> Floats:
        """A lower bound on the log density of each sample's encoded values."""
        return super().score_samples(self._adjusted(X, covariates))

    def transform(self, X: Any) -> Any:
        """The selected variables. A data frame with categories stays a data frame."""
        if isinstance(X, pd.DataFrame) and any(map(is_categorical, X.dtypes)):
            self._check_data(X, fitting=False)
            return X.loc[:, self.selected_]
        return super().transform(X)

    def state(self) -> dict[str, NDArray[Any]]:
        state = {**super().state(), "state_version": np.asarray(storage.STATE_VERSION)}
        for name in self._LATER_STATE:
            state |= storage.flatten(name, getattr(self, name))
        return state

    def restore(self, state: Mapping[str, NDArray[Any]]) -> Self:
        added = storage.read(state, self._LATER_STATE)
        super().restore(state)
        for name, value in added.items():
            setattr(self, name, value)
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(upgrade_pickle(state))

    def _check_data(self, X: ArrayLike, *, fitting: bool) -> Floats:
        if fitting:
            self._categories = learn_categories(X)
        else:
            check_is_fitted(self, "labels_")
        return super()._check_data(with_codes(X, self._categories), fitting=fitting)

    def _adjusted(self, X: ArrayLike, covariates: Any) -> Any:
        return X if covariates is None else self.adjust(X, covariates)

    def _log_joint(self, X: Floats) -> Floats:
        return self._classifier.log_joint(X)

    def _search(
        self,
        X: ArrayLike,
        covariates: Any,
        layers: Any,
        patients: Integers | None,
        rng: np.random.Generator,
        progress: Callable[[int, float], None] | None,
    ) -> tuple[Search, Floats | None]:
        """Check the arguments, and return the search's result and the covariates' design matrix."""
        check_integer("max_clusters", self.max_clusters, 1)
        values = self._check_data(X, fitting=True)
        if self.n_clusters is not None:
            check_integer("n_clusters", self.n_clusters, 1)
            if self.n_clusters > len(values):
                raise ValueError(
                    f"n_clusters={self.n_clusters} is more than the {len(values)} samples."
                )
        names, layer = check_layers(layers, values.shape[1])
        columns = describe_columns(self._categories, names, layer, self.units)
        searched = None
        if len(values) > SEARCH_SAMPLES:
            searched = np.sort(rng.choice(len(values), SEARCH_SAMPLES, replace=False))
        settings = SearchSettings(columns, self.max_clusters, searched, progress, patients)
        self._adjustment = None
        if covariates is None:
            return Search(values, settings), None
        covariates = aligned(covariates, X, "covariates")
        design = CovariateDesign.learn(covariates, len(values))
        C = design.matrix(covariates, len(values))
        settings = replace(settings, small_groups=design.small_groups(covariates, len(values)))
        search, effects = search_adjusted(values, C, settings)
        self._adjustment = Adjustment(design, effects)
        return search, C

    def _use_grouping(self, search: Search) -> None:
        check_integer("grouping", self.grouping, 0)
        if self.grouping > (n_others := len(search.found.groupings) - 1):
            raise ValueError(
                f"grouping={self.grouping} was asked for, but the number of groupings found beside "
                f"the main one is {n_others}."
            )
        if self.grouping != search.grouping:
            search.use_grouping(self.grouping)

    def _numbers(self, search: Search, up_to: int) -> tuple[list[int], int]:
        """The numbers of clusters to describe, and the one to report."""
        numbers = search.numbers(max(self.n_clusters or 1, min(up_to, self.max_clusters)))
        return numbers, min(self.n_clusters or search.chosen, numbers[-1])

    def _keep_clusters(self, search: Search, chosen: Description) -> None:
        encoded, result = search.encoded, chosen.result
        self._classifier, self.responsibilities_ = chosen.classifier, chosen.responsibilities
        self.labels_ = chosen.labels
        self.n_clusters_ = len(np.unique(self.labels_))
        self.gaps_ = search.gaps(self.labels_)
        self.groupings_, self._search_version = search.other_groupings(), search.version
        self.elbo_trace_ = np.array(result.trace) + encoded.data.null_log_likelihood()
        self.elbo_, self.n_iter_ = float(self.elbo_trace_[-1]), len(result.trace)
        self.converged_, self.degrees_of_freedom_ = result.converged, result.posterior.q.nu
        self.correlated_ = search.is_correlated
        self.profiles_ = any(isinstance(p, Numbers) and p.as_profiles for p in encoded.kept)

    def _keep_variables(self, search: Search, described: dict[int, Description], K: int) -> None:
        encoded, order = search.encoded, self._classifier.order
        posteriors = {k: d.result.posterior for k, d in described.items()}
        evidence = weigh_variables(encoded, posteriors, K)
        chosen = evidence[K]
        self.inclusion_, self.selected_ = chosen.inclusion, chosen.inclusion > 0.5
        self.log_bayes_factor_ = chosen.log_bayes_factor
        self.ranking_ = np.argsort(-self.log_bayes_factor_, kind="stable")
        self.means_, self.precisions_ = chosen.means[order], chosen.precisions[order]
        self.influence_ = np.zeros(self.n_features_in_)
        self.influence_[encoded.encoding.columns] = self._classifier.influence
        self.temperature_ = temperature(search.path, search.chosen, search.chosen)
        self.path_ = describe_path(encoded, described, evidence, self.temperature_)
        self._warn_of_unused()

    def _warn_of_unused(self) -> None:
        unused = np.flatnonzero(np.isneginf(self.log_bayes_factor_))
        if 0 < len(unused) < self.n_features_in_:
            names = getattr(self, "feature_names_in_", np.arange(self.n_features_in_))[unused]
            message = f"Constant or empty columns were left out: {shortlist(names.tolist())}."
            warnings.warn(message, stacklevel=4)

    def _warn_of_limits(self, n_supported: int) -> None:
        if self.n_clusters is None and self.n_clusters_ == self.max_clusters:
            message = f"The search stopped at max_clusters={self.max_clusters}; there may be more."
        elif self.n_clusters is not None and n_supported < self.n_clusters:
            message = (
                f"The data support only {n_supported} of n_clusters={self.n_clusters}; "
                "the other clusters have almost no samples."
            )
        else:
            return
        warnings.warn(message, ConvergenceWarning, stacklevel=3)

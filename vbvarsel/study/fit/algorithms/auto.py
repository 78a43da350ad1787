"""`AutoVBVarSel` in a study."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd

from vbvarsel.analysis.categories import categorical
from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto import AutoVBVarSel, Candidate, Grouping
from vbvarsel.auto.constants import LEADING_VARIABLES, LEVEL, SEARCHED_VARIABLES
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.replay import SearchRecord, fit_and_record
from vbvarsel.auto.significance import CloudTest
from vbvarsel.io.errors import counted, listed
from vbvarsel.study.fit.algorithms.interface import SOFTWARE, Algorithm
from vbvarsel.study.journal import progress_bar
from vbvarsel.study.options import StudyOptions

UNITS = {
    "shared": "taken to share a unit, so that those which vary more can count for more",
    "separate": "taken to have units of their own, so that only their ranks count",
}

SEARCH = (
    "Splits of the samples were proposed by fitting two Gaussians with a shared covariance to the "
    "leading principal components, from many starts. Those with a gap were kept, and each cluster "
    "was searched again in the same way"
)
SEARCH_OF_1_2 = (
    "Partitions were proposed by k-means and by sparse splits of a mixture. In each, clusters "
    "without a gap between them were merged, and the finest result was kept"
)


class Auto(Algorithm):
    estimator: AutoVBVarSel
    estimator_class = AutoVBVarSel
    missing_values = "left out of the likelihood"

    @classmethod
    def from_options(cls, options: StudyOptions) -> Self:
        settings = options.given(("max_clusters", "n_clusters", "units", "grouping"))
        return cls(AutoVBVarSel(random_state=options.seed, **settings))

    def fit(self, X: Any, given: dict[str, Any], *, progress: bool) -> SearchRecord:
        with progress_bar(progress, bar_format="Searching: step {n}{postfix} [{elapsed}]") as bar:

            def step(n_clusters: int, elbo: float) -> None:
                bar.set_postfix_str(f"K = {n_clusters}, bound {elbo:,.0f}", refresh=False)
                bar.update()

            return fit_and_record(self.estimator, X, **given, progress=step)

    def cloud_test(self, X: Any, patients: Any) -> CloudTest:
        return CloudTest(self.estimator.p_value_, self.estimator.null_)

    def gaps(self, X: Any, patients: Any) -> Floats:
        return self.estimator.gaps_

    def adjust(self, data: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
        adjusted = self.estimator.adjust(self.values(data, np.empty(0)), covariates)
        return pd.DataFrame(adjusted, data.index, data.columns, copy=False)

    def notes(self, data: pd.DataFrame) -> list[str]:
        how = " (--units overrides this)" if self.estimator.units == "auto" else ", as asked"
        return [f"{sentence}{how}." for sentence in self._about_units(data)]

    def _about_units(self, data: pd.DataFrame) -> list[str]:
        if len(categorical(data)) == data.shape[1]:
            return []
        units = self.estimator.units_
        if isinstance(units, str):
            return [f"The numeric variables were {UNITS[units]}"]
        names = {kind: listed(n for n in units if units[n] == kind) for kind in UNITS}
        return [f"The variables within {names[kind]} were {UNITS[kind]}" for kind in UNITS]

    @property
    def influence(self) -> Floats:
        return self.estimator.influence_

    @property
    def units(self) -> str | Mapping[str, str]:
        return self.estimator.units_

    @property
    def layers(self) -> Mapping[str, Layer]:
        return self.estimator.layers_ if len(self.estimator.layers_) > 1 else {}

    @property
    def examined(self) -> Mask:
        return self.estimator.influence_ > 0

    def ranking(self, explained: Floats) -> Integers:
        return self.estimator.ranking_

    @property
    def log_bayes_factor(self) -> Floats:
        return self.estimator.log_bayes_factor_

    @property
    def path(self) -> Mapping[int, Candidate]:
        return self.estimator.path_

    @property
    def groupings(self) -> Sequence[Grouping]:
        return tuple(self.estimator.groupings_)

    def describe(self, data: pd.DataFrame) -> tuple[str, str]:
        fit, sentences = self.estimator, self._about_units(data)
        is_current = fit._search_version > 1
        if fit.profiles_:
            wider = f", and up to {SEARCHED_VARIABLES:,} to find and test gaps" * is_current
            sentences.append(
                "Of variables in one unit, those that reach furthest to one side of their median "
                f"were used: up to {LEADING_VARIABLES} a layer{wider}. Each sample's level was "
                "removed"
            )
        sentences += self._search() if is_current else [SEARCH_OF_1_2]
        method = f"AutoVBVarSel ({SOFTWARE})"
        return method, ". ".join([*sentences, self._number_of_clusters(), self._role_of_mixture()])

    def _search(self) -> list[str]:
        fit, sentences = self.estimator, [SEARCH]
        if fit.groupings_:
            which = (
                f"Other grouping {fit.grouping} was chosen for this report"
                if fit.grouping
                else "The grouping with most clusters, and then the clearest gap, is reported, "
                "unless it is a split in two that rests on very few variables"
            )
            sentences.append(
                f"Splits that crossed each other were kept as separate groupings. {which}"
            )
        return sentences

    @property
    def _is_held(self) -> bool:
        return bool(self.estimator.correlated_ or self.estimator.groupings_)

    def _number_of_clusters(self) -> str:
        fit = self.estimator
        if fit.n_clusters:
            return (
                f"The number of clusters was set to {fit.n_clusters}, and reached by merging the "
                "closest of those groups or by cutting within them by k-means"
            )
        if not self._is_held:
            return (
                "Further clusters were added if the mixture's evidence, discounted for correlated "
                "variables, supported them"
            )
        if (fit.gaps_ <= LEVEL).any():
            return f"That gave the {counted(fit.n_clusters_, 'cluster')} reported"
        return "Where that leaves one group, k-means cuts it in two along its main gradient"

    def _role_of_mixture(self) -> str:
        mixture = "A variational mixture with variable selection, after Prévot et al. (2024),"
        if not self._is_held:
            return f"{mixture} was fitted from this partition, and was free to move samples"
        assigner = "its best variables, as many as reproduced the partition most closely"
        if self.estimator._classifier.discriminant is not None:
            assigner = "linear discriminant analysis, with a factor model of the covariance"
        return (
            f"{mixture} was fitted with this partition held fixed, and judged every variable "
            f"against the clusters. Each sample was then assigned by {assigner}"
        )

    def why_no_structure(self) -> str:
        if self.estimator.n_clusters_ > 1:
            return "No variable tells the clusters apart, so they should not be interpreted."
        return (
            "The data support one group rather than any split that was tried, and no variable "
            "was selected. Subtypes that are rare or faint can still go unseen."
        )

"""`AutoVBVarSel` in a study."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pandas as pd

from vbvarsel.analysis.categories import categorical
from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto import AutoVBVarSel, Candidate
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.significance import CloudTest
from vbvarsel.io.errors import listed
from vbvarsel.study.algorithms.interface import SOFTWARE, Algorithm, Criterion
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.progress import progress_bar

SILHOUETTE = Criterion(
    "Penalised silhouette",
    "The silhouette says how much closer samples are to their own cluster than to the next. It is "
    "lowered a little for each further cluster, and is 0 for one. A finer partition is chosen all "
    "the same if every pair of its clusters has a clear gap.",
)
BOUND = Criterion(
    "Gain in the tempered bound",
    "The evidence lower bound weighs how well a model fits against how complex it is. It is "
    "tempered so that correlated variables do not count as separate evidence.",
)
UNITS = {
    "shared": "taken to share a unit, so that those which vary more can count for more",
    "separate": "taken to have units of their own, so that only their ranks count",
}


class Auto(Algorithm):
    estimator: AutoVBVarSel
    estimator_class = AutoVBVarSel
    missing_values = "left out of the likelihood"

    @classmethod
    def from_options(cls, options: StudyOptions) -> Self:
        settings = options.given(("max_clusters", "n_clusters", "units"))
        return cls(AutoVBVarSel(random_state=options.seed, **settings))

    def fit(
        self, X: Any, covariates: pd.DataFrame | None, layers: list[str] | None, *, progress: bool
    ) -> None:
        with progress_bar(progress, bar_format="Searching: step {n}{postfix} [{elapsed}]") as bar:

            def step(n_clusters: int, elbo: float) -> None:
                bar.set_postfix_str(f"K = {n_clusters}, bound {elbo:,.0f}", refresh=False)
                bar.update()

            self.estimator.fit(X, covariates=covariates, layers=layers, progress=step)

    def cloud_test(self, X: Any) -> CloudTest:
        return CloudTest(self.estimator.p_value_, self.estimator.null_)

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
    def criterion(self) -> Criterion:
        return SILHOUETTE if self.estimator.profiles_ else BOUND

    def ranking(self, explained: Floats) -> Integers:
        return self.estimator.ranking_

    @property
    def log_bayes_factor(self) -> Floats:
        return self.estimator.log_bayes_factor_

    @property
    def path(self) -> Mapping[int, Candidate]:
        return self.estimator.path_

    def describe(self, data: pd.DataFrame) -> tuple[str, str]:
        method = (
            f"AutoVBVarSel ({SOFTWARE}), which extends the variational mixture model with variable "
            "selection of Prévot et al. (2024) by a search over the number of clusters"
        )
        fit, sentences = self.estimator, self._about_units(data)
        if fit.profiles_:
            sentences.append(
                "Samples were compared by their profiles over the variables that vary most"
            )
        if fit.n_clusters:
            sentences.append(f"The number of clusters was set to {fit.n_clusters}")
        else:
            sentences.append(
                f"The number of clusters, up to {fit.max_clusters}, was chosen by the "
                f"{self.criterion.name.lower()}"
            )
        return method, ". ".join(sentences)

    def why_no_structure(self) -> str:
        if self.estimator.n_clusters_ > 1:
            return "No variable tells the clusters apart, so they should not be interpreted."
        return (
            "The data support one group rather than any split that was tried, and no variable "
            "was selected. Subtypes that are rare or faint can still go unseen."
        )

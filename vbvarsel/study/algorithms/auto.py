"""`AutoVBVarSel` in a study."""

from collections.abc import Mapping
from typing import Self

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto import AutoVBVarSel, Candidate
from vbvarsel.study.algorithms.interface import SOFTWARE, Algorithm
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.progress import progress_bar


class Auto(Algorithm):
    estimator: AutoVBVarSel
    estimator_class = AutoVBVarSel
    missing_values = "left out of the likelihood"

    @classmethod
    def from_options(cls, options: StudyOptions) -> Self:
        settings = options.given(("max_clusters", "n_clusters"))
        return cls(AutoVBVarSel(random_state=options.seed, **settings))

    def fit(self, X: Floats, *, progress: bool) -> None:
        with progress_bar(progress, bar_format="Searching: step {n}{postfix} [{elapsed}]") as bar:

            def step(n_clusters: int, elbo: float) -> None:
                bar.set_postfix_str(f"K = {n_clusters}, bound {elbo:,.0f}", refresh=False)
                bar.update()

            self.estimator.fit(X, progress=step)

    def ranking(self, explained: Floats) -> Integers:
        return self.estimator.ranking_

    @property
    def log_bayes_factor(self) -> Floats:
        return self.estimator.log_bayes_factor_

    @property
    def path(self) -> Mapping[int, Candidate]:
        return self.estimator.path_

    def describe(self) -> tuple[str, str]:
        method = (
            f"AutoVBVarSel ({SOFTWARE}), which extends the variational mixture model with variable "
            "selection of Prévot et al. (2024) by a search over the number of clusters"
        )
        if self.estimator.n_clusters:
            return method, f"The number of clusters was set to {self.estimator.n_clusters}"
        return method, f"The search allowed up to {self.estimator.max_clusters} clusters"

    def why_no_structure(self) -> str:
        if self.estimator.n_clusters_ > 1:
            return "No variable tells the clusters apart, so they should not be interpreted."
        return (
            "The data support one group rather than any split that was tried, and no variable "
            "was selected. Subtypes that are rare or faint can still go unseen."
        )

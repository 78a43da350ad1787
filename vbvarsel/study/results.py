"""A fit turned into the tables and the verdict that the files and the report show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from vbvarsel.base import SelectingMixture
from vbvarsel.io.errors import counted
from vbvarsel.stability import Stability
from vbvarsel.study.fitting import has_structure
from vbvarsel.study.markers import find_markers
from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.prepare import PreparedStudy

# Conventions, not tests: for a cluster's mean Jaccard index and for the refits' median ARI.
STABLE, UNSTABLE = 0.75, 0.6
FEW_REFITS = 10


@dataclass(frozen=True)
class Results:
    study: PreparedStudy
    options: StudyOptions
    model: StudyModel
    stability: Stability | None

    @property
    def estimator(self) -> SelectingMixture:
        return self.model.estimator

    @cached_property
    def samples(self) -> pd.DataFrame:
        fit = self.estimator
        table = pd.DataFrame(
            {"cluster": fit.labels_ + 1, "probability": fit.responsibilities_.max(axis=1)},
            index=self.study.data.index,
        )
        if self.stability is not None:
            table["stability"] = self.stability.samples
        if self.study.labels is not None:
            table["label"] = self.study.labels
        return table

    @cached_property
    def variables(self) -> pd.DataFrame:
        """In the file's order. Inclusion is often 1 for many, so `rank` goes by finer evidence."""
        fit, data = self.estimator, self.study.data
        table = pd.DataFrame(
            {"inclusion": fit.inclusion_, "selected": fit.selected_}, index=data.columns
        )
        groups = (data - data.mean()).groupby(self.samples["cluster"])
        between = (groups.mean() ** 2 * groups.count()).sum()
        explained = (between / (data.var(ddof=0) * data.count())).round(12)
        order = getattr(fit, "ranking_", np.lexsort((-explained, -fit.inclusion_.round(6))))
        table["rank"] = np.argsort(order) + 1
        table["variance_explained"] = explained
        if hasattr(fit, "log_bayes_factor_"):
            table["log_bayes_factor"] = fit.log_bayes_factor_
        if self.stability is not None:
            table["stability"] = self.stability.variables
        return table

    @cached_property
    def clusters(self) -> pd.DataFrame:
        table = self.samples.groupby("cluster").size().to_frame("size")
        if self.stability is not None:
            # Rounded as it is shown, so that no cluster is "doubtful" at a visible 0.75.
            table["stability"] = self.stability.clusters[table.index.to_numpy() - 1].round(2)
        return table

    @cached_property
    def markers(self) -> pd.DataFrame:
        selected = self.estimator.selected_ & has_structure(self.estimator)
        return find_markers(self.study.data.loc[:, selected], self.samples["cluster"])

    @cached_property
    def crosstab(self) -> pd.DataFrame | None:
        if self.study.labels is None:
            return None
        known = self.samples.dropna(subset="label")
        table = pd.crosstab(known["cluster"], known["label"])
        return table.reindex(self.clusters.index, fill_value=0)

    def agreement(self, labels: "pd.Series[str]") -> float:
        """The adjusted Rand index with the clusters, over the samples that have a label."""
        known = labels.dropna()
        return float(
            adjusted_rand_score(known.factorize()[0], self.samples["cluster"][known.index])
        )

    @property
    def ari(self) -> float | None:
        labels = self.study.labels
        return None if labels is None or labels.nunique() < 2 else self.agreement(labels)

    @property
    def refit_ari(self) -> float | None:
        return None if self.stability is None else float(np.median(self.stability.ari).round(2))

    @property
    def verdict(self) -> str:
        if not has_structure(self.estimator):
            return "no structure"
        if self.refit_ari is None:
            return "not assessed"
        firm = self.clusters["stability"] >= STABLE
        if self.refit_ari < UNSTABLE or not firm.any():
            return "unstable"
        return "stable" if self.refit_ari >= STABLE and firm.all() else "partly stable"

    @property
    def headline(self) -> str:
        if not has_structure(self.estimator):
            return "No cluster structure was found"
        fit = self.estimator
        share = "all" if fit.selected_.all() else f"{int(fit.selected_.sum()):,} of"
        variables = counted(len(fit.selected_), "variable")
        return f"{fit.n_clusters_} clusters, told apart by {share} {variables}"

    @property
    def explanation(self) -> str:
        if self.verdict == "no structure":
            return self._without_structure()
        if self.stability is None:
            return (
                "Stability was not assessed, so these clusters may not survive a change of samples."
            )
        firm = int((self.clusters["stability"] >= STABLE).sum())
        which = f"{firm or 'none'} of the {len(self.clusters)} clusters"
        evidence = (
            f"In {counted(len(self.stability.ari), 'refit')} on subsamples, "
            f"{'every cluster' if firm == len(self.clusters) else which} came back reliably, "
            "and the median agreement with "
            f"this result was {self.refit_ari:.2f} (adjusted Rand index; 1 is identical)."
        )
        if len(self.stability.ari) < FEW_REFITS:
            evidence += " So few refits give only a rough idea."
        return {
            "stable": f"The result is stable. {evidence}",
            "partly stable": f"The result is only partly stable. {evidence}",
            "unstable": f"The result is unstable: do not report these as subtypes. {evidence}",
        }[self.verdict]

    def _without_structure(self) -> str:
        if self.options.n_clusters == 1 or self.options.max_clusters == 1:
            return "The options allowed only one cluster."
        if self.options.algorithm == "paper":
            return (
                "The fit ended with one cluster or no selected variable. The paper's algorithm "
                "depends strongly on its priors and its start, so try the default algorithm too."
            )
        if self.estimator.n_clusters_ > 1:
            return "No variable tells the clusters apart, so they should not be interpreted."
        return (
            "The data support one group rather than any split that was tried, and no variable "
            "was selected. Subtypes that are rare or faint can still go unseen."
        )

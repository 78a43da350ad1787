"""A fit turned into the tables and the verdict that the files and the report show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vbvarsel.analysis.association import agreement
from vbvarsel.analysis.markers import find_markers, variance_explained
from vbvarsel.analysis.stability import Stability
from vbvarsel.base import SelectingMixture
from vbvarsel.study.algorithms import Algorithm
from vbvarsel.study.inputs import PreparedStudy
from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import StudyOptions

# Conventions, not tests: for a cluster's mean Jaccard index and for the refits' median ARI.
STABLE, UNSTABLE = 0.75, 0.6


@dataclass(frozen=True)
class Findings:
    study: PreparedStudy
    options: StudyOptions
    model: StudyModel
    stability: Stability | None

    @property
    def estimator(self) -> SelectingMixture:
        return self.model.estimator

    @property
    def algorithm(self) -> Algorithm:
        return self.model.algorithm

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
        explained = variance_explained(data, self.samples["cluster"])
        table["rank"] = np.argsort(self.algorithm.ranking(explained.to_numpy())) + 1
        table["variance_explained"] = explained
        if self.algorithm.log_bayes_factor is not None:
            table["log_bayes_factor"] = self.algorithm.log_bayes_factor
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
        selected = self.estimator.selected_ & self.algorithm.has_structure
        return find_markers(self.study.data.loc[:, selected], self.samples["cluster"])

    @cached_property
    def crosstab(self) -> pd.DataFrame | None:
        if self.study.labels is None:
            return None
        known = self.samples.dropna(subset="label")
        table = pd.crosstab(known["cluster"], known["label"])
        return table.reindex(self.clusters.index, fill_value=0)

    @property
    def ari(self) -> float | None:
        labels = self.study.labels
        if labels is None or labels.nunique() < 2:
            return None
        return agreement(labels, self.samples["cluster"])

    @property
    def refit_ari(self) -> float | None:
        return None if self.stability is None else float(np.median(self.stability.ari).round(2))

    @property
    def verdict(self) -> str:
        if not self.algorithm.has_structure:
            return "no structure"
        if self.refit_ari is None:
            return "not assessed"
        firm = self.clusters["stability"] >= STABLE
        if self.refit_ari < UNSTABLE or not firm.any():
            return "unstable"
        return "stable" if self.refit_ari >= STABLE and firm.all() else "partly stable"

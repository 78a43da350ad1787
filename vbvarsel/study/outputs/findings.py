"""A fit turned into the tables and the verdict that the files and the report show."""

import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from vbvarsel.analysis.association import agreement, describe_adjustment
from vbvarsel.analysis.markers import (
    category_frequencies,
    cluster_effects,
    cluster_similarity,
    find_markers,
    variance_explained,
)
from vbvarsel.analysis.moments import categorical
from vbvarsel.analysis.quality import COLUMNS
from vbvarsel.analysis.separation import measure_separation
from vbvarsel.analysis.signature import Signature
from vbvarsel.analysis.stability import (
    STABLE,
    UNSTABLE,
    Resolutions,
    Stability,
    compare_resolutions,
)
from vbvarsel.auto.constants import LEVEL
from vbvarsel.auto.covariates import CovariateDesign, has_many_effects
from vbvarsel.auto.gaps import SMALLEST_CLUSTER
from vbvarsel.auto.replay import SearchRecord
from vbvarsel.auto.significance import CloudTest
from vbvarsel.base import SelectingMixture
from vbvarsel.study.fit.algorithms import Algorithm
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.inputs.context import ComparisonData
from vbvarsel.study.inputs.covariates import covariate_values
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.variables import shown_names
from vbvarsel.study.journal import Journal, log
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs.cautions import (
    FOLLOWS,
    Caution,
    OtherGrouping,
    describe_grouping,
    what_adjusting_removed,
    what_clusters_follow,
)
from vbvarsel.study.outputs.follow_up import FollowUp, follow_up

SURE_PROBABILITY, SURE_STABILITY = 0.9, 0.5  # a sample below either is uncertain
SIGNIFICANT = LEVEL


@dataclass(frozen=True, kw_only=True)
class Findings:
    """All that a `Study` holds: its inputs, its fit, the user's styling, and their results.

    Each table is a property that is computed once.
    """

    prepared: PreparedStudy  # its journal has the messages up to the end of the first fit
    options: StudyOptions
    model: StudyModel
    stability: Stability | None
    journal: Journal = field(default_factory=Journal)  # those, and the ones on these clusters
    comparison: ComparisonData = field(default_factory=ComparisonData)
    # Of the first fit. With these, another number of clusters needs no new search or refits.
    search: SearchRecord | None = None
    first_refits: Stability | None = None
    names: dict[int, str] = field(default_factory=dict)  # the user's, by cluster number
    # The user's, by a cluster's number or name, or by an annotation's level.
    colours: dict[int | str, str] = field(default_factory=dict)
    bars: tuple[str, ...] = ()  # annotations above the heat map; none means the default
    order: tuple[int, ...] = ()  # the clusters to show first
    heatmap_variables: tuple[str, ...] = ()  # none means each cluster's best markers

    def analyse(self) -> FollowUp:
        """Check what the clusters follow, and test them against survival, gene sets and the rest.

        This is the step after a fit, and its warnings go to the journal. A study that was loaded
        has them already, and repeats an analysis only when its result is first needed.
        """
        for caution in self.cautions:
            (self.journal.warn if caution.is_warning else log.info)(caution.detail)
        return self.follow_up

    @property
    def estimator(self) -> SelectingMixture:
        return self.model.estimator

    @property
    def algorithm(self) -> Algorithm:
        return self.model.algorithm

    @cached_property
    def data(self) -> pd.DataFrame:
        """The values that were clustered: preprocessed, minus the covariates' effects."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the fit has given them
            return self.model.adjust(self.prepared.data, self.prepared.annotations)

    @cached_property
    def variable_names(self) -> dict[str, str]:
        """The name of each fitted variable that has one besides its id."""
        return shown_names(
            self.prepared.matrix.variable_annotations.reindex(self.prepared.data.columns)
        )

    def shown(self, variable: str) -> str:
        return self.variable_names.get(variable, variable)

    @cached_property
    def effects(self) -> pd.DataFrame | None:
        if not self.algorithm.has_structure:
            return None
        return cluster_effects(self.data, self.samples["cluster"]).round(4)

    @cached_property
    def null_test(self) -> CloudTest:
        X = self.algorithm.values(self.prepared.data, self.model.means)
        return self.algorithm.null_test(X, self.prepared.patients)

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """The p-value of "no gap" for each pair of clusters."""
        X = self.algorithm.values(self.prepared.data, self.model.means)
        p_values = self.algorithm.gaps(X, self.prepared.patients)
        return pd.DataFrame(p_values, self.clusters.index, self.clusters.index.rename(None))

    @property
    def n_patients(self) -> int:
        patients = self.prepared.patients
        return len(self.prepared.data) if patients is None else patients.nunique()

    @property
    def has_repeats(self) -> bool:
        return self.n_patients < len(self.prepared.data)

    @cached_property
    def too_small(self) -> list[int]:
        """The clusters with too few patients to show a gap."""
        clusters, patients = self.samples["cluster"], self.prepared.patients
        sizes = self.clusters["size"] if patients is None else patients.groupby(clusters).nunique()
        return list(map(int, sizes.index[sizes < SMALLEST_CLUSTER]))

    @cached_property
    def distinct_groups(self) -> list[list[int]]:
        """The clusters that are large enough to test, grouped where there is no gap between."""
        tested = self.clusters.index.drop(self.too_small)
        joined = ~(self.gaps.loc[tested, tested] <= SIGNIFICANT)
        return [
            list(map(int, group))
            for group in dict.fromkeys(tuple(tested[row]) for row in joined.values)
        ]

    @property
    def structure(self) -> str:
        if not self.algorithm.has_structure:
            return "none"
        if len(self.distinct_groups) < 2:
            return "gradient"
        return "distinct" if len(self.distinct_groups) == len(self.clusters) else "partly distinct"

    @cached_property
    def cautions(self) -> list[Caution]:
        prepared, model, has_gaps = self.prepared, self.model, "distinct" in self.structure
        removed = what_adjusting_removed(
            prepared, model, self.comparison.unadjusted, has_gaps=has_gaps
        )
        return [*what_clusters_follow(prepared, self.data, model), *removed]

    @property
    def follows(self) -> list[str]:
        """The confounders that the clusters follow, such as a batch."""
        return list(dict.fromkeys(c.subject for c in self.cautions if c.check == FOLLOWS))

    @property
    def checks(self) -> pd.DataFrame:
        """sample_checks.tsv. Rows about the clusters come first, with an empty sample id."""
        rows = [("", caution.check, caution.detail) for caution in self.cautions]
        return pd.DataFrame([*rows, *self.prepared.checks.itertuples()], columns=COLUMNS).set_index(
            "sample"
        )

    @property
    def adjusted_for(self) -> list[str]:
        """The covariates of the Cox model."""
        outcome = self.comparison.outcome
        covariates = None if outcome is None else outcome.covariates
        return [] if covariates is None else list(covariates.columns)

    @cached_property
    def samples(self) -> pd.DataFrame:
        table = self.model.assign(self.data)
        table["cluster"] = self.estimator.labels_ + 1
        added = table.columns[2:]  # these go last, for programs that read columns by position
        if self.stability is not None:
            table["stability"] = self.stability.samples
        if self.prepared.labels is not None:
            table["label"] = self.prepared.labels
        return table[[*table.columns.drop(added), *added]]

    @property
    def uncertain(self) -> "pd.Series[bool]":
        is_unsure = self.samples["probability"] < SURE_PROBABILITY
        return is_unsure | (self.samples.get("stability", 1) < SURE_STABILITY)

    @cached_property
    def variables(self) -> pd.DataFrame:
        """In the file's order. Inclusion is often 1 for many, so `rank` goes by finer evidence."""
        fit, data = self.estimator, self.data
        table = pd.DataFrame(
            {"inclusion": fit.inclusion_, "selected": fit.selected_},
            index=data.columns.rename("variable"),
        )
        explained = variance_explained(data, self.samples["cluster"])
        table["rank"] = np.argsort(self.algorithm.ranking(explained.to_numpy())) + 1
        table["variance_explained"] = explained
        if self.algorithm.log_bayes_factor is not None:
            table["log_bayes_factor"] = self.algorithm.log_bayes_factor
        if self.stability is not None and not np.isnan(self.stability.variables).all():
            table["stability"] = self.stability.variables
        if self.algorithm.layers:
            table["layer"] = ""
        for name, layer in self.algorithm.layers.items():
            table.loc[data.columns[layer.columns], "layer"] = name
        table["influence"] = self.algorithm.influence.round(6)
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
        if not self.algorithm.layers:
            return find_markers(self.data.loc[:, selected], self.samples["cluster"])
        # Layer by layer, or the strongest would crowd out the rest.
        tables = []
        for name, layer in self.algorithm.layers.items():
            own = self.data.iloc[:, layer.columns[selected[layer.columns]]]
            tables.append(find_markers(own, self.samples["cluster"]).assign(layer=name))
        table = pd.concat([table for table in tables if len(table)] or tables[:1])
        return table.sort_values("cluster", kind="stable", ignore_index=True)

    @cached_property
    def layers(self) -> pd.DataFrame | None:
        rows = {
            name: {
                "n_samples": int(self.data.iloc[:, layer.columns].notna().any(axis=1).sum()),
                "n_variables": len(layer.columns),
                "n_selected": int(self.estimator.selected_[layer.columns].sum()),
                "units": layer.units,
                "weight": layer.weight,
                "inclusion_rate": layer.inclusion_rate,
                "evidence_share": layer.evidence_share,
            }
            for name, layer in self.algorithm.layers.items()
        }
        return pd.DataFrame.from_dict(rows, "index").rename_axis("layer") if rows else None

    @cached_property
    def frequencies(self) -> pd.DataFrame | None:
        if not (self.algorithm.has_structure and categorical(self.data)):
            return None
        return category_frequencies(self.data, self.samples["cluster"])

    @cached_property
    def adjustment(self) -> pd.DataFrame | None:
        if not self.model.covariates:
            return None
        covariates = covariate_values(self.prepared.annotations, self.model.covariates)
        return describe_adjustment(
            self.prepared.data, self.data, covariates, self.samples["cluster"]
        )

    @property
    def has_many_effects(self) -> bool:
        """Whether the covariates' effects were too many to be estimated with the clusters."""
        return self._design[0]

    @property
    def left_out_groups(self) -> bool:
        """Whether the gap test left out small adjusted groups, such as pairs, together."""
        is_current = self.search is not None and self.search.found is not None  # not of 1.2.0
        return is_current and self._design[1]

    @cached_property
    def _design(self) -> tuple[bool, bool]:
        if not self.model.covariates:
            return False, False
        covariates = covariate_values(self.prepared.annotations, self.model.covariates)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the fit has given them
            design = CovariateDesign.learn(covariates, n := len(covariates))
            is_grouped = design.small_groups(covariates, n) is not None
            return has_many_effects(design.matrix(covariates, n)), is_grouped

    @property
    def signature(self) -> Signature | None:
        return self.model.reference.signature if self.model.reference else None

    @cached_property
    def separation(self) -> pd.DataFrame | None:
        if not self.algorithm.has_structure:
            return None
        examined, units = self.algorithm.examined, self.algorithm.units or "auto"
        layers = self.variables["layer"][examined].tolist() if self.algorithm.layers else None
        if not isinstance(units, str):
            units = {name: unit for name, unit in units.items() if name in (layers or ())}
        data = self.data if examined.all() else self.data.loc[:, examined]
        table = measure_separation(
            data,
            self.samples["cluster"],
            units=units,
            layers=layers,
            patients=self.prepared.patients,
        )
        return table if len(table) else None

    @cached_property
    def resolutions(self) -> Resolutions | None:
        if len(self.algorithm.path) < 2:
            return None
        found = compare_resolutions(self.algorithm.path, self.stability)
        found.labels.index = self.samples.index
        if (known := self.prepared.labels) is not None and known.nunique() > 1:
            agreements = [agreement(known, labels) for _, labels in found.labels.items()]
            # The columns of release 1.2.0 keep their places.
            found.table.insert(min(found.table.shape[1], 5), "ari", agreements)
        return found

    @cached_property
    def suggested_n_clusters(self) -> int | None:
        if self.resolutions is None or self.options.n_clusters or not self.algorithm.has_structure:
            return None
        if self.structure == "gradient" and not self.null_test.p_value <= SIGNIFICANT:
            return None  # the slices of a single Gaussian can be stable too
        return self.resolutions.suggest(beyond=len(self.clusters))

    @cached_property
    def similarity(self) -> pd.DataFrame | None:
        if not self.algorithm.has_structure:
            return None
        selected = self.data.loc[:, self.estimator.selected_].rename_axis("sample")
        return cluster_similarity(selected, self.samples["cluster"]).round(4)

    @cached_property
    def groupings(self) -> list[OtherGrouping]:
        found = enumerate(self.algorithm.groupings, start=1)
        outcome = () if self.comparison.outcome is None else self.comparison.outcome.columns
        return [describe_grouping(*one, self.prepared, self.data, outcome) for one in found]

    @cached_property
    def follow_up(self) -> FollowUp:
        prepared = replace(self.prepared, journal=self.journal)
        return follow_up(
            prepared, self.options, self.comparison, self.model, self.markers, self.data
        )

    @cached_property
    def crosstab(self) -> pd.DataFrame | None:
        if self.prepared.labels is None:
            return None
        known = self.samples.dropna(subset="label")
        table = pd.crosstab(known["cluster"], known["label"])
        return table.reindex(self.clusters.index, fill_value=0)

    @property
    def ari(self) -> float | None:
        labels = self.prepared.labels
        if labels is None or labels.nunique() < 2:
            return None
        return agreement(labels, self.samples["cluster"])

    @property
    def n_assigning(self) -> int:
        """The number of variables that the model relies on to assign a sample."""
        return int(self.model.relied_on.sum())

    @property
    def refit_ari(self) -> float | None:
        return None if self.stability is None else float(np.median(self.stability.ari).round(2))

    @property
    def verdict(self) -> str:
        return "continuum" if self.structure == "gradient" else self.reproducibility

    @property
    def reproducibility(self) -> str:
        """How well the clusters are recovered in refits, whether or not they have gaps."""
        if not self.algorithm.has_structure:
            return "no structure"
        if self.refit_ari is None:
            return "not assessed"
        firm = self.clusters["stability"] >= STABLE
        if self.refit_ari < UNSTABLE or not firm.any():
            return "unstable"
        is_stable = min(self.refit_ari, 1 - self.uncertain.mean()) >= STABLE and firm.all()
        return "stable" if is_stable else "partly stable"

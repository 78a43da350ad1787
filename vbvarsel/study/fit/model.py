"""A fitted estimator with its preprocessing, which assigns new samples."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Mask
from vbvarsel._helpers.samples import aligned
from vbvarsel.analysis import replication
from vbvarsel.analysis.moments import as_frame
from vbvarsel.io import InputError, find_column
from vbvarsel.io.errors import counted, listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fit.algorithms import Algorithm, algorithm_of
from vbvarsel.study.fit.model_file import ModelParts, open_model, save_model
from vbvarsel.study.fit.reference import (
    View,
    check_mix,
    check_not_logged,
    check_range,
    check_ranks,
    check_variables,
    have_few_values,
    measured_cells,
    report_atypical,
)
from vbvarsel.study.inputs.covariates import covariate_values
from vbvarsel.study.inputs.sample_checks import measure_samples, with_measures
from vbvarsel.study.journal import Journal


def with_names(table: pd.DataFrame, names: Mapping[int, str]) -> pd.DataFrame:
    """With each row's cluster by `name` in a last column, if any cluster has one."""
    if not names or "cluster" not in (table.index.name, *table.columns):
        return table
    clusters = table.index if table.index.name == "cluster" else table["cluster"]
    called = [None if pd.isna(k) else names.get(k, str(k)) for k in clusters]
    return table.assign(name=np.array(called, dtype=object))


@dataclass(frozen=True)
class Prediction:
    """`samples` is the table of `StudyModel.predict`, and `replication` of `assess_replication`."""

    samples: pd.DataFrame
    replication: pd.DataFrame | None
    values: pd.DataFrame | None = None  # the samples on the scale of the fit
    measured: pd.DataFrame | None = None  # the same before any rescaling


class StudyModel(ModelParts):
    """`StudyModel.load(path).predict(read_matrix(file).data)` assigns new samples."""

    def __repr__(self) -> str:
        fit = self.estimator
        return (
            f"<StudyModel: {type(fit).__name__}, {counted(fit.n_clusters_, 'cluster')}, "
            f"{counted(len(self.means), 'variable')}>"
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"names": {}} | state)  # which a pickle of 1.1.0 lacks

    @property
    def algorithm(self) -> Algorithm:
        return algorithm_of(self.estimator)

    @property
    def covariates(self) -> dict[str, str]:
        """The kind of each covariate that the fit adjusted for."""
        return {} if self.reference is None else self.reference.covariates

    @property
    def relied_on(self) -> Mask:
        """The variables with over half of the largest influence in their layer."""
        influence = self.algorithm.influence
        used = np.zeros(len(influence), dtype=bool)
        layers = [layer.columns for layer in self.algorithm.layers.values()]
        for columns in layers or [np.arange(len(used))]:
            used[columns] = influence[columns] > influence[columns].max() / 2
        return used

    @property
    def cluster_means(self) -> pd.DataFrame | None:
        """Clusters x the variables that differ most. For one of 0 and 1, its frequency of 1."""
        if self.reference is None:
            return None
        found = self.reference.whole.centroids
        means = pd.DataFrame(found.mean + found.spread * found.centres, columns=found.variables)
        return means.rename(columns=lambda name: name.removesuffix("=1"))

    def predict(
        self,
        data: pd.DataFrame,
        *,
        rescale: bool = False,
        signature: bool = False,
        annotations: pd.DataFrame | None = None,
    ) -> pd.DataFrame:
        """Each sample's `cluster`, from 1, its `probability`, and whether it is `atypical`.

        Parameters
        ----------
        data
            Samples x variables, in the units of the fitted data. Variables are found by name.
        rescale
            Map each variable by its ranks in `data` to the scale of the fitted cohort.
        signature
            Need and use only the signature's variables.
        annotations
            The covariates, if the fit adjusted for any. They are matched to `data` by id.
        """
        return self.examine(
            data, rescale=rescale, signature=signature, annotations=annotations, replicate=False
        ).samples

    def examine(
        self,
        data: pd.DataFrame,
        *,
        rescale: bool = False,
        signature: bool = False,
        annotations: pd.DataFrame | None = None,
        replicate: bool = True,
        patients: "pd.Series[str] | None" = None,
        journal: Journal | None = None,
    ) -> Prediction:
        """`predict`, and a test of whether the clusters recur in `data`, if it has enough samples.

        Parameters
        ----------
        data, rescale, signature, annotations
            As for `predict`.
        replicate
            False skips the test.
        patients
            Each sample's patient, whom the test then counts once.
        journal
            Collects the notes and warnings.
        """
        journal, view = journal or Journal(), self._view(rescale, signature)
        data = self.preprocessing.with_own_names(as_frame(data), journal)
        present = data.columns[data.notna().any()]
        usual = self._usual(present, signature, journal)
        check_variables(data.columns, present, usual, Journal(is_quiet=True))
        with journal.taking_warnings():
            if rescale:
                assert self.reference is not None
                check_ranks(len(data), self.estimator.n_clusters_, journal)
                measured = self.preprocessing.for_ranking(data)
                values = self.reference.scale.rescale(measured)[measured.columns]
                if view is not None and self.algorithm.has_structure:
                    check_mix(replication.faded_clusters(view.centroids, values), journal)
            else:
                values = self.preprocessing.apply(data)
                means = pd.Series(self.means, values.columns)
                check_not_logged(self.preprocessing, data, values, means)
                measured = values = self._adjust_new(data, values, annotations, journal)
                check_range(values, self.ranges, usual.index, journal)
            cells = measured_cells(self.preprocessing, values)
            # Again, since ranks and unknown categories can leave a variable without values.
            check_variables(data.columns, cells.columns[cells.any()], usual, journal)
            samples = self.assign(values, signature=signature)
        empty = self._without_cluster(cells, usual, journal)
        samples.loc[empty.to_numpy()] = np.nan
        samples = with_names(samples, self.names)
        report_atypical(samples, journal, rescaled=rescale)
        table = None
        if replicate:
            table = self.replicate(
                measured,
                samples["cluster"],
                rescale=rescale,
                signature=signature,
                patients=patients,
                journal=journal,
            )
        return Prediction(samples, table, values, measured)

    def replicate(
        self,
        measured: pd.DataFrame,
        clusters: "pd.Series[Any]",
        *,
        rescale: bool = False,
        signature: bool = False,
        patients: "pd.Series[str] | None" = None,
        journal: Journal | None = None,
    ) -> pd.DataFrame | None:
        """The table of `analysis.assess_replication`, or None if there are too few samples.

        Parameters
        ----------
        measured, clusters
            From the result of `examine`. A sample without a cluster is left out.
        rescale, signature, patients, journal
            As for `examine`.
        """
        view, journal = self._view(rescale, signature), journal or Journal()
        if (
            view is None
            or clusters.count() < replication.MIN_SAMPLES
            or not self.algorithm.has_structure
        ):
            return None
        assert self.reference is not None
        # The signature's variables were chosen by the clusters, which would bias the test.
        centroids = replace(view.centroids, pattern=self.reference.whole.centroids.pattern)
        if centroids.pattern is None:
            replace(journal, prefix="").warn(
                "Testing whether the clusters recur needs a new fit: a model of vbvarsel 1.2.0 or "
                "earlier does not store what the test needs. Do not rely on the test that those "
                "releases reported."
            )
        rows = clusters.notna().to_numpy()
        try:
            return replication.assess_replication(
                centroids,
                measured[rows],
                rescale=rescale,
                patients=patients
                if patients is None
                else pd.Series(aligned(patients, measured, "patients"), measured.index)[rows],
                clusters=clusters[rows].to_numpy(int),
            )
        except ValueError as error:
            journal.warn(str(error))
            return None

    def assign(self, values: pd.DataFrame, *, signature: bool = False) -> pd.DataFrame:
        """The table of `predict`, for values that are on the fitted scale already.

        Parameters
        ----------
        values
            Samples x the fitted variables, in their order.
        signature
            Use only the signature's variables.
        """
        reference, table = self.reference, pd.DataFrame(index=values.index.rename("sample"))
        if signature:
            assert reference is not None and reference.signature is not None
            r = reference.signature.predict_proba(values)
            table["cluster"] = reference.signature.clusters[r.argmax(axis=1)]
            table["probability"] = r.max(axis=1)
        else:
            log_r = self.log_proba(values)
            table["cluster"] = log_r.argmax(axis=1) + 1
            table["probability"] = np.exp(log_r.max(axis=1))
            if reference is not None and reference.calibration is not None:
                table["model_probability"] = table["probability"]
                table["probability"] = reference.calibration.probability(log_r)
        view = self._view(False, signature)
        if view is not None and view.typicality is not None:
            table.insert(2, "atypical", view.typicality.atypical(values))
            table = table.astype({"atypical": "boolean"})
        return table.astype({"cluster": "Int64"})

    def adjust(self, values: pd.DataFrame, annotations: pd.DataFrame) -> pd.DataFrame:
        """Preprocessed values, minus the effects of the covariates.

        Parameters
        ----------
        values
            Samples x the fitted variables, in their order.
        annotations
            The covariates. They are matched to `values` by id, and count as average for a sample
            that is absent.
        """
        if not self.covariates:
            return values
        covariates = covariate_values(annotations.reindex(values.index), self.covariates)
        return self.algorithm.adjust(values, covariates)

    def _adjust_new(
        self,
        raw: pd.DataFrame,
        values: pd.DataFrame,
        annotations: pd.DataFrame | None,
        journal: Journal,
    ) -> pd.DataFrame:
        if not self.covariates:
            return values
        given = pd.DataFrame() if annotations is None else annotations.astype("string")
        measures = measure_samples(self.preprocessing, raw, values, self.covariates)
        given = with_measures(given.reindex(values.index), measures, self.covariates)
        absent = [name for name in self.covariates if find_column(given.columns, name) is None]
        if absent:
            journal.warn(
                f"The fit adjusted for {listed(absent)}, which is not known for the new samples, "
                "so they were not adjusted for it. Give it with --annotations, or for a whole new "
                "batch use --rescale."
            )
        return values if len(absent) == len(self.covariates) else self.adjust(values, given)

    def log_proba(self, values: pd.DataFrame) -> Floats:
        return self.estimator.predict_log_proba(self.algorithm.values(values, self.means))

    def _view(self, rescale: bool, signature: bool) -> View | None:
        if self.reference is None:
            if rescale or signature:
                raise InputError(
                    f"--{'rescale' if rescale else 'signature'} does not work with a model from "
                    "vbvarsel 1.0.0. Fit the first cohort again."
                )
            return None
        if signature and self.reference.short is None:
            raise InputError(
                "The model has no signature: its fit found no clusters, had too few samples, or "
                "was run with --signature-length 0."
            )
        return self.reference.short if signature else self.reference.whole

    def _without_cluster(
        self, cells: pd.DataFrame, usual: "pd.Series[float]", journal: Journal
    ) -> "pd.Series[bool]":
        """The samples with too few values to be assigned."""
        empty = ~cells[usual.index].any(axis=1)
        if empty.any():
            journal.warn(f"No cluster for samples without values: {listed(cells.index[empty])}.")
        layers = pd.Series(self.preprocessing.layers or "", cells.columns)
        few = have_few_values(cells, usual, layers) & ~empty
        which = f"{counted(few.sum(), 'sample')} with under half"
        if self.reference is None or self.reference.measured is None:
            if few.any():  # such a model does not know how many values the fitted samples had
                journal.warn(
                    f"Do not rely on the clusters of {which} of the values that the model relies "
                    f"on: {listed(cells.index[few])}."
                )
            return empty
        if few.any():
            journal.warn(
                f"No cluster for {which} as many values as the fitted samples had, among the "
                f"variables that the model relies on: {listed(cells.index[few])}."
            )
        return empty | few

    def _usual(
        self, present: "pd.Index[str]", signature: bool, journal: Journal
    ) -> "pd.Series[float]":
        """The variables that the model relies on, and the share of fitted samples that had each.

        Those of a layer that is absent are left out.
        """
        variables = pd.Index(self.preprocessing.variables)
        layers = {name: layer.columns for name, layer in self.algorithm.layers.items()}
        used = self.relied_on | (not self.estimator.selected_.any())
        if signature and self.reference and self.reference.signature:
            used = variables.isin(self.reference.signature.variables)
        there = variables.isin(present)
        absent = {n: c for n, c in layers.items() if used[c].any() and not there[c].any()}
        if absent and (used & there).any():
            journal.warn(
                f"The new samples lack the layer {listed(absent)}, so they are assigned by the "
                "other layers."
            )
            used[np.concatenate(list(absent.values()))] = False
        shares = None if self.reference is None else self.reference.measured
        return pd.Series(1.0 if shares is None else shares, variables)[used]

    def save(self, path: StrPath) -> None:
        """Write the model as plain arrays.

        Parameters
        ----------
        path
            The file, usually model.npz.
        """
        save_model(self, path)

    @classmethod
    def load(cls, path: StrPath) -> "StudyModel":
        """Read a model of this or any earlier release.

        Parameters
        ----------
        path
            The file model.npz, or the folder of results that holds it.
        """
        with open_model(path) as parts:
            model, steps, reference = cls(**vars(parts)), parts.preprocessing, parts.reference
            average = pd.DataFrame(model.means[None], columns=steps.variables)
            for name, levels in steps.categories.items():
                average[name] = pd.Categorical(levels[:1], levels)
            for signature in {False, reference is not None and reference.signature is not None}:
                model.assign(average, signature=signature)  # fails now if arrays do not fit
            return model

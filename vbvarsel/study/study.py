"""`Study`, which runs the steps in turn: prepare the data, fit, analyse and write."""

import copy
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from vbvarsel._compat.study import merged_findings
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fit.fitting import (
    fit_study,
    switch_clusters,
    switch_grouping,
    unadjusted_groups,
)
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.inputs.context import read_comparison_data
from vbvarsel.study.inputs.prepare import prepare_study
from vbvarsel.study.inputs.reading import Files, layer_files
from vbvarsel.study.journal import log
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.folder import settled
from vbvarsel.study.outputs.tables import read_summary, read_tables, summarise, tables_of
from vbvarsel.study.outputs.wording import headline_of, log_results
from vbvarsel.study.outputs.writing import (
    ARCHIVE,
    check_folder,
    load_archive,
    tables_asked_for,
    write_folder,
)
from vbvarsel.study.predict import examine_new
from vbvarsel.study.revision import (
    checked_bars,
    checked_colours,
    checked_names,
    checked_order,
    checked_variables,
    with_analyses,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from vbvarsel.study.validation import Validation


class Study:
    """A fit and all of its results: tables, figures, and a model for new samples.

    Make one with `Study.fit` or `Study.load`. No method changes a study: each returns a new one.
    Unusable input raises `vbvarsel.io.InputError`, and messages go to the logger "vbvarsel".

    Attributes
    ----------
    model : StudyModel
        The estimator with its preprocessing.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> data = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 20))).add_prefix("g")
    >>> data.iloc[:20, :8] += 4
    >>> study = Study.fit(data, stability=0).named({1: "low", 2: "high"})
    >>> study.samples["name"].value_counts().to_dict()
    {'low': 40, 'high': 20}
    """

    def __init__(self, source: Findings | Path, model: StudyModel) -> None:
        """A folder as `source` is one without study.npz, which has only what was written."""
        self._source, self.model = source, model

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(state["_source"], tuple):  # pickled by release 1.2.0
            self._source = merged_findings(*state["_source"])

    @classmethod
    def fit(
        cls,
        data: Files,
        options: StudyOptions | None = None,
        *,
        progress: bool = True,
        **settings: Any,
    ) -> "Study":
        """Do what `vbvarsel fit` does, without writing anything.

        Parameters
        ----------
        data
            A file, a data frame with a row for each sample, or an AnnData. For layers, a list of
            these or a dict of them by name.
        options
            The options as one object, which `settings` override.
        progress
            Show bars for steps that take more than a moment.
        **settings
            The command's options, with `_` for `-`. Where it takes a file, as `annotations` does,
            a data frame or Series will do. Samples are matched by id.
        """
        options = replace(options or StudyOptions(), **settings)
        prepared = prepare_study(data, options)
        comparison = read_comparison_data(prepared, options)
        n, p = prepared.data.shape
        log.info(f"Fitting {counted(n, 'sample')} and {counted(p, 'variable')}.")
        model, stability, search = fit_study(prepared, options, progress=progress)
        findings = Findings(
            prepared=prepared,
            options=options,
            model=model,
            stability=stability,
            journal=prepared.with_own_journal().journal,
            comparison=replace(comparison, unadjusted=unadjusted_groups(prepared, model)),
            search=search,
            first_refits=stability,
        )
        return cls._analysed(findings)

    @classmethod
    def _analysed(cls, findings: Findings) -> "Study":
        found = findings.analyse()
        log_results(findings, found)
        return cls(findings, findings.model)

    @classmethod
    def load(cls, folder: StrPath) -> "Study":
        """Open what `write` or `vbvarsel fit` wrote. The input files are not needed.

        A folder without study.npz, as from release 1.1.0, gives its tables, summary and model.

        Parameters
        ----------
        folder
            The folder of results.
        """
        folder = Path(folder).absolute()
        with settled(folder):
            if not (folder / "model.npz").is_file():
                raise InputError(
                    f"{folder} is no folder written by `vbvarsel fit`: it has no model.npz."
                )
            model = StudyModel.load(folder)
            if (folder / ARCHIVE).exists():
                return cls(load_archive(folder / ARCHIVE, model), model)
            study = cls(folder, model)
            study._tables, study._summary = read_tables(folder), read_summary(folder)
        log.warning(study._needs_a_new_fit())
        return study

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that applies, under the name of its file without `.tsv`."""
        return {name.removesuffix(".tsv"): table.copy() for name, table in self._tables.items()}

    @property
    def samples(self) -> pd.DataFrame:
        """Each sample's cluster, from 1, and its probability: clusters.tsv. Ids are text."""
        return self._tables["clusters.tsv"].copy()

    @property
    def variables(self) -> pd.DataFrame:
        """Each variable's evidence and rank: variables.tsv."""
        return self._tables["variables.tsv"].copy()

    @property
    def markers(self) -> pd.DataFrame:
        """The variables that set each cluster apart: markers.tsv."""
        return self._tables["markers.tsv"].reset_index()

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return copy.deepcopy(self._summary)

    @property
    def data(self) -> pd.DataFrame:
        """Samples x variables as they were clustered: transformed, filtered and adjusted."""
        return self._findings.data.copy()

    @property
    def annotations(self) -> pd.DataFrame:
        """The samples' annotations, as text."""
        return self._findings.prepared.annotations.copy()

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        """The report's figures by name. Changing one does not change what `write` draws."""
        findings = self._findings
        from vbvarsel.study.outputs.report import figures_of  # imports matplotlib

        return figures_of(findings)

    def with_clusters(self, n_clusters: int) -> "Study":
        """The study at another number of clusters, without a new search.

        Clusters and model are those of a fit with `n_clusters`, and every analysis is repeated.
        The clusters' names and colours are dropped, since the numbers now mean other clusters.

        Parameters
        ----------
        n_clusters
            One of those in the table `resolutions`.
        """
        earlier = self._findings
        if n_clusters == earlier.estimator.n_clusters_:
            return self
        options = replace(earlier.options, n_clusters=n_clusters, survival_reference=None)
        prepared = earlier.prepared.with_own_journal()
        model, stability = switch_clusters(
            prepared, options, self.model, earlier.search, earlier.first_refits
        )
        return self._with_other_clusters(
            options=options, model=model, stability=stability, journal=prepared.journal
        )

    def with_grouping(self, number: int, *, progress: bool = True) -> "Study":
        """The study of another grouping that the fit found, as a fit with `grouping` would give it.

        The samples are not searched again, but the refits are repeated. The clusters' names and
        colours are dropped, and so is a number of clusters that was asked for.

        Parameters
        ----------
        number
            As in the report and in `summary["groupings"]`: 1 for the first of the estimator's
            `groupings_`, or 0 for the main grouping.
        progress
            Show a bar for the refits.
        """
        earlier = self._findings
        if number == earlier.options.grouping:
            return self
        options = replace(
            earlier.options, grouping=number, n_clusters=None, survival_reference=None
        )
        prepared = earlier.prepared.with_own_journal()
        model, stability, search = switch_grouping(
            prepared, options, self.model, earlier.search, progress=progress
        )
        return self._with_other_clusters(
            options=options,
            model=model,
            stability=stability,
            journal=prepared.journal,
            search=search,
            first_refits=stability,
        )

    def _with_other_clusters(self, **changes: Any) -> "Study":
        earlier = self._findings
        colours: dict[int | str, str] = {
            k: c for k, c in earlier.colours.items() if isinstance(k, str)
        }
        if earlier.names or colours != earlier.colours:
            log.warning("These are other clusters, so they have no names or colours yet.")
        return self._analysed(replace(earlier, names={}, colours=colours, order=(), **changes))

    def compared_with(self, **settings: Any) -> "Study":
        """The study with further analyses of the same clusters, without a new fit.

        Parameters
        ----------
        **settings
            As for `fit`: `annotations`, which are added to those that the study has; `gene_sets`;
            `mutations` and `sequenced`; `variable_names`; and `survival`, `event`,
            `survival_adjust`, `survival_limit` and `survival_reference`. Each replaces what the
            study had, and a new `survival` also drops the other four.
        """
        if not settings:
            return self
        return self._analysed(with_analyses(self._findings, settings))

    def named(self, names: Mapping[int, str | None]) -> "Study":
        """The study with names for its clusters, in figures, tables and predictions.

        Parameters
        ----------
        names
            By cluster number. Other clusters stay as they are, and None removes a name.
        """
        names = checked_names(self._findings, names)
        return self._restyled(names=names, model=replace(self.model, names=names))

    def styled(
        self,
        *,
        colours: Mapping[Any, Any] | None = None,
        bars: str | Sequence[str] | None = None,
        order: Sequence[int | str] | None = None,
        heatmap_variables: str | Sequence[str] | None = None,
    ) -> "Study":
        """The study with your own colours, order of clusters, or heat map.

        Parameters
        ----------
        colours
            Any that matplotlib knows, by a cluster's number or name, or by an annotation's value.
        bars
            Columns of `annotations`, or that of the known labels, from the top down.
        order
            The clusters to show first, by number or name. They keep their numbers.
        heatmap_variables
            The rows of the heat map, by id or name. An empty list restores the markers.
        """
        findings, changes = self._findings, dict[str, Any]()
        if colours is not None:
            changes["colours"] = checked_colours(findings, colours)
        if bars is not None:
            changes["bars"] = checked_bars(findings, bars)
        if order is not None:
            changes["order"] = checked_order(findings, order)
        if heatmap_variables is not None:
            changes["heatmap_variables"] = checked_variables(findings, heatmap_variables)
        return self._restyled(**changes)

    def validate(self, cohorts: Files, **options: Any) -> "Validation":
        """Assign other cohorts, and test whether the clusters recur and predict outcome there.

        Parameters
        ----------
        cohorts
            A dict of files or data frames by the cohorts' names, a list of them, or one. In the
            dict, a cohort of several layers is a list or dict, as for `predict`.
        **options
            Those of `vbvarsel validate`: `annotations`, `survival`, `event`, `survival_adjust`,
            `survival_limit`, `survival_reference`, `label_column`, `patient`, `rescale`, and those
            for reading. `annotations` may be a dict by cohort, `survival` a list of pairs of which
            each cohort uses the first that it has, and `part` a list of patterns.
        """
        from vbvarsel.study.validation import Discovery, validate

        discovery = Discovery(
            model=self.model,
            clusters=self.samples["cluster"],
            markers=self.markers,
            variables=self.variables,
        )
        if isinstance(findings := self._source, Findings):
            discovery = replace(
                discovery,
                values=findings.data,
                patients=findings.prepared.patients,
                colours=findings.colours,
                order=findings.order,
                heatmap_variables=findings.heatmap_variables,
            )
        return validate(discovery, cohorts, **options)

    def predict(self, data: Files, **options: Any) -> pd.DataFrame:
        """Assign new samples, as `vbvarsel predict` does.

        Parameters
        ----------
        data
            As for `fit`, in the units of the fitted data. Variables are found by name.
        **options
            The command's options: `rescale`, `signature`, `annotations`, and those for reading.
        """
        return examine_new(self.model, data, replicate=False, **options).samples

    def write(self, folder: StrPath, *, overwrite: bool = False) -> "Study":
        """Write the report, figures, tables and model, and study.npz with the fitted values.

        Parameters
        ----------
        folder
            It gets all of the files or none. Other files in it are left alone.
        overwrite
            Replace the results of an earlier study there. A file that vbvarsel did not write, or
            that has been changed since, is never replaced: if its name is needed, this raises.
        """
        write_folder(self._findings, Path(folder), overwrite=overwrite)
        return self

    def __repr__(self) -> str:
        return f"<Study: {self._headline}>"

    def _repr_html_(self) -> str:
        clusters = pd.DataFrame(self._summary["clusters"]).set_index("cluster")
        up = self.markers.query("direction == 'up'")
        names = up.get("variable_name", up["variable"])
        raised = names.where(names > "", up["variable"]).groupby(up["cluster"])
        clusters["raised markers"] = raised.agg(lambda names: ", ".join(names[:5]))
        warnings = "".join(f"<li>{escape(text)}</li>" for text in self._summary["warnings"])
        table = clusters.reset_index().fillna("").to_html(index=False, border=0)
        return f"<p><b>Study</b>: {escape(self._headline)}</p>{table}<ul>{warnings}</ul>"

    @property
    def _headline(self) -> str:
        found = self._summary
        # Releases up to 1.2.0 judged stability only in the verdict.
        stability = found.get("reproducibility", found["verdict"])
        first = headline_of(
            found.get("structure"), stability, found["n_clusters"], found.get("follows", ())
        )
        finer = found.get("suggested_n_clusters")
        return (
            f"{first} ({found['verdict']}); {f'refits also support {finer}; ' if finer else ''}"
            f"{counted(found['n_samples'], 'sample')}, {found['n_selected']:,} of "
            f"{counted(found['n_variables'], 'variable')} selected"
        )

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return tables_of(self._findings)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return dict(json.loads(json.dumps(summarise(self._findings))))

    @property
    def _findings(self) -> Findings:
        if isinstance(self._source, Path):
            raise InputError(self._needs_a_new_fit())
        return self._source

    def _needs_a_new_fit(self) -> str:
        return (
            f"{self._source}, written by vbvarsel {self._summary['written_by']}, has no {ARCHIVE} "
            "with the fitted values. Its tables can be read and new samples assigned, but figures, "
            "names, another number of clusters and writing need a new fit."
        )

    def _restyled(self, **changes: Any) -> "Study":
        """A copy with changes that no analysis depends on, which keeps the computed tables."""
        findings = copy.copy(self._findings)
        vars(findings).update(changes)
        return Study(findings, findings.model)


def run_study(
    path: Files,
    out_dir: StrPath,
    options: StudyOptions | None = None,
    *,
    overwrite: bool = False,
    progress: bool = True,
) -> dict[str, Any]:
    """`Study.fit` and `write` in one call, which checks the folder first. Returns the summary.

    Parameters
    ----------
    path, options, progress
        As `data`, `options` and `progress` of `Study.fit`.
    out_dir, overwrite
        As `folder` and `overwrite` of `Study.write`.
    """
    options = options or StudyOptions()
    sources = [*(file.path for file in layer_files(path)), *options.paths()]
    check_folder(Path(out_dir), sources, tables_asked_for(options), overwrite=overwrite)
    return Study.fit(path, options, progress=progress).write(out_dir, overwrite=overwrite).summary

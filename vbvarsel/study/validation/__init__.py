"""Test whether a study's clusters recur in other cohorts, and predict survival there."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel._helpers.text import as_tsv, p_equals
from vbvarsel.analysis.association import agreement
from vbvarsel.analysis.markers import leading_markers
from vbvarsel.analysis.moments import split_kind
from vbvarsel.analysis.survival import POOLED, PooledSurvival, Survival, compare_survival
from vbvarsel.io import InputError, find_column
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.r import parsing_once
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fit.model import with_names
from vbvarsel.study.inputs.reading import Files, layer_files
from vbvarsel.study.inputs.survival import Outcome, outcome_names
from vbvarsel.study.journal import VERDICT, Journal, log
from vbvarsel.study.options import LAYERS, OF_AN_ENDPOINT, READING, StudyOptions, options_in
from vbvarsel.study.outputs.findings import SIGNIFICANT
from vbvarsel.study.outputs.follow_up import cluster_called
from vbvarsel.study.outputs.tables import strict_json
from vbvarsel.study.outputs.writing import write_files
from vbvarsel.study.validation.cohorts import (
    Cohort,
    CohortReader,
    Discovery,
    Register,
    Sheets,
    cohort_sources,
)
from vbvarsel.study.validation.outcomes import about, pool, read_outcomes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Discovery", "Validation", "validate"]

FORMAT_VERSION = 1
HEATMAP_ROWS = 24


@dataclass(frozen=True, repr=False)
class Validation:
    """What `Study.validate` found. `write` saves it with a report.

    Attributes
    ----------
    pooled : PooledSurvival or None
        The Cox model of all cohorts, if survival was given.
    skipped : dict
        The reason for each cohort that could not be assigned.
    """

    discovery: Discovery
    cohorts: dict[str, Cohort]
    skipped: dict[str, str]
    outcomes: dict[str, Outcome]
    pooled: PooledSurvival | None
    options: StudyOptions
    rescale: bool
    sources: list[StrPath]
    journal: Journal

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that applies, under the name of its file without `.tsv`."""
        samples, tested, labelled = {}, {}, {}
        for name, cohort in self.cohorts.items():
            table = cohort.prediction.samples.drop(columns="name", errors="ignore")
            if (labels := self.labels(name)) is not None:
                table = table.assign(label=labels)
                n_labelled = labels[cohort.clusters.index].count()
                ari = np.array([self.ari(name)], float)
                labelled[name] = pd.DataFrame({"n": n_labelled, "ari": ari})
            samples[name] = table.assign(also_in=cohort.seen_in)
            if cohort.prediction.replication is not None:
                tested[name] = cohort.prediction.replication
        stacked = {
            "clusters": samples,
            "replication": tested,
            "survival_curves": {name: found.curves for name, found in self.curves.items()},
            "agreement": labelled,
        }
        tables = {
            key: pd.concat(parts, names=["cohort"]).reset_index(1, drop=parts is labelled)
            for key, parts in stacked.items()
            if parts
        }
        if self.pooled is not None:
            tables["survival"] = self.pooled.table.reset_index("cluster")
        return {
            key: with_names(table, self.discovery.model.names).reset_index()
            for key, table in tables.items()
        }

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        pooled = self.pooled
        cohorts = {
            name: {
                "n_samples": len(cohort.prediction.samples),
                "n_in_earlier_cohorts": int((cohort.seen_in != "").sum()),
                **{
                    key: float(self._overall(name).get(key, "nan"))
                    for key in ("correlation", "pattern_p_value")
                },
                "ari": self.ari(name),
                "log_rank_p_value": self.curves[name].p_value if name in self.curves else None,
            }
            for name, cohort in self.cohorts.items()
        }
        totals = (
            {} if pooled is None else pooled.table.loc[POOLED, ["size", "events"]].sum().to_dict()
        )
        summary = {
            "format": "vbvarsel-validation",
            "format_version": FORMAT_VERSION,
            "written_by": __version__,
            "cohorts": cohorts,
            "skipped": self.skipped,
            "survival": pooled
            and {"n_patients": int(totals["size"]), "n_events": int(totals["events"])}
            | {key: value for key, value in vars(pooled).items() if key != "table"},
            "notes": self.journal.notes,
            "warnings": self.journal.warnings,
        }
        return dict(strict_json(summary))

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        """The report's figures by name. Changing one does not change what `write` draws."""
        from vbvarsel.study.validation.report import figure_groups  # imports matplotlib

        return {name: figure for group in figure_groups(self) for name, figure in group.items()}

    def write(self, folder: StrPath, *, overwrite: bool = False) -> "Validation":
        """Write the report, its figures and the tables: all of them, or none.

        Parameters
        ----------
        folder
            It must not hold a study. Other files in it are left alone.
        overwrite
            Replace an earlier validation there.
        """
        from vbvarsel.study.validation.report import report_files

        refuse_a_study(folder := Path(folder))
        texts = {
            f"{name}.tsv": as_tsv(table.set_index("cohort")) for name, table in self.tables.items()
        }
        texts["summary.json"] = json.dumps(self.summary, indent=2) + "\n"
        files = {name: text.encode(errors="replace") for name, text in texts.items()}
        write_files(folder, files | report_files(self), self.sources, overwrite=overwrite)
        log.info(f"Wrote {folder / 'report.html'}, with the figures and tables beside it.")
        return self

    def labels(self, cohort: str) -> "pd.Series[str] | None":
        known = self.cohorts[cohort].annotations
        column = self.options.label_column and find_column(
            known.columns[known.notna().any()], self.options.label_column
        )
        return known[column] if column else None

    def ari(self, cohort: str) -> float | None:
        labels, clusters = self.labels(cohort), self.cohorts[cohort].clusters
        if labels is None or labels[clusters.index].nunique() < 2:
            return None
        return agreement(labels[clusters.index], clusters)

    @cached_property
    def curves(self) -> dict[str, Survival]:
        """Each cohort's Kaplan-Meier curves and log-rank test."""
        found = {}
        for name, outcome in self.outcomes.items():
            with suppress(ValueError):  # one cluster, or no event
                found[name] = compare_survival(
                    self.cohorts[name].clusters[outcome.time.index], outcome.time, outcome.event
                )
        return found

    def _overall(self, cohort: str) -> dict[str, Any]:
        table = self.cohorts[cohort].prediction.replication
        return {} if table is None else dict(table.iloc[-1])

    def _across_cohorts(self, column: str) -> "pd.Series[float]":
        return pd.Series([self._overall(c).get(column) for c in self.cohorts], dtype=float).dropna()

    @property
    def headline(self) -> str:
        tests = self._across_cohorts("pattern_p_value")
        if tests.empty:
            return f"{counted(len(self.cohorts), 'cohort')} assigned, with no test of recurrence"
        n_passed = (tests <= SIGNIFICANT).sum()
        return f"The clusters recur in {n_passed} of {counted(len(tests), 'cohort')}"

    @property
    def findings(self) -> list[str]:
        """The answer in a few sentences."""
        sentences = []
        overall = self._across_cohorts("correlation")
        if len(overall):
            span = f" (from {overall.min():.2f} to {overall.max():.2f})" * (len(overall) > 1)
            sentences.append(
                "The median correlation of their centres with those of each cohort's own clusters "
                f"is {overall.median():.2f}{span}."
            )
        if (pooled := self.pooled) is not None:
            table = pd.DataFrame(pooled.table.loc[POOLED])
            differs = (
                "Survival differs between the clusters"
                if pooled.p_value <= SIGNIFICANT
                else "No difference in survival is shown"
            )
            adjusted = f", adjusted for {', '.join(pooled.covariates)}" * bool(pooled.covariates)
            sentences.append(
                f"{differs} ({p_equals(pooled.p_value)}; {counted(table['events'].sum(), 'event')} "
                f"among {counted(table['size'].sum(), 'patient')}{adjusted})."
            )
            if pooled.heterogeneity_p_value <= SIGNIFICANT:
                sentences.append(
                    "The cohorts disagree on the hazard ratios "
                    f"({p_equals(pooled.heterogeneity_p_value)}), so the pooled hazard ratios are "
                    "only averages."
                )
        return sentences

    def __repr__(self) -> str:
        return f"<Validation: {self.headline}>"


def refuse_a_study(folder: Path) -> None:
    if (folder / "model.npz").exists():
        raise InputError(
            f"{folder} holds a study, which a validation would replace. Choose another -o."
        )


def validate(
    discovery: Discovery,
    cohorts: Files,
    *,
    annotations: Any = None,
    survival: Sequence[Any] = (),
    label_column: str | None = None,
    patient: str | None = None,
    rescale: bool = False,
    part: str | Sequence[str] = (),
    **settings: Any,
) -> Validation:
    """See `Study.validate`."""
    if unknown := settings.keys() - {*OF_AN_ENDPOINT, *options_in(READING, LAYERS)}:
        raise TypeError(f"{listed(sorted(unknown))} is no option for a validation.")
    if not discovery.model.algorithm.has_structure:
        raise InputError("The study found no clusters, so there is nothing to validate.")
    endpoints = [survival] if survival and isinstance(survival[0], str) else list(survival or ())
    each = [
        StudyOptions(survival=endpoint, label_column=label_column, **settings)
        for endpoint in endpoints or [()]
    ]
    options, journal = each[0], Journal()
    reference = cluster_called(
        options.survival_reference, sorted(set(discovery.clusters)), discovery.model.names
    )
    columns = [
        *filter(None, (label_column, patient)),
        *(name for one in each for name in outcome_names(one.survival)),
    ]
    columns += [split_kind(word)[0] for word in options.survival_adjust]
    reading = options.given(settings.keys() & options_in(READING, LAYERS))
    read, skipped = {}, {}
    with parsing_once():
        sources = cohort_sources(cohorts, [part] if isinstance(part, str) else part or ())
        sheets = Sheets(annotations, [source.name for source in sources])
        register = Register(discovery, trusts_ids=patient not in (None, "none"))
        reader = CohortReader(
            discovery=discovery,
            sheets=sheets,
            register=register,
            drawn=_drawn(discovery),
            columns=columns,
            reading=reading,
            rescale=rescale,
            patient=patient,
        )
        for source in sources:
            own = Journal(is_quiet=True)
            try:
                read[source.name] = cohort = reader.read(source, own)
            except InputError as error:
                skipped[source.name] = str(error)
                if len(sources) > 1:
                    about(source.name, journal).warn(f"Not assigned. {error}")
                continue
            about(source.name, journal).note(
                f"Assigned {counted(cohort.prediction.samples['cluster'].count(), 'sample')}."
            )
            about(source.name, journal).record(own.notes)
            about(source.name, journal).extend((), own.warnings)
    if not read:
        name, reason = next(iter(skipped.items()))
        raise InputError(f"No cohort could be assigned. {name}: {reason}")
    for refusal in filter(None, sheets.refusals.values()):
        if not skipped:
            raise InputError(f"--annotations: a sheet fits no cohort. {refusal}")
        journal.warn(f"A sheet fits no cohort that was assigned. {refusal}")
    outcomes = read_outcomes(list(read.values()), endpoints, options, journal) if endpoints else {}
    pooled = pool(read, outcomes, options.survival_adjust, reference, journal)
    paths = [file.path for source in sources for file in layer_files(source.files)]
    paths += [os.fspath(sheet) for _, sheet in sheets.sheets]
    found = Validation(
        discovery=discovery,
        cohorts=read,
        skipped=skipped,
        outcomes=outcomes,
        pooled=pooled,
        options=options,
        rescale=rescale,
        sources=list(paths),
        journal=journal,
    )
    _check_labels(found)
    log.info(" ".join([f"{found.headline}.", *found.findings]), extra=VERDICT)
    return found


def _drawn(discovery: Discovery) -> list[str]:
    ranked = discovery.variables.query("selected").sort_values("rank").index
    nominal = [
        name for name, levels in discovery.model.preprocessing.categories.items() if len(levels) > 2
    ]
    chosen = discovery.heatmap_variables or leading_markers(
        discovery.markers, ranked.difference(nominal, sort=False), HEATMAP_ROWS
    )
    return [variable for variable in chosen if variable not in nominal]


def _check_labels(found: Validation) -> None:
    if (column := found.options.label_column) is None:
        return
    without = [name for name in found.cohorts if found.labels(name) is None]
    if len(without) == len(found.cohorts):
        offered = listed(next(iter(found.cohorts.values())).annotations.columns, 40) or "none"
        raise InputError(
            f"--label-column: no cohort has {quoted(column)}. {without[0]} has {offered}."
        )
    if without:
        found.journal.warn(
            f"No known labels in {listed(without, 20)}, which lack {quoted(column)}."
        )

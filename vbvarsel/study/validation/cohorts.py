"""Read and assign each further cohort, and find the patients that two cohorts share."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis.moments import columns_of
from vbvarsel.analysis.survival import POOLED
from vbvarsel.auto.constants import MIN_VARIABLES
from vbvarsel.auto.linear_algebra import unit_length
from vbvarsel.io import InputError, Matrix, find_column
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.content import StrPath, opened
from vbvarsel.io.formats.frames import InMemory, as_source
from vbvarsel.io.formats.r import r_tables
from vbvarsel.io.formats.workbook import each_sheet
from vbvarsel.io.request import Request
from vbvarsel.io.samples.tables import loose
from vbvarsel.study.fit.model import Prediction, StudyModel
from vbvarsel.study.inputs.annotations import find_patients, gather_annotations
from vbvarsel.study.inputs.covariates import covariate_columns
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.inputs.reading import Files, layer_files
from vbvarsel.study.journal import Journal

FIRST = "the first cohort"
UNIVERSAL_ID = r"TCGA\.\w\w\.\w{4}|GSM\d+"  # the same in any cohort
# Thresholds for the correlation of two samples' residuals. The lower is for samples with one id.
SAME_SAMPLE, SAME_PATIENT = 0.95, 0.3


@dataclass(frozen=True)
class Discovery:
    """The study to validate. A folder without study.npz has no `values` or `patients`."""

    model: StudyModel
    clusters: "pd.Series[int]"
    markers: pd.DataFrame
    variables: pd.DataFrame
    values: pd.DataFrame | None = None
    patients: "pd.Series[str] | None" = None
    colours: dict[int | str, str] = field(default_factory=dict)
    order: tuple[int, ...] = ()
    heatmap_variables: tuple[str, ...] = ()


class Source(NamedTuple):
    name: str
    files: Files
    part: str | None = None


def cohort_sources(cohorts: Files, parts: Sequence[str]) -> list[Source]:
    """A file gives one cohort, or one for each of its tables that a pattern in `parts` fits."""
    if isinstance(cohorts, Mapping):
        layered = Mapping, list, tuple
        given = [
            Source(str(n), f if isinstance(f, layered) else as_source(f, str(n)))
            for n, f in cohorts.items()
        ]
    else:
        several = cohorts if isinstance(cohorts, list | tuple) else [cohorts]
        named = [as_source(one, f"cohort{i}") for i, one in enumerate(several, start=1)]
        given = [Source(file.name, file.path) for file in layer_files(named)]
    if not given:
        raise InputError("No cohort was given.")
    sources = [one for source in given for one in _by_part(source, parts)]
    if parts and not any(source.part for source in sources):
        raise InputError(
            f"--part: {listed(parts)} fits no sheet of a workbook or object of an R file."
        )
    names = Counter([POOLED, *(source.name for source in sources)])
    if taken := [name for name, n in names.items() if n > 1]:
        raise InputError(
            f"The cohort name {quoted(taken[0])} is used twice or is reserved ('pooled'). Name "
            "each cohort as NAME=FILE."
        )
    return sources


def _by_part(source: Source, patterns: Sequence[str]) -> list[Source]:
    path, tables = source.files, dict[str, str]()
    if patterns and isinstance(path, str | os.PathLike) and not isinstance(path, InMemory):
        with opened(path, request := Request(os.fspath(path))) as (kind, stream):
            if kind == "r":
                tables = r_tables(stream, request)
            elif kind in ("xlsx", "xls"):
                tables = {title: title for title, _ in each_sheet(stream, kind, request)}
    found = [
        Source(name.rpartition("$")[2] or source.name, path, part)
        for name, part in tables.items()
        if any(
            fnmatchcase(form, pattern)
            for pattern in patterns
            for form in (name, part, *name.split("$"))
        )
    ]
    return found or [source]


class Sheets:
    """The sheets of annotations. Each goes with every cohort whose samples it lists."""

    def __init__(self, given: Any, cohorts: Sequence[str]) -> None:
        several = given if isinstance(given, list | tuple) else [] if given is None else [given]
        pairs = (
            list(given.items()) if isinstance(given, Mapping) else [_owner(one) for one in several]
        )
        if unknown := [owner for owner, _ in pairs if owner not in (None, *cohorts)]:
            raise InputError(
                f"--annotations: there is no cohort {listed(unknown)}, only {listed(cohorts, 20)}."
            )
        self.sheets = [
            (owner, as_source(one, f"annotations {i}"))
            for i, (owner, one) in enumerate(pairs, start=1)
        ]
        self._cohorts = list(cohorts)
        self.refusals: dict[StrPath, InputError | None] = {}  # None once a cohort has used it

    def of(self, cohort: str, matrix: Matrix, missing: Sequence[str]) -> list[StrPath]:
        """A cohort's sheets. If there is one per cohort and they conflict, match them by order."""
        offered = [sheet for owner, sheet in self.sheets if owner in (None, cohort)]
        fitting: list[StrPath] = []
        for sheet in offered:
            try:
                gather_annotations(matrix, [*fitting, sheet], Journal(is_quiet=True), missing)
                fitting.append(sheet)
            except InputError as error:
                if (cohort, sheet) in self.sheets:
                    raise
                self.refusals.setdefault(sheet, error)
        if len(offered) == len(self._cohorts) == len(fitting) > 1 and self._are_rivals(
            matrix, fitting, missing
        ):
            fitting = [offered[self._cohorts.index(cohort)]]
        self.refusals |= dict.fromkeys(fitting)
        return fitting

    @staticmethod
    def _are_rivals(matrix: Matrix, sheets: list[StrPath], missing: Sequence[str]) -> bool:
        """Whether the sheets give different values for the same samples."""
        bare = replace(matrix, annotations=matrix.annotations.iloc[:, :0])
        gather_annotations(bare, sheets, journal := Journal(is_quiet=True), missing)
        return any("an earlier sheet" in warning for warning in journal.warnings)


def _owner(sheet: Any) -> tuple[str | None, Any]:
    if isinstance(sheet, str) and (file := layer_files(sheet)[0]).is_named:
        return file.name, file.path
    return None, sheet


@dataclass(frozen=True)
class Cohort:
    name: str
    prediction: Prediction  # its values are those of the heat map's variables alone
    annotations: pd.DataFrame
    patients: "pd.Series[str]"  # the sample's own id where the patient is not known
    seen_in: "pd.Series[str]"  # the earlier cohort that has the sample's patient, or ""

    @property
    def clusters(self) -> "pd.Series[int]":
        """Of the samples that were assigned, and whose patients no earlier cohort has."""
        return self.prediction.samples["cluster"][self.seen_in == ""].dropna().astype(int)


class Register:
    """The patients seen so far. A shared id is not enough to match two: many ids are 1, 2, 3."""

    def __init__(self, discovery: Discovery, trusts_ids: bool) -> None:
        self._model, self._trusts_ids = discovery.model, trusts_ids
        values, clusters = discovery.values, discovery.clusters
        ids = clusters.index.to_series() if discovery.patients is None else discovery.patients
        deviations = None if values is None else self._deviations(values, clusters)
        self._cohorts = [(FIRST, _as_keys(ids), deviations)]

    def add(
        self, name: str, patients: "pd.Series[str]", found: Prediction, journal: Journal
    ) -> "pd.Series[str]":
        """For each sample, the earlier cohort that has its patient, or an empty name."""
        assert found.values is not None
        keys, own = _as_keys(patients), self._deviations(found.values, found.samples["cluster"])
        seen_in = pd.Series("", patients.index)
        for earlier, their_keys, theirs in self._cohorts:
            row_of = dict(zip(their_keys, range(len(their_keys)), strict=True))
            partners = keys.map(row_of).to_numpy(np.float64, na_value=np.nan)
            shares_id = ~np.isnan(partners)
            is_same = shares_id & (
                self._trusts_ids | keys.str.fullmatch(UNIVERSAL_ID).to_numpy(bool)
            )
            if own is not None and theirs is not None:
                likeness = (own[shares_id] * theirs[partners[shares_id].astype(int)]).sum(axis=1)
                is_same |= shares_id & (shares_id.any() and np.median(likeness) > SAME_PATIENT)
                if own.shape[1] >= MIN_VARIABLES:
                    is_same |= (own @ theirs.T).max(axis=1) > SAME_SAMPLE
            if len(doubtful := patients.index[shares_id & ~is_same]):
                journal.warn(
                    f"{counted(len(doubtful), 'sample')} with the same id as in {earlier} "
                    f"({listed(doubtful, 3)}), but not shown to have the same values, count as "
                    "other patients. If they are the same, name the column of patients with "
                    "--patient."
                )
            seen_in[keys.isin(keys[is_same]) & (seen_in == "")] = earlier
        for earlier, samples in seen_in[seen_in != ""].groupby(seen_in):
            journal.warn(
                f"{counted(len(samples), 'sample')} of patients who are also in {earlier} "
                f"({listed(samples.index, 3)}). They are assigned, but left out of this cohort's "
                "tests."
            )
        self._cohorts.append((name, keys, own))
        return seen_in

    def _deviations(self, values: pd.DataFrame, clusters: "pd.Series[Any]") -> Floats | None:
        """Each sample's residuals from its cluster's centre, scaled to length 1."""
        if self._model.reference is None:
            return None
        centroids = self._model.reference.whole.centroids
        z = (columns_of(values, centroids.variables) - centroids.mean) / centroids.spread
        own = pd.DataFrame(
            z - centroids.centres[pd.Index(centroids.clusters).get_indexer(pd.Index(clusters))]
        )
        if len(own) >= MIN_VARIABLES:  # a platform shifts all of a cohort's samples alike
            own -= own.median()
        return unit_length(np.nan_to_num(own.to_numpy(np.float32)))


def _as_keys(ids: "pd.Series[str]") -> "pd.Series[str]":
    """An id that holds a barcode or an accession is cut down to that."""
    forms = ids.astype(str).map(loose)
    return forms.str.extract(f"^.*({UNIVERSAL_ID})")[0].fillna(forms)


@dataclass(frozen=True)
class CohortReader:
    """`columns` are the annotations that options name, which a data file may hold as numbers."""

    discovery: Discovery
    sheets: Sheets
    register: Register
    drawn: list[str]
    columns: list[str]
    reading: dict[str, Any]
    rescale: bool
    patient: str | None

    def read(self, source: Source, journal: Journal) -> Cohort:
        model, missing = self.discovery.model, self.reading.get("missing", ())
        reading = self.reading | {
            "part": source.part,
            "set_aside": (*self.reading.get("set_aside", ()), *self.columns),
        }
        if model.reference is None:  # a model of 1.0.0 was fitted to zeros and decoys too
            reading["as_written"] = True
        matrix = read_new_samples(
            model.preprocessing, source.files, reading, journal, model.cluster_means
        )
        sheets = self.sheets.of(source.name, matrix, missing)
        known = covariate_columns(matrix, sheets, model.covariates, journal, missing)
        patients = None
        with suppress(InputError):
            has_column = self.patient and find_column(known.columns, self.patient)
            patients = find_patients(
                known, self.patient if has_column or self.patient == "none" else None, journal
            )
        if self.patient not in (None, "none") and (patients is None or patients.name is None):
            journal.warn(
                f"It has no usable {quoted(self.patient)}, so its samples are identified by their "
                "ids."
            )
        patients = known.index.to_series() if patients is None else patients
        found = model.examine(
            matrix.data, rescale=self.rescale, annotations=known, replicate=False, journal=journal
        )
        seen_in = self.register.add(source.name, patients, found, journal)
        assert found.values is not None and found.measured is not None
        fresh = found.samples["cluster"].where(seen_in == "")
        replication = model.replicate(
            found.measured, fresh, rescale=self.rescale, patients=patients, journal=journal
        )
        if replication is None and (seen_in == "").any():
            journal.warn("It has too few samples to test whether the clusters recur.")
        values = found.values.reindex(columns=self.drawn)
        return Cohort(
            source.name, Prediction(found.samples, replication, values), known, patients, seen_in
        )

"""What a study compares its clusters with. It is read before the fit, so errors show early."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Integers
from vbvarsel._helpers.names import Matches
from vbvarsel.analysis.enrichment import MIN_SET_SIZE, find_genes, match_genes, testable_sets
from vbvarsel.io import InputError, Matrix, find_column
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.frames import InMemory
from vbvarsel.io.gene_sets import read_gene_sets
from vbvarsel.io.matrix import MAF
from vbvarsel.io.reader import StrPath
from vbvarsel.io.samples.tables import IdIndex
from vbvarsel.study.inputs.annotations import NONE, find_patients, gather_annotations
from vbvarsel.study.inputs.covariates import choose_survival_covariates
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.survival import Outcome, read_outcome
from vbvarsel.study.journal import Journal, read_quietly
from vbvarsel.study.options import StudyOptions, each_path


@dataclass(frozen=True)
class GeneSets:
    sets: dict[str, set[str]]  # those that can be tested, cut down to the fitted genes
    genes: dict[str, str]  # of each fitted variable


def load_gene_sets(
    path: StrPath | Sequence[StrPath],
    names: pd.DataFrame,
    layers: list[str] | None,
    journal: Journal,
) -> GeneSets | None:
    """`names` has a row for each fitted variable, and a column for each way of naming them.

    A layer with none of the genes, as of metabolites, is left out of the background.
    """
    names, source = names.fillna(""), ", ".join(map(str, each_path(path)))
    sets = _read_all(each_path(path), set(names.to_numpy().ravel()), journal)
    ways = {
        str(layer): _best_naming(sets, own)
        for layer, own in names.groupby(np.array(layers or [""] * len(names)))
    }
    genes: dict[str, str] = {}
    for layer, (column, matches) in ({k: w for k, w in ways.items() if w[1].found} or ways).items():
        genes |= (own := match_genes(sets, dict(zip(column.index, column, strict=True))))
        about = replace(journal, prefix=f"{layer}: " if layer else "")
        if matches.unclear:
            about.warn(f"Gene sets: {matches.doubt()}")
        if column.name or not matches.is_exact:
            by = f", by the column {quoted(column.name)}" if column.name else ""
            about.note(f"Matched the gene sets{by}: {matches.describe()}.")
        if n := int(pd.Series(own).duplicated(keep=False).sum()):
            about.note(f"{n:,} variables share their gene with another. Each gene counts once.")
    try:
        testable = testable_sets(sets, genes.values())
    except ValueError as error:
        journal.warn(f"No gene set was tested. {source}: {error}")
        return None
    listed = {gene.upper() for members in sets.values() for gene in members}
    journal.note(
        f"{sum(gene in listed for gene in genes.values()):,} of the {len(names):,} fitted "
        f"variables are in {source}. {len(testable):,} of its {counted(len(sets), 'gene set')} "
        f"have {MIN_SET_SIZE} or more of them, and are tested."
    )
    return GeneSets(testable, genes)


def _read_all(paths: list[StrPath], variables: set[str], journal: Journal) -> dict[str, set[str]]:
    sets: dict[str, set[str]] = {}
    for path in paths:
        if isinstance(path, InMemory):
            own = _from_mapping(path)
        else:
            own, notes, warnings = read_gene_sets(path, variables)
            replace(journal, prefix=f"{path}: ").extend(notes, warnings)
        for name, genes in own.items():
            sets[name if sets.get(name, genes) == genes else f"{name} ({Path(path).name})"] = genes
    return sets


def _from_mapping(source: InMemory) -> dict[str, set[str]]:
    sets = source.content
    if not isinstance(sets, Mapping) or any(isinstance(genes, str) for genes in sets.values()):
        raise InputError(f"{source}: this takes a file's name, or a dict with a list for each set.")
    return {str(name): set(map(str, genes)) for name, genes in sets.items()}


def _best_naming(
    sets: dict[str, set[str]], names: pd.DataFrame
) -> tuple["pd.Series[str]", Matches]:
    """The column that finds most genes."""
    columns = (cells.where(cells != "", names.index.to_series()) for _, cells in names.items())
    ways = ((column, find_genes(sets, column)) for column in columns)
    return max(ways, key=lambda way: len(way[1].found))


def load_mutations(
    path: StrPath, sequenced: StrPath | None, samples: "pd.Index[str]", journal: Journal
) -> pd.DataFrame:
    """Samples x genes: 1 if mutated, and NaN for a sample that the file lacks."""

    def rows_of(ids: Iterable[str]) -> list[list[int]]:
        index = IdIndex(ids)
        return [next(iter(index.matches(sample)), []) for sample in samples]

    matrix = read_quietly(path, sequenced=sequenced)
    is_turned = sum(map(bool, rows_of(matrix.data.columns))) > sum(
        map(bool, rows_of(matrix.data.index))
    )
    if is_turned:
        matrix = read_quietly(
            path, samples_in="rows" if matrix.samples_in == "columns" else "columns"
        )
    calls, rows = matrix.data.to_numpy(np.float32), rows_of(matrix.data.index)
    if not any(rows):
        raise InputError(
            f"--mutations: {path} has none of the samples ({listed(samples, 2)}), only "
            f"{listed(matrix.data.index, 2)}."
        )
    if len(wrong := calls[(calls < 0) | (calls % 1 > 0)]):
        raise InputError(
            f"--mutations: {path} holds {wrong[0]:g}. It must be a MAF, or a matrix with 0 for "
            "wild type and 1 or more for mutated."
        )
    about = replace(journal, prefix="Mutations: ")
    about.record(matrix.notes)
    about.extend((), matrix.confirmed("").warnings)
    absent = np.full(calls.shape[1], np.nan, dtype=np.float32)
    values = np.array([np.fmax.reduce(calls[own]) if own else absent for own in rows]).clip(max=1)
    if lacking := [sample for sample, own in zip(samples, rows, strict=True) if not own]:
        advice = " If they were sequenced and have none, list them with --sequenced." * (
            matrix.format == MAF
        )
        about.warn(
            f"{counted(len(lacking), 'sample')} left out, as the file lacks them "
            f"({listed(lacking, 3)}).{advice}"
        )
    table = pd.DataFrame(values, samples, matrix.data.columns)
    return table.loc[:, table.sum() > 0]


@dataclass(frozen=True)
class ComparisonData:
    """What the clusters are compared with after the fit. Each is None unless it was given."""

    outcome: Outcome | None = None
    gene_sets: GeneSets | None = None
    next_cohort: Matrix | None = None
    next_patients: "pd.Series[str] | None" = None
    unadjusted: Integers | None = None  # the distinct clusters of a fit without the covariates
    mutations: pd.DataFrame | None = None
    messages: dict[str, list[str]] = field(default_factory=dict)  # from reading each of `PARTS`


Context = ComparisonData  # its name in pickles of release 1.2.0


def _outcome(prepared: PreparedStudy, options: StudyOptions, journal: Journal) -> Outcome | None:
    if not options.survival:
        return None
    outcome = read_outcome(
        prepared.annotations, options.survival, journal, prepared.patients, options.event
    )
    outcome = outcome.until(limit := options.survival_limit)
    if limit is not None:
        if not (n_events := int((outcome.event[outcome.time.notna()] == 1).sum())):
            raise InputError(
                f"--survival-limit: no event is as early as {limit:g} in "
                f"{quoted(outcome.time.name)}."
            )
        journal.note(f"Censored at {limit:g}, which leaves {counted(n_events, 'event')}.")
    if words := options.survival_adjust:
        outcome = replace(
            outcome,
            covariates=choose_survival_covariates(prepared.annotations, words, outcome, journal),
        )
    return outcome


def _gene_sets(prepared: PreparedStudy, options: StudyOptions, journal: Journal) -> GeneSets | None:
    if options.gene_sets is None:
        return None
    names = prepared.matrix.variable_annotations.reindex(prepared.data.columns)
    plain = [name for layer in prepared.preprocessing.steps for name in layer.variables]
    names.insert(0, "", plain, allow_duplicates=True)
    return load_gene_sets(options.gene_sets, names, prepared.preprocessing.layers, journal)


def _mutations(
    prepared: PreparedStudy, options: StudyOptions, journal: Journal
) -> pd.DataFrame | None:
    if options.mutations is None:
        return None
    return load_mutations(options.mutations, options.sequenced, prepared.data.index, journal)


# What can be read again after the fit, and the options that each depends on.
PARTS: dict[str, tuple[Callable[[PreparedStudy, StudyOptions, Journal], Any], set[str]]] = {
    "outcome": (_outcome, {"survival", "event", "survival_adjust", "survival_limit"}),
    "gene_sets": (_gene_sets, {"gene_sets"}),
    "mutations": (_mutations, {"mutations"}),
}


def with_parts(
    comparison: ComparisonData, parts: Iterable[str], prepared: PreparedStudy, options: StudyOptions
) -> ComparisonData:
    for part in parts:
        own = Journal(is_quiet=True)
        found = {part: PARTS[part][0](prepared, options, own)}
        prepared.journal.extend(own.notes, own.warnings)
        comparison = replace(
            comparison, **found, messages=comparison.messages | {part: [*own.notes, *own.warnings]}
        )
    return comparison


def read_comparison_data(prepared: PreparedStudy, options: StudyOptions) -> ComparisonData:
    comparison = with_parts(ComparisonData(), PARTS, prepared, options)
    if options.next_cohort is None:
        return comparison
    journal = replace(prepared.journal, prefix="Next cohort: ")
    reading = {"set_aside": options.patient}  # its ids may be numbers
    means = prepared.data.select_dtypes("category").isin(["1"]).mean().to_frame().T
    next_cohort = read_new_samples(
        prepared.preprocessing, options.next_cohort, reading, journal, means
    )
    if not next_cohort.data.columns.isin(prepared.data.columns).any():
        raise InputError(
            f"{options.next_cohort}: none of its variables ({listed(next_cohort.data, 3)}) "
            f"is among those to fit ({listed(prepared.data, 3)})."
        )
    next_patients = _next_patients(prepared, options, next_cohort, journal)
    return replace(comparison, next_cohort=next_cohort, next_patients=next_patients)


def _next_patients(
    prepared: PreparedStudy, options: StudyOptions, matrix: Matrix, journal: Journal
) -> "pd.Series[str] | None":
    """The next cohort's patients, from its own columns or else from --annotations."""
    known, sheets = gather_annotations(matrix, None, journal), options.annotations
    name = options.patient or (None if prepared.patients is None else prepared.patients.name)
    if name not in (None, NONE) and find_column(known.columns, str(name)) is None:
        with suppress(InputError):
            known = gather_annotations(matrix, sheets, Journal(is_quiet=True))
        column = find_column(known.columns, str(name))
        if column is None or known[column].isna().any():
            journal.warn(
                f"It has no {quoted(name)} for some samples, so every sample counts as a separate "
                "patient."
            )
            return None
    patients = find_patients(known, options.patient, journal)
    if patients is None or prepared.patients is None:
        return patients
    if len(seen := patients.index[patients.isin(prepared.patients)]):
        journal.warn(
            f"{counted(len(seen), 'sample')} of patients who were also fitted ({listed(seen, 3)}). "
            "They are not independent evidence that the clusters recur."
        )
    return patients

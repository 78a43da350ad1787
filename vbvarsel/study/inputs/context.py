"""What a study compares its clusters with. All is read before the fit, so mistakes show early."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from vbvarsel.analysis.enrichment import MIN_SET_SIZE, find_genes, match_genes, testable_sets
from vbvarsel.arrays import Integers
from vbvarsel.io import InputError, Matrix, find_column
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.memory import InMemory
from vbvarsel.io.gene_sets import read_gene_sets
from vbvarsel.io.reader import StrPath
from vbvarsel.names import Matches
from vbvarsel.study.inputs.annotations import gather_annotations
from vbvarsel.study.inputs.covariates import choose_survival_covariates
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.inputs.outcome import Outcome, read_outcome
from vbvarsel.study.inputs.patients import NONE, find_patients
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.options.declaration import each_path


@dataclass(frozen=True)
class GeneSets:
    sets: dict[str, set[str]]  # those that can be tested, cut down to the fitted genes
    genes: dict[str, str]  # of each fitted variable


def read_gmt(path: StrPath) -> dict[str, set[str]]:
    return read_gene_sets(path)[0]


def load_gene_sets(
    path: StrPath | Sequence[StrPath],
    names: pd.DataFrame,
    layers: list[str] | None,
    journal: Journal,
) -> GeneSets:
    """`names` has a row for each fitted variable, and a column for each way of naming them.

    A layer with none of the genes, as of metabolites, is no part of the background.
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
        raise InputError(f"{source}: {error}") from None
    listed = {gene.upper() for members in sets.values() for gene in members}
    journal.note(
        f"{sum(gene in listed for gene in genes.values()):,} of the {len(names):,} fitted "
        f"variables are in {source}. {len(testable):,} of its {counted(len(sets), 'gene set')} "
        f"have {MIN_SET_SIZE} or more."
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


@dataclass(frozen=True)
class Context:
    outcome: Outcome | None = None
    gene_sets: GeneSets | None = None
    next_cohort: Matrix | None = None
    next_patients: "pd.Series[str] | None" = None
    unadjusted: Integers | None = None  # clusters with gaps that a fit without covariates finds


def read_context(study: PreparedStudy, options: StudyOptions) -> Context:
    outcome = gene_sets = next_cohort = next_patients = None
    if options.survival:
        outcome = read_outcome(
            study.annotations, options.survival, study.journal, study.patients, options.event
        )
        if words := options.survival_adjust:
            values = choose_survival_covariates(study.annotations, words, outcome, study.journal)
            outcome = replace(outcome, covariates=values)
    if options.gene_sets is not None:
        names = study.matrix.variable_annotations.reindex(study.data.columns)
        plain = [name for layer in study.preprocessing.steps for name in layer.variables]
        names.insert(0, "", plain, allow_duplicates=True)
        layers = study.preprocessing.layers
        gene_sets = load_gene_sets(options.gene_sets, names, layers, study.journal)
    if options.next_cohort is not None:
        journal = replace(study.journal, prefix="Next cohort: ")
        reading = {"set_aside": options.patient}  # its ids may be numbers
        means = study.data.select_dtypes("category").isin(["1"]).mean().to_frame().T
        next_cohort = read_new_samples(
            study.preprocessing, options.next_cohort, reading, journal, means
        )
        if not next_cohort.data.columns.isin(study.data.columns).any():
            raise InputError(
                f"{options.next_cohort}: none of its variables ({listed(next_cohort.data, 3)}) "
                f"is among those to fit ({listed(study.data, 3)})."
            )
        next_patients = _next_patients(study, options, next_cohort, journal)
    return Context(outcome, gene_sets, next_cohort, next_patients)


def _next_patients(
    study: PreparedStudy, options: StudyOptions, matrix: Matrix, journal: Journal
) -> "pd.Series[str] | None":
    """By its own columns, else by the first cohort's sheets if they list its samples too."""
    known, sheets = gather_annotations(matrix, None, journal), options.annotations
    name = options.patient or (None if study.patients is None else study.patients.name)
    if name not in (None, NONE) and find_column(known.columns, str(name)) is None:
        with suppress(InputError):
            known = gather_annotations(matrix, sheets, Journal(is_quiet=True))
        column = find_column(known.columns, str(name))
        if column is None or known[column].isna().any():
            journal.warn(f"It has no {quoted(name)} for some samples, so all count as patients.")
            return None
    patients = find_patients(known, options.patient, journal)
    if patients is None or study.patients is None:
        return patients
    if len(seen := patients.index[patients.isin(study.patients)]):
        journal.warn(
            f"{counted(len(seen), 'sample')} of patients who were also fitted ({listed(seen, 3)}). "
            "A pattern that recurs in them is no replication."
        )
    return patients

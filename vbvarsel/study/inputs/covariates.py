"""The columns named by --adjust-for, as the estimator takes them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from vbvarsel.analysis.moments import MAX_CODES, are_codes, split_kind
from vbvarsel.analysis.survival import survival_covariates
from vbvarsel.io import InputError, Matrix, find_column
from vbvarsel.io.errors import as_argument, counted, listed, quoted
from vbvarsel.io.reader import StrPath
from vbvarsel.io.samples.annotations import as_numbers
from vbvarsel.study.inputs.annotations import column_of, gather_annotations
from vbvarsel.study.inputs.survival import Outcome, outcome_names
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions

# A "code" is a category that is written as a number.
NUMBER, CATEGORY, CODE = "number", "category", "code"


def choose_covariates(
    annotations: pd.DataFrame, options: StudyOptions, journal: Journal
) -> dict[str, str]:
    """The kind of each covariate, under its column's name."""
    withheld = [
        *outcome_names(options.survival),
        *([] if options.labels else [options.label_column or ""]),
    ]
    withheld_columns = {find_column(annotations.columns, name) for name in withheld if name}
    kinds = {}
    for wanted, asked in map(split_kind, options.adjust_for):
        column = column_of(annotations, wanted, "--adjust-for")
        name, n_values = str(column.name), column.nunique()
        kinds[name] = kind = _kind(column, asked, "--adjust-for")
        problem = None
        if name in withheld_columns:
            problem = "is the outcome or the known label, which must stay out of the fit"
        elif n_values < 2:
            problem = "is constant, so it explains nothing" if n_values else "has no values"
        elif kind != NUMBER and n_values == column.count():
            problem = "has a different level for every sample, so adjusting would remove everything"
        if problem:
            raise InputError(f"--adjust-for: {quoted(name)} {problem}.")
        _tell(column, kind, journal)
    return kinds


def choose_survival_covariates(
    annotations: pd.DataFrame, words: Sequence[str], outcome: Outcome, journal: Journal
) -> pd.DataFrame:
    """The values of --survival-adjust. A covariate that no Cox model could use is refused."""
    kinds = {}
    for wanted, asked in map(split_kind, words):
        column = column_of(annotations, wanted, "--survival-adjust")
        if column.name in outcome.columns:
            raise InputError(f"--survival-adjust: {quoted(column.name)} is the outcome itself.")
        kinds[str(column.name)] = kind = _kind(column, asked, "--survival-adjust")
        journal.note(f"Adjusting survival for {_taken_as(column, kind)}.")
    values = covariate_values(annotations, kinds)
    for name in (name for name, kind in kinds.items() if kind == CODE):
        values[name] = values[name].cat.rename_categories("{:g}".format)
    usable = outcome.time.notna() & outcome.event.notna()
    try:
        complete = survival_covariates(values[usable], outcome.event[usable].to_numpy() == 1)
    except ValueError as error:
        raise InputError(f"--survival-adjust: {error}") from None
    if n := usable.sum() - len(complete):
        lacking = values.columns[values[usable].isna().any()]
        journal.warn(
            f"Adjusted survival leaves out {counted(n, 'sample')} without {listed(lacking)}."
        )
    return values


def _kind(column: "pd.Series[str]", asked: str | None, option: str) -> str:
    numbers = as_numbers(column)
    if len(words := column[column.notna() & numbers.isna()].unique()):
        mostly_numbers = numbers.nunique() > max(MAX_CODES, len(words))
        if asked == NUMBER or (asked is None and mostly_numbers):
            raise InputError(
                f"{option}: {quoted(column.name)} holds {listed(words)}, which is no number. "
                f"If that means no value, add --missing={as_argument(str(words[0]))}. Otherwise "
                f"correct it, or write {quoted(f'{column.name}:category')}."
            )
        return CATEGORY
    return CODE if are_codes(numbers, asked) else NUMBER


def _taken_as(column: "pd.Series[str]", kind: str) -> str:
    how = "a number with a linear effect" if kind == NUMBER else f"{column.nunique():,} categories"
    other = CATEGORY if kind == NUMBER else NUMBER
    hint = "" if kind == CATEGORY else f" (add :{other} to its name if that is wrong)"
    return f"{quoted(column.name)}, as {how}{hint}"


def _tell(column: "pd.Series[str]", kind: str, journal: Journal) -> None:
    name, sizes = quoted(column.name), column.value_counts()
    journal.note(f"Adjusting for {_taken_as(column, kind)}.")
    if kind != NUMBER and len(alone := sizes.index[sizes == 1]):
        journal.warn(
            f"{name} has {counted(len(alone), 'level')} with a single sample ({listed(alone, 3)}). "
            "Adjusting removes all of such a sample's own signal, so its cluster is unreliable."
        )


def covariate_columns(
    matrix: Matrix,
    path: StrPath | Sequence[StrPath] | None,
    names: Iterable[str],
    journal: Journal,
    missing: Sequence[str] = (),
) -> pd.DataFrame:
    """The annotations of new samples, with any numeric covariate that was read as data."""
    table = gather_annotations(matrix, path, journal, missing)
    for name in names:
        if find_column(table.columns, name) is None:
            own = {str(column).rpartition(":")[2]: column for column in matrix.data.columns}
            if (found := find_column(own, name)) is not None:
                table[name] = matrix.data[own[found]].astype("string")
    return table


def covariate_values(annotations: pd.DataFrame, kinds: Mapping[str, str]) -> pd.DataFrame:
    """A covariate that `annotations` lack is missing in every sample."""
    columns: dict[str, pd.Series[Any]] = {}
    for name, kind in kinds.items():
        found = find_column(annotations.columns, name)
        text = (
            pd.Series(index=annotations.index, dtype="string")
            if found is None
            else annotations[found]
        )
        values = text if kind == CATEGORY else as_numbers(text)
        columns[name] = values if kind == NUMBER else values.astype("category")
    return pd.DataFrame(columns, index=annotations.index)

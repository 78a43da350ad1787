"""A table about the samples, matched to them by id."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats
from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.cells import MISSING
from vbvarsel.io.errors import InputError, counted, listed, quoted
from vbvarsel.io.formats.content import StrPath
from vbvarsel.io.request import Request
from vbvarsel.io.samples.tables import IdIndex, count_matches, is_normal_tissue, text_tables
from vbvarsel.io.vocabulary import key

# "None" and "-" can be real classes, as in a column of treatments or of receptor status.
UNKNOWN = MISSING - {"none", "-"}
PLACEHOLDER = re.compile(
    r"\[(not [a-z ]+|unknown|discrepancy|completed|pending|redacted)\]|unknown?|'--"
    r"|not[ _](available|applicable|reported|evaluated|assessed|collected|allowed to collect)"
)
Matches = dict[str, list[list[int]]]  # each sample's rows, in groups from the closest


@dataclass(frozen=True)
class Annotations:
    """The annotations of each sample, such as clinical data, and how they were matched.

    Attributes
    ----------
    table
        A row for each sample, and every column but the ids: text, NA where it is not known.
    source, id_column
        The file, and the heading of the ids that matched. It is None if there is no header.
    conflicts
        For each column, the samples whose value is NA because they have several rows that disagree.
    notes, warnings
        How the samples were matched, and what should be checked.
    n_found
        How many of the samples it lists.
    """

    table: pd.DataFrame
    source: str
    id_column: str | None
    conflicts: dict[str, list[str]]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    n_found: int = 0


def read_annotations(
    path: StrPath,
    samples: Iterable[str],
    *,
    missing: Sequence[str] = (),
    variables: Collection[str] = (),
) -> Annotations:
    """Read a table about the samples, such as clinical data, and match it to their ids.

    Of several sheets, the first that lists most of the samples is read. Raises `InputError` if
    none lists any.

    Parameters
    ----------
    path
        A table in any format that `read_matrix` takes.
    samples
        The ids to look for.
    missing
        Further words or numbers that mean "not known", as for `known`.
    variables
        The names of the fitted variables. A sheet that holds them is read only if no other will do.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("clinical.csv").write_text("patient,stage\\nTCGA-A1-0001,II\\n")
    >>> read_annotations("clinical.csv", ["TCGA.A1.0001.01A"]).table["stage"].tolist()
    ['II']
    """
    ids = list(samples)
    return _read_by_keys(path, pd.Series(ids, ids, dtype=object), ids, missing, variables)


def read_sheets(
    paths: Sequence[StrPath],
    known: pd.DataFrame,
    missing: Sequence[str] = (),
    variables: Collection[str] = (),
) -> list[Annotations]:
    """Read several tables about the samples, which are the rows of `known`.

    A table is matched by the samples' ids, or through a link: a column of other ids, such as those
    of patients, in `known` or in another of the tables.
    """
    samples = list(known.index)
    found: dict[int, Annotations] = {}
    refusals = {}
    for i, path in enumerate(paths):
        try:
            found[i] = read_annotations(path, samples, missing=missing, variables=variables)
        except InputError as error:
            refusals[i] = error
    # Patients may be numbered as the samples are, so a table of patients prefers a link.
    waiting = [i for i in range(len(paths)) if i in refusals or _lists_patients(found[i])]
    for _ in range(len(waiting)):  # a link may lead to a sheet that holds the next one
        for i in list(waiting):
            others = [known, *(sheet.table for j, sheet in found.items() if j != i)]
            linked = _through_links(paths[i], others, samples, missing)
            if linked and (i not in found or _link_is_better(linked, found[i])):
                found[i] = linked
                waiting.remove(i)
    for i, refusal in refusals.items():
        if i not in found:
            raise refusal
    return [found[i] for i in range(len(paths))]


def _lists_patients(sheet: Annotations) -> bool:
    return bool(vocab.PATIENT_ID.fullmatch(key(sheet.id_column or "")))


def _link_is_better(linked: Annotations, direct: Annotations) -> bool:
    is_other = not linked.table.equals(direct.table)
    return is_other and linked.id_column == direct.id_column and linked.n_found >= direct.n_found


def _through_links(
    path: StrPath, tables: list[pd.DataFrame], samples: list[str], missing: Sequence[str]
) -> Annotations | None:
    """Match by the column of ids that finds most samples. Ages or scores could match by chance."""
    found = []
    for name, ids in (column for table in tables for column in table.items()):
        if _is_id_column(str(name)):
            with suppress(InputError):
                sheet = _read_by_keys(path, ids.dropna(), samples, missing)
                if sheet.id_column is None or _is_id_column(sheet.id_column) or _are_words(ids):
                    found.append(sheet)
    return max(found, key=lambda sheet: sheet.n_found, default=None)


def _is_id_column(heading: str) -> bool:
    name = key(heading)
    return bool(vocab.PATIENT_ID.fullmatch(name) or vocab.SAMPLE_ID.fullmatch(name)) or name == "id"


def _are_words(ids: "pd.Series[str]") -> bool:
    return not ids.str.isdigit().any()


def _read_by_keys(
    path: StrPath,
    keys: "pd.Series[str]",
    every: Sequence[str],
    missing: Sequence[str] = (),
    variables: Collection[str] = (),
) -> Annotations:
    """The annotations of `every` sample, found by its key: its own id, or its patient's."""
    source, samples = os.fspath(path), keys.tolist()
    request = Request(source)
    options: list[tuple[bool, int, str, pd.DataFrame, str]] = []
    for part, table in text_tables(request, samples):
        table = _samples_in_rows(table, samples)
        scores = {name: count_matches(samples, table[name]) for name in table.columns}
        id_column = max(scores, key=lambda name: scores[name])
        n_found, is_data = scores[id_column][1], table.columns.isin(list(variables)).mean() > 0.5
        options.append((bool(n_found and not is_data), n_found, part, table, id_column))
        if 2 * n_found > len(samples) and not is_data:
            break
    _, n_found, part, table, id_column = max(options, key=lambda option: option[:2])
    if not n_found:
        raise InputError(
            f"{source}: no column holds the ids of the samples ({listed(samples, 2)}). "
            f"The first column has {listed(table.iloc[:, 0], 2)}."
            + " If these are patients, add a second --annotations that gives each sample's patient."
            * any(vocab.PATIENT_ID.fullmatch(key(name)) for name in table.columns[:1])
        )
    found = _matched_annotations(table, id_column, keys, every, source, part, missing)
    return replace(found, warnings=(*request.warnings, *found.warnings))


def _samples_in_rows(table: pd.DataFrame, samples: Sequence[str]) -> pd.DataFrame:
    in_header = count_matches(samples, table.columns[1:])[1]
    if in_header <= max(2, len(samples) / 2) or not table.iloc[:, 0].is_unique:
        return table
    turned = table.set_index(table.columns[0]).T
    return turned.reset_index(names=str(table.columns[0]), allow_duplicates=True)


def _matched_annotations(
    table: pd.DataFrame,
    id_column: str,
    keys: "pd.Series[str]",
    samples: Sequence[str],
    source: str,
    part: str,
    missing: Sequence[str],
) -> Annotations:
    has_header = not count_matches(keys.tolist(), [id_column])[1]
    if not has_header:
        first = [re.sub(r" \(\d+\)$", "", name) for name in table.columns]  # see `kept_apart`
        table.loc[len(table)] = first
    index = IdIndex(table[id_column])
    matches = {str(sample): index.matches(name) for sample, name in keys.items()}

    n_found = sum(map(bool, matches.values()))
    matches, of_diagnoses = _of_primary_disease(table, matches)
    latest = _latest_visits(table, matches, missing)

    columns, conflicts, by_visit = {}, {}, []
    for position, name in enumerate(table.columns, start=1):
        if name == id_column or not table[name].any():
            continue
        cells = known(table[name], missing).fillna("").tolist()
        found = [_closest_values(cells, matches.get(sample, [])) for sample in samples]
        if name in latest and any(len(values) > 1 for values in found):
            by_visit.append(name)
            found = [_closest_values(cells, latest[name].get(sample, [])) for sample in samples]
        name = name if has_header and name else f"column {position}"
        columns[name] = [next(iter(values)) if len(values) == 1 else None for values in found]
        if conflicting := [s for s, values in zip(samples, found, strict=True) if len(values) > 1]:
            conflicts[name] = conflicting

    where = f" in {quoted(part)}" if part else ""
    by = f", by its column {quoted(id_column)}{where}" if has_header else where
    through = f", through their {quoted(keys.name)}" if keys.name else ""
    notes = [f"Found {n_found:,} of {counted(len(samples), 'sample')} in {source}{by}{through}."]
    if of_diagnoses:
        notes.append(
            f"{source}: where a patient has several diagnoses, the primary disease was used."
        )
    if by_visit:
        notes.append(f"{source}: used each patient's latest visit for {listed(by_visit)}.")
    warnings = []
    normal = [s for s in matches if matches[s] and is_normal_tissue(s) and not index.has_sample(s)]
    if normal:
        warnings.append(
            f"{source} lists patients, so the annotations of their tumours were also given to "
            f"{counted(len(normal), 'sample')} of normal tissue: {listed(normal)}."
        )
    frame = pd.DataFrame(columns, pd.Index(list(samples), name="sample"), dtype="string")
    heading = id_column if has_header else None
    return Annotations(frame, source, heading, conflicts, tuple(notes), tuple(warnings), n_found)


def _of_primary_disease(table: pd.DataFrame, matches: Matches) -> tuple[Matches, bool]:
    """Without the rows of a patient's other cancers, and whether there were any."""
    flags = [name for name in table.columns if vocab.IS_PRIMARY_DISEASE.fullmatch(key(name))]
    if not flags:
        return matches, False
    says = table[flags[0]].str.lower().tolist()

    def kept(rows: list[int]) -> list[int]:
        has_primary = any(says[i] == "true" for i in rows)
        return [i for i in rows if not (has_primary and says[i] == "false")]

    primary = {sample: list(map(kept, groups)) for sample, groups in matches.items()}
    return primary, primary != matches


def _latest_visits(
    table: pd.DataFrame, matches: Matches, missing: Sequence[str]
) -> dict[str, Matches]:
    """For each time of a visit, and for the vital status, the matches with the latest rows first.

    Other columns are left to disagree: a relapse at one visit is not undone by a later one.
    """
    cells = {
        n: known(table[n], missing) for n in table.columns if vocab.TIME_OF_VISIT.fullmatch(key(n))
    }
    # A time that cannot be read may be the latest, so that patient's visits are left to disagree.
    times = {
        name: as_numbers(text).fillna(np.inf).where(text.notna()).to_numpy()
        for name, text in cells.items()
    }
    if times:
        last = np.fmax.reduce(list(times.values()))
        times |= {name: last for name in table.columns if vocab.VITAL_STATUS.fullmatch(key(name))}

    def latest_first(time: Floats, groups: list[list[int]]) -> list[list[int]]:
        ends = (np.fmax.reduce(time[rows], initial=np.nan) for rows in groups)
        latest = (
            [i for i in rows if time[i] == end < np.inf]
            for rows, end in zip(groups, ends, strict=True)
        )
        return [rows for pair in zip(latest, groups, strict=True) for rows in pair]

    return {
        name: {sample: latest_first(time, groups) for sample, groups in matches.items()}
        for name, time in times.items()
    }


def _closest_values(cells: list[str], matches: list[list[int]]) -> set[str]:
    """The distinct values in the closest group of rows that has any."""
    return next(filter(None, ({cells[i] for i in rows if cells[i]} for rows in matches)), set())


def known(cells: "pd.Series[str]", missing: Iterable[str] = ()) -> "pd.Series[str]":
    """The cells, with NA in place of words that stand for a missing value.

    Parameters
    ----------
    cells
        A column of text, in which words such as "NA" or "[Not Available]" may occur.
    missing
        Further such words or numbers. 0 and 1 never count, since they code events and classes.
    """
    text, own = cells.astype("string"), {plain_word(word) for word in missing} - {"0", "1"}
    words = text.dropna().unique()
    unknown = [w for w in words if w.lower() in UNKNOWN or PLACEHOLDER.fullmatch(w.lower())]
    return text.mask(text.isin([*unknown, *(w for w in words if own and plain_word(w) in own)]))


def plain_word(word: str) -> str:
    """The form in which a cell is compared with an option: 2.0 is 2, and Dead is dead."""
    return re.sub(r"^(-?\d+)[.,]0*$", r"\1", word.strip().casefold())


def as_numbers(column: "pd.Series[str]") -> "pd.Series[float]":
    """NaN for what is no finite number. A comma is a decimal mark unless it groups thousands."""
    text = column.astype("string").str.strip()
    with_comma = text[text.str.contains(",", na=False)]
    grouped = with_comma.str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all()
    numbers = pd.to_numeric(text.str.replace(",", "" if grouped else "."), errors="coerce")
    return numbers.astype("Float64").astype(float).replace([np.inf, -np.inf], np.nan)


def find_column(names: Iterable[str], wanted: str) -> str | None:
    """The name as given, else the only one that differs from it in case or punctuation alone.

    The name of the GDC's table, as in `demographic.vital_status`, may be left off.

    Parameters
    ----------
    names
        The columns that there are.
    wanted
        The name as the user wrote it.
    """
    names = list(names)
    if wanted in names:
        return wanted
    for form in (str.casefold, key, lambda name: key(vocab.GDC_AFFIX.sub("", name))):
        if len(alike := [name for name in names if form(name) == form(wanted)]) == 1:
            return alike[0]
    return None

"""Sort the columns of a sheet into ids, annotations and measurements."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.cells import Values, is_integer, is_missing, is_number, is_word
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.header import PREVIEW_CELLS
from vbvarsel.io.matrix import Axis, NumericBlock, Orientation
from vbvarsel.io.meaning import orientation
from vbvarsel.io.meaning.long import pivot
from vbvarsel.io.meaning.names import (
    NO_QUANTITY,
    describes_samples,
    describes_variables,
    every_family,
    is_id_heading,
    known_families,
    names_variable,
    without_annotations,
)
from vbvarsel.io.meaning.quantities import Choice, choose_columns
from vbvarsel.io.meaning.words import text_columns
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet, is_classes, is_text
from vbvarsel.io.vocabulary import ROW_NUMBER, SAMPLE_ID, VARIABLE_ANNOTATION, key

MOSTLY_DISTINCT = 0.8  # gene symbols repeat, but not often
NEAR = 5  # columns in which to look for ids that have no recognised heading

BETA_OFFSET = 100  # Illumina's, which keeps the ratio of weak signals from swinging
MAX_FAMILY_COLUMNS = 50_000


def to_block(sheet: Sheet, request: Request) -> NumericBlock:
    """Find the ids, decide the orientation, and parse the columns that hold measurements."""
    if not len(sheet.body):
        raise request.error("the table has no rows of values.")
    first = _count_row_numbers(sheet) if sheet.id_column is None else 0
    if block := pivot(sheet, first, request):
        return block
    id_column = _find_ids(sheet, first, request) if sheet.id_column is None else sheet.id_column
    if id_column is None:
        request.notes.append("No column holds ids, so the rows were numbered from 1.")
        ids = [str(i + 1) for i in range(len(sheet.body))]
    else:
        ids = sheet.text(id_column)
    row_numbers = [j for j in range(first) if not sheet.headings[j]]
    skipped = {id_column, *sheet.ignored_columns, *row_numbers}
    others = [j for j in range(len(sheet.headings)) if j not in skipped]
    allowed = set(others if sheet.measured is None else sheet.measured) - set(range(first))
    allowed -= sheet.described
    candidates = [j for j in others if j in allowed and not request.sets_aside(sheet.headings[j])]

    parsed = None
    corner = "" if id_column is None else sheet.headings[id_column]
    if not (way := _orientation_by_names(sheet, corner, ids, candidates, request)):
        parsed = sheet.body.values(candidates, request)
        way = _orientation_by_values(
            sheet, None if id_column is None else corner, candidates, parsed, request
        )
    if request.categorical:
        sheet, ids, candidates = _set_categories_aside(
            sheet, ids, candidates, way.samples_in, request
        )
        parsed = None
    choice = _choose_values(sheet, candidates, way, request)
    columns = list(choice.samples)
    if parsed is None:
        values = sheet.body.values(columns, request)
    else:
        values = parsed.columns(np.searchsorted(candidates, columns).tolist())
    kept = _measured(sheet, columns, values, request)
    measured, numbers = [columns[k] for k in kept], values.columns(kept).numbers
    if choice.unmethylated:
        unmethylated = sheet.body.values(choice.unmethylated, request).columns(kept).numbers
        numbers = numbers / (numbers + unmethylated + BETA_OFFSET)

    used = {*measured, *choice.dropped, *(j for j in columns if not sheet.headings[j])}
    used -= {columns[k] for k in np.flatnonzero(values.words.any(axis=0))}
    aside = [j for j in others if j not in used]
    headings = [sheet.headings[j] or f"column {j + 1}" for j in aside]
    rows = Axis(
        ids, sheet.body.row_place, list(zip(headings, sheet.body.texts(aside), strict=True))
    )
    rows.annotations += sheet.annotation_columns
    described = sheet.annotation_rows + [
        ("class" if 0 in measured else cells[0], cells) for _, cells in sheet.word_rows
    ]
    header = Axis(
        [choice.samples[j] for j in measured],
        lambda k: sheet.body.column_place(measured[k]),
        [(name, [cells[j] for j in measured]) for name, cells in described],
    )
    block = NumericBlock(
        numbers, rows, header, sheet.body.format, orientation=way, quantity=choice.quantity
    )
    about_rows = headings if way.samples_in == "columns" else []
    block.is_proteomics = any(vocab.PROTEOMICS.fullmatch(key(h)) for h in (corner, *about_rows))
    return _without_decoys(block, request) if way.samples_in == "columns" else block


def _count_row_numbers(sheet: Sheet) -> int:
    """How many columns on the left hold the row numbers of R or pandas, perhaps filtered."""
    for j, heading in enumerate(sheet.headings[:-2]):
        if not ROW_NUMBER.fullmatch(key(heading)) or not all(
            map(is_integer, sheet.preview([j])[0])
        ):
            return j
        cells = sheet.text(j)
        is_count = all(is_integer(cell) and (cell == "0" or cell[0] != "0") for cell in cells)
        if not is_count or len(set(cells)) < len(cells):
            return j
    return max(0, len(sheet.headings) - 2)


def _find_ids(sheet: Sheet, first: int, request: Request) -> int | None:
    """The column of ids, looking past the `first` columns, which number the rows."""
    headings, n = sheet.headings, len(sheet.body)
    if len(headings) == 1:
        return None
    if is_id_heading(headings[first]) and (headings[first] or not first):
        return first
    named = [j for j in range(first, len(headings)) if headings[j] and is_id_heading(headings[j])]
    for j in named:
        if SAMPLE_ID.fullmatch(key(headings[j])) and len(set(sheet.text(j))) == n:
            return j
    cells = [cell for cell in sheet.text(first) if not is_missing(cell)]
    is_aside = request.sets_aside(headings[first]) or describes_samples(headings[first])
    has_words = 2 * sum(map(is_number, cells)) < len(cells)
    is_description = bool(VARIABLE_ANNOTATION.fullmatch(key(headings[first])))
    is_description |= bool(named) and 2 * sum(cell.count(";") > 2 for cell in cells) > n  # lists
    if has_words and not (is_aside or is_description) and len(set(cells)) == n:
        return first
    for j in named:
        if key(headings[j]) == "id" or is_text(sheet.preview([j])[0]):
            return j
    if first or (has_words and is_classes(cells)):
        near = range(first, min(first + NEAR, len(headings)))
        return next((j for j in near if _holds_ids(sheet, j, request)), 0 if first else None)
    if is_aside or has_words:
        return None if is_aside else 0
    return 0 if _are_numeric_ids(sheet, cells, request) else None


def _holds_ids(sheet: Sheet, column: int, request: Request) -> bool:
    heading = sheet.headings[column]
    if request.sets_aside(heading) or describes_samples(heading) or "description" in key(heading):
        return False
    words = {cell for cell in sheet.text(column) if is_word(cell)}
    return len(words) >= max(3, MOSTLY_DISTINCT * len(sheet.body))


def _are_numeric_ids(sheet: Sheet, cells: Sequence[str], request: Request) -> bool:
    """Whole numbers that never repeat are ids, unless they look like the counts beside them."""
    if not all(map(is_integer, cells)) or len(set(cells)) < len(sheet.body):
        return False
    if any(len(cell) > 1 and cell[0] == "0" for cell in cells):
        return True
    beside = sheet.preview(range(1, min(len(sheet.headings), PREVIEW_CELLS)), 20)
    among_counts = all(is_integer(cell) for text in beside for cell in text if is_number(cell))
    is_id = not among_counts or all((len(a), a) < (len(b), b) for a, b in pairwise(cells))
    reading = (
        "ids. If it is a measurement, put a column of ids before it"
        if is_id
        else "a measurement. If it holds ids, rename it to 'id'"
    )
    request.warnings.append(
        f"The first column, {quoted(sheet.headings[0])}, holds whole numbers that never repeat, "
        f"and was taken for {reading}."
    )
    return is_id


def _orientation_by_names(
    sheet: Sheet, corner: str, ids: list[str], columns: list[int], request: Request
) -> Orientation | None:
    if way := orientation.stated(sheet.samples_in, request):
        return way
    is_tall = len(ids) > len(columns)
    class_rows = (
        name
        for _, (name, *cells) in sheet.word_rows
        if describes_samples(name) or (is_tall and is_classes(cells) and name not in cells)
    )
    headings = [sheet.headings[j] for j in columns]
    return orientation.by_names(corner, ids, headings, next(class_rows, None))


def _orientation_by_values(
    sheet: Sheet, corner: str | None, columns: list[int], values: Values, request: Request
) -> Orientation:
    """The orientation from the values, ignoring annotations, whose levels would mislead.

    `corner` is None if the rows have no ids.
    """
    headings = {j: sheet.headings[j] for j in columns}
    is_tall = len(sheet.body) > len(columns)
    families = known_families(every_family(headings)) if len(columns) < MAX_FAMILY_COLUMNS else []
    quantities = [family for family in families if family.rank != NO_QUANTITY]
    if len(families) > 1 and quantities:
        alike = set(min(quantities, key=lambda family: family.rank or 0).columns)
    else:
        alike = set(without_annotations(headings, describes_variables) if is_tall else columns)
    has_words = np.asarray(values.words.any(axis=0))
    kept = [k for k, j in enumerate(columns) if j in alike and not has_words[k]]

    hint = None  # weaker signs, for when the values say nothing
    rows = (cells[1:] for _, cells in (*sheet.annotation_rows, *sheet.word_rows))
    if is_tall and any(map(is_classes, (list(headings.values()), *rows))):
        hint = Orientation("columns", "the columns have class labels above them", is_sure=False)
    elif len(families) > 1 and len(sheet.body) > len(kept):
        hint = Orientation(
            "columns", "the headings name several quantities for each sample", is_sure=False
        )
    elif request.quantity:
        hint = Orientation("columns", "--quantity chooses among columns", is_sure=False)
    elif corner is None and is_tall and orientation.are_serial_numbers(list(headings.values())):
        hint = Orientation(
            "columns",
            "only the columns have ids, and there are more rows than columns",
            is_sure=False,
        )
    elif corner in ("Sample", "Samples"):
        hint = Orientation("rows", f"the ids are headed {quoted(corner)}")
    return orientation.by_values(values.columns(kept).numbers, hint)


def _set_categories_aside(
    sheet: Sheet, ids: list[str], columns: list[int], samples_in: str, request: Request
) -> tuple[Sheet, list[str], list[int]]:
    """The sheet, the ids of its rows and its columns of values, without those that hold words."""
    if samples_in == "rows":
        named = [j for j in columns if names_variable(request.categorical, sheet.headings[j])]
        has_words = np.asarray(sheet.body.values(named, request).words.any(axis=0))
        worded = {j for j, is_text in zip(named, has_words.tolist(), strict=True) if is_text}
        return sheet, ids, [j for j in columns if j not in worded]
    named = [i for i, name in enumerate(ids) if names_variable(request.categorical, name)]
    if not named:
        return sheet, ids, columns
    words = sheet.body.take(named).values(columns, request).words
    # Among numbers, a column of nothing but words describes the variables, as a gene's name does.
    is_sample = ~words.all(axis=0) | (words.mean() > 0.5)
    rows = [i for i, row in zip(named, words, strict=True) if row[is_sample].any()]
    cells = zip(*sheet.body.take(rows).texts(range(len(sheet.headings))), strict=True)
    rest = sorted(set(range(len(ids))) - set(rows))
    sheet = replace(
        sheet,
        body=sheet.body.take(rest),
        annotation_rows=sheet.annotation_rows
        + [(ids[i], list(row)) for i, row in zip(rows, cells, strict=True)],
        annotation_columns=[(n, [text[i] for i in rest]) for n, text in sheet.annotation_columns],
    )
    return sheet, [ids[i] for i in rest], columns


def _choose_values(sheet: Sheet, columns: list[int], way: Orientation, request: Request) -> Choice:
    headings = {j: sheet.headings[j] for j in columns}
    if way.samples_in == "rows":
        _refuse_word_rows(sheet, way, request)
    if sheet.measured is not None:
        return Choice(headings)
    if way.samples_in == "rows":
        return Choice(without_annotations(headings, describes_samples))
    if is_classes(list(headings.values())):  # "pos" or "SD" is then a class, and not an annotation
        return Choice(without_annotations(headings, is_id_heading))
    if len(columns) > MAX_FAMILY_COLUMNS:
        return Choice(without_annotations(headings, describes_variables))

    def numeric(some: Sequence[int]) -> list[int]:
        texts = zip(some, sheet.preview(some, 10), strict=True)
        return [j for j, cells in texts if sum(map(is_number, cells)) > sum(map(is_word, cells))]

    return choose_columns(headings, numeric, request)


def _refuse_word_rows(sheet: Sheet, way: Orientation, request: Request) -> None:
    for place, cells in sheet.word_rows:
        if request.sets_aside(cells[0]):
            continue
        column = next(j for j, cell in enumerate(cells) if j and is_word(cell))
        advice = "Remove the row, or exclude it with --set-aside NAME"
        if way.reason != "as requested" and is_classes(cells[1:]):
            advice += ". If it describes samples in columns, use --samples-in columns"
        raise request.error(
            f"{place}, {sheet.body.column_place(column)}: {quoted(cells[column])} is not a number, "
            f"nor is anything else in this row. {advice}."
        )


def _measured(sheet: Sheet, columns: list[int], values: Values, request: Request) -> list[int]:
    """The positions of those columns that hold measurements."""
    is_text = text_columns(sheet, columns, values, request)
    is_empty = np.asarray(np.isnan(np.fmax.reduce(values.numbers, axis=0, initial=np.nan)))
    kept = [
        k
        for k, j in enumerate(columns)
        if not is_text[k] and (sheet.headings[j] or not is_empty[k])
    ]
    if not kept and not request.categorical:
        start = sheet.body.take([0]).texts(range(min(3, len(sheet.headings))))
        raise request.error(
            f"{sheet.body.row_place(0)}: no column holds numbers. Read as {sheet.body.format}, "
            f"the row begins {listed(cells[0] for cells in start)}. If its words are "
            "categories to fit, use --categorical '*'."
        )
    if unnamed := [columns[k] for k in kept if not sheet.headings[columns[k]]]:
        raise request.error(
            f"{sheet.body.column_place(unnamed[0])} has values but no name in the header. "
            "If the names are shifted to the left, add a cell above the ids."
        )
    return kept


def _without_decoys(block: NumericBlock, request: Request) -> NumericBlock:
    rows = block.rows
    is_decoy = np.fromiter(map(bool, map(vocab.DECOY_ID.match, rows.names)), dtype=bool)
    for name, cells in rows.annotations:
        if vocab.DECOY_FLAG.fullmatch(key(name)):
            is_decoy |= [cell.lower() in vocab.FLAG_SET for cell in cells]
    if request.as_written or not is_decoy.any() or is_decoy.all():
        return block
    names = [rows.names[i] for i in np.flatnonzero(is_decoy)]
    request.notes.append(
        f"Left out {counted(len(names), 'row')} marked as a decoy or contaminant: "
        f"{listed(names, 3)}."
    )
    kept = np.flatnonzero(~is_decoy).tolist()
    return replace(block, values=block.values[kept], rows=rows.take(kept))

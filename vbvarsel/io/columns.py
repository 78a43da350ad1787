"""Sort the columns of a table into ids, annotations and measurements."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vbvarsel.arrays import Mask
from vbvarsel.io.cells import is_integer, is_missing, is_number, is_word, tidy
from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.grid import Row, spread
from vbvarsel.io.header import PROBE_CELLS, Table
from vbvarsel.io.matrix import Axis, Matrix, assemble
from vbvarsel.io.names import SAMPLE_ID, is_annotation, is_id_heading, key, orient, row_numbers
from vbvarsel.io.request import Request
from vbvarsel.io.values import Values, parse_values


def to_matrix(table: Table, request: Request) -> Matrix:
    headings, table = table.headings, _without_units(table, request)
    text_rows = _leading_text_rows(table, request) if table.annotation_columns is None else []
    grid = table.grid.with_rows(table.grid.rows[len(text_rows) :])
    id_column = 0 if table.samples_in else _id_column(table, grid.rows, request)
    if id_column is None:
        ids, corner = row_numbers(len(grid.rows), request), ""
    else:
        ids, corner = [row.cell(id_column) for row in grid.rows], headings[id_column]
    others = [j for j in range(len(headings)) if j != id_column and j not in table.ignored_columns]
    if id_column and not headings[0] and _counts_rows(grid.rows):
        others.remove(0)

    if table.samples_in and request.samples_in is None:
        orientation = table.samples_in, "the format says so"
    else:
        orientation = orient(corner, ids, [headings[j] for j in others if headings[j]], request)
    if text_rows and orientation[0] == "rows":
        row = text_rows[0]
        column = next(j for j, cell in enumerate(row.cells()) if j and is_word(cell))
        raise request.error(
            f"{grid.place(row, column)}: {quoted(row.cell(column))} is not a number, nor is "
            "anything else in this row. Remove the row, or use --samples-in columns if it "
            "describes the samples."
        )

    aside = {j for j in others if _is_known_annotation(table, j, orientation[0], request)}
    candidates = [j for j in others if j not in aside]
    values = parse_values(grid, candidates, request)
    is_text = _text_columns(table, grid.rows, candidates, values, request)
    aside |= {candidates[k] for k in np.flatnonzero(is_text)}
    is_empty = np.asarray(np.isnan(values.numbers).all(axis=0))
    kept = [
        k for k, j in enumerate(candidates) if j not in aside and (headings[j] or not is_empty[k])
    ]
    measured = [candidates[k] for k in kept]
    if not measured:
        raise request.error(
            f"{grid.row_name(grid.rows[0])}: no column holds numbers. Read as {grid.format}, "
            f"the row begins {listed(grid.rows[0].cells(3))}."
        )
    if unnamed := [j for j in measured if not headings[j]]:
        raise request.error(
            f"column {unnamed[0] + grid.skipped_columns + 1} has values but no name in the header. "
            "If the names are shifted to the left, add a cell above the ids."
        )

    rows = Axis(
        ids, lambda i: grid.row_name(grid.rows[i]), _texts(headings, grid.rows, sorted(aside))
    )
    described = [*table.annotation_rows, *((row.cell(0), row.cells()) for row in text_rows)]
    columns = Axis(
        [headings[j] for j in measured],
        lambda k: f"column {measured[k] + grid.skipped_columns + 1}",
        [(name, [cells[j] for j in measured]) for name, cells in described],
    )
    numbers = values.numbers if len(kept) == len(candidates) else values.numbers[:, kept]
    return assemble(numbers, rows, columns, grid.format, orientation, request)


def _is_known_annotation(table: Table, column: int, samples_in: str, request: Request) -> bool:
    heading = table.headings[column]
    if heading in request.set_aside:
        return True
    if table.annotation_columns is not None:
        return column <= table.annotation_columns
    return is_annotation(heading, samples_in)


def _texts(
    headings: list[str], rows: list[Row], columns: list[int]
) -> list[tuple[str, Sequence[str]]]:
    if not columns:
        return []
    splits = (row.text.split("\t", columns[-1] + 1) for row in rows)
    cells = zip(*([tidy(split[j]) for j in columns] for split in splits), strict=True)
    return [
        (headings[j] or f"column {j + 1}", text) for j, text in zip(columns, cells, strict=True)
    ]


def _without_units(table: Table, request: Request) -> Table:
    """Drop a row under the header that has neither an id nor a number."""
    first, *rest = table.grid.rows
    if not rest or first.cell(0) or not rest[0].cell(0) or any(map(is_number, first.cells())):
        return table
    request.notes.append(
        f"Skipped {table.grid.row_name(first)}, which has no id and no numbers: "
        f"{quoted(' '.join(first.text.split()))}."
    )
    return replace(table, grid=table.grid.with_rows(rest))


def _leading_text_rows(table: Table, request: Request) -> list[Row]:
    """Rows under the header that have words where the last row has numbers, such as subtypes."""
    rows = table.grid.rows
    numeric = [j for j, cell in enumerate(rows[-1].cells(PROBE_CELLS)) if j and is_number(cell)]
    for count, row in enumerate(rows):
        cells = row.cells(PROBE_CELLS)
        words = sum(is_word(cells[j]) for j in numeric)
        is_named = cells[0] in request.set_aside
        if words < (1 if is_named else 2) or not (is_named or _lacks_numbers(cells, numeric)):
            return rows[:count]
    return []


def _lacks_numbers(cells: list[str], columns: list[int]) -> bool:
    return not any(is_number(cells[j]) for j in columns)


def _counts_rows(rows: list[Row]) -> bool:
    """Whether the first column holds the row numbers of R or pandas, perhaps filtered."""
    cells = [row.cell(0) for row in rows]
    return all(is_integer(cell) and (cell == "0" or cell[0] != "0") for cell in cells)


def _id_column(table: Table, rows: list[Row], request: Request) -> int | None:
    headings = table.headings
    ids_come_second = len(headings) > 2 and headings[1] and is_id_heading(headings[1])
    if ids_come_second and not headings[0] and _counts_rows(rows):
        return 1
    if len(headings) == 1:
        return None
    if is_id_heading(headings[0]):
        return 0
    for j, heading in enumerate(headings):
        if SAMPLE_ID.fullmatch(key(heading)) and len({row.cell(j) for row in rows}) == len(rows):
            return j
    cells = [cell for row in rows if not is_missing(cell := row.cell(0))]
    is_aside = headings[0] in request.set_aside or is_annotation(headings[0], "rows")
    is_text = 2 * sum(map(is_number, cells)) < len(cells)
    if is_text and not is_aside and len(set(cells)) == len(rows):
        return 0
    for j, heading in enumerate(headings):
        if (
            heading
            and is_id_heading(heading)
            and (is_word(rows[0].cell(j)) or key(heading) == "id")
        ):
            return j
    if is_aside or is_text:
        return None if is_aside else 0
    if not all(map(is_integer, cells)) or len(set(cells)) < len(rows):
        return None
    # Whole numbers that never repeat: ids, unless they look like the counts beside them.
    beside = (cell for row in spread(rows, 20) for cell in row.cells(PROBE_CELLS)[1:])
    among_counts = all(is_integer(cell) for cell in beside if is_number(cell))
    ascending = all((len(a), a) < (len(b), b) for a, b in pairwise(cells))
    padded = any(len(cell) > 1 and cell[0] == "0" for cell in cells)
    is_id = padded or ascending or not among_counts
    if not padded:
        request.warnings.append(
            f"The first column, {quoted(headings[0])}, holds whole numbers that never repeat, and "
            + (
                "was taken for ids. If it is a measurement, put a column of ids before it."
                if is_id
                else "was taken for a measurement. If it holds ids, head it 'id'."
            )
        )
    return 0 if is_id else None


def _text_columns(
    table: Table, rows: list[Row], columns: list[int], values: Values, request: Request
) -> Mask:
    """A column is text if it has more words than numbers. Any other word is a mistake."""
    n_words, n_numbers = values.words.sum(axis=0), (~np.isnan(values.numbers)).sum(axis=0)
    is_text = (n_words > n_numbers) & (table.annotation_columns is None)
    stray = np.flatnonzero((n_words > 0) & ~is_text)
    if len(stray):
        i, k = np.argwhere(values.words[:, stray])[0]
        column, total = columns[stray[k]], int(n_words[stray].sum())
        cell = rows[i].cell(column)
        problem = "has another decimal mark than the rest" if is_number(cell) else "is not a number"
        if total > 1:
            problem += f" (the first of {total:,} such cells)"
        raise request.error(
            f"{table.grid.place(rows[i], column)} ({quoted(table.headings[column])}): "
            f"{quoted(cell)} {problem}. "
            "Correct it, leave the cell empty if it is missing, or name the column in --set-aside."
        )
    mixed = []
    for k in np.flatnonzero(is_text).tolist():
        word = rows[values.words[:, k].argmax()].cell(columns[k])
        if n_numbers[k] or is_number(word.strip("<>=% ")):
            mixed.append(table.headings[columns[k]])
    if mixed:
        request.warnings.append(
            f"Set aside as text, although they look partly like numbers: {listed(mixed)}."
        )
    return np.asarray(is_text)

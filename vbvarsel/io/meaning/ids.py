"""Find the column that names the rows."""

from collections.abc import Sequence
from itertools import pairwise

from vbvarsel.io.cells import is_integer, is_missing, is_number, is_word
from vbvarsel.io.errors import quoted
from vbvarsel.io.header import PROBE_CELLS
from vbvarsel.io.meaning.names import describes_samples, is_id_heading
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet, is_text
from vbvarsel.io.subheader import is_classes
from vbvarsel.io.vocabulary import ROW_NUMBER, SAMPLE_ID, VARIABLE_ANNOTATION, key

MOSTLY_DISTINCT = 0.8  # gene symbols repeat, but not often
NEAR = 5  # columns in which to look for ids that have no telling heading


def count_row_numbers(sheet: Sheet) -> int:
    """How many columns on the left hold the row numbers of R or pandas, perhaps filtered."""
    for j, heading in enumerate(sheet.headings[:-2]):
        if not ROW_NUMBER.fullmatch(key(heading)) or not all(map(is_integer, sheet.probe([j])[0])):
            return j
        cells = sheet.text(j)
        is_count = all(is_integer(cell) and (cell == "0" or cell[0] != "0") for cell in cells)
        if not is_count or len(set(cells)) < len(cells):
            return j
    return max(0, len(sheet.headings) - 2)


def find_ids(sheet: Sheet, first: int, request: Request) -> int | None:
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
        if key(headings[j]) == "id" or is_text(sheet.probe([j])[0]):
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
    beside = sheet.probe(range(1, min(len(sheet.headings), PROBE_CELLS)), 20)
    among_counts = all(is_integer(cell) for text in beside for cell in text if is_number(cell))
    is_id = not among_counts or all((len(a), a) < (len(b), b) for a, b in pairwise(cells))
    request.warnings.append(
        f"The first column, {quoted(sheet.headings[0])}, holds whole numbers that never "
        "repeat, and "
        + (
            "was taken for ids. If it is a measurement, put a column of ids before it."
            if is_id
            else "was taken for a measurement. If it holds ids, head it 'id'."
        )
    )
    return is_id

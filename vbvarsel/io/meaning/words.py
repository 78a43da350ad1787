"""Words among numbers: a column of text, or a mistake."""

import re
from collections.abc import Sequence

import numpy as np

from vbvarsel.arrays import Mask
from vbvarsel.io.cells import is_number
from vbvarsel.io.errors import as_argument, listed, quoted
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet
from vbvarsel.io.values import Values

# Around a number.
UNIT_OR_BOUND = re.compile(r"^[<>=~≤≥]+|(%|\s[^\W\d][\w/]*|[a-zµμ/]{2,})$")


def text_columns(sheet: Sheet, columns: Sequence[int], values: Values, request: Request) -> Mask:
    """A column is text if it has more words than numbers. Any other word is a mistake."""
    n_words = values.words.sum(axis=0)
    n_numbers = np.zeros_like(n_words)  # only where it matters, which spares a mask of the table
    n_numbers[n_words > 0] = (~np.isnan(values.numbers[:, n_words > 0])).sum(axis=0)
    is_text = np.asarray((n_words > n_numbers) & (sheet.measured is None))
    refuse_words(sheet, columns, values, ~is_text, request)
    mixed = []
    for k in np.flatnonzero(is_text).tolist():
        word = _cell(sheet, int(values.words[:, k].argmax()), columns[k])
        if n_numbers[k] or word.startswith("<") or _is_nearly_a_number(word):
            mixed.append((sheet.headings[columns[k]], word))
    if mixed:
        request.warnings.append(
            "Set aside as text, although they look partly like numbers: "
            f"{listed(name for name, _ in mixed)}. The first has {quoted(mixed[0][1])}."
        )
    return is_text


def refuse_words(
    sheet: Sheet, columns: Sequence[int], values: Values, is_numeric: Mask, request: Request
) -> None:
    stray = np.flatnonzero(values.words.any(axis=0) & is_numeric)
    if not len(stray):
        return
    words = values.words[:, stray]
    i, k = np.argwhere(words)[0]
    column, total = columns[stray[k]], int(words.sum())
    cell = _cell(sheet, i, column)
    problem = "has another decimal mark than the rest" if is_number(cell) else "is not a number"
    if total > 1:
        problem += f" (the first of {total:,} such cells)"
    advice = "Correct it"
    if not is_number(cell):
        word = as_argument(cell) if cell.isprintable() and len(cell) < 40 else "TEXT"
        advice += f", or add --missing{'=' if cell[0] == '-' else ' '}{word} if it means no value"
    if len(columns) > 1:
        advice += ", or name the column in --set-aside"
    raise request.error(
        f"{sheet.body.row_place(i)}, {sheet.body.column_place(column)} "
        f"({quoted(sheet.headings[column])}): {quoted(cell)} {problem}. {advice}."
    )


def _is_nearly_a_number(word: str) -> bool:
    return not is_number(word) and is_number(UNIT_OR_BOUND.sub("", word))


def _cell(sheet: Sheet, row: int, column: int) -> str:
    return sheet.body.take([row]).texts([column])[0][0]

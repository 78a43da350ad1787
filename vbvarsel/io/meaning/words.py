"""Decide whether words among the values make a column of text, or are mistakes to report."""

import re
from collections.abc import Sequence

import numpy as np

from vbvarsel._helpers.arrays import Mask
from vbvarsel.io.cells import Values, is_number
from vbvarsel.io.errors import as_argument, listed, quoted
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet

FEW, PREVIEW_ROWS = 4, 1000
# What may stand before or after a number, as in "<0.1" or "5 mg".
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
            "These columns were set aside as text, although they look partly like numbers: "
            f"{listed(name for name, _ in mixed)}. The first holds {quoted(mixed[0][1])}. "
            "To fit them, correct such cells, or declare them missing with --missing WORD."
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
    problem = (
        "has a different decimal mark from the other numbers"
        if is_number(cell)
        else "is not a number"
    )
    if total > 1:
        problem += f" (the first of {total:,} such cells)"
    advice = "Correct it"
    rows = np.flatnonzero(words.any(axis=1))[:PREVIEW_ROWS].tolist()
    texts = sheet.body.take(rows).texts([columns[j] for j in stray.tolist()])
    found = list(dict.fromkeys([cell, *np.array(texts, dtype=object).T[words[rows]].tolist()]))
    # An option is advised only if it would fix the whole table.
    if np.isnan(values.numbers[i, is_numeric]).all() and len({cells[0] for cells in texts}) > 1:
        advice = "No cell of this row is a number. If it describes the columns, remove it"
    elif len(found) <= FEW and not any(map(is_number, found)):
        options = " ".join(f"--missing{'=' if w[0] == '-' else ' '}{_argument(w)}" for w in found)
        advice += f", or add {options} if {'it means' if len(found) == 1 else 'they mean'} no value"
    if len(stray) == 1 < len(columns):
        advice += ", or exclude the column with --set-aside NAME"
    raise request.error(
        f"{sheet.body.row_place(i)}, {sheet.body.column_place(column)} "
        f"({quoted(sheet.headings[column])}): {quoted(cell)} {problem}. {advice}."
    )


def _argument(word: str) -> str:
    return as_argument(word) if word.isprintable() and len(word) < 40 else "TEXT"


def _is_nearly_a_number(word: str) -> bool:
    return not is_number(word) and is_number(UNIT_OR_BOUND.sub("", word))


def _cell(sheet: Sheet, row: int, column: int) -> str:
    return sheet.body.take([row]).texts([column])[0][0]

"""Variables that the caller will fit as categories: their cells are kept as text."""

from dataclasses import replace

import numpy as np

from vbvarsel.io.meaning.patterns import names_variable
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet


def set_categories_aside(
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

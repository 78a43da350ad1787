"""Rows beside the header that are no measurements: a second header, units, classes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from vbvarsel.io.cells import is_number, is_word
from vbvarsel.io.errors import quoted
from vbvarsel.io.grid import Row
from vbvarsel.io.header import PROBE_CELLS, Headed, is_all_words
from vbvarsel.io.meaning.names import describes_samples, is_id_heading
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet

UNIT = re.compile(
    r"[(\[]?([a-zµμIU]{1,5}/\w+|%|[fpnuµμmck]?(g|l|L|m|M|mol|s)|a\.?u\.?|years?|days?)[)\]]?"
)


def to_sheet(headed: Headed, request: Request) -> Sheet:
    grid, headings, rows = headed.grid, headed.headings, headed.grid.rows
    groups: list[tuple[str, list[str]]] = []
    if len(rows) > 1 and _is_incomplete(headings) and is_all_words(rows[0]):
        if merged := _merged(headings, rows[0].cells(), groups):
            headings, rows = merged, rows[1:]
    else:
        above = (title.cells() for title in headed.titles[::-1] if title.width == len(headings))
        headings = next(filter(None, (_merged(top, headings, groups) for top in above)), headings)

    if len(rows) > 1 and _is_unnamed_text(rows[0], rows[1]):
        first, *rows = rows
        if is_classes(first.cells()[1:]):
            groups.append(("class", first.cells()))
        else:
            request.notes.append(
                f"Skipped {grid.row_name(first)}, which has no id and no numbers: "
                f"{quoted(' '.join(first.text.split()))}."
            )
    words = _word_rows(rows, request)
    lines = {row.line for row in words}
    return Sheet(
        grid.with_rows([row for row in rows if row.line not in lines] if words else rows),
        headings,
        annotation_rows=groups,
        word_rows=[(grid.row_name(row), row.cells()) for row in words],
    )


def is_classes(cells: Sequence[str]) -> bool:
    """Whether a few words repeat, as the classes of samples do."""
    counts = Counter(filter(None, cells))
    repeated = [word for word, n in counts.items() if n > 1 and not UNIT.fullmatch(word)]
    return len(counts) <= len(cells) / 3 and len(repeated) >= max(2, len(counts) / 2)


def _is_incomplete(headings: Sequence[str]) -> bool:
    return len(set(headings[1:]) - {""}) <= len(headings[1:]) / 2


def _merged(
    top: list[str], below: list[str], groups: list[tuple[str, list[str]]]
) -> list[str] | None:
    """One header from two rows, of which the upper has cells that span several columns."""
    spans = list(accumulate(top[1:], lambda left, cell: cell or left, initial=""))
    spans = [span if name else "" for span, name in zip(spans, below, strict=True)]
    corner = below[0] or (top[0] if is_id_heading(top[0]) else "")
    names = [corner, *(name or cell for cell, name in zip(top[1:], below[1:], strict=True))]
    spanned = [(span, name) for span, name in zip(spans, names, strict=True) if span]
    if len({name for _, name in spanned}) == len(spanned):
        if 2 <= len(set(spans) - {""}) <= len(spanned) / 2:
            groups.append(("group", spans))
        return names
    if len(set(spanned)) == len(spanned):
        return [f"{span} {name}".strip() for span, name in zip(spans, names, strict=True)]
    return None


def _is_unnamed_text(row: Row, below: Row) -> bool:
    return not row.cell(0) and bool(below.cell(0)) and not any(map(is_number, row.cells()))


def _word_rows(rows: list[Row], request: Request) -> list[Row]:
    """Rows at the top, or named ones at the foot, with words where the others have numbers."""
    numeric = max(
        (
            [j for j, cell in enumerate(row.cells(PROBE_CELLS)) if j and is_number(cell)]
            for row in rows[-3:]
        ),
        key=len,
    )
    missing = {word.casefold() for word in request.missing}

    def is_named(row: Row) -> bool:
        return request.sets_aside(row.cell(0)) or describes_samples(row.cell(0))

    def has_words(row: Row) -> bool:
        cells = row.cells(PROBE_CELLS)
        words = sum(is_word(cells[j]) and cells[j].casefold() not in missing for j in numeric)
        if is_named(row):
            return words > 0
        return words > 1 and not any(is_number(cells[j]) for j in numeric)

    start, end = 0, len(rows)
    while start < end and (is_named(rows[start]) or has_words(rows[start])):
        start += 1
    while start < end and is_named(rows[end - 1]):
        end -= 1
    found = [row for row in (*rows[:start], *rows[end:]) if has_words(row)]
    return found if len(found) < len(rows) else []

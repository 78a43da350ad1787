"""A block of numbers with annotations along both edges, as metabolomics software writes it.

The rows about the columns are indented: their labels stand in the last column about the rows.

    .        .      Sample  A1    A2        Plate  Sample  Time   C0    Ala
    .        .      Diet    lean  rich      .      .       Class  acyl  amino
    Name     Mass   HMDB    x     y         .      .       LOD    0.5   0.2
    alanine  89.05  H161    3948  4713      77     880010  10:10  59.9  29.0
"""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from vbvarsel.io import vocabulary as known
from vbvarsel.io.cells import is_number, is_word
from vbvarsel.io.grid import Grid
from vbvarsel.io.header import MAX_PREAMBLE, PROBE_CELLS, fit_rows, padded, without_footnotes
from vbvarsel.io.meaning.names import describes_samples, describes_variables, is_id_heading
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet
from vbvarsel.io.vocabulary import key

Cells = Sequence[str]


def edged_block(grid: Grid, request: Request) -> Sheet | None:
    """The sheet, or None if the table has no such edges."""
    starts = grid.rows[:MAX_PREAMBLE]
    if not any(not row.cell(0) or known.OF_AN_EDGE.fullmatch(key(row.cell(0))) for row in starts):
        return None
    top = [row.cells(PROBE_CELLS) for row in padded(starts, PROBE_CELLS)]
    indents = Counter(next((j for j, cell in enumerate(cells) if cell), 0) for cells in top)
    for corner, _ in indents.most_common():
        if found := _find_edge(top, corner):
            return _sheet(grid, corner, *found, request)
    return None


def _find_edge(top: list[list[str]], corner: int) -> tuple[int, list[int], int] | None:
    """The header, the rows that are labelled in the column `corner`, and the block's first row."""

    def is_labelled(i: int) -> bool:
        left, label, right = top[i][:corner], top[i][corner], top[i][corner + 1 :]
        if not corner:
            return bool(known.VARIABLE_ROW.fullmatch(key(label)))
        # A title may stand in the empty corner.
        return is_word(label) and not any(left[1:] or left) and label not in right and any(right)

    def run_from(start: int) -> list[int]:
        rows = range(start, len(top))
        return list(takewhile(lambda i: is_labelled(i) or not any(top[i][: corner + 1]), rows))

    first = next((i for i in range(len(top)) if is_labelled(i) and not any(top[i][:corner])), None)
    if first is None:
        return None
    while first and corner > 1 and is_labelled(first - 1):
        first -= 1
    edge = run_from(first)
    above = next((i for i in range(first - 1, -1, -1) if any(top[i][: corner + 1])), None)
    if (header := edge[-1] + 1) < len(top) and _is_header(top[header], corner, len(edge)):
        edge += run_from(header + 1)
    elif above is not None and _is_header(top[above], corner, len(edge)):
        header = above
    elif not corner:
        header = edge.pop(0)
    else:
        return None
    start = max([header, *edge]) + 1
    edge = [i for i in edge if top[i][corner]]
    labels, body = [top[i][corner] for i in (header, *edge)], top[start:]
    if not any(is_number(cell) for cells in body for cell in cells[corner + 1 :]):
        return None
    if any(known.OF_AN_EDGE.fullmatch(key(label)) for label in labels):
        return header, edge, start
    # Otherwise these could be a second row of names, or variables that lack their first id.
    is_above, is_known = edge[:1] < [header], any(map(describes_samples, labels[1:]))
    has_words = [_are_words(top[i][corner + 1 :]) for i in edge]
    are_labels = is_known or (is_above and not all(has_words))
    are_labels |= not any(is_number(cells[corner]) for cells in body)
    is_enough = len(edge) > 1 or (is_known and any(map(_names_an_axis, top[header][:corner])))
    is_edge = corner and are_labels and is_enough and (is_above or has_words[0])
    return (header, edge, start) if is_edge else None


def _is_header(cells: Cells, corner: int, n_labelled: int) -> bool:
    left, right = list(filter(None, cells[: corner + 1])), cells[corner + 1 :]
    if 2 * len(left) < corner + 1 or not all(map(is_word, left)):
        return False
    if not corner:
        return is_id_heading(left[0])
    # Samples and their groups may be numbered.
    return not any(map(is_number, right)) or (n_labelled > 1 and any(map(_names_an_axis, left)))


def _are_words(cells: Cells) -> bool:
    return sum(map(is_number, cells)) < sum(map(is_word, cells))


def _names_an_axis(heading: str) -> str | None:
    """Where the samples are if this heads a column on the left."""
    if known.SAMPLE_ID.fullmatch(key(heading)) or key(heading) == "sampletype":
        return "rows"
    return "columns" if key(heading) != "id" and describes_variables(heading) else None


def _sheet(
    grid: Grid, corner: int, header: int, edge: list[int], start: int, request: Request
) -> Sheet:
    rows = [grid.rows[i] for i in (header, *edge)]
    width = max(row.used_width for row in rows)
    headings, *facts = (row.cells(width) for row in padded(rows, width))
    body = without_footnotes(grid.with_rows(grid.rows[start:]), request)
    body = fit_rows(body, width, request)
    left, right = headings[: corner + 1], range(corner + 1, width)

    sides = Counter(filter(None, map(_names_an_axis, left)))
    for side in filter(None, (_names_an_axis(cells[corner]) for cells in facts)):
        sides["rows" if side == "columns" else "columns"] += 1
    samples_in = max(sides, key=sides.__getitem__) if sides["rows"] != sides["columns"] else None

    # Beside the measurements stand their flags, of which the edge says nothing, and averages.
    has_flags = samples_in == "rows" and len(facts) > 1
    measured = [
        j
        for j in right
        if any(cells[j] for cells in (facts if has_flags else [headings, *facts]))
        and not any(cells[j] in ("Average", "Stdev") for cells in facts)
    ]
    # The header may hold mere classes or the names of files.
    by_ids = [cells for cells in facts if is_id_heading(cells[corner])]
    by_samples = [cells for cells in by_ids if known.LONG_SAMPLE[0].fullmatch(key(cells[corner]))]
    order = (*by_samples, headings, *by_ids, *facts)
    names = next((cells for cells in order if _are_ids([cells[j] for j in measured])), None)
    names = names or next(cells for cells in order if any(cells[j] for j in measured or [corner]))
    about = [(cells[corner], cells) for cells in facts if cells is not names]
    if names is not headings and any(headings[j] for j in measured):
        # Metabolon puts two headings into the corner: that of the row, and that of the column.
        label, _, own = left[-1].partition("  ")
        about.append((label if own else "header", headings))
        left[-1] = own.strip() or label
    described = frozenset(range(width)) - set(measured)
    return Sheet(
        body,
        left + [headings[j] if j in described else names[j] for j in right],
        samples_in=samples_in,
        id_column=_id_column(left, body),
        annotation_rows=about,
        described=described,
        ignored_columns=frozenset(j for j in described if not headings[j]),
    )


def _are_ids(cells: Cells) -> bool:
    return all(cells) and len(set(cells)) == len(cells)


def _id_column(left: Cells, body: Grid) -> int:
    """Of those that are headed as ids, or else of all, the first that is full and varies most."""
    texts = body.texts(range(len(left)))
    named = [j for j, heading in enumerate(left) if heading and is_id_heading(heading)]
    return max(named or range(len(left)), key=lambda j: (all(texts[j]), len(set(texts[j]))))

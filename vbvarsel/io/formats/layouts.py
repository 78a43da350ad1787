"""Recognise the layouts of GEO, GCT, TCGA, Olink, SomaScan and other known exports."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import dropwhile, takewhile, zip_longest

import pandas as pd

from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.cells import is_integer, is_number, is_word
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.grid import Grid, Row
from vbvarsel.io.header import (
    MAX_PREAMBLE,
    PREVIEW_CELLS,
    HeadedRows,
    find_header,
    fit_rows,
    padded,
    without_empty_margin,
    without_footnotes,
)
from vbvarsel.io.meaning.names import describes_samples, describes_variables, is_id_heading
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet, to_sheet
from vbvarsel.io.vocabulary import key

Cells = Sequence[str]

FIRST_ROWS = 10
# Plain tables with ids first and samples in columns, by their first headings.
BY_HEADINGS = {
    ("geneid", "chr", "start", "end", "strand", "length"): "featureCounts table",
    ("hugosymbol",): "cBioPortal table",
    ("entrezgeneid",): "cBioPortal table",
    ("entitystableid",): "cBioPortal table",
    ("hybridizationref",): (TCGA := "TCGA level 3 table"),
}
GEO_FIELD = re.compile(
    r"!Sample_(?P<name>title|source_name_ch\d|characteristics_(?P<channel>ch\d))"
)
SECTION = re.compile(r"\[[A-Za-z ]+\]")
CN_VALUES = " - CN values"


def recognise(grid: Grid, request: Request) -> Sheet:
    """The table in a known layout if it has one, and otherwise as a plain table."""
    grid = without_empty_margin(grid)
    for row in grid.rows[:FIRST_ROWS]:
        for pattern, read in BY_FIRST_CELL.items():
            if re.fullmatch(pattern, row.cell(0)):
                return read(grid, request)
    if sheet := _annotated_block(grid, request):
        return sheet
    headed = find_header(grid, request)
    if {"uniquename", "amplitudethreshold"} <= set(map(key, headed.headings[:FIRST_ROWS])):
        return _gistic(headed, request)
    for start, format in BY_HEADINGS.items():
        if tuple(map(key, headed.headings[: len(start)])) == start:
            headed = replace(headed, grid=replace(headed.grid, format=format))
            sheet = _tcga(headed, request) if format == TCGA else to_sheet(headed, request)
            return replace(sheet, samples_in="columns", id_column=0)
    return to_sheet(headed, request)


def _gct(grid: Grid, request: Request) -> Sheet:
    grid = replace(grid, format=f"GCT {grid.rows[0].cell(0)[1:]}")
    if len(grid.rows) < 3:
        raise request.error(f"{grid.row_name(grid.rows[-1])}: the GCT file is cut off.")
    _, counts, header, *rows = grid.rows
    cells = counts.text.split()
    if len(cells) not in (2, 4) or not all(is_integer(cell) and len(cell) < 19 for cell in cells):
        raise request.error(
            f"{grid.row_name(counts)}: a GCT file must give its numbers of rows and columns here."
        )
    defaults = ["1" if grid.format == "GCT 1.2" else "0", "0"]
    n_rows, n_columns, extra_columns, extra_rows = map(int, [*cells, *defaults][:4])
    if header.used_width != 1 + extra_columns + n_columns:
        raise request.error(
            f"{grid.row_name(header)}: the header has {counted(header.used_width, 'cell')}, but "
            f"{grid.row_name(counts)} implies {1 + extra_columns + n_columns:,}."
        )
    rows = fit_rows(grid.with_rows(rows), header.used_width, request).rows
    if len(rows) != extra_rows + n_rows or not n_rows:
        raise request.error(
            f"{grid.row_name(counts)} announces {counted(n_rows, 'row')} of values, but there are "
            f"{max(0, len(rows) - extra_rows):,}. The file is cut off or was edited."
        )
    return Sheet(
        grid.with_rows(rows[extra_rows:]),
        header.cells(header.used_width),
        samples_in="columns",
        id_column=0,
        measured=range(1 + extra_columns, header.used_width),
        annotation_rows=[(row.cell(0), row.cells()) for row in rows[:extra_rows]],
    )


def _geo(grid: Grid, request: Request) -> Sheet:
    marks = {row.cell(0): i for i, row in enumerate(grid.rows) if row.text.startswith("!")}
    begin, end = marks.get("!series_matrix_table_begin"), marks.get("!series_matrix_table_end")
    if begin is None or end is None:
        raise request.error(
            f"{grid.row_name(grid.rows[-1])}: the file is cut off before "
            f"!series_matrix_table_{'begin' if begin is None else 'end'}."
        )
    if end - begin < 3:
        raise request.error(
            f"{grid.row_name(grid.rows[end])}: this GEO series matrix lists samples but has no "
            "rows of values, as is usual for RNA-seq. Use the series' supplementary file of counts."
        )
    header, *rows = grid.rows[begin + 1 : end]
    width = header.used_width
    return Sheet(
        fit_rows(replace(grid, rows=rows, format="GEO series matrix"), width, request),
        header.cells(width),
        samples_in="columns",
        id_column=0,
        measured=range(1, width),
        annotation_rows=_phenotypes(grid.rows[:begin], width),
    )


def geo_samples(grid: Grid) -> pd.DataFrame | None:
    """What a GEO series matrix says of its samples, even if it has no values."""
    rows = grid.rows
    for start, row in enumerate(rows[:20]):
        if all(cell.startswith("!Sample_") for cell in (row.cell(0), row.cell(1))):
            # Pasted the other way round, with a row for each sample.
            turned = zip_longest(*(below.cells() for below in rows[start:]), fillvalue="")
            rows = [Row(row.line, "\t".join(cells)) for cells in turned]
            break
    ids = next((row for row in rows[:500] if row.cell(0) == "!Sample_geo_accession"), None)
    if ids is None:
        return None
    columns = [("geo_accession", ids.cells(ids.used_width)), *_phenotypes(rows, ids.used_width)]
    return pd.DataFrame({name: cells[1:] for name, cells in columns}, dtype=object)


def _phenotypes(rows: list[Row], width: int) -> list[tuple[str, list[str]]]:
    # Gathered by key, since a sample that lacks a characteristic has its others shifted up.
    found: dict[tuple[str, str], list[str]] = defaultdict(lambda: [""] * width)
    for row in rows:
        if not (field := GEO_FIELD.fullmatch(row.cell(0))):
            continue
        for j, cell in enumerate(row.cells(width)[1:], start=1):
            name, colon, value = cell.partition(":")
            if field["channel"] and colon:
                found[name.strip(), field["channel"]][j] = value.strip()
            elif cell:
                found[field["name"], ""][j] = cell
    # The second channel, often a common reference, may use the keys of the first.
    first = {name for name, channel in found if channel == "ch1"}
    return [
        (f"{name} ({channel})" if channel != "ch1" and name in first else name, cells)
        for (name, channel), cells in found.items()
    ]


def _tcga(headed: HeadedRows, request: Request) -> Sheet:
    """The second row names each column's quantity, and a sample may have several."""
    second, *rows = headed.grid.rows
    quantities = second.cells()
    if not rows or any(map(is_number, quantities[1:])):
        return to_sheet(headed, request)
    offered = list(dict.fromkeys(quantities[1:]))
    chosen, request.quantity = request.quantity, None
    repeats = len(set(headed.headings)) < len(headed.headings)
    if (chosen is None and repeats and len(offered) > 1) or chosen not in (None, *offered):
        raise request.error(
            f"{headed.grid.row_name(second)}: each sample has the quantities "
            f"{listed(offered, 12)}. Choose one with --quantity."
        )
    if chosen or len(offered) == 1:
        request.notes.append(f"The values are {quoted(chosen or offered[0])}.")
    others = (j for j, quantity in enumerate(quantities) if j and chosen not in (None, quantity))
    return Sheet(headed.grid.with_rows(rows), headed.headings, ignored_columns=frozenset(others))


def _olink(grid: Grid, request: Request) -> Sheet:
    """Rows that describe the assays stand above and below the samples."""
    names = [key(row.cell(0)) for row in grid.rows]
    if "assay" not in names:
        return to_sheet(find_header(grid, request), request)
    header = grid.rows[names.index("assay")]
    start = min(names.index(name) for name in ("panel", "assay") if name in names)
    width = header.used_width
    rows = fit_rows(grid.with_rows(padded(grid.rows[start:], width)), width, request)
    about = [row for row in rows.rows if vocab.VARIABLE_ROW.fullmatch(key(row.cell(0)))]
    ids = next((row.cells() for row in about if key(row.cell(0)) == "olinkid"), [])
    return Sheet(
        replace(rows, rows=[row for row in rows.rows if row not in about], format="Olink export"),
        header.cells(width),
        samples_in="rows",
        id_column=0,
        measured=[j for j, cell in enumerate(ids) if j and cell],
        annotation_rows=[(row.cell(0), row.cells()) for row in about if row.line != header.line],
    )


def _adat(grid: Grid, request: Request) -> Sheet:
    rows = list(dropwhile(lambda row: row.cell(0) != "^TABLE_BEGIN", grid.rows))[1:]
    if not (sheet := _annotated_block(replace(grid, rows=rows, format="SomaScan ADAT"), request)):
        raise request.error("this SomaScan ADAT file is cut off: it has no table of values.")
    ids = sheet.headings.index("SampleId") if "SampleId" in sheet.headings else sheet.id_column
    return replace(sheet, samples_in="rows", id_column=ids)


def _gistic(headed: HeadedRows, request: Request) -> Sheet:
    """all_lesions lists each peak twice: with its calls, and then with its change in copies."""
    asked, request.quantity = key(request.quantity or "calls"), None
    if asked not in ("calls", "cn", "cnvalues"):
        raise request.error(
            f"GISTIC has no quantity {quoted(asked)}; --quantity takes calls or CN."
        )
    keys = list(map(key, headed.headings))
    name, last = keys.index("uniquename"), keys.index("amplitudethreshold")
    rows = [r for r in headed.grid.rows if r.cell(name).endswith(CN_VALUES) != (asked == "calls")]
    if not rows and asked == "calls":
        rows = headed.grid.rows
    elif len(rows) < len(headed.grid):
        request.notes.append(
            "GISTIC lists each peak twice. Read the calls (--quantity CN reads the copy numbers)."
            if asked == "calls"
            else "GISTIC lists each peak twice. Read the changes in copy number, and not the calls."
        )
    rows = [Row(row.line, row.text.replace(CN_VALUES, "", 1)) for row in rows]
    body = replace(headed.grid, rows=rows, format="GISTIC lesions")
    return Sheet(body, headed.headings, "columns", name, range(last + 1, len(keys)))


def _nsolver(grid: Grid, request: Request) -> Sheet:
    """NanoString: annotations of the lanes, then the headings of the probes, then the counts."""
    about = list(takewhile(lambda row: key(row.cell(0)) != "codeclass", grid.rows[:100]))
    rest = grid.rows[len(about) :]
    if len(rest) < 2 or rest[0].used_width != 3 or key(rest[0].cell(0)) != "codeclass" or not about:
        return to_sheet(find_header(grid, request), request)
    width = max(3, *(row.used_width for row in about))
    annotations = {row.cell(0): row.cells(width) for row in padded(about, width)}
    left, *probes = rest
    return Sheet(
        fit_rows(replace(grid, rows=probes, format="nSolver export"), width, request),
        [*map(left.cell, range(3)), *annotations.pop("File Name", about[0].cells(width))[3:]],
        samples_in="columns",
        id_column=1,
        measured=range(3, width),
        annotation_rows=[(name, cells) for name, cells in annotations.items() if any(cells[1:])],
    )


def _genome_studio(grid: Grid, request: Request) -> Sheet:
    """A report in sections, of which the one after [Header] is the table."""
    starts = [i for i, row in enumerate(grid.rows) if SECTION.fullmatch(row.text.strip())]
    if len(starts) > 1:
        start, end = [*starts, len(grid.rows)][1:3]
        request.notes.append(f"Read the section {quoted(grid.rows[start].cell(0))}.")
        grid = grid.with_rows(grid.rows[start + 1 : end])
    return to_sheet(find_header(grid, request), request)


# A format, by the first cell of one of its first rows.
BY_FIRST_CELL: dict[str, Callable[[Grid, Request], Sheet]] = {
    r"#1\.[23]": _gct,
    r"!(Series_|Sample_|series_matrix).*": _geo,
    r"Olink ?ID": _olink,
    r"\^HEADER": _adat,
    r"File Name": _nsolver,
    r"\[Header\]": _genome_studio,
}


def _annotated_block(grid: Grid, request: Request) -> Sheet | None:
    """Numbers with annotations above and to the left, as metabolomics software writes them.

    None if the table has another layout. The rows that annotate the columns are indented: their
    labels stand in the last column that annotates the rows, which is called the corner here.

        .        .      Sample  A1    A2        Plate  Sample  Time   C0    Ala
        .        .      Diet    lean  rich      .      .       Class  acyl  amino
        Name     Mass   HMDB    x     y         .      .       LOD    0.5   0.2
        alanine  89.05  H161    3948  4713      77     880010  10:10  59.9  29.0
    """
    starts = grid.rows[:MAX_PREAMBLE]
    if not any(not row.cell(0) or vocab.ASSAY_ROW.fullmatch(key(row.cell(0))) for row in starts):
        return None
    top = [row.cells(PREVIEW_CELLS) for row in padded(starts, PREVIEW_CELLS)]
    indents = Counter(next((j for j, cell in enumerate(cells) if cell), 0) for cells in top)
    for corner, _ in indents.most_common():
        if found := _find_annotation_rows(top, corner):
            return _annotated_sheet(grid, corner, *found, request)
    return None


def _find_annotation_rows(top: list[list[str]], corner: int) -> tuple[int, list[int], int] | None:
    """The header, the rows that are labelled in the column `corner`, and the block's first row."""

    def is_labelled(i: int) -> bool:
        left, label, right = top[i][:corner], top[i][corner], top[i][corner + 1 :]
        if not corner:
            return bool(vocab.VARIABLE_ROW.fullmatch(key(label)))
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
    if any(vocab.ASSAY_ROW.fullmatch(key(label)) for label in labels):
        return header, edge, start
    # Otherwise these could be a second row of names, or variables that lack their first id.
    is_above, is_known = edge[:1] < [header], any(map(describes_samples, labels[1:]))
    has_words = [_are_words(top[i][corner + 1 :]) for i in edge]
    are_labels = is_known or (is_above and not all(has_words))
    are_labels |= not any(is_number(cells[corner]) for cells in body)
    is_enough = len(edge) > 1 or (is_known and any(map(_implied_orientation, top[header][:corner])))
    is_edge = corner and are_labels and is_enough and (is_above or has_words[0])
    return (header, edge, start) if is_edge else None


def _is_header(cells: Cells, corner: int, n_labelled: int) -> bool:
    left, right = list(filter(None, cells[: corner + 1])), cells[corner + 1 :]
    if 2 * len(left) < corner + 1 or not all(map(is_word, left)):
        return False
    if not corner:
        return is_id_heading(left[0])
    # Samples and their groups may be numbered.
    return not any(map(is_number, right)) or (
        n_labelled > 1 and any(map(_implied_orientation, left))
    )


def _are_words(cells: Cells) -> bool:
    return sum(map(is_number, cells)) < sum(map(is_word, cells))


def _implied_orientation(heading: str) -> str | None:
    """Whether samples are in "rows" or "columns", if a column on the left has this heading."""
    if vocab.SAMPLE_ID.fullmatch(key(heading)) or key(heading) == "sampletype":
        return "rows"
    return "columns" if key(heading) != "id" and describes_variables(heading) else None


def _annotated_sheet(
    grid: Grid, corner: int, header: int, edge: list[int], start: int, request: Request
) -> Sheet:
    rows = [grid.rows[i] for i in (header, *edge)]
    width = max(row.used_width for row in rows)
    headings, *annotations = (row.cells(width) for row in padded(rows, width))
    body = without_footnotes(grid.with_rows(grid.rows[start:]), request)
    body = fit_rows(body, width, request)
    left, right = headings[: corner + 1], range(corner + 1, width)

    sides = Counter(filter(None, map(_implied_orientation, left)))
    for side in filter(None, (_implied_orientation(cells[corner]) for cells in annotations)):
        sides["rows" if side == "columns" else "columns"] += 1
    samples_in = max(sides, key=sides.__getitem__) if sides["rows"] != sides["columns"] else None

    # Leave out columns of quality flags, which have no annotations above them, and of averages.
    has_flags = samples_in == "rows" and len(annotations) > 1
    measured = [
        j
        for j in right
        if any(cells[j] for cells in (annotations if has_flags else [headings, *annotations]))
        and not any(cells[j] in ("Average", "Stdev") for cells in annotations)
    ]
    # The header may hold only classes or file names, so the ids may be in another row.
    by_ids = [cells for cells in annotations if is_id_heading(cells[corner])]
    by_samples = [cells for cells in by_ids if vocab.LONG_SAMPLE[0].fullmatch(key(cells[corner]))]
    order = (*by_samples, headings, *by_ids, *annotations)
    names = next((cells for cells in order if _are_ids([cells[j] for j in measured])), None)
    names = names or next(cells for cells in order if any(cells[j] for j in measured or [corner]))
    about = [(cells[corner], cells) for cells in annotations if cells is not names]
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
    """The complete column with the most distinct values, among those headed as ids if any are."""
    texts = body.texts(range(len(left)))
    named = [j for j, heading in enumerate(left) if heading and is_id_heading(heading)]
    return max(named or range(len(left)), key=lambda j: (all(texts[j]), len(set(texts[j]))))

"""Layouts that say where their samples are: GEO, GCT, TCGA, Olink, SomaScan and others."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import dropwhile, takewhile, zip_longest

import pandas as pd

from vbvarsel.io.cells import is_integer, is_number
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.edges import edged_block
from vbvarsel.io.grid import Grid, Row
from vbvarsel.io.header import Headed, find_header, fit_rows, padded, without_empty_margin
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Sheet
from vbvarsel.io.subheader import to_sheet
from vbvarsel.io.vocabulary import VARIABLE_ROW, key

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
    grid = without_empty_margin(grid)
    for row in grid.rows[:FIRST_ROWS]:
        for pattern, read in BY_FIRST_CELL.items():
            if re.fullmatch(pattern, row.cell(0)):
                return read(grid, request)
    if sheet := edged_block(grid, request):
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
            f"{grid.row_name(counts)}: GCT needs the counts of rows and columns here."
        )
    defaults = ["1" if grid.format == "GCT 1.2" else "0", "0"]
    n_rows, n_columns, extra_columns, extra_rows = map(int, [*cells, *defaults][:4])
    if header.used_width != 1 + extra_columns + n_columns:
        raise request.error(
            f"{grid.row_name(header)}: the header has {counted(header.used_width, 'cell')}, but "
            f"{grid.row_name(counts)} calls for {1 + extra_columns + n_columns:,}."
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
            f"{grid.row_name(grid.rows[-1])}: the file is cut off: it ends before "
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


def _tcga(headed: Headed, request: Request) -> Sheet:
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
    rows = fit_rows(
        grid.with_rows(padded(grid.rows[start:], header.used_width)), header.used_width, request
    )
    about = [row for row in rows.rows if VARIABLE_ROW.fullmatch(key(row.cell(0)))]
    ids = next((row.cells() for row in about if key(row.cell(0)) == "olinkid"), [])
    return Sheet(
        replace(rows, rows=[row for row in rows.rows if row not in about], format="Olink export"),
        header.cells(header.used_width),
        samples_in="rows",
        id_column=0,
        measured=[j for j, cell in enumerate(ids) if j and cell],
        annotation_rows=[(row.cell(0), row.cells()) for row in about if row.line != header.line],
    )


def _adat(grid: Grid, request: Request) -> Sheet:
    rows = list(dropwhile(lambda row: row.cell(0) != "^TABLE_BEGIN", grid.rows))[1:]
    if not (sheet := edged_block(replace(grid, rows=rows, format="SomaScan ADAT"), request)):
        raise request.error("this SomaScan ADAT file is cut off: it has no table of values.")
    ids = sheet.headings.index("SampleId") if "SampleId" in sheet.headings else sheet.id_column
    return replace(sheet, samples_in="rows", id_column=ids)


def _gistic(headed: Headed, request: Request) -> Sheet:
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
            "Each peak is listed twice. Read its calls (--quantity CN reads its copy number)."
            if asked == "calls"
            else "Each peak is listed twice. Read its change in copy number."
        )
    rows = [Row(row.line, row.text.replace(CN_VALUES, "", 1)) for row in rows]
    body = replace(headed.grid, rows=rows, format="GISTIC lesions")
    return Sheet(body, headed.headings, "columns", name, range(last + 1, len(keys)))


def _nsolver(grid: Grid, request: Request) -> Sheet:
    """NanoString: facts on the lanes, then the headings of the probes, then the counts."""
    about = list(takewhile(lambda row: key(row.cell(0)) != "codeclass", grid.rows[:100]))
    rest = grid.rows[len(about) :]
    if len(rest) < 2 or rest[0].used_width != 3 or key(rest[0].cell(0)) != "codeclass" or not about:
        return to_sheet(find_header(grid, request), request)
    width = max(3, *(row.used_width for row in about))
    facts = {row.cell(0): row.cells(width) for row in padded(about, width)}
    left, *probes = rest
    return Sheet(
        fit_rows(replace(grid, rows=probes, format="nSolver export"), width, request),
        [*map(left.cell, range(3)), *facts.pop("File Name", about[0].cells(width))[3:]],
        samples_in="columns",
        id_column=1,
        measured=range(3, width),
        annotation_rows=[(name, cells) for name, cells in facts.items() if any(cells[1:])],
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

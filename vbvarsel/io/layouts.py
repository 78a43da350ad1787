"""The layouts of GEO, GCT, TCGA, cBioPortal and featureCounts, which say where the samples are."""

from collections import defaultdict
from dataclasses import replace

from vbvarsel.io.cells import is_integer, is_number
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.grid import Grid, Row
from vbvarsel.io.header import Table, find_table, fit_rows
from vbvarsel.io.names import key
from vbvarsel.io.request import Request

FEATURE_COUNTS = ["geneid", "chr", "start", "end", "strand", "length"]
GEO_FIELDS = ("!Sample_title", "!Sample_source_name_ch1")


def recognise(grid: Grid, request: Request) -> Table:
    corner = grid.rows[0].cell(0) if grid.rows else ""
    if corner in ("#1.2", "#1.3"):
        return _gct(replace(grid, format=f"GCT {corner[1:]}"), request)
    if corner.startswith(("!Series_", "!Sample_", "!series_matrix")):
        return _geo(replace(grid, format="GEO series matrix"), request)
    table = find_table(grid, request)
    start = [key(heading) for heading in table.headings[:6]]
    if start == FEATURE_COUNTS:
        return _named(table, "featureCounts table")
    if start[0] in ("hugosymbol", "entrezgeneid"):
        return _named(table, "cBioPortal table")
    if start[0] == "hybridizationref":
        return _tcga(_named(table, "TCGA level 3 table"), request)
    return table


def _named(table: Table, format: str) -> Table:
    return replace(table, grid=replace(table.grid, format=format), samples_in="columns")


def _gct(grid: Grid, request: Request) -> Table:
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
    return Table(
        grid.with_rows(rows[extra_rows:]),
        header.cells(header.used_width),
        samples_in="columns",
        annotation_columns=extra_columns,
        annotation_rows=[(row.cell(0), row.cells()) for row in rows[:extra_rows]],
    )


def _geo(grid: Grid, request: Request) -> Table:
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
    return Table(
        fit_rows(grid.with_rows(rows), width, request),
        header.cells(width),
        samples_in="columns",
        annotation_columns=0,
        annotation_rows=_phenotypes(grid.rows[:begin], width),
    )


def _phenotypes(rows: list[Row], width: int) -> list[tuple[str, list[str]]]:
    # Gathered by key, since a sample that lacks a characteristic has its others shifted up.
    found: dict[str, list[str]] = defaultdict(lambda: [""] * width)
    for row in rows:
        field, *cells = row.cells(width)
        for j, cell in enumerate(cells, start=1):
            if field in GEO_FIELDS:
                found[field.removeprefix("!Sample_")][j] = cell
            elif field.startswith("!Sample_characteristics") and cell:
                name, colon, value = cell.partition(":")
                found[name.strip() if colon else field[8:]][j] = value.strip() if colon else cell
    return list(found.items())


def _tcga(table: Table, request: Request) -> Table:
    """The second row names each column's quantity, and a sample may have several."""
    second, *rows = table.grid.rows
    quantities = second.cells()
    if not rows or any(map(is_number, quantities[1:])):
        return table
    offered = list(dict.fromkeys(quantities[1:]))
    chosen, request.quantity = request.quantity, None
    repeats = len(set(table.headings)) < len(table.headings)
    if (chosen is None and repeats and len(offered) > 1) or chosen not in (None, *offered):
        raise request.error(
            f"{table.grid.row_name(second)}: each sample has the quantities {listed(offered, 12)}. "
            "Choose one with --quantity."
        )
    if chosen or len(offered) == 1:
        request.notes.append(f"The values are {quoted(chosen or offered[0])}.")
    others = (j for j, quantity in enumerate(quantities) if j and chosen not in (None, quantity))
    return replace(table, grid=table.grid.with_rows(rows), ignored_columns=frozenset(others))

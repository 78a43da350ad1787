"""Read gene sets: in rows (GMT), in columns (GMX), as pairs of set and gene, or as an R list."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import dropwhile, zip_longest
from typing import IO

from vbvarsel._helpers.names import match_names
from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.cells import is_missing, tidy
from vbvarsel.io.errors import InputError, listed, quoted
from vbvarsel.io.formats.content import StrPath, opened
from vbvarsel.io.formats.r import r_word_lists
from vbvarsel.io.formats.text import decode, split_text
from vbvarsel.io.formats.workbook import each_sheet
from vbvarsel.io.grid import spread
from vbvarsel.io.meaning.names import is_id_heading
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import key

Rows = Sequence[Sequence[str]]
WEIGHT = re.compile(r"^([^,]+),(-?\d*\.\d+|[01])$")  # Enrichr writes GENE,1.0
BETWEEN_GENES = re.compile(r"\s*(?:[,;]|///)\s*")
PREVIEW = 200  # rows and columns


def read_gene_sets(
    path: StrPath, variables: Collection[str] = ()
) -> tuple[dict[str, set[str]], list[str], list[str]]:
    """The sets, with notes and warnings. The names of `variables` show which cells are genes."""
    request = Request(os.fspath(path))
    with opened(path, request) as (kind, stream):
        rows, are_sets = _rows(kind, stream, request)
    if not are_sets:
        rows = _as_sets(rows, variables, request)
    sets: dict[str, set[str]] = {}
    for name, *cells in rows:
        if genes := {gene for cell in cells for gene in _genes(cell)}:
            sets.setdefault(name, set()).update(genes)
    if not sets:
        raise request.error(
            "no gene sets were found: this is no GMT file, GMX file, table of sets and genes, or "
            "named R list. In GMT each line has a set's name, a description and its genes, "
            "separated by tabs. "
            "To fit only a list of genes, give it to --variables."
        )
    if "" in sets:
        request.warnings.append(
            f"Some rows have no set name, so their genes ({listed(sorted(sets['']), 3)}) were "
            "merged into one set without a name. Give each row its set's name."
        )
    return sets, request.notes, request.warnings


def _rows(kind: str, stream: IO[bytes], request: Request) -> tuple[Rows, bool]:
    """The cells, and whether each row is known to be a set's name and its genes."""
    if kind == "r":
        lists, is_frame = r_word_lists(stream, request)
        return (list(zip(*lists, strict=True)), False) if is_frame else (lists, True)
    if kind in ("xlsx", "xls"):
        sheets = dict(each_sheet(stream, kind, request))
        title = max(sheets, key=lambda title: len(sheets[title]), default="")
        if len(sheets) > 1:
            request.warnings.append(f"The workbook has several sheets. Only {title!r} was read.")
        lines = [row.text for row in sheets[title].rows] if sheets else []
    elif kind != "text":
        lines = []
    else:
        text = decode(stream.read(), request)
        request.delimiter = "\t" if "\t" in text else None
        try:
            lines = [row.text for row in split_text(text, request).rows]
        except InputError:  # a stray quotation mark in a description
            lines = text.split("\n")
    rows = ([tidy(cell).strip('"') for cell in line.rstrip().split("\t")] for line in lines)
    return list(dropwhile(lambda row: len(row) < 2, filter(any, rows))), False


def _as_sets(rows: Rows, variables: Collection[str], request: Request) -> Rows:
    if not rows or vocab.SAMPLE_ID.fullmatch(key(rows[0][0])):  # a sheet of samples, by mistake
        return []
    preview = (*rows[:PREVIEW], *spread(rows, PREVIEW))
    some = {gene for row in preview for cell in row[:PREVIEW] for gene in _genes(cell)}
    matches = match_names(some, set(variables))
    genes = {*matches.found, *matches.unclear}
    if pairs := _pairs(rows, genes):
        request.notes.append("Each row was read as a pair of a set and a gene.")
        return pairs
    ends = {row[-1] for row in rows[1:]}
    if len(rows) > 3 and len(ends) == 1 and not ends & genes and min(map(len, rows)) > 1:
        request.warnings.append(
            f"Left out the last cell of every row, {quoted(*ends)}, which is not among the genes."
        )
        rows = ["\t".join(row[:-1]).rstrip().split("\t") for row in rows]
    if _is_gmx(rows, genes, request):
        request.notes.append("Each column was read as a set, as in GMX.")
        rows = list(zip_longest(*rows, fillvalue=""))
    # A second cell that also occurs as a gene of another set is a gene, not a description.
    genes |= {cell for row in rows[:PREVIEW] for cell in row[2:] if not is_missing(cell)}
    seconds = [row[1] for row in rows[:PREVIEW] if len(row) > 1]
    is_named_twice = all(row[0] == row[1] for row in rows if len(row) > 1)
    if _gene_share(seconds, genes) and not (is_named_twice or _are_descriptions(seconds)):
        request.notes.append("The sets have no descriptions, so the cell after a name is a gene.")
        return rows
    return [[row[0], *row[2:]] for row in rows]


def _pairs(rows: Rows, genes: set[str]) -> Rows:
    """The set and the gene of each row, if the headings or the repeats of a set show that form."""
    headings = list(map(key, rows[0]))
    columns = list(zip_longest(*spread(rows, PREVIEW), fillvalue=""))
    names = [j for j, heading in enumerate(headings) if vocab.GENE_SET.fullmatch(heading)]
    members = [j for j, heading in enumerate(headings) if vocab.SET_MEMBER.fullmatch(heading)]
    if names and not members and genes.isdisjoint(rows[0]):  # a whole set in each cell
        lists = ([cell for cell in cells if len(_genes(cell)) > 1] for cells in columns)
        members = [j for j, cells in enumerate(lists) if _gene_share(cells, genes) > 0.5]
    if not (has_header := bool(names and members)):
        if (width := max(map(len, rows))) > 3 or width > len(columns):
            return []
        members = list(range(width))[::-1]
        cells = [list(filter(None, column)) for column in zip_longest(*rows)]
        repeated = [j for j in range(width) if 3 * len(set(cells[j])) <= 2 * len(cells[j])]
        names = [j for j in repeated if width == 2 or not j]
        names = names or [0] * (width == 2 and any("," in cell for cell in cells[1]))
    gene = max(members, key=lambda j: _gene_share(columns[j], genes))
    if not (names := [j for j in names if j != gene]):
        return []
    name = max(names, key=lambda j: "name" in headings[j])  # which says more than an id
    has_header |= any(map(is_id_heading, filter(None, rows[0][gene : gene + 1])))
    return [[row[name], row[gene]] for row in rows[has_header:] if len(row) > max(name, gene)]


def _is_gmx(rows: Rows, genes: set[str], request: Request) -> bool:
    if len(rows) < 3:
        return False
    top, left, widths = rows[0], [row[0] for row in rows], [len(row) for row in rows]
    seconds = [row[1] for row in rows if any(row[1:])]
    # Under a short second set, the cells are empty too.
    in_columns = _are_descriptions(rows[1])
    in_rows = _are_descriptions(list(filter(None, seconds))) or not any(seconds)
    if in_columns and not in_rows and max(widths) > len(top):
        raise request.error(
            "the sets are in columns, as in GMX, but the last column has no name. "
            "Add one in the first row."
        )
    if in_columns != in_rows:
        return in_columns
    # In GMX every column has a name, and the rows get shorter as the sets run out of genes.
    fits = len(set(top) - {""}) == max(widths) and widths[2:] == sorted(widths[2:], reverse=True)
    for in_columns, in_rows in (  # further evidence, the strongest first
        (not all(left), False),
        (
            _gene_share(left[2:], genes) > 0,
            _gene_share(top[2:], genes) > 0,
        ),  # sets may be named after genes
        (".gmx" in request.source.lower(), ".gmt" in request.source.lower() or not fits),
    ):
        if in_rows and not in_columns:
            return False
        if in_columns and not in_rows:
            if fits:
                return True
            break
    if genes:
        request.warnings.append(
            "The sets could be in rows or columns, and were read as rows. If they are in columns, "
            "add a row of 'na' under their names, as in GMX."
        )
    return False


def _are_descriptions(cells: Sequence[str]) -> bool:
    is_prose = sum(is_missing(cell) or " " in cell or "://" in cell for cell in cells)
    return 2 * is_prose > len(cells) or (len(cells) > 2 and len(set(cells)) == 1)


def _genes(cell: str) -> list[str]:
    if "," not in cell and ";" not in cell and "/" not in cell:
        return [] if cell in ("", "NA", "na") else [cell]
    return [gene for gene in BETWEEN_GENES.split(WEIGHT.sub(r"\1", cell)) if gene]


def _gene_share(cells: Iterable[str], genes: set[str]) -> float:
    found = [not genes.isdisjoint(_genes(cell)) for cell in cells]
    return sum(found) / max(len(found), 1)

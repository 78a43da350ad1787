"""Mutations, as a list (MAF) or an oncoplot's matrix of words: 1 if a gene is changed, else 0."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import mode

import numpy as np
import pandas as pd

from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.cells import is_missing, is_number
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.content import opened, read_content
from vbvarsel.io.grid import Grid, Row, spread
from vbvarsel.io.header import PREVIEW_CELLS, fit_rows, padded
from vbvarsel.io.matrix import MAF, Axis, NumericBlock, Orientation
from vbvarsel.io.meaning.names import NO_QUANTITY, columns_named, is_id_heading, rank
from vbvarsel.io.request import Request, check_shape
from vbvarsel.io.samples.tables import IdIndex, count_matches, text_tables
from vbvarsel.io.sheet import Frame, Sheet
from vbvarsel.io.vocabulary import key

FIRST_ROWS = 20
SEQUENCED = re.compile(r"#\s*sequenced_samples:|case_list_ids:", re.I)  # cBioPortal's
WILD_TYPE = "wild type"


def read_mutations(content: Grid | Sheet, request: Request) -> Sheet | NumericBlock | None:
    """None if the table is of another kind."""
    if isinstance(content, Sheet):
        return _from_maf(content, [], request) or _from_oncoplot(content, request)
    top = [row for row in content.rows[: 10 * FIRST_ROWS] if row.text[:1] != "#"][:FIRST_ROWS]
    header = next((row for row in top if _maf_columns(row.cells(PREVIEW_CELLS))), None)
    if header:
        return _from_maf(
            _sheet_under(header, content, request), _sequenced_in_comments(content), request
        )
    cells = [
        cell for row in spread(content.rows, FIRST_ROWS) for cell in row.cells(PREVIEW_CELLS)[1:]
    ]
    numbers = sum(is_number(cell) and cell != "0" for cell in cells)
    if not top or sum(bool(_changes_protein(cell)) for cell in cells) <= numbers:
        return None
    filled = [sum(map(bool, row.cells())) for row in top]
    header = next(row for row, n in zip(top, filled, strict=True) if 2 * n > max(filled))
    return _from_oncoplot(_sheet_under(header, content, request), request)


@lru_cache(2**12)
def _changes_protein(cell: str) -> bool | None:
    """Whether a class of variant changes the protein, or None if the cell is no such class."""
    words = [key(word) for word in re.split(r"[;,&|/]", cell)]
    if any(map(vocab.NON_SILENT.fullmatch, words)):
        return True
    return False if any(map(vocab.SILENT.fullmatch, words)) else None


def _alters(cell: str) -> bool | None:
    """As `_changes_protein`, but changes in copy number count too, as in an oncoplot."""
    return bool(vocab.ALTERATION.match(cell)) or _changes_protein(cell)


def _sheet_under(header: Row, grid: Grid, request: Request) -> Sheet:
    """The table under this header. Rows are padded, as many programs omit empty last cells."""
    rows = [row for row in grid.rows if row.line > header.line and row.text[:1] != "#"]
    headings = header.cells(header.used_width)
    widest = max((row.used_width for row in rows), default=0)
    usual = mode([row.width for row in spread(rows, 200)] or [0])
    if header.width + 1 in (usual, widest) and headings[0] and not is_id_heading(headings[0]):
        headings.insert(0, "")  # as R writes it
    body = grid.with_rows(padded(rows, len(headings)))
    return Sheet(fit_rows(body, len(headings), request), headings)


def _maf_columns(headings: Sequence[str]) -> tuple[int, int, int | None] | None:
    """The columns of the sample, the gene and the variant class, or None if this is not a MAF."""
    samples, genes, effects, places = (
        columns_named(headings, patterns)
        for patterns in (vocab.MAF_SAMPLE, vocab.MAF_GENE, vocab.MAF_EFFECT, vocab.MAF_ALLELE)
    )
    if not (samples and genes and (effects or places)):
        return None
    return samples[0], genes[0], next(iter(effects), None)


def _from_maf(sheet: Sheet, sequenced: list[str], request: Request) -> NumericBlock | None:
    if not (columns := _maf_columns(sheet.headings)) or not len(sheet.body):
        return None
    ids, genes = sheet.body.texts(columns[:2])
    classes = ["mutation"] * len(ids) if columns[2] is None else sheet.text(columns[2])
    counts = Counter(classes)
    by_effect: dict[bool | None, list[str]] = {True: [], False: [], None: []}
    for name, _ in counts.most_common():
        by_effect[_changes_protein(name)].append(name)
    # Under other headings, these may be annotations of a table of measurements.
    if columns[2] is None or not vocab.MAF_EFFECT[0].fullmatch(key(sheet.headings[columns[2]])):
        has_values = any(rank(heading) not in (None, NO_QUANTITY) for heading in sheet.headings)
        if has_values or not by_effect[True] or len(set(ids)) == len(ids):
            return None
    if not by_effect[True]:
        raise request.error(
            f"this MAF has no variant class that changes a protein, only {listed(counts)}."
        )
    if "" in ids:
        raise request.error(
            f"{sheet.body.row_place(ids.index(''))}: the mutation has no sample id. Add the id, or "
            "remove the row if it is not a mutation."
        )

    changes = [
        (sample, gene)
        for sample, gene, name in zip(ids, genes, classes, strict=True)
        if _changes_protein(name) and gene not in ("", ".", "Unknown")
    ]
    if not changes:
        raise request.error(
            f"the column {quoted(sheet.headings[columns[1]])} of this MAF names no gene for any "
            "non-silent mutation. Annotate the mutations with their genes first."
        )
    in_maf = list(dict.fromkeys(ids))
    if request.sequenced is not None:
        sequenced = [*sequenced, *_read_sequenced(request.sequenced, in_maf, request)]
    index = IdIndex(in_maf)
    without = [name for name in dict.fromkeys(sequenced) if not index.matches(name)]
    samples = [*in_maf, *without]
    names = list(dict.fromkeys(gene for _, gene in changes))
    check_shape(request, len(samples), len(names))
    values = np.zeros((len(samples), len(names)))
    row, column = ({name: i for i, name in enumerate(axis)} for axis in (samples, names))
    for sample, gene in changes:
        values[row[sample], column[gene]] = 1

    silent, unknown = (sum(counts[name] for name in by_effect[e]) for e in (False, None))
    counted_as_1 = f"a non-silent change ({listed(by_effect[True], 12)})"
    if columns[2] is None:
        counted_as_1 = "any mutation, since no column says which are silent"
    note = (
        f"Turned {counted(len(changes), 'mutation')} into a matrix of samples by genes, with 1 "
        f"where a gene has {counted_as_1}."
    )
    if silent:
        note += f" Left out {silent:,} silent or non-coding ({listed(by_effect[False], 12)})."
    request.notes.append(note)
    if unknown:
        request.warnings.append(
            f"Left out {counted(unknown, 'mutation')} of a class that is not known to change the "
            f"protein: {listed(by_effect[None])}. To count such a class, rename it 'mutation'."
        )
    absent = "Samples that are not in the MAF count as wild type only if --sequenced lists them."
    if sequenced:
        absent = (
            f"All genes are wild type in the {counted(len(without), 'sample')} listed as "
            "sequenced but not in the MAF."
        )
    request.notes.append(
        "Each sample in the MAF is assumed to be sequenced for every gene, so its other genes are "
        f"wild type (0). {absent}"
    )
    if rare := int((values.sum(axis=0) == 1).sum()):
        request.notes.append(
            f"{rare:,} of {counted(len(names), 'gene')} are changed in one sample only. "
            "In a fit, --min-frequency leaves rare ones out."
        )
    rows, header = (Axis(axis, lambda i: "the MAF") for axis in (samples, names))
    way = Orientation("rows", "each mutation names its sample")
    return NumericBlock(values, rows, header, MAF, orientation=way)


def _sequenced_in_comments(grid: Grid) -> list[str]:
    """The samples in cBioPortal's line "#sequenced_samples:" or "case_list_ids:"."""
    lines = (row.text for row in grid.rows[:FIRST_ROWS] if SEQUENCED.match(row.text))
    return [name for line in lines for name in line.partition(":")[2].split()]


def _read_sequenced(path: str, in_maf: list[str], request: Request) -> list[str]:
    """From a case list, or from the column of a table that has most of the MAF's samples."""
    own = Request(path)
    with opened(path, own) as (kind, stream):
        content = (
            read_content(kind, stream, replace(own, delimiter="\t")) if kind == "text" else None
        )
    columns = [_sequenced_in_comments(content)] if isinstance(content, Grid) else [[]]
    for _, table in () if columns[0] else text_tables(own, []):
        for heading, cells in table.items():
            is_named = len(table.columns) > 1 or is_id_heading(str(heading))
            columns.append([*([] if is_named else [str(heading)]), *filter(None, cells)])

    best = max(columns, key=lambda ids: count_matches(in_maf, ids))
    if not count_matches(in_maf, best)[1]:
        raise request.error(
            f"--sequenced {path} lists none of the MAF's samples ({listed(in_maf, 2)})."
        )
    return best


def _from_oncoplot(sheet: Sheet, request: Request) -> Sheet | None:
    """Words as 1 and blanks as 0. None if wild types are spelled out: those are categories."""
    columns = range(len(sheet.headings))
    some = [c for c in sheet.preview(columns[:PREVIEW_CELLS]) if any(map(_is_filled, c))]
    if 2 * sum(map(_are_alterations, some)) <= len(some):
        return None
    texts = sheet.body.texts(columns)
    words = {j: cells for j, cells in enumerate(texts) if _are_alterations(cells)}
    every = {cell for cells in words.values() for cell in cells}
    # R's pivot_wider() fills with NA, but beside blanks NA means not sequenced.
    blanks = every & {"", "0"} or set(filter(is_missing, every))
    if not blanks or any(vocab.WILD_TYPE.fullmatch(key(c)) for c in set().union(*texts[1:])):
        return None
    if not sheet.headings[0] and (
        odd := [j for j in range(min(words), max(words)) if j not in words]
    ):
        request.warnings.append(
            f"The column {quoted(sheet.headings[odd[0]])} holds no mutations, but lies between "
            "columns that do. Check that every heading is above its own column."
        )
    effects = {cell: False if cell in blanks else _alters(cell) for cell in every}
    ids = next((cells for j, cells in enumerate(texts) if j not in words), texts[0])
    named = set(request.categorical) & {*ids, *sheet.headings}
    changed = [] if named else sorted(cell for cell in every if effects[cell])

    def value(cell: str, row: str, column: str) -> float | str:
        if row in named or column in named:  # a gene that is named in full keeps its classes
            return WILD_TYPE if cell in blanks else cell
        return cell if (effect := effects[cell]) is None else float(effect)

    empty = " or ".join(quoted(blank) if blank else "a blank" for blank in sorted(blanks))
    request.notes.append(
        f"This is a matrix of mutations, so {empty} was taken for wild type, as if every sample "
        "was sequenced for every gene."
        + f" A gene is 1 where it has {listed(changed, 12)}, and else 0."
        * bool(changed)
    )
    table: dict[int, Sequence[float | str]] = dict(enumerate(texts))
    for j, cells in words.items():
        table[j] = [value(c, name, sheet.headings[j]) for c, name in zip(cells, ids, strict=True)]
    frame = pd.DataFrame(table).set_axis(sheet.headings, axis=1)
    return Frame.sheet(frame, f"mutations, {sheet.body.format}")


def _are_alterations(cells: Sequence[str]) -> bool:
    filled = list(filter(_is_filled, cells))
    return 2 * sum(_alters(cell) is not None for cell in filled) >= len(filled)


def _is_filled(cell: str) -> bool:
    return cell != "0" and not is_missing(cell)

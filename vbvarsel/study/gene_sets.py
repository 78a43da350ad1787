"""A user's gene sets, from a GMT file, matched to the fitted variables."""

import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from vbvarsel.analysis.enrichment import MIN_SET_SIZE, match_genes, testable_sets
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, quoted
from vbvarsel.io.formats.decode import decode
from vbvarsel.io.formats.unpack import unpack
from vbvarsel.io.reader import StrPath
from vbvarsel.io.request import Request
from vbvarsel.study.journal import Journal


@dataclass(frozen=True)
class GeneSets:
    sets: dict[str, set[str]]  # those that can be tested, cut down to the fitted genes
    genes: dict[str, str]  # of each fitted variable


def read_gmt(path: StrPath) -> dict[str, set[str]]:
    """Each line is a name, a description and the genes, with tabs between them."""
    request = Request(os.fspath(path))
    try:
        _, stream = unpack(Path(path), request)
        with stream:
            text = decode(stream.read(), request)
    except OSError as error:
        raise request.error(f"the gene sets cannot be read ({error.strerror}).") from None
    sets: dict[str, set[str]] = {}
    for line in text.splitlines():
        name, *cells = (cell.strip().strip('"') for cell in line.split("\t"))
        # Enrichr puts a weight after a comma.
        if genes := {cell.partition(",")[0] for cell in cells[1:] if cell}:
            sets.setdefault(name, set()).update(genes)
    if not sets:
        raise request.error(
            "this is no GMT file. Each line needs a set's name, a description and its genes, "
            "with tabs between them."
        )
    return sets


def load_gene_sets(path: StrPath, names: pd.DataFrame, journal: Journal) -> GeneSets:
    """`names` has a row for each fitted variable, and a column for each way of naming them."""
    sets = read_gmt(path)
    listed_genes = {gene.upper() for members in sets.values() for gene in members}
    ways = {}
    for column, values in names.items():
        pairs = zip(names.index, values.fillna(""), strict=True)
        ways[column] = match_genes(sets, {variable: name or variable for variable, name in pairs})
    best = max(ways, key=lambda way: len(listed_genes.intersection(ways[way].values())))
    try:
        testable = testable_sets(sets, ways[best].values())
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    n_found = sum(gene in listed_genes for gene in ways[best].values())
    by = "" if best == names.columns[0] else f", by their {quoted(best)},"
    journal.note(
        f"{n_found:,} of the {len(names):,} fitted variables are{by} in {Path(path).name}. "
        f"{len(testable):,} of its {counted(len(sets), 'gene set')} have {MIN_SET_SIZE} or more."
    )
    return GeneSets(testable, ways[best])

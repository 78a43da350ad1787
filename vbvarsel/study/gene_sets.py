"""A user's gene sets, from a GMT file, matched to the fitted variables."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from vbvarsel.analysis.enrichment import MIN_SET_SIZE, match_genes, testable_sets
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted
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


def load_gene_sets(
    path: StrPath, names: pd.DataFrame, layers: list[str] | None, journal: Journal
) -> GeneSets:
    """`names` has a row for each fitted variable, and a column for each way of naming them.

    A layer with none of the genes, as of metabolites, is no part of the background.
    """
    sets = read_gmt(path)
    listed = {gene.upper() for members in sets.values() for gene in members}
    by_layer = [
        _genes(sets, listed, own) for _, own in names.groupby(np.array(layers or [""] * len(names)))
    ]
    matched = [genes for genes in by_layer if not listed.isdisjoint(genes.values())]
    genes = {variable: gene for own in matched or by_layer for variable, gene in own.items()}
    try:
        testable = testable_sets(sets, genes.values())
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    journal.note(
        f"{sum(gene in listed for gene in genes.values()):,} of the {len(names):,} fitted "
        f"variables are in {path}. {len(testable):,} of its {counted(len(sets), 'gene set')} "
        f"have {MIN_SET_SIZE} or more."
    )
    return GeneSets(testable, genes)


def _genes(sets: dict[str, set[str]], listed: set[str], names: pd.DataFrame) -> dict[str, str]:
    """By the way of naming that finds most genes."""
    ways = []
    for _, values in names.items():
        pairs = zip(names.index, values.fillna(""), strict=True)
        ways.append(match_genes(sets, {variable: name or variable for variable, name in pairs}))
    return max(ways, key=lambda genes: len(listed.intersection(genes.values())))

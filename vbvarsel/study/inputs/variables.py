"""Which variables to fit, and the names to show for them, such as gene symbols."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from vbvarsel._helpers.names import match_names
from vbvarsel.io import InputError, Matrix, find_column
from vbvarsel.io.cells import is_missing
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.formats.content import StrPath, opened
from vbvarsel.io.formats.frames import InMemory
from vbvarsel.io.formats.text import decode
from vbvarsel.io.meaning.names import is_id_heading
from vbvarsel.io.reader import read_text_table
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import key
from vbvarsel.study.inputs.annotations import NONE
from vbvarsel.study.inputs.preprocessing import find_variables
from vbvarsel.study.inputs.reading import ReadLayer
from vbvarsel.study.journal import Journal

SHOWN = "name shown"  # the annotation that holds the names which an option gave
# Headings of gene symbols, the clearest first.
SYMBOLS = (
    re.compile(r"(hugo|hgnc|mgi|gene|approved)?symbols?"),
    re.compile(r"(external|pg)?genes?(names?)?"),
)
LONGEST = 40  # letters of a name


def shown_names(annotations: pd.DataFrame) -> dict[str, str]:
    """The name of each variable that has one beside its id. `annotations` are indexed by id."""
    column = SHOWN if SHOWN in annotations else _symbol_column(annotations)
    if column is None:
        return {}
    names = annotations[column].fillna("").astype(str).str.strip().str[:LONGEST]
    return {
        str(variable): name
        for variable, name in names.items()
        if name.strip("-") and not is_missing(name) and name != str(variable).rpartition(":")[2]
    }


def _symbol_column(annotations: pd.DataFrame) -> str | None:
    for pattern in SYMBOLS:
        for heading, cells in annotations.items():
            are_words = cells.fillna("").astype(str).str.contains("[A-Za-z]")
            if pattern.fullmatch(key(str(heading))) and are_words.any():
                return str(heading)
    return None


def with_shown_names(
    matrices: Sequence[Matrix], asked: StrPath | None, journal: Journal
) -> list[Matrix]:
    """With the names of --variable-names as one more annotation of the variables."""
    if asked is None:
        return list(matrices)
    tables = [matrix.variable_annotations for matrix in matrices]
    word = "" if isinstance(asked, InMemory) else os.fspath(asked)
    columns = [find_column(table.columns, word) if word else None for table in tables]
    if any(columns) or word == NONE:
        names = [
            table[c] if c else pd.Series("", table.index)
            for table, c in zip(tables, columns, strict=True)
        ]
    elif word and not Path(word).is_file():
        offered = listed(dict.fromkeys(name for table in tables for name in table.columns), 20)
        raise InputError(
            f"--variable-names: {quoted(word)} is neither a file nor an annotation of the "
            f"variables, of which the data have {offered or 'none'}."
        )
    else:
        given = _table_of_names(asked)
        names = [_looked_up(table.index, given) for table in tables]
        if not (n_named := sum(int((own != "").sum()) for own in names)):
            raise InputError(
                f"--variable-names: {asked} needs a column of the variables' ids "
                f"({listed(tables[0].index, 3)}), and another of their names."
            )
        journal.note(f"{asked} names {n_named:,} of {counted(sum(map(len, names)), 'variable')}.")
    return [
        replace(matrix, variable_annotations=matrix.variable_annotations.assign(**{SHOWN: own}))
        for matrix, own in zip(matrices, names, strict=True)
    ]


def _table_of_names(source: StrPath) -> pd.DataFrame:
    """A file's first row counts as a row too, since it may have no headings."""
    if not isinstance(source, InMemory):
        table = read_text_table(source)
        return pd.concat([table, table.columns.to_frame().T], ignore_index=True).fillna("")
    content = source.content
    if not isinstance(content, Mapping | pd.Series | pd.DataFrame):
        raise InputError("--variable-names takes a column, a file, or a dict of names by id.")
    frame = content if isinstance(content, pd.DataFrame) else pd.Series(content).to_frame("")
    if not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    return frame.astype("string").fillna("")


def _looked_up(variables: "pd.Index[str]", table: pd.DataFrame) -> "pd.Series[str]":
    """Match by the column with most of the ids. The names are the symbols, if there are any."""
    plain = [str(variable).rpartition(":")[2] for variable in variables]
    ways = [
        (match_names(ids, cells).found, ids, j)
        for ids in (list(variables), plain)
        for j, (_, cells) in enumerate(table.items())
    ]
    found, ids, j = max(ways, key=lambda way: len(way[0]))
    others = table.iloc[:, [i for i in range(table.shape[1]) if i != j]]
    if others.columns.empty:
        return pd.Series("", variables)
    column = others[heading] if (heading := _symbol_column(others)) else others.iloc[:, 0]
    name_of = dict(zip(table.iloc[::-1, j], column[::-1], strict=True))
    return pd.Series([name_of.get(found.get(one), "") for one in ids], variables)


def listed_variables(
    layers: Sequence[ReadLayer], source: StrPath | None, journal: Journal
) -> list[set[str] | None]:
    """For each layer, its variables that --variables lists, or None to fit them all."""
    if source is None:
        return [None] * len(layers)
    wanted, missing, chosen = list[str](), set[str](), list[set[str] | None]()
    tables = [layer.matrix.variable_annotations for layer in layers]
    lists = [
        (names, [_variables_called(names, table) for table in tables]) for names in _lists(source)
    ]
    if lists:
        wanted, found = max(lists, key=lambda pair: sum(map(len, pair[1])))
        missing = set(wanted).difference(*found)
        chosen = [set().union(*own.values()) or None for own in found]
    if not any(chosen):
        raise InputError(
            f"--variables: nothing in {source} ({listed(wanted, 3) or 'it is empty'}) is among the "
            f"variables ({listed(tables[0].index, 3)}). For other ids, give a map with "
            "--variable-names."
        )
    if absent := [
        name
        for name in wanted
        if name in missing and not (name == wanted[0] and is_id_heading(name))
    ]:
        journal.warn(
            f"The data lack {len(absent):,} of the variables in {source}: {listed(absent)}."
        )
    for layer, own in zip(layers, chosen, strict=True):
        about = layer.journal(journal, len(layers) == 1)
        if own is None:
            about.warn(f"{source} lists none of this layer's variables, so all are fitted.")
        else:
            about.note(f"Kept the {counted(len(own), 'variable')} that {source} lists.")
    return chosen


def _variables_called(names: list[str], annotations: pd.DataFrame) -> dict[str, set[str]]:
    """The variables with each name. A gene's name matches all of its probes."""
    probes: dict[str, set[str]] = {}
    for variable, symbol in shown_names(annotations).items():
        probes.setdefault(symbol.upper(), set()).add(variable)
    found = {
        name: {variable} for name, variable in find_variables(names, annotations).found.items()
    }
    return found | {
        n: found.get(n, set()) | probes[n.upper()] for n in names if n.upper() in probes
    }


def _lists(source: StrPath) -> list[list[str]]:
    """The lists that the source may mean: each column of a table, or every line or word."""
    lists: list[Iterable[Any]] = []
    if isinstance(source, InMemory):
        if not isinstance(content := source.content, Iterable):
            raise InputError("--variables takes a file, or a list of names.")
        lists += [c for _, c in content.items()] if isinstance(content, pd.DataFrame) else [content]
    else:
        with opened(source, request := Request(os.fspath(source))) as (kind, stream):
            text = decode(stream.read(), request) if kind == "text" else ""
        with suppress(InputError):
            lists += [[name, *cells] for name, cells in read_text_table(source).items()]
        lists += [text.splitlines(), re.split(r"[\s,;]+", text)]
    tidied = ((str(name).strip().strip('"') for name in names) for names in lists)
    return [unique for names in tidied if (unique := [n for n in dict.fromkeys(names) if n])]

"""The few kinds of file that cohorts come in. Each reader gives a data frame.

A `place` is the part of a cohort's config entry that says where a table is and how it is laid out.
"""

import re
import warnings
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vbbench.files import Json


def text(path: Path, place: Json) -> pd.DataFrame:
    """As R writes tables: if the header is one field short, the first column holds the ids."""
    return pd.read_csv(
        path,
        sep=place.get("delimiter", "\t"),
        header=0 if place.get("header", True) else None,
        na_values=place.get("missing"),
    )


def labelled_genes(path: Path, place: Json) -> pd.DataFrame:
    """A line of sample ids, a line of labels, then a line for each gene, perhaps named."""
    lines = pd.read_csv(path, sep=place.get("delimiter", "\t"), header=None, dtype=str)
    if pd.isna(lines.iat[1, 0]) or pd.to_numeric(lines[0], errors="coerce").isna().all():
        lines = lines.set_index(0)
    table = lines.iloc[2:].astype(float).T  # numbered, since some files repeat an id
    return table.assign(label=lines.iloc[1].to_numpy())


@lru_cache(maxsize=2)
def r_objects(path: Path) -> dict[str, Any]:
    """Parsed but not converted, since a file may hold dozens of tables that we do not need."""
    import rdata  # slow to import, and only some cohorts need it

    parsed = rdata.parser.parse_file(path)
    if path.suffix.lower() == ".rds":  # one object, without a name
        return {path.stem: parsed.object}
    objects, node = {}, parsed.object
    while node.tag is not None:
        name = (node.tag.referenced_object or node.tag).value.value.decode()
        objects[name], node = node.value
    return objects


def r_content(path: Path, place: Json) -> Any:
    import rdata

    from vbvarsel.io.formats.r import RValue

    objects = r_objects(path)
    name, *inside = place.get("at", list(objects)[:1])
    node = descend(objects, [name])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # these files predate R's marking of encodings
        content = rdata.conversion.convert(node)
    if isinstance(content, pd.Categorical) and (names := RValue.of(node)["names"].strings()):
        return pd.DataFrame({"value": content, "name": names})
    return descend(content, inside)


def r(path: Path, place: Json) -> pd.DataFrame:
    return as_frame(r_content(path, place))


def r_classes(path: Path, place: Json) -> pd.DataFrame:
    """An R list with a table of genes x samples for each class."""
    tables = r_content(path, place).items()
    return pd.concat([as_frame(table).T.assign(label=str(name)) for name, table in tables])


def matrix(path: Path, place: Json) -> pd.DataFrame:
    """Any file that `vbvarsel fit` reads, such as a GCT."""
    from vbvarsel.io import read_matrix

    return read_matrix(path).data


def expression_set(path: Path, place: Json) -> pd.DataFrame:
    """Its values, or with `at: [phenoData]` its table of samples."""
    from vbvarsel.io import read_annotations

    values = matrix(path, place)
    return read_annotations(path, values.index).table if "at" in place else values


def matlab(path: Path, place: Json) -> pd.DataFrame:
    from scipy.io import loadmat

    return as_frame(descend(loadmat(path), place.get("at", ["X"])))


def excel(path: Path, place: Json) -> pd.DataFrame:
    sheet: str | int = place.get("at", [0])[0]
    return pd.read_excel(path, sheet_name=sheet, na_values=place.get("missing"))


def descend(content: Any, steps: list[Any]) -> Any:
    for step in steps:
        if isinstance(content, dict) and step not in content:
            raise ValueError(f"it holds no {step!r}, only {', '.join(map(str, content))}")
        content = content[step]
    return content


def as_frame(content: Any) -> pd.DataFrame:
    if hasattr(content, "to_pandas"):  # an R matrix with names
        content = content.to_pandas()
    return pd.DataFrame(content if hasattr(content, "index") else np.asarray(content))


READERS: dict[str, Callable[[Path, Json], pd.DataFrame]] = {
    reader.__name__: reader
    for reader in (text, labelled_genes, r, r_classes, expression_set, matrix, matlab, excel)
}
BY_SUFFIX = {
    ".rda": "r",
    ".rdata": "r",
    ".rds": "r",
    ".mat": "matlab",
    ".xls": "excel",
    ".xlsx": "excel",
}


def read_table(path: Path, place: Json) -> pd.DataFrame:
    """Samples in rows, indexed by their ids."""
    reader = place.get("reader", BY_SUFFIX.get(path.suffix.lower(), "text"))
    table = READERS[reader](path, place)
    if "id_column" in place:
        table = table.set_index(column(table, place["id_column"]).name)
    if place.get("samples_in") == "columns":
        table = table.T
    if place.get("ids_are_labels"):
        table = table.assign(label=table.index).reset_index(drop=True)
    if "rows_with" in place:
        table = table[column(table, place["rows_with"]).notna()]
    # R turns the hyphens of a barcode into dots when it makes it a column's name.
    ids = [str(name).replace(".", "-") for name in table.index]
    table = table.set_axis(ids).filter(regex=place.get("rows", ".*"), axis=0)
    if "id_pattern" in place:
        table = table.rename(index=lambda name: first_match(place["id_pattern"], name))
    return table


def column(table: pd.DataFrame, name: str | int) -> "pd.Series[Any]":
    """By its name, or by its position if that is a number which names no column."""
    if isinstance(name, int) and name not in table.columns and 0 <= name < table.shape[1]:
        return table.iloc[:, name]
    if name not in table.columns:
        raise ValueError(f"it has no column {name!r}")
    return table[name]


def first_match(pattern: str, sample: str) -> str:
    if not (match := re.search(pattern, sample)):
        raise ValueError(f"the id {sample!r} does not match {pattern!r}")
    return match[0]

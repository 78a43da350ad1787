"""Read and preprocess a cohort as its entry under `cohorts` in the config describes.

A `place` is the part of a cohort's config entry that says where a table is and how it is laid out.
"""

import re
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vbbench.datasets.cohorts import Cohort
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats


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


def prepare_omics(table: pd.DataFrame, scale: str | None) -> pd.DataFrame:
    """The same preprocessing for every cohort, so that none is tuned to its labels.

    `scale` is "intensity" or "counts" for values that are not yet log-transformed.
    """
    X = table.to_numpy(dtype=float, copy=True)
    kept = np.isnan(X).mean(axis=0) < 0.5
    X, names = X[:, kept], table.columns[kept]
    gaps = np.isnan(X).any(axis=0)
    if gaps.any():
        X[:, gaps] = np.where(np.isnan(X[:, gaps]), np.nanmedian(X[:, gaps], axis=0), X[:, gaps])
    if scale == "counts":
        X = X / X.sum(axis=1, keepdims=True) * 1e6
    if scale:
        X = logged(X)
    if not np.isfinite(X).all():
        raise ValueError("it holds an infinite value, or a sample with no counts")
    varies = np.ptp(X, axis=0) > 0
    return pd.DataFrame(X[:, varies], index=table.index, columns=names[varies])


def logged(X: Floats) -> Floats:
    if X.min() < 0 and X.max() > 1000:  # microarray intensities minus their background
        return np.log2(np.maximum(X, 10))
    X = np.maximum(X, 0)
    if (X == 0).any():
        X = X + (np.percentile(X[X > 0], 5) if X.max() <= 100 else 1)
    return np.log2(X)


def prepare_mixed(table: pd.DataFrame, nominal: Collection[str]) -> tuple[pd.DataFrame, list[int]]:
    """Nominal and two-valued columns as codes from 0, and their positions. NaN stays NaN."""
    if absent := [name for name in nominal if name not in table.columns]:
        raise ValueError(f"it has no column {absent[0]!r}")
    table = table.loc[:, table.nunique() > 1]
    numbers, categorical = {}, []
    for j, (name, values) in enumerate(table.items()):
        if name in nominal or values.nunique() == 2:
            codes = pd.factorize(values, sort=True)[0]
            numbers[name] = np.where(codes < 0, np.nan, codes)
            categorical.append(j)
        else:
            numbers[name] = values.astype(float).to_numpy()
    return pd.DataFrame(numbers, index=table.index), categorical


@contextmanager
def reading(sources: Sources, name: str) -> Iterator[Path]:
    """A source's file. Whatever goes wrong in reading it makes the cohort "not run"."""
    path = sources.path(name)
    try:
        yield path
    except (Unavailable, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise Unavailable(f"{path.name} could not be read: {error}") from error


def read_cohort(name: str, entry: Json, sources: Sources) -> Cohort:
    places = entry.get("layers") or {"": entry["table"]}
    first = next(iter(places.values()))
    about = {key: entry[key] for key in ("labels", "batches") if key in entry}
    with reading(sources, first["source"]) as path:
        lead = read_table(path, first)
    notes = {key: annotation(place, lead, first["source"], sources) for key, place in about.items()}
    labels = notes.get("labels", pd.Series("", index=lead.index.unique()))
    if entry.get("labelled_only"):
        labels = labels[labels != ""]
    taken = [place["column"] for place in about.values() if is_in_table(place)]

    parts, categorical = {}, list[int]()
    for layer, place in places.items():
        with reading(sources, place["source"]) as path:
            table = variables(lead if place is first else read_table(path, place), place, taken)
            if entry.get("labelled_only"):
                table = table[table.index.isin(labels.index)]
            if place.get("drop_copies"):
                table = table.drop_duplicates()
                labels = labels[labels.index.isin(table.index)]
            if "nominal" in entry:
                parts[layer], categorical = prepare_mixed(table, entry["nominal"])
            else:
                parts[layer] = prepare_omics(table, place.get("scale"))
            if parts[layer].empty:
                raise ValueError("it has no variable that varies")
            if not table.index.isin(labels.index).any():
                raise ValueError("it has no sample in common with the first layer")
    data = pd.concat([part.reindex(labels.index) for part in parts.values()], axis=1)
    return Cohort(
        name,
        data,
        labels.loc[data.index],
        layers={layer: part.shape[1] for layer, part in parts.items() if layer},
        categorical=categorical,
        batches=notes.get("batches"),
    )


def variables(table: pd.DataFrame, place: Json, taken: list[Any]) -> pd.DataFrame:
    """The columns to cluster, with one row for each sample."""
    table = table.drop(columns=place.get("drop", [])).drop(columns=taken, errors="ignore")
    if "columns" in place:
        table = table.filter(regex=place["columns"])
    if "missing_below" in place:
        table = table.mask(table < place["missing_below"])
    if "add" in place:
        table = table + place["add"]
    if place.get("average_repeats"):
        return table.groupby(level=0, sort=False).mean()
    if len(repeated := table.index[table.index.duplicated()]):
        raise ValueError(f"the id {repeated[0]!r} is repeated, and average_repeats is not set")
    return table


def is_in_table(place: Json) -> bool:
    return "column" in place and not place.keys() & {"source", "at"}


def annotation(place: Json, table: pd.DataFrame, source: str, sources: Sources) -> "pd.Series[str]":
    """A label for each sample of the table, or "". Matched by id if an id column is named."""
    with reading(sources, place.get("source", source)) as path:
        values: pd.Series[Any]
        if "from_id" in place:
            values = table.index.to_series().map(lambda name: first_match(place["from_id"], name))
        elif is_in_table(place):
            values = column(table, place["column"])
        else:
            other = read_table(path, place)
            if place.get("one_hot"):
                values = other.idxmax(axis=1)
            else:
                values = column(other, place.get("column", other.columns[0]))
            if "id_column" not in place:
                if len(values) != len(table):
                    raise ValueError(f"it has {len(values)} labels for {len(table)} samples")
                values = values.set_axis(table.index)
        words = values[~values.index.duplicated()].dropna().astype(object).map(word)
        if "only" in place:
            words = words[words.str.fullmatch(place["only"])]
        if not table.index.isin(words.index).any():
            raise ValueError("it has a label for none of the samples")
        return words.reindex(table.index.unique(), fill_value="")


def word(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)

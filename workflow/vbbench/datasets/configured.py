"""A cohort from its entry under `cohorts` in the config."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from vbbench.datasets.cohorts import Cohort
from vbbench.datasets.preparation import prepare_mixed, prepare_omics
from vbbench.datasets.readers import column, first_match, read_table
from vbbench.datasets.sources import Sources, Unavailable
from vbbench.files import Json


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
    """A word for each sample of the table, or "". Matched by id if an id column is named."""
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

"""The paper's numbers, kept as data in config/published."""

from functools import cache
from typing import NamedTuple

from vbbench.locations import CONFIG
from vbbench.tables.quartiles import Spread
from vbbench.tsv import read_tsv

FOLDER = CONFIG / "published"
RELEASE = "authors_release"  # the method that runs the authors' own package


class Cell(NamedTuple):
    """One row of a table: the replicates of a method, with one setting, on one data set."""

    experiment: str
    dataset: str
    method: str
    setting: str

    def options(self) -> dict[str, str]:
        parts = (part.partition("=") for part in self.setting.split(", "))
        return {key: value for key, equals, value in parts if equals}

    def with_options(self, **changes: str) -> "Cell":
        """Only options that the setting already has are changed."""
        return self.adding(**{key: changes[key] for key in changes if key in self.options()})

    def adding(self, **changes: str) -> "Cell":
        options = [f"{key}={value}" for key, value in (self.options() | changes).items()]
        return self._replace(setting=", ".join(options) or self.setting)

    def by_release(self) -> "Cell":
        """The same cell of VBVarSel, fitted by the authors' package, which has only one null."""
        options = [f"{key}={value}" for key, value in self.options().items() if key != "null"]
        return self._replace(method=RELEASE, setting=", ".join(options) or "default")


class Metric(NamedTuple):
    label: str
    unit: str


METRICS = {
    "ari": Metric("ARI", "share"),
    "relevant": Metric("Relevant", "share"),
    "irrelevant": Metric("Irrelevant", "share"),
    "n_clusters": Metric("Clusters", "count"),
    "n_selected": Metric("Selected", "count"),
    "n_dropped": Metric("Dropped", "count"),
    "seconds": Metric("Seconds", "seconds"),
}


@cache
def published_cells() -> dict[Cell, dict[str, str]]:
    """Each printed row, as text by metric, under the cell of ours that it is judged against."""
    return {
        Cell(*(row[key] for key in Cell._fields)): {m: row[m] for m in METRICS if row.get(m)}
        for row in read_tsv(FOLDER / "cells.tsv")
    }


def published_beside(cell: Cell) -> dict[str, str]:
    """The printed row to show beside a cell. The paper states neither its null nor its K."""
    if cell.method == RELEASE:
        rows = published_cells().items()
        return next(
            (row for c, row in rows if c.method == "vbvarsel" and c.by_release() == cell), {}
        )
    return published_cells().get(cell.with_options(null="release", n_clusters="5"), {})


def published_median(cell: Cell, metric: str) -> float:
    return Spread.parse(published_cells()[cell][metric]).median

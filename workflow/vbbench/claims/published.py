"""The paper's numbers and designs, from config/published, and whether a fit repeats its design."""

from functools import cache
from typing import NamedTuple

from vbbench.estimates import Spread
from vbbench.files import Json, read_tsv, read_yaml
from vbbench.locations import CONFIG
from vbbench.planning.catalogue import SEARCHES
from vbbench.planning.sweeps import spelled_out

FOLDER = CONFIG / "published"
RELEASE = "authors_release"  # the method that runs the authors' own package
NO_CHANGE = {"add_permuted": 0, "random_units": False}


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
    """Each row of the paper's tables, as text by metric, keyed by our corresponding cell."""
    return {
        Cell(*(row[key] for key in Cell._fields)): {m: row[m] for m in METRICS if row.get(m)}
        for row in read_tsv(FOLDER / "cells.tsv")
    }


def published_beside(cell: Cell) -> dict[str, str]:
    """The paper's row to show beside a cell, whatever its null model or K: it states neither."""
    if cell.method == RELEASE:
        rows = published_cells().items()
        return next(
            (row for c, row in rows if c.method == "vbvarsel" and c.by_release() == cell), {}
        )
    return published_cells().get(cell.with_options(null="release", n_clusters="5"), {})


def published_median(cell: Cell, metric: str) -> float:
    return Spread.parse(published_cells()[cell][metric]).median


@cache
def published_designs() -> Json:
    return dict(read_yaml(FOLDER / "designs.yaml"))


@cache
def published_priors() -> dict[str, dict[str, str]]:
    """The rows of Table S1 by their name, with the ranges under the names of our settings."""
    rows = {row.pop("family"): row for row in read_tsv(FOLDER / "priors.tsv")}
    return {family: {"max_clusters": row.pop("K"), **row} for family, row in rows.items()}


def departures(experiment: Json) -> dict[str, str]:
    """For each data set that has a published one's name but not its design, how they differ."""
    found = {}
    for name, dataset in experiment["datasets"].items():
        if name in published_designs():
            ours, theirs = (
                NO_CHANGE | spelled_out(d) for d in (dataset, published_designs()[name])
            )
            ours["random_units"] = experiment.get("random_units", False)
            if changed := [key for key in ours | theirs if ours.get(key) != theirs.get(key)]:
                found[name] = "The data are not the paper's: {}.".format(
                    "; ".join(f"{k} is {ours.get(k)}, not {theirs.get(k)}" for k in changed)
                )
    return found


def unpublished_settings(cell: Cell, settings: Json) -> str:
    """Which of VBVarSel's settings the paper did not use, apart from those that name the row."""
    family = cell.options().get("grid", "Synthetic")
    if cell.method != "vbvarsel" or cell.experiment in SEARCHES or family not in published_priors():
        return ""
    ranges = published_priors()[family] | {"n_init": "1", "warm_up": "0"}
    if family != "A-TCGA":  # the paper's one set of priors for annealing on real data
        ranges["temperature"] = "1"
    outside = [
        f"{key} is {settings[key]}, not {allowed}"
        for key, allowed in ranges.items()
        if key in settings and key not in cell.options() and not is_within(settings[key], allowed)
    ]
    return f"VBVarSel's settings are not the paper's: {'; '.join(outside)}." if outside else ""


def is_within(value: object, allowed: str) -> bool:
    if allowed == "1/K":
        return value is None
    ends = [float(end) for end in allowed.split(" to ")]
    values = value if isinstance(value, list) else [value]
    return all(isinstance(v, int | float) and ends[0] <= v <= ends[-1] for v in values)

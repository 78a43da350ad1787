"""The benchmark's score: the mean over cohorts of the mean ARI over a cohort's data sets."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from vbbench import wording
from vbbench.claims.published import Cell
from vbbench.estimates import fixed
from vbbench.files import Json, read_json
from vbbench.results import RunResults

Values = dict[str, float]  # by data set or by cohort; what was not measured is left out
GIVEN_K = "n_clusters=known"
NOT_HELD_OUT = (
    "The defaults of AutoVBVarSel were chosen using these cohorts, and those of the other methods "
    "were not. The table cohorts_sealed compares the methods on held-out cohorts."
)


@dataclass(frozen=True)
class Contender:
    """A method with one setting, whichever grid its priors come from."""

    label: str
    given_k: bool
    is_ours: bool
    by_cohort: Values
    tcpa: float | None

    @property
    def name(self) -> str:
        return self.label + ", told K" * self.given_k


def about(results: RunResults, experiment: str) -> Json:
    """What the config says of each data set."""
    datasets: Json = results.outline.get(experiment, {}).get("datasets", {})
    return datasets


def by_dataset(
    results: RunResults, experiment: str, method: str, setting: str, metric: str = "ari"
) -> Values:
    """The mean over the replicates that finished."""
    values = {}
    for cell in results.cells(experiment):
        if (cell.method, cell.setting) == (method, setting) and results.has_finished(cell):
            replicates = results.values(cell, metric)
            if not np.isnan(replicates).all():
                values[cell.dataset] = float(np.nanmean(replicates))
    return values


def grouped(values: Mapping[str, float], datasets: Json, key: str = "group") -> Values:
    groups = defaultdict(list)
    for dataset, value in values.items():
        groups[datasets[dataset][key]].append(value)
    return {group: fmean(members) for group, members in groups.items()}


def by_cohort(results: RunResults, experiment: str, method: str, setting: str) -> Values:
    """The mean ARI in each cohort in which the method finished every available data set."""
    datasets = about(results, experiment)
    values = by_dataset(results, experiment, method, setting)
    unfinished = {
        facts["group"]
        for name, facts in datasets.items()
        if name not in values and not results.store(experiment).datasets[name]["reason"]
    }
    return {k: v for k, v in grouped(values, datasets).items() if k not in unfinished}


def minus(first: Values, second: Values) -> list[float]:
    """Paired differences, wherever both were measured."""
    return [first[key] - second[key] for key in first if key in second]


def check_rows(results: RunResults, check: str) -> list[Json]:
    """The rows that a check could measure."""
    rows = read_json(results.folder / "checks" / f"{check}.json")["rows"]
    return [row for row in rows if not row["reason"]]


def cohorts(results: RunResults, experiment: str = "development") -> list[str]:
    return list(dict.fromkeys(d["group"] for d in about(results, experiment).values()))


def gaps(results: RunResults, experiment: str) -> dict[str, bool]:
    """Whether the first default fit of each data set has a gap between any two clusters."""
    return {
        cell.dataset: bool(results.fits(cell)[0].diagnostics["gap"])
        for cell in filter(results.has_finished, results.cells(experiment))
        if (cell.method, cell.setting) == ("auto", "default")
    }


def ari_by_gap(results: RunResults, experiment: str) -> dict[str, list[float]]:
    """The default fit's ARI on the data sets "with" a gap, and on those "without"."""
    ari, found = by_dataset(results, experiment, "auto", "default"), gaps(results, experiment)
    return {
        word: [ari[dataset] for dataset in ari if found.get(dataset) == has_gap]
        for word, has_gap in (("with", True), ("without", False))
    }


def variants(results: RunResults, experiment: str) -> list[Cell]:
    """A cell for each method and setting, with no data set."""
    return list(dict.fromkeys(cell._replace(dataset="") for cell in results.cells(experiment)))


def label(results: RunResults, cell: Cell) -> str:
    """The method, with any setting but its grid and whether it is given K."""
    options = cell.options().items()
    others = [wording.option(k, v) for k, v in options if k != "grid" and f"{k}={v}" != GIVEN_K]
    return ", ".join([results.label(cell), *others])


def contenders(results: RunResults) -> list[Contender]:
    """The methods that choose K themselves come first."""
    on_tcpa = {
        (label(results, cell), GIVEN_K in cell.setting): by_dataset(results, "tcpa", *cell[2:])
        for cell in variants(results, "tcpa")
    }
    found = []
    for experiment, mark in (("development", ""), ("top_variable", "*")):
        for cell in variants(results, experiment):
            name, given_k = label(results, cell), GIVEN_K in cell.setting
            values = by_cohort(results, experiment, cell.method, cell.setting)
            tcpa = mean(on_tcpa.get((name, given_k), {}).values())
            is_ours = (cell.method, mark) == ("auto", "") and cell.setting in ("default", GIVEN_K)
            found.append(Contender(name + mark, given_k, is_ours, values, tcpa))
    return sorted(found, key=lambda contender: contender.given_k)


def mean(values: Iterable[float]) -> float | None:
    return fmean(values) if (values := list(values)) else None


def shown(value: float | None, digits: int = 2) -> str:
    return "not run" if value is None else fixed(value, digits)


def notes(results: RunResults) -> str:
    """The sentences that every comparison of the methods needs."""
    sentences = [NOT_HELD_OUT]
    if "top_variable" in results.outline:
        sentences.append(f"Methods marked * get only {results.outline['top_variable']['title']}.")
    methods = {m["label"]: m for e in results.outline.values() for m in e["methods"].values()}
    if ours := [name for name, method in methods.items() if method["reimplemented"]]:
        sentences.append(f"These are our versions of R packages: {'; '.join(ours)}.")
    return " ".join([*sentences, warnings(results)]).strip()


def warnings(results: RunResults) -> str:
    """Sentences on missing or subsampled data, if there are any."""
    sentences = []
    stored = [d for e in results.outline for d in results.store(e).datasets.values()]
    if any(dataset["reason"] for dataset in stored):
        sentences.append("Some data could not be downloaded or read; see the table cohorts_sets.")
    if any(dataset["reduced"] for dataset in stored):
        sentences.append(
            "max_samples reduced some data sets, so these results are not the full benchmark's."
        )
    return " ".join(sentences)

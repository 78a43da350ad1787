"""The cohorts that shaped no default: each method's score with its interval, and each cohort."""

import numpy as np
from scipy import stats

from vbbench.benchmark import summary
from vbbench.benchmark.summary import TOLD_K, Values, shown
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

CAPTION = (
    "ARI against the labels of the original studies, averaged over a cohort's data sets. No "
    "default was chosen by its result on these cohorts. Brackets hold a 95% t interval over "
    "cohorts, or over sets where a row says so. A set has a gap if any pair of the clusters of "
    "AutoVBVarSel has one. Methods marked * get only the variables of largest variance."
)


def make(name: str, results: RunResults) -> PrintedTable:
    methods: dict[str, Values] = {}
    for experiment, mark in (("sealed", ""), ("sealed_top_variable", "*")):
        for cell in summary.variants(results, experiment):
            label = summary.label(results, cell) + mark + ", told K" * (TOLD_K in cell.setting)
            methods[label] = summary.by_cohort(results, experiment, cell.method, cell.setting)
    ours = summary.by_cohort(results, "sealed", "auto", "default")
    by_set, gaps = (
        summary.by_dataset(results, "sealed", "auto", "default"),
        summary.gaps(results, "sealed"),
    )
    first = next(iter(methods), "")
    rows = [
        {"Cohort": f"Score, {len(ours)} cohorts"}
        | {label: with_interval(list(values.values())) for label, values in methods.items()},
        {"Cohort": "Lead of AutoVBVarSel"}
        | {
            label: with_interval(summary.less(ours, values))
            for label, values in methods.items()
            if label != first
        },
    ]
    for has_gap, text in ((True, "with a gap"), (False, "without a gap")):
        values = [by_set[dataset] for dataset in by_set if gaps.get(dataset) == has_gap]
        rows.append({"Cohort": f"The {len(values)} sets {text}", first: with_interval(values)})
    for cohort in summary.cohorts(results, "sealed"):
        rows.append({"Cohort": cohort} | {k: shown(v.get(cohort)) for k, v in methods.items()})
    caption = f"{CAPTION} {summary.warnings(results)}"
    columns = ["Cohort", *(methods or [first])]
    return PrintedTable("Real cohorts that shaped nothing", caption, columns, rows)


def with_interval(values: list[float]) -> str:
    if len(values) < 2:
        return shown(summary.mean(values))
    mean, margin = float(np.mean(values)), stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return f"{shown(mean)} [{shown(mean - margin)}, {shown(mean + margin)}]"

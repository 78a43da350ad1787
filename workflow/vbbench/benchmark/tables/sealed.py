"""The cohorts that shaped no default: each method's score with its interval, and each cohort."""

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
    for word, values in summary.ari_by_gap(results, "sealed").items():
        rows.append(
            {"Cohort": f"The {len(values)} sets {word} a gap", first: with_interval(values)}
        )
    for cohort in summary.cohorts(results, "sealed"):
        rows.append({"Cohort": cohort} | {k: shown(v.get(cohort)) for k, v in methods.items()})
    caption = f"{CAPTION} {summary.warnings(results)}"
    columns = ["Cohort", *(methods or [first])]
    return PrintedTable("Real cohorts that shaped nothing", caption, columns, rows)


def with_interval(values: list[float]) -> str:
    if len(values) < 2:
        return shown(summary.mean(values))
    low, high = summary.interval(values)
    return f"{shown(summary.mean(values))} [{shown(low)}, {shown(high)}]"

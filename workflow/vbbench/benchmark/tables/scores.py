"""ARI by cohort and method, under the score of each method."""

from vbbench.benchmark import summary
from vbbench.benchmark.summary import Contender, shown
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

CAPTION = (
    "ARI against the labels of the original studies: the mean over seeds, then over a cohort's "
    "data sets. A method's score is the mean over cohorts; TCPA is not part "
    "of it. A method is not run where a "
    "source is missing, where it failed, or where it is too slow. A score on fewer cohorts is not "
    "comparable with the others; cohorts_differences pairs them."
)


def make(name: str, results: RunResults) -> PrintedTable:
    contenders = summary.contenders(results)
    cohorts = summary.cohorts(results)
    rows = [
        {"Cohort": f"Score, {len(cohorts)} cohorts"}
        | {c.name: score(c, cohorts) for c in contenders},
        {"Cohort": "TCPA"} | {c.name: shown(c.tcpa) for c in contenders},
    ]
    for cohort in cohorts:
        rows.append(
            {"Cohort": cohort} | {c.name: shown(c.by_cohort.get(cohort)) for c in contenders}
        )
    columns = ["Cohort", *(c.name for c in contenders)]
    return PrintedTable("Real cohorts", f"{CAPTION} {summary.notes(results)}", columns, rows)


def score(contender: Contender, cohorts: list[str]) -> str:
    values = [contender.by_cohort[c] for c in cohorts if c in contender.by_cohort]
    is_partial = 0 < len(values) < len(cohorts)
    return shown(summary.mean(values)) + f" (on {len(values)})" * is_partial

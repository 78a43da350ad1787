"""AutoVBVarSel less each other method, paired by cohort."""

import numpy as np

from vbbench.benchmark import summary
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

TIE = 0.01
COLUMNS = ["Against", "Cohorts", "Difference", "95% interval", "Verdict", "Ahead, behind"]
CAPTION = (
    "The ARI of AutoVBVarSel less that of the other method, averaged over the cohorts that both "
    "finished, with Student's t interval over cohorts. Against a method that is told K, "
    "AutoVBVarSel is told K too. The intervals are not adjusted for the number of comparisons. "
    f"The last column counts the cohorts that differ by more than {TIE}."
)


def make(name: str, results: RunResults) -> PrintedTable:
    contenders = summary.contenders(results)
    ours = {c.told_k: c.by_cohort for c in contenders if c.is_ours}
    rows = []
    for other in (c for c in contenders if not c.is_ours):
        differences = summary.less(ours.get(other.told_k, {}), other.by_cohort)
        rows.append({"Against": other.name} | compared(differences))
    caption = f"{CAPTION} {summary.notes(results)}"
    return PrintedTable("Real cohorts: paired differences", caption, COLUMNS, rows)


def compared(differences: list[float]) -> dict[str, str]:
    n, values = len(differences), np.array(differences)
    if n < 2:
        return {"Cohorts": str(n), "Verdict": "too few cohorts" if n else "not run"}
    low, high = summary.interval(differences)
    return {
        "Cohorts": str(n),
        "Difference": summary.shown(values.mean(), 3),
        "95% interval": f"[{summary.shown(low, 3)}, {summary.shown(high, 3)}]",
        "Verdict": "better" if low > 0 else "worse" if high < 0 else "not shown to differ",
        "Ahead, behind": f"{np.sum(values > TIE)}, {np.sum(values < -TIE)}",
    }

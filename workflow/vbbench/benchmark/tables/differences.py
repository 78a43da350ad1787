"""AutoVBVarSel less each other method, paired by cohort."""

import numpy as np
from scipy import stats

from vbbench.benchmark import summary
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

TIE = 0.01
COLUMNS = ["Cohorts", "Against", "Pairs", "Difference", "95% interval", "Verdict", "Ahead, behind"]
CAPTION = (
    "The ARI of AutoVBVarSel less that of the other method, averaged over the cohorts that both "
    "finished, with Student's t interval over cohorts. Against a method that is told K, "
    "AutoVBVarSel is told K too. The intervals are not adjusted for the number of comparisons. "
    f"The last column counts the cohorts that differ by more than {TIE}. Cohorts that shaped the "
    "defaults favour AutoVBVarSel, so the others are the fairer comparison."
)


def make(name: str, results: RunResults) -> PrintedTable:
    contenders = summary.contenders(results)
    ours = {c.told_k: c.by_cohort for c in contenders if c.is_ours}
    rows = []
    for title, cohorts in summary.subsets(results).items():
        for other in (c for c in contenders if not c.is_ours):
            own, theirs = ours.get(other.told_k, {}), other.by_cohort
            differences = [own[c] - theirs[c] for c in cohorts if c in own and c in theirs]
            rows.append({"Cohorts": title, "Against": other.name} | compared(differences))
    caption = f"{CAPTION} {summary.notes(results)}"
    return PrintedTable("Real cohorts: paired differences", caption, COLUMNS, rows)


def compared(differences: list[float]) -> dict[str, str]:
    n, values = len(differences), np.array(differences)
    if n < 2:
        return {"Pairs": str(n), "Verdict": "too few cohorts" if n else "not run"}
    margin = stats.t.ppf(0.975, n - 1) * values.std(ddof=1) / np.sqrt(n)
    low, high = values.mean() - margin, values.mean() + margin
    return {
        "Pairs": str(n),
        "Difference": summary.shown(values.mean()),
        "95% interval": f"[{summary.shown(low)}, {summary.shown(high)}]",
        "Verdict": "better" if low > 0 else "worse" if high < 0 else "not shown to differ",
        "Ahead, behind": f"{np.sum(values > TIE)}, {np.sum(values < -TIE)}",
    }

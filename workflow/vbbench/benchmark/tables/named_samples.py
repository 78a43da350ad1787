"""The samples of the development sets that the checks name."""

from itertools import groupby

from vbbench.benchmark.summary import check_rows
from vbbench.results import RunResults
from vbbench.tables.render import PrintedTable

COLUMNS = ["Data set", "Samples", "Check", "Named", "Their classes", "The first"]


def make(name: str, results: RunResults) -> PrintedTable:
    real, rows = [r for r in check_rows(results, "sample_checks") if r["kind"] == "real"], []
    for checked in real:
        for check, group in groupby(checked["found"], lambda found: found["check"]):
            found = list(group)
            classes = ", ".join(sorted({sample["class"] for sample in found}))
            first = f"{found[0]['sample']}: {found[0]['detail']}"
            cells = checked["dataset"], checked["n"], check, len(found), classes, first
            rows.append(dict(zip(COLUMNS, map(str, cells), strict=True)))
    caption = (
        f"Samples go by their row, from 0. In {sum(not r['found'] for r in real)} of the "
        f"{len(real)} sets none is named. These values are filled in and logged already, so the "
        "checks of reads and of missing values have nothing to see."
    )
    return PrintedTable("Real cohorts: samples that the checks name", caption, COLUMNS, rows)

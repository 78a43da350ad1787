"""The samples of a second cohort, and whether the clusters are there too."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from vbvarsel.plotting.palette import in_order
from vbvarsel.study.fit.model import Prediction
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section, records
from vbvarsel.study.outputs.wording import describe_replication, which_replicate


def build(findings: Findings) -> Section | None:
    if (found := findings.follow_up.next_cohort) is None:
        return None
    values = {
        "rows": recurrence_rows(findings.samples["cluster"], found, findings.order),
        "answer": found.replication is not None and describe_replication(found.replication),
    }
    brief = "" if found.replication is None else f"{which_replicate(found.replication)}."
    return Section("Next cohort", "The next cohort", values, brief)


def recurrence_rows(first: "pd.Series[int]", found: Prediction, order: Sequence[int]) -> list[Any]:
    shares, groups = first.value_counts(normalize=True), found.samples.groupby("cluster")
    table = pd.DataFrame(
        {"first_share": shares}, pd.Index(in_order(sorted(shares.index), order), name="cluster")
    )
    table["n"] = groups.size().reindex(table.index, fill_value=0)
    table["share"] = table["n"] / table["n"].sum()
    if "atypical" in found.samples:
        table["atypical"] = groups["atypical"].sum().reindex(table.index, fill_value=0)
    return records(table if found.replication is None else table.join(found.replication))

"""The samples of a second cohort, and whether the clusters are there too."""

from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, records
from vbvarsel.study.outputs.wording import describe_replication, which_replicate


def build(findings: Findings) -> Section | None:
    if (found := findings.follow_up.next_cohort) is None:
        return None
    groups, table = found.samples.groupby("cluster"), findings.clusters[["size"]].copy()
    table["first_share"] = table.pop("size") / len(findings.samples)
    table["n"] = groups.size().reindex(table.index, fill_value=0)
    if "atypical" in found.samples:
        table["atypical"] = groups["atypical"].sum().reindex(table.index, fill_value=0)
    if found.replication is not None:
        table = table.join(found.replication)
    values = {
        "rows": records(table),
        "n": len(found.samples),
        "answer": found.replication is not None and describe_replication(found.replication),
        "significant": SIGNIFICANT,
    }
    brief = "" if found.replication is None else f"{which_replicate(found.replication)}."
    return Section("Next cohort", "The next cohort", values, brief)

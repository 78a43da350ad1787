"""Every annotation of the samples, tested against the clusters."""

from vbvarsel.io.errors import listed
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import ROWS_SHOWN, Section, records


def build(findings: Findings) -> Section | None:
    table = findings.follow_up.associations
    if table is None:
        return None
    tested = table.dropna(subset="p_value")
    if findings.study.labels is not None:  # they have a section of their own
        tested = tested[tested.index != findings.study.labels.name]
    if tested.empty:
        return None
    related = tested["fdr"] <= SIGNIFICANT
    strongest = tested[related]
    values = {
        "n_tested": len(tested),
        "n_related": len(strongest),
        "rows": records(strongest.head(ROWS_SHOWN)),
        "unrelated": list(tested.index[~related]),
    }
    brief = f"the clusters differ in {listed(strongest.index, 3)}." if len(strongest) else ""
    return Section("Annotations", "What else goes with the clusters", values, brief)

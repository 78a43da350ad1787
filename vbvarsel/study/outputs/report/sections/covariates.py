"""What adjusting for batches and other covariates did."""

from vbvarsel.io.errors import quoted
from vbvarsel.plotting.pca import plot_groups
from vbvarsel.study.outputs.cautions import REMOVED
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, records


def build(findings: Findings) -> Section | None:
    if (table := findings.adjustment) is None:
        return None
    figures, categories = {}, table[table["kind"] == "category"]
    name = categories["before"].fillna(0).idxmax() if len(categories) else None
    if name is not None:
        groups = findings.study.annotations[name]
        for when, data in (("before", findings.study.data), ("after", findings.data)):
            figures[f"batches_{when}"] = plot_groups(data, groups, colours=findings.colours)
    removed = {found.subject: found.detail for found in findings.cautions if found.check == REMOVED}
    rows = [row | {"removed": removed.get(quoted(row["covariate"]))} for row in records(table)]
    values = {"rows": rows, "name": name, "significant": SIGNIFICANT}
    brief = f"a clear grouping went with {', '.join(removed)} before adjusting." * bool(removed)
    return Section("Batches", "Batches and other covariates", values, brief, figures)

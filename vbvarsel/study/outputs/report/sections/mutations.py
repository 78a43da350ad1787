"""Mutations that were not fitted, by cluster."""

from vbvarsel.io.errors import listed
from vbvarsel.plotting.heatmap import plot_oncoprint
from vbvarsel.plotting.palette import in_order
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import ROWS_SHOWN, Section, layout

ONCOPRINT_ROWS = 20


def build(findings: Findings) -> Section | None:
    table, calls = findings.follow_up.mutations, findings.context.mutations
    if table is None or calls is None or table.empty:
        return None
    calls = calls.dropna(how="all")
    clusters, fdr = findings.samples["cluster"][calls.index], table.groupby("gene")["fdr"].min()
    by_evidence = table.sort_values("p_value", kind="stable")["gene"].unique()
    differing = [gene for gene in by_evidence if fdr[gene] <= SIGNIFICANT]
    commonest = calls.sum().sort_values(ascending=False, kind="stable").index
    drawn = list(dict.fromkeys([*differing, *commonest]))[:ONCOPRINT_ROWS]
    columns = in_order(sorted(set(table["cluster"])), findings.order)
    shares = table.pivot(index="gene", columns="cluster", values="frequency")[columns]
    values = {
        "n_samples": len(calls),
        "n_genes": len(fdr),
        "n_differing": len(differing),
        "columns": columns,
        "rows": [
            (gene, shares.loc[gene], fdr[gene])
            for gene in by_evidence[: 2 * ROWS_SHOWN]
            if gene in differing
        ],
        "burden": calls.sum(axis=1).groupby(clusters).median()[columns],
    }
    figure = plot_oncoprint(calls[commonest[commonest.isin(drawn)]], clusters, **layout(findings))
    brief = f"the clusters differ in {listed(differing, 3)}." if differing else ""
    return Section("Mutations", "Mutations by cluster", values, brief, {"oncoprint": figure})

"""The gene sets that are higher or lower in each cluster."""

from vbvarsel.plotting.palette import in_order
from vbvarsel.plotting.pathways import plot_pathways
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, layout, records

SETS_SHOWN = {"up": 3, "down": 1}  # for each cluster
GENES_SHOWN = 4


def build(findings: Findings) -> Section | None:
    table, gene_sets, effects = (
        findings.follow_up.pathways,
        findings.context.gene_sets,
        findings.effects,
    )
    if table is None or gene_sets is None or effects is None:
        return None
    rows = []
    for k in in_order(findings.clusters.index, findings.order):
        for direction, n in SETS_SHOWN.items():
            own = table[(table["cluster"] == k) & (table["direction"] == direction)]
            rows += records(own.head(n))
    genes = effects.index.map(gene_sets.genes)
    for row in rows:
        members = effects[row["cluster"]][genes.isin(gene_sets.sets[row["gene_set"]])]
        leading = members.sort_values(ascending=row["direction"] == "down").index
        row["genes"] = list(dict.fromkeys(map(findings.shown, leading)))[:GENES_SHOWN]
    values = {
        "rows": rows,
        "n_sets": table["gene_set"].nunique(),
        "n_passed": table["gene_set"][table["fdr"] <= SIGNIFICANT].nunique(),
        "n_background": len(set(gene_sets.genes.values())),
    }
    figures = {"pathways": plot_pathways(table, **layout(findings))}
    return Section("Gene sets", "Gene sets by cluster", values, figures=figures)

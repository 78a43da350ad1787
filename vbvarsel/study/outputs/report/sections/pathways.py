"""The gene sets that are over-represented among each cluster's markers."""

from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, records

SETS_SHOWN = 4  # for each cluster
MAX_REPEATED = 0.75  # of a set's markers that are in one shown already


def build(findings: Findings) -> Section | None:
    table, gene_sets = findings.follow_up.enrichment, findings.context.gene_sets
    if table is None or gene_sets is None:
        return None
    enriched, shown = table[table["fdr"] <= SIGNIFICANT], []
    for _, rows in enriched.groupby("cluster"):
        kept: list[set[str]] = []
        for index, variables in rows["variables"].items():
            names = set(variables.split(", "))
            is_new = all(len(names & other) <= MAX_REPEATED * len(names) for other in kept)
            if is_new and len(kept) < SETS_SHOWN:
                kept.append(names)
                shown.append(index)
    values = {
        "rows": records(enriched.loc[shown]),
        "n_sets": len(gene_sets.sets),
        "n_enriched": enriched["gene_set"].nunique(),
        "n_background": len(set(gene_sets.genes.values())),
        "without": findings.clusters.index.difference(enriched["cluster"].tolist()).tolist(),
    }
    return Section("Gene sets", "Gene sets among the markers", values)

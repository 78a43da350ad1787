"""The report's sections on what the clusters mean: labels, survival, gene sets, mutations."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.survival import FEW_EVENTS, Survival
from vbvarsel.io.errors import counted, listed
from vbvarsel.io.vocabulary import words
from vbvarsel.plotting.heatmap import plot_oncoprint
from vbvarsel.plotting.palette import in_order
from vbvarsel.plotting.pathways import plot_pathways
from vbvarsel.plotting.survival import plot_survival
from vbvarsel.study.inputs.survival import unit_of
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import ROWS_SHOWN, Section, layout, records, style
from vbvarsel.study.outputs.wording import what_it_adds

MAX_GROUPS = 40  # labels; with more, the cross table is not shown

PAIRS_SHOWN = 10
# By a word in the name of the event's column. The first that matches counts.
ENDPOINTS = {
    "dss|css": "Disease-specific survival",
    "pfs": "Progression-free survival",
    "pfi": "Progression-free interval",
    "dfs": "Disease-free survival",
    "dfi": "Disease-free interval",
    "rfs": "Relapse-free survival",
    "d?mfs": "Metastasis-free survival",
    r"efs|(relaps|recur|progress|metasta)\w*": "Event-free probability",
    "os|overall": "Overall survival",
}

SETS_SHOWN = {"up": 3, "down": 1}  # for each cluster
GENES_SHOWN = 4

ONCOPRINT_ROWS = 20


def labels_section(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure or findings.prepared.labels is None:
        return None
    return Section("Known labels", "Known labels", {"crosstab": as_diagonal(findings.crosstab)})


def as_diagonal(table: pd.DataFrame | None) -> pd.DataFrame | None:
    """With the labels in the order of their main clusters, so that agreement is a diagonal."""
    if table is None or table.shape[1] > MAX_GROUPS:
        return None
    return table[table.idxmax().sort_values(kind="stable").index]


def survival_section(findings: Findings) -> Section | None:
    survival, outcome = findings.follow_up.survival, findings.comparison.outcome
    if survival is None or outcome is None:
        return None
    survival = in_clusters_order(survival, findings.order)
    values = {
        "survival": survival,
        "outcome": outcome,
        "differs": survival.p_value <= SIGNIFICANT,
        "rows": records(survival.table),
        "few_events": FEW_EVENTS,
        "unit": "patient" if findings.has_repeats else "sample",
        "pairs": []
        if survival.pairs is None
        else records(survival.pairs.sort_values("p_value").head(PAIRS_SHOWN)),
    }
    answer = "the clusters differ" if values["differs"] else "no difference is shown"
    events = counted(survival.table["events"].sum(), "event")
    brief = f"{answer} ({p_equals(survival.p_value)}, {events}, unadjusted)."
    if survival.adjusted is not None:
        values["terms"], values["adds"] = records(survival.adjusted.table), what_it_adds(findings)
        brief += f" {values['adds']}"
    labels = axis_labels(str(outcome.time.name), str(outcome.event.name))
    figures = {"survival": plot_survival(survival, *labels, **style(findings))}
    return Section("Survival", "Survival", values, brief, figures)


def in_clusters_order(survival: Survival, order: Sequence[int]) -> Survival:
    return replace(survival, table=survival.table.loc[in_order(survival.table.index, order)])


def axis_labels(time: str, event: str) -> tuple[str, str]:
    """The axes' labels, from the columns' names. A unit that they do not give is never guessed."""
    unit = unit_of(time)
    endpoints = (
        text for key, text in ENDPOINTS.items() if re.search(rf"\b({key})\b", words(event))
    )
    return (
        f"Time ({unit}s)" if unit else f"Time ({time})",
        next(endpoints, "Survival probability"),
    )


def annotations_section(findings: Findings) -> Section | None:
    table = findings.follow_up.associations
    if table is None:
        return None
    tested = table.dropna(subset="p_value")
    if findings.prepared.labels is not None:  # they have a section of their own
        tested = tested[tested.index != findings.prepared.labels.name]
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
    return Section("Annotations", "Annotations associated with the clusters", values, brief)


def pathways_section(findings: Findings) -> Section | None:
    table, gene_sets, effects = (
        findings.follow_up.pathways,
        findings.comparison.gene_sets,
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


def mutations_section(findings: Findings) -> Section | None:
    table, calls = findings.follow_up.mutations, findings.comparison.mutations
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

"""The report's sections on whether the clusters hold: gaps, other K, refits, a next cohort."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel.analysis.markers import category_frequencies, find_markers
from vbvarsel.analysis.moments import categorical
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.plotting.curves import plot_bound
from vbvarsel.plotting.distributions import plot_separation
from vbvarsel.plotting.palette import in_order
from vbvarsel.plotting.sheet import COLUMN
from vbvarsel.plotting.stability import (
    MAX_SAMPLES,
    plot_consensus,
    plot_consensus_by_k,
    plot_resolutions,
)
from vbvarsel.study.fit.model import Prediction
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.clusters import describe_clusters
from vbvarsel.study.outputs.report.listings import distributions
from vbvarsel.study.outputs.report.section import Section, records, style
from vbvarsel.study.outputs.wording import (
    describe_replication,
    other_groupings,
    which_gaps,
    which_replicate,
)

MAX_WITH_MARKERS = 6  # clusters

GROUPINGS_SHOWN = 4


def separation_section(findings: Findings) -> Section | None:
    if findings.separation is None:
        return None
    figure = plot_separation(findings.separation, gaps=findings.gaps, **style(findings))
    values = {"wide": figure.get_figwidth() > COLUMN, "answer": which_gaps(findings)}
    title = "Is there a gap between the clusters?"
    return Section("Gaps", title, values, figures={"gaps": figure})


def resolutions_section(findings: Findings) -> Section | None:
    found, fit = findings.resolutions, findings.estimator
    if found is None or not isinstance(fit, AutoVBVarSel):
        return None
    chosen, room, figures = fit.n_clusters_, findings.options.resolutions, {}
    numbers = [K for K in found.table.index if K > 1 and findings.algorithm.has_structure]
    # The coarsest and the one suggested, and then the nearest to the one reported.
    first = [*numbers[: room // 3], chosen, findings.suggested_n_clusters]
    shown = sorted(sorted(numbers, key=lambda K: (K not in first, abs(K - chosen)))[:room])
    if len(shown) > 1:
        labels, known = found.labels[shown], findings.prepared.labels
        figures["resolutions"] = plot_resolutions(labels, chosen, known, **style(findings))
    if findings.stability is not None and found.table["pac"][shown].notna().sum() > 1:
        figures["consensus_by_k"] = plot_consensus_by_k(findings.stability, found, shown)
    others, plots = {}, {}
    for K in (K for K in numbers if chosen != K and K <= MAX_WITH_MARKERS):
        markers = find_markers(findings.data.loc[:, fit.path_[K].selected], found.labels[K])
        others[K] = describe_clusters(found.labels[K], markers, findings.prepared.labels)
        plots[K] = _markers_by_cluster(findings.data, found.labels[K], others[K])
    values = {"rows": records(found.table.loc[shown]), "others": others, "plots": plots}
    return Section("Other K", "Fewer or more clusters", values, figures=figures)


def _markers_by_cluster(
    data: pd.DataFrame, clusters: "pd.Series[int]", rows: list[dict[str, Any]]
) -> dict[str, Any]:
    """For page.js, which plots a marker by the clusters that it is listed under."""
    names = list(dict.fromkeys(marker["variable"] for row in rows for marker in row["markers"]))
    listed = data[names]
    shares = category_frequencies(listed, clusters) if categorical(listed) else None
    order, labels = np.arange(len(names)), np.asarray(clusters, dtype=np.intp)
    return {"names": names, **distributions(listed, labels, order, shares)}


def groupings_section(findings: Findings) -> Section | None:
    if not findings.groupings:
        return None
    others = [other for other in findings.groupings if other.number != findings.options.grouping]
    shown = [
        (other, describe_clusters(other.clusters, other.markers, findings.prepared.labels))
        for other in others[:GROUPINGS_SHOWN]
    ]
    values = {"shown": shown, "n_more": len(others) - len(shown)}
    return Section(
        "Other groupings", "Other groupings of the samples", values, other_groupings(findings)
    )


def bound_section(findings: Findings) -> Section | None:
    if isinstance(fit := findings.estimator, AutoVBVarSel):
        return None
    trace = dict(enumerate(map(float, fit.elbo_trace_), start=1))
    figure = plot_bound(trace, len(trace), "Iteration", "Evidence lower bound")
    return Section(
        "Convergence", "Convergence of the evidence lower bound", {}, figures={"bound": figure}
    )


def consensus_section(findings: Findings) -> Section | None:
    if findings.stability is None:
        return None
    figure = plot_consensus(findings.stability, findings.estimator.labels_ + 1, **style(findings))
    values = {"max_samples": MAX_SAMPLES}
    return Section(
        "Refits", "Which samples stay together in refits", values, figures={"consensus": figure}
    )


def next_cohort_section(findings: Findings) -> Section | None:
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

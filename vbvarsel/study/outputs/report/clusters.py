"""The report's sections on what the clusters are: their markers, batches, layers and plots."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vbvarsel.analysis.markers import leading_markers
from vbvarsel.analysis.moments import categorical
from vbvarsel.analysis.stability import STABLE, UNSTABLE
from vbvarsel.io.errors import quoted
from vbvarsel.plotting.heatmap import plot_heatmap, plot_oncoprint
from vbvarsel.plotting.palette import MAX_CODES, in_order
from vbvarsel.plotting.pca import MAX_VARIABLES, plot_groups, plot_pca
from vbvarsel.study.inputs.annotations import typed
from vbvarsel.study.inputs.reading import prefix
from vbvarsel.study.outputs.cautions import REMOVED
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, layout, records, style

MARKERS_SHOWN = 6

HEATMAP_ROWS, MIN_ROWS, MAX_ROWS = 40, 15, 60  # two for each cluster, if that is more
DEFAULT_BARS = 4

CATEGORIES_SHOWN = 25


def clusters_section(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    rows = describe_clusters(
        findings.samples["cluster"], findings.markers, findings.prepared.labels
    )
    order = in_order(findings.clusters.index, findings.order)
    values = {
        "clusters": sorted(rows, key=lambda row: order.index(row["cluster"])),
        "limits": {"stable": STABLE, "unstable": UNSTABLE},
    }
    return Section("Clusters", "Clusters and their markers", values)


def describe_clusters(
    clusters: "pd.Series[int]", all_markers: pd.DataFrame, known: "pd.Series[Any] | None"
) -> list[dict[str, Any]]:
    rows = records(clusters.groupby(clusters.rename("cluster")).size().to_frame("size"))
    for row in rows:
        markers = all_markers[all_markers["cluster"] == row["cluster"]]
        # Alternate between higher and lower markers, so that both kinds are shown.
        markers = markers.sort_values("effect", key=abs, ascending=False, kind="stable")
        turns = markers.groupby("direction").cumcount().sort_values(kind="stable")
        shown = markers.loc[turns.index[:MARKERS_SHOWN]]
        row["markers"] = records(shown.sort_values("direction", ascending=False, kind="stable"))
        row["label"] = None
        if known is not None and len(labels := known[clusters == row["cluster"]].dropna()):
            shares = labels.value_counts(normalize=True)
            row["label"], row["purity"] = shares.index[0], shares.iloc[0]
    return rows


def covariates_section(findings: Findings) -> Section | None:
    if (table := findings.adjustment) is None:
        return None
    figures, categories = {}, table[table["kind"] == "category"]
    name = categories["before"].fillna(0).idxmax() if len(categories) else None
    if name is not None:
        groups = findings.prepared.annotations[name]
        for when, data in (("before", findings.prepared.data), ("after", findings.data)):
            figures[f"batches_{when}"] = plot_groups(data, groups, colours=findings.colours)
    removed = {found.subject: found.detail for found in findings.cautions if found.check == REMOVED}
    rows = [row | {"removed": removed.get(quoted(row["covariate"]))} for row in records(table)]
    values = {"rows": rows, "name": name}
    brief = (f"the samples formed clear groups by {', '.join(removed)} before adjusting.") * bool(
        removed
    )
    return Section("Batches", "Batches and other covariates", values, brief, figures)


def layers_section(findings: Findings) -> Section | None:
    if findings.layers is None:
        return None
    return Section("Layers", "What each layer contributes", {"rows": records(findings.layers)})


def pca_section(findings: Findings) -> Section:
    fit = findings.estimator
    clusters = fit.labels_ + 1 if findings.algorithm.has_structure else np.ones_like(fit.labels_)
    figure = plot_pca(findings.data, clusters, **style(findings))
    return Section("PCA", "Principal components", {"limit": MAX_VARIABLES}, figures={"pca": figure})


def heatmap_section(findings: Findings) -> Section | None:
    if not findings.algorithm.has_structure:
        return None
    ranked = findings.variables.query("selected").sort_values("rank")
    if chosen := list(findings.heatmap_variables):
        ranked = findings.variables.loc[chosen]
    nominal = [name for name in categorical(findings.data) if findings.data[name].nunique() > 2]
    if len(ranked := ranked.drop(nominal, errors="ignore")) == 0:
        return None
    by_layer = {name: ranked[ranked["layer"] == name] for name in findings.algorithm.layers}
    layers = {name: own for name, own in by_layer.items() if len(own)} or {"": ranked}
    count = max(HEATMAP_ROWS // len(layers), MIN_ROWS, min(2 * len(findings.clusters), MAX_ROWS))
    clusters, bars, figures = findings.estimator.labels_ + 1, _bars(findings), {}
    files = dict(zip(layers, file_names("heatmap", list(layers)), strict=True))
    for layer, variables in layers.items():
        data = findings.data[
            variables.index if chosen else leading_markers(findings.markers, variables.index, count)
        ]
        labels = row_labels(data.columns, findings.variable_names, prefix(layer))
        figures[files[layer]] = plot_variables(
            data.set_axis(labels, axis=1), clusters, bars, **layout(findings)
        )
    picked = not findings.bars and bars.shape[1] > (findings.prepared.labels is not None)
    values = {"files": files, "picked": picked}
    return Section("Heat map", "Heat map of the markers", values, figures=figures)


def row_labels(variables: Iterable[str], names: Mapping[str, str], layer: str = "") -> list[str]:
    """Each variable's name, with its id where two share one."""
    ids = [variable.removeprefix(layer) for variable in variables]
    shown = [names.get(layer + one, one) for one in ids]
    return [
        name if shown.count(name) == 1 else f"{name} ({one})"
        for name, one in zip(shown, ids, strict=True)
    ]


def plot_variables(data: pd.DataFrame, clusters: Any, bars: pd.DataFrame, **style: Any) -> Figure:
    """An oncoprint if every variable is 0 or 1, as mutations are, and else a heat map."""
    if data.astype("string").isin(["0", "1", "0.0", "1.0"]).eq(data.notna()).all(axis=None):
        return plot_oncoprint(data.astype(object).astype(float), clusters, bars, **style)
    return plot_heatmap(data, clusters, bars, **style)


def _bars(findings: Findings) -> pd.DataFrame:
    """The bars asked for, or else the known labels and the most associated annotations."""
    annotations, labels = findings.prepared.annotations, findings.prepared.labels
    known = {} if labels is None else {labels.name or "Known label": labels}
    if findings.bars:
        bars = {n: known[n] if n in known else typed(annotations[n]) for n in findings.bars}
        return pd.DataFrame(bars)
    tests = findings.follow_up.associations
    for name in [] if tests is None else tests.index[tests["fdr"] <= SIGNIFICANT]:
        values = typed(annotations[name])
        is_legible = pd.api.types.is_numeric_dtype(values) or values.nunique() <= MAX_CODES
        if is_legible and len(known) < DEFAULT_BARS:
            known.setdefault(name, values)
    return pd.DataFrame(known, findings.data.index)


def file_names(kind: str, layers: list[str]) -> list[str]:
    """File names that are valid on any system, and distinct even if it ignores case."""
    words = [re.sub(r"[^a-z0-9]+", "_", layer.lower())[:40] for layer in layers]
    if len(set(words)) < len(words):
        words = [f"{i}_{word}" for i, word in enumerate(words, start=1)]
    return [f"{kind}_{word}" if word else kind for word in words]


def categories_section(findings: Findings) -> Section | None:
    if (table := findings.frequencies) is None:
        return None
    variables = findings.variables.loc[table.index.get_level_values("variable")]
    order = variables["rank"].to_numpy().argsort(kind="stable")
    selected = table.iloc[order[variables["selected"].to_numpy()[order]]]
    if selected.empty:
        return None
    values = {
        "table": selected.head(CATEGORIES_SHOWN),
        "n_more": max(len(selected) - CATEGORIES_SHOWN, 0),
    }
    return Section("Categories", "Categories by cluster", values)

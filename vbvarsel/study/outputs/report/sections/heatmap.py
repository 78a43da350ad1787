"""A heat map of each cluster's strongest markers, for each layer."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vbvarsel.analysis.markers import leading_markers
from vbvarsel.analysis.moments import categorical
from vbvarsel.plotting.heatmap import plot_heatmap, plot_oncoprint
from vbvarsel.plotting.palette import MAX_CODES
from vbvarsel.study.inputs.annotations import typed
from vbvarsel.study.inputs.joining import prefix
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.report.section import Section, layout

HEATMAP_ROWS, MIN_ROWS, MAX_ROWS = 40, 15, 60  # two for each cluster, if that is more
DEFAULT_BARS = 4


def build(findings: Findings) -> Section | None:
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
    picked = not findings.bars and bars.shape[1] > (findings.study.labels is not None)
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
    """Those asked for, or else the known labels and what goes most with the clusters."""
    annotations, labels = findings.study.annotations, findings.study.labels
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
    """Safe on any system, and distinct even where capitals do not count."""
    words = [re.sub(r"[^a-z0-9]+", "_", layer.lower())[:40] for layer in layers]
    if len(set(words)) < len(words):
        words = [f"{i}_{word}" for i, word in enumerate(words, start=1)]
    return [f"{kind}_{word}" if word else kind for word in words]

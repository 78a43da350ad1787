"""Choose what the report shows, and fill its template."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from vbvarsel import __version__
from vbvarsel.study.labels import UNKNOWN
from vbvarsel.study.markers import MIN_EFFECT
from vbvarsel.study.report import plots, style
from vbvarsel.study.report.methods import CITATION, command_line, methods_paragraph
from vbvarsel.study.results import STABLE, UNSTABLE, Results

HEATMAP_ROWS = 40  # or two for each cluster, if that is more
MARKERS_SHOWN = 6
ROWS_SHOWN = 12
MAX_GROUPS = 40  # a column with more values than this is no grouping
SURE_PROBABILITY, SURE_STABILITY = 0.9, 0.5
NOTABLE_AGREEMENT = 0.1


def render_report(results: Results) -> str:
    environment = Environment(
        loader=PackageLoader("vbvarsel.study.report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters["thousands"] = "{:,}".format
    environment.filters["share"] = lambda value: "–" if pd.isna(value) else f"{value:.2f}"
    environment.filters["signed"] = lambda value: f"{value:+.1f}".replace("-", "−")
    structured = results.verdict != "no structure"
    with style.report_style():
        figures = _figures(results, structured)
    page = environment.get_template("report.html").render(
        results=results,
        structured=structured,
        file=Path(results.study.source).name,
        figures=figures,
        bound_peak=_bound_peak(results),
        clusters=_clusters(results),
        variables=_records(results.variables.query("selected").nsmallest(ROWS_SHOWN, "rank")),
        uncertain=_uncertain_samples(results),
        crosstab=_crosstab(results),
        annotations=_related_annotations(results) if structured else [],
        methods=methods_paragraph(results),
        command=command_line(results),
        citation=CITATION,
        version=__version__,
        style=style,
        limits={
            "stable": STABLE,
            "unstable": UNSTABLE,
            "effect": MIN_EFFECT,
            "probability": SURE_PROBABILITY,
            "stability": SURE_STABILITY,
            "rows": ROWS_SHOWN,
        },
    )
    return re.sub(r"\n\s+", "\n", page).lstrip() + "\n"


def _records(table: pd.DataFrame) -> list[Any]:
    return table.reset_index().to_dict("records")


def _figures(results: Results, structured: bool) -> dict[str, str]:
    data, fit = results.study.data, results.estimator
    clusters = fit.labels_ + 1 if structured else np.ones_like(fit.labels_)
    figures = {"pca_all": plots.pca_plot(data, clusters)}
    if structured:
        # With every variable selected, the same two components would only repeat the picture.
        first = 2 if fit.selected_.all() and min(data.shape) > 4 else 0
        figures["pca_selected"] = plots.pca_plot(data.loc[:, fit.selected_], clusters, first)
        figures["heatmap"] = plots.heatmap(data[_heatmap_variables(results)], clusters)
    if hasattr(fit, "path_"):
        base = fit.path_[min(fit.path_)].elbo
        gains = {k: candidate.elbo - base for k, candidate in fit.path_.items()}
        labels = "Number of clusters, K", f"Gain in the bound over K = {min(fit.path_)}"
        figures["bound"] = plots.bound_plot(gains, fit.n_clusters_, *labels)
    else:
        trace = dict(enumerate(map(float, fit.elbo_trace_), start=1))
        figures["bound"] = plots.bound_plot(trace, len(trace), "Iteration", "Evidence lower bound")
    return {name: style.as_data_uri(figure) for name, figure in figures.items()}


def _bound_peak(results: Results) -> int | None:
    path = getattr(results.estimator, "path_", None)
    return None if path is None else int(max(path, key=lambda k: path[k].elbo))


def _heatmap_variables(results: Results) -> list[str]:
    """The best markers of each cluster in turn, each next to the others of its cluster."""
    count = max(HEATMAP_ROWS, min(2 * len(results.clusters), 60))
    turns = results.markers.groupby("cluster").cumcount().sort_values(kind="stable")
    markers = results.markers.loc[turns.index].drop_duplicates("variable").head(count)
    markers = markers.sort_values(["cluster", "direction"], ascending=[True, False], kind="stable")
    ranked = results.variables.query("selected").sort_values("rank").index
    return list(dict.fromkeys([*markers["variable"], *ranked]))[:count]


def _clusters(results: Results) -> list[dict[str, Any]]:
    rows = _records(results.clusters)
    for row in rows:
        markers = results.markers[results.markers["cluster"] == row["cluster"]]
        # The best of each direction in turn: what a cluster has says as much as what it lacks.
        turns = markers.groupby("direction").cumcount().sort_values(kind="stable")
        shown = markers.loc[turns.index[:MARKERS_SHOWN]]
        row["markers"] = _records(shown.sort_values("direction", ascending=False, kind="stable"))
        row["label"] = None
        if results.crosstab is not None and (counts := results.crosstab.loc[row["cluster"]]).any():
            row["label"], row["purity"] = counts.idxmax(), counts.max() / counts.sum()
    return rows


def _uncertain_samples(results: Results) -> list[dict[str, Any]]:
    samples, r = results.samples.copy(), results.estimator.responsibilities_
    if r.shape[1] < 2:
        return []
    samples["second"] = np.argsort(-r, axis=1, kind="stable")[:, 1] + 1
    samples["second_probability"] = np.sort(r, axis=1)[:, -2]
    doubt = samples["probability"] < SURE_PROBABILITY
    certainty = samples["probability"]
    if "stability" in samples:
        doubt |= samples["stability"] < SURE_STABILITY
        certainty = certainty * samples["stability"].fillna(1)
    return _records(samples.loc[certainty[doubt].sort_values(kind="stable").index])


def _crosstab(results: Results) -> pd.DataFrame | None:
    """With the labels in the order of their main clusters, so that agreement is a diagonal."""
    table = results.crosstab
    if table is None or table.shape[1] > MAX_GROUPS:
        return None
    return table[table.idxmax().sort_values(kind="stable").index]


def _related_annotations(results: Results) -> list[tuple[str, float]]:
    """Annotations that the clusters follow: the first place to look for a batch effect."""
    found = []
    for name, column in results.study.matrix.annotations.loc[results.samples.index].items():
        known = column[~column.str.lower().isin(UNKNOWN)]
        if name != results.options.label_column and 1 < known.nunique() <= len(known) / 3:
            found.append((str(name), results.agreement(known)))
    notable = [(name, ari) for name, ari in found if ari >= NOTABLE_AGREEMENT]
    return sorted(notable, key=lambda pair: -pair[1])[:5]

"""The report of a validation, from the parts of the study's report."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd
from matplotlib.figure import Figure

from vbvarsel.analysis.survival import POOLED
from vbvarsel.io.errors import counted
from vbvarsel.plotting.palette import Palette, in_order
from vbvarsel.plotting.survival import plot_forest, plot_survival
from vbvarsel.study.fit.algorithms import SOFTWARE
from vbvarsel.study.fit.model import Prediction
from vbvarsel.study.outputs.report.clusters import file_names, plot_variables, row_labels
from vbvarsel.study.outputs.report.meaning import as_diagonal, axis_labels, in_clusters_order
from vbvarsel.study.outputs.report.methods import RECURRENCE
from vbvarsel.study.outputs.report.page import figure_files, render, templates
from vbvarsel.study.outputs.report.reliability import recurrence_rows
from vbvarsel.study.outputs.report.section import records
from vbvarsel.study.outputs.wording import describe_replication, recurring

if TYPE_CHECKING:
    from vbvarsel.study.validation import Validation


def figure_groups(found: "Validation") -> Iterator[dict[str, Figure]]:
    """The forest plot, and then each cohort's figures, so that few are in memory at once."""
    first = found.discovery
    style: dict[str, Any] = {"names": first.model.names, "colours": first.colours}
    names = first.variables.get("variable_name", pd.Series(dtype=str))
    symbols = dict(names[names > ""])
    if found.pooled is not None:
        yield {"forest": plot_forest(found.pooled, **style, order=first.order)}
    for name, (heatmap, curves) in _figure_names(found).items():
        cohort, figures = found.cohorts[name], {}
        assert cohort.prediction.values is not None
        values = cohort.prediction.values.loc[cohort.clusters.index].dropna(axis=1, how="all")
        if len(values) > 1 and values.shape[1]:
            labels = found.labels(name)
            bars = (
                pd.DataFrame(index=values.index)
                if labels is None
                else labels[values.index].to_frame()
            )
            values = values.set_axis(row_labels(values.columns, symbols), axis=1)
            figures[heatmap] = plot_variables(
                values, cohort.clusters, bars, **style, order=first.order
            )
        if name in found.curves:
            outcome = found.outcomes[name]
            axes = axis_labels(str(outcome.time.name), str(outcome.event.name))
            figures[curves] = plot_survival(
                in_clusters_order(found.curves[name], first.order), *axes, **style
            )
        if figures:
            yield figures


def _figure_names(found: "Validation") -> dict[str, tuple[str, str]]:
    cohorts = list(found.cohorts)
    pairs = zip(file_names("heatmap", cohorts), file_names("survival", cohorts), strict=True)
    return dict(zip(cohorts, pairs, strict=True))


def report_files(found: "Validation") -> dict[str, bytes]:
    pictures, files = dict[str, str](), dict[str, bytes]()
    for figures in figure_groups(found):
        shown, own = figure_files(figures)
        pictures, files = pictures | shown, files | own
    first, pooled = found.discovery, found.pooled
    palette = Palette(first.model.names, first.colours)
    environment = templates(found.journal, found.sources, palette=palette, pictures=pictures)
    ratios = None if pooled is None else pd.DataFrame(pooled.table.loc[POOLED])
    page = render(
        environment.get_template("validation.html"),
        title=found.headline,
        found=found,
        clusters=in_order(sorted(set(first.clusters)), first.order),
        cohorts=[
            _describe(found, name, *figures) for name, figures in _figure_names(found).items()
        ],
        ratios=[] if ratios is None else records(ratios.loc[in_order(ratios.index, first.order)]),
        methods=_methods(found),
    )
    return {"report.html": page.encode(errors="replace"), **files}


def _describe(found: "Validation", name: str, heatmap: str, curves: str) -> dict[str, Any]:
    cohort, labels = found.cohorts[name], found.labels(name)
    tested, clusters = cohort.prediction.replication, cohort.clusters
    counted_here = Prediction(cohort.prediction.samples.loc[clusters.index], tested)
    crosstab = None if labels is None else pd.crosstab(clusters, labels[clusters.index])
    return {
        "name": name,
        "n": len(clusters),
        "rows": recurrence_rows(found.discovery.clusters, counted_here, found.discovery.order),
        "answer": tested is not None and describe_replication(tested),
        "correlations": {} if tested is None else dict(tested["correlation"]),
        "recurs": {} if tested is None else dict(recurring(tested)),
        "ari": found.ari(name),
        "crosstab": None if crosstab is None or crosstab.empty else as_diagonal(crosstab),
        "survival": found.curves.get(name),
        "heatmap": heatmap,
        "curves": curves,
    }


def _methods(found: "Validation") -> str:
    pooled, limit = found.pooled, found.options.survival_limit
    cohorts = found.cohorts.values()
    ranks = ", after mapping each variable by its ranks onto the first cohort's distribution"
    adjusted = (
        f", adjusted for {', '.join(pooled.covariates)} on complete cases"
        if pooled and pooled.covariates
        else ""
    )
    sentences = {
        f"The samples of {counted(len(cohorts), 'cohort')} were assigned to the clusters with the "
        f"fitted model ({SOFTWARE}){ranks * found.rescale}.": True,
        "Patients who were in the first cohort, or in an earlier one of these, were counted only "
        "there.": any((cohort.seen_in != "").any() for cohort in cohorts),
        RECURRENCE: any(
            cohort.prediction.replication is not None
            and cohort.prediction.replication["correlation"].count()
            for cohort in cohorts
        ),
        "Known labels were compared by adjusted Rand index.": bool(found.options.label_column),
        f"Follow-up was censored at {limit or 0:g}.": limit is not None,
        "Survival was compared in each cohort by log-rank test (by permutation "
        "where events were few).": bool(found.curves),
        f"Hazard ratios came from Cox models with Efron's method for ties{adjusted}, in each "
        "cohort and stratified by cohort. The clusters, and their interaction with the cohort "
        "(heterogeneity), "
        "were tested by likelihood ratio.": pooled is not None,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)

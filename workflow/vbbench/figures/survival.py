"""Kaplan-Meier curves of the clusters of AutoVBVarSel."""

from vbbench.figures.drawing import Drawing
from vbbench.results import NotRun, RunResults
from vbbench.survival import CREDIT, STUDIES, patients
from vbvarsel.analysis import compare_survival
from vbvarsel.plotting.survival import plot_survival

YEARS = 10  # few patients were followed for longer


def make(name: str, results: RunResults) -> Drawing:
    study = STUDIES[name]
    table = patients(results, study.cell)
    years, died = table["years"].clip(upper=YEARS), table["died"] * (table["years"] <= YEARS)
    try:
        survival = compare_survival(table["cluster"], years, died)
    except ValueError as reason:  # such as one cluster, or no death
        raise NotRun(str(reason)) from None
    figure = plot_survival(survival, "Years since diagnosis")
    figure.axes[0].set(ylabel="Alive", title=study.title)
    caption = (
        f"{CREDIT} The clusters are those of the AutoVBVarSel fit with the highest ELBO, which saw "
        f"no outcome. The first {YEARS} years are shown and tested. The table of survival has "
        f"the tests on all the follow-up, and each cluster's {study.labels}."
    )
    return Drawing(figure, f"Survival by cluster: {study.title}", caption)

"""The first lines of a study's report: what was found, and how far to trust it."""

import pandas as pd

from vbvarsel.io.errors import counted
from vbvarsel.study.findings import SIGNIFICANT, STABLE, Findings

FEW_REFITS, FEW_SAMPLES = 10, 50


def headline(findings: Findings) -> str:
    if not findings.algorithm.has_structure:
        return "No cluster structure was found"
    fit = findings.estimator
    if findings.verdict == "continuum":
        return f"No distinct clusters: the {fit.n_clusters_} groups are slices of one cloud"
    share = "all" if fit.selected_.all() else f"{int(fit.selected_.sum()):,} of"
    variables = counted(len(fit.selected_), "variable")
    return f"{fit.n_clusters_} clusters, told apart by {share} {variables}"


def explanation(findings: Findings) -> str:
    if findings.verdict == "no structure":
        return _without_structure(findings)
    if findings.verdict == "continuum":
        test, few = findings.cloud_test, len(findings.samples) < FEW_SAMPLES
        return (
            f"Do not report these as subtypes. The samples are no more clustered than expected of "
            f"{test.null} ({p_equals(test.p_value)}). The groups are still written, and may be "
            "useful as parts of a continuum, but its slices can come back in every refit and still "
            f"be arbitrary.{' So few samples can also hide real clusters.' if few else ''}"
        )
    if findings.stability is None:
        return "Stability was not assessed, so these clusters may not survive a change of samples."
    firm = int((findings.clusters["stability"] >= STABLE).sum())
    which = f"{firm or 'none'} of the {len(findings.clusters)} clusters"
    evidence = (
        f"In {counted(len(findings.stability.ari), 'refit')} on subsamples, "
        f"{'every cluster' if firm == len(findings.clusters) else which} came back reliably, "
        "and the median agreement with "
        f"this result was {findings.refit_ari:.2f} (adjusted Rand index; 1 is identical)."
    )
    if len(findings.stability.ari) < FEW_REFITS:
        evidence += " So few refits give only a rough idea."
    return {
        "stable": f"The result is stable. {evidence}",
        "partly stable": f"The result is only partly stable. {evidence}",
        "unstable": f"The result is unstable: do not report these as subtypes. {evidence}",
    }[findings.verdict]


def _without_structure(findings: Findings) -> str:
    if findings.options.n_clusters == 1 or findings.options.max_clusters == 1:
        return "The options allowed only one cluster."
    return findings.algorithm.why_no_structure()


def p_equals(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"


def which_replicate(table: pd.DataFrame) -> str:
    """Single clusters are named only if the test of all together passes."""
    each = table["p_value"].iloc[:-1]
    if table["p_value"].iloc[-1] > SIGNIFICANT:
        return "the new samples do not show these clusters as groups of their own"
    if (holds := each <= SIGNIFICANT).all():
        return "all the clusters hold in the new samples"
    if not holds.any():
        return "the new samples group along these clusters, but no single one is shown to hold"
    shown, rest = (", ".join(map(str, each.index[rows])) for rows in (holds, ~holds))
    verb = f"cluster {shown} holds" if holds.sum() == 1 else f"clusters {shown} hold"
    return f"{verb} in the new samples, but that is not shown for {rest}"


def describe_replication(table: pd.DataFrame) -> str:
    whole = table.iloc[-1]
    return (
        f"{which_replicate(table).capitalize()}. Over all clusters, the mean in-group proportion "
        f"is {whole['in_group_proportion']:.2f}, against {whole['expected']:.2f} in one cloud with "
        f"the same covariance ({p_equals(whole['p_value'])})."
    )

"""The first lines of a study's report: what was found, and how far to trust it."""

from collections.abc import Sequence

import pandas as pd

from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.stability import STABLE
from vbvarsel.auto.gaps import SMALLEST_CLUSTER
from vbvarsel.io.errors import counted
from vbvarsel.study.journal import VERDICT, log
from vbvarsel.study.outputs.findings import SIGNIFICANT, Findings
from vbvarsel.study.outputs.follow_up import FollowUp

FEW_REFITS, FEW_SAMPLES = 10, 50


def log_results(findings: Findings, found: FollowUp) -> None:
    """Say what `Findings.analyse` found. The verdict comes last."""
    if others := other_groupings(findings):
        log.info(f"Other groupings: {others} The report lists them.")
    if findings.ari is not None:
        log.info(f"Agreement with the known labels: ARI {findings.ari:.2f}.")
    if found.survival is not None:
        log.info(f"Survival by cluster: log-rank {p_equals(found.survival.p_value)}.")
        if found.survival.adjusted is not None:
            log.info(what_it_adds(findings))
    if found.next_cohort and found.next_cohort.replication is not None:
        log.info(describe_replication(found.next_cohort.replication))
    verdict = [f"{headline(findings)}. {explanation(findings)}", *(suggestion(findings) or ())]
    log.info(" ".join(verdict), extra=VERDICT)


def headline(findings: Findings) -> str:
    K, finer = len(findings.clusters), findings.suggested_n_clusters
    first = headline_of(findings.structure, findings.reproducibility, K, findings.follows)
    return f"{first}; refits also support {finer}" if finer else first


def headline_of(structure: str | None, stability: str, K: int, follows: Sequence[str] = ()) -> str:
    if follows:
        return f"{K} clusters that follow {_joined(follows)}"
    if structure is None:  # releases before 1.2.0 did not test for gaps
        return counted(K, "cluster")
    if structure == "none":
        return "No cluster structure was found"
    if stability == "unstable":
        return f"{K} unstable clusters"
    quality = {"stable": "reproducible ", "partly stable": "partly reproducible "}.get(
        stability, ""
    )
    return {
        "gradient": f"{K} {quality}clusters that overlap",
        "partly distinct": f"{K} {quality}clusters, of which some overlap",
        "distinct": f"{K} distinct subtypes",
    }[structure]


def explanation(findings: Findings) -> str:
    if findings.verdict == "no structure":
        return _without_structure(findings)
    if findings.follows:
        return (
            "Do not report these as subtypes yet. A difference of that kind also produces "
            f"well-separated, stable clusters. {which_gaps(findings)}"
        )
    if findings.structure != "gradient" or findings.reproducibility == "unstable":
        return f"{_stability(findings)} {which_gaps(findings)}"
    first = {
        "stable": "The clusters are reproducible, and they overlap, as most published subtypes do.",
        "partly stable": "The clusters overlap, as most published subtypes do, and are partly "
        "reproducible.",
        "not assessed": "The clusters overlap, as most published subtypes do.",
    }[findings.reproducibility]
    p_value = findings.null_test.p_value
    like_noise = f" The data are no more clustered than a single Gaussian ({p_equals(p_value)})."
    return (
        f"{first} There is no gap between them: a continuous gradient cut into groups would look "
        "the same. To show that they are useful, test them against outcomes or in another "
        f"cohort.{like_noise * (p_value > SIGNIFICANT)}{_too_few(findings)} {_refits(findings)}"
    )


def suggestion(findings: Findings) -> tuple[str, str] | None:
    """A sentence on a finer number of clusters, and the command that gives its report."""
    if (K := findings.suggested_n_clusters) is None or findings.resolutions is None:
        return None
    agreement = findings.resolutions.table["stability"][K]
    return (
        f"With {K} clusters, every cluster is recovered in the refits (agreement "
        f"{agreement:.2f}), though slices of a gradient can be stable too. For a report on these "
        "clusters, run this with your results folder as RESULTS:",
        f"vbvarsel revise RESULTS -o k{K} --n-clusters {K}",
    )


def other_groupings(findings: Findings) -> str:
    """One sentence on the groupings that this report is not about, or none."""
    others = [other for other in findings.groupings if other.number != findings.options.grouping]
    if not others:
        return ""
    follows = list(dict.fromkeys(next(iter(other.follows)) for other in others if other.follows))
    ways = "another way" if len(others) == 1 else f"{len(others)} other ways"
    return f"gaps also divide the samples in {ways}" + (
        f", associated with {_joined(follows)}." if follows else "."
    )


def what_it_adds(findings: Findings) -> str:
    survival = findings.follow_up.survival
    assert survival is not None and survival.adjusted is not None
    cox, covariates = survival.adjusted, _joined(findings.adjusted_for)
    verb = "add" if cox.p_value <= SIGNIFICANT else "are not shown to add"
    changing = cox.table.index[cox.table["proportional_p_value"] <= SIGNIFICANT].unique().tolist()
    return (
        f"The clusters {verb} prognostic information beyond {covariates} (likelihood ratio test, "
        f"{p_equals(cox.p_value)})."
    ) + (f" Hazards are not proportional for {_joined(changing)}." if changing else "")


def which_gaps(findings: Findings) -> str:
    groups = findings.distinct_groups
    if findings.structure == "distinct":
        return (
            "Every pair of clusters is separated by a gap (largest "
            f"{p_equals(findings.gaps.max().max())})."
        )
    if findings.structure == "gradient":
        return f"No pair of clusters is separated by a gap.{_too_few(findings)}"
    sentences = [
        f"Clusters {_joined(group)} overlap: no gap lies between them."
        for group in groups
        if len(group) > 1
    ]
    apart = _joined([f"({', '.join(map(str, group))})" for group in groups])
    return " ".join([f"Gaps divide the clusters into {apart}.", *sentences]) + _too_few(findings)


def _too_few(findings: Findings) -> str:
    units = "patients" if findings.has_repeats else "samples"
    if small := findings.too_small:
        return (
            f" A cluster of fewer than {SMALLEST_CLUSTER} {units} is too small to test for a gap "
            f"(cluster {_joined(small)})."
        )
    return f" With so few {units}, a real gap may be missed." * (findings.n_patients < FEW_SAMPLES)


def _joined(items: Sequence[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def _stability(findings: Findings) -> str:
    first = {
        "stable": "The result is stable. ",
        "partly stable": "The result is only partly stable. ",
        "unstable": "The result is unstable: do not report these as subtypes. ",
    }
    return first.get(findings.reproducibility, "") + _refits(findings)


def _refits(findings: Findings) -> str:
    if findings.stability is None:
        return (
            "Stability was not assessed, so these clusters may change with a different set of "
            "samples."
        )
    firm = int((findings.clusters["stability"] >= STABLE).sum())
    which = f"{firm or 'none'} of the {len(findings.clusters)} clusters"
    evidence = (
        f"In {counted(len(findings.stability.ari), 'refit')} on subsamples, "
        f"{'every cluster' if firm == len(findings.clusters) else which} was recovered reliably, "
        "and the median agreement with "
        f"this result was {findings.refit_ari:.2f} (adjusted Rand index; 1 is identical)."
    )
    if n := int(findings.uncertain.sum()):
        evidence += f" The cluster of {n:,} of the {len(findings.samples):,} samples is uncertain."
    if len(findings.stability.ari) < FEW_REFITS:
        evidence += " So few refits give only a rough idea."
    return evidence


def _without_structure(findings: Findings) -> str:
    if findings.options.n_clusters == 1 or findings.options.max_clusters == 1:
        return "The options allowed only one cluster."
    return findings.algorithm.why_no_structure()


def recurring(table: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each cluster recurs. None does unless the test of all clusters together passes."""
    passes = table["pattern_p_value"] <= SIGNIFICANT
    return passes.iloc[:-1] & bool(passes.iloc[-1])


def which_replicate(table: pd.DataFrame) -> str:
    """Say whether the clusters recur in new samples, and whether gaps separate them there."""
    each, whole, recurs = table.iloc[:-1], table.iloc[-1], recurring(table)
    figures = f"mean correlation {whole['correlation']:.2f}, {p_equals(whole['pattern_p_value'])}"
    if pd.isna(whole["pattern_p_value"]):
        pattern = "whether the clusters recur could not be tested"
    elif whole["pattern_p_value"] > SIGNIFICANT:
        pattern = f"the clusters are not shown to recur in the new samples ({figures})"
    elif recurs.all() or not recurs.any():
        pattern = f"the clusters recur in the new samples ({figures})"
    else:
        which = _joined(each.index[recurs].tolist())
        pattern = f"recurrence is shown only for cluster {which} (over all, {figures})"
    apart = each.index[each["gap_p_value"] <= SIGNIFICANT].tolist()
    if not apart:
        return f"{pattern}; no gap sets a cluster apart there"
    which = "every cluster" if len(apart) == len(each) else f"cluster {_joined(apart)}"
    return f"{pattern}; a gap sets {which} apart there"


def describe_replication(table: pd.DataFrame) -> str:
    return " ".join(f"{part.capitalize()}." for part in which_replicate(table).split("; "))

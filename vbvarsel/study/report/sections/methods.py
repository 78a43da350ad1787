"""The methods paragraph and the command, from the settings that were really used."""

import shlex
from pathlib import Path

from vbvarsel.analysis.categories import categorical
from vbvarsel.auto.significance import CLOUD
from vbvarsel.io.errors import counted
from vbvarsel.study.findings import Findings
from vbvarsel.study.fitting import SUBSAMPLE
from vbvarsel.study.layers.reading import as_arguments
from vbvarsel.study.options import StudyOptions, flag
from vbvarsel.study.options.declaration import declared
from vbvarsel.study.preprocessing import DESCRIPTIONS
from vbvarsel.study.report.section import Section
from vbvarsel.study.wording import p_equals, which_gaps

CITATION = (
    "Prévot E, Toogood R, Pagani F, Kirk PDW (2024). Annealed variational mixtures for disease "
    "subtyping and biomarker discovery. arXiv:2411.19262."
)


def build(findings: Findings) -> Section:
    values = {
        "methods": methods_paragraph(findings),
        "citation": CITATION,
        "command": command_line(findings),
    }
    return Section("Methods", "Methods", values)


def methods_paragraph(findings: Findings) -> str:
    sentences = [*_preprocessing(findings), *_fit(findings)]
    test = findings.cloud_test
    resampling = "rotations" if test.null == CLOUD else "permutations"
    sentences.append(
        f"The null hypothesis of no clusters, {test.null}, was tested by random {resampling} of "
        f"the samples ({p_equals(test.p_value)})."
    )
    if findings.algorithm.has_structure:
        sentences.append(
            "Each pair of clusters was tested for a gap by a binomial test of the number of "
            "samples between them, on a linear discriminant fitted without the sample placed, with "
            f"Hochberg's correction. {which_gaps(findings)}"
        )
    if findings.stability is not None:
        sentences.append(
            f"Stability was assessed by {counted(len(findings.stability.ari), 'refit')}, each on "
            f"{SUBSAMPLE:.0%} of the preprocessed samples, and is given for a cluster as its mean "
            "Jaccard index with the most similar cluster of a refit."
        )
    if len(findings.markers):
        sentences.append(
            "Markers are the selected variables with the largest standardised mean difference "
            "(Cohen's d) between a cluster and all other samples."
        )
    if findings.ari is not None:
        sentences.append(
            "Known labels were withheld from the fit and compared with the clusters by the "
            "adjusted Rand index."
        )
    return " ".join([*sentences, *_further(findings)])


def _further(findings: Findings) -> list[str]:
    found, next_cohort = findings.follow_up, findings.follow_up.next_cohort
    ranks = ", after mapping each variable by its ranks" if findings.options.rescale else ""
    used = {
        "The probability of a sample's cluster was calibrated by logistic regression on how often "
        "it stayed there in the refits.": findings.stability,
        "A signature was chosen by forward selection for a linear discriminant rule, and its "
        "agreement with the clusters was estimated by five-fold cross-validation with the "
        "selection repeated in each fold.": findings.signature,
        "Survival, which was withheld from the fit, was compared by Kaplan-Meier curves, the "
        "log-rank test and an unadjusted Cox model (statsmodels).": found.survival,
        "Annotations were tested against the clusters by the chi-squared test (by permutation "
        "where counts were small) or the Kruskal-Wallis test, with the Benjamini-Hochberg "
        "correction.": found.associations,
        "Gene sets were tested for over-representation among each cluster's markers by the "
        "hypergeometric test against the fitted variables, with the Benjamini-Hochberg "
        "correction.": found.enrichment,
        f"A second cohort was assigned with the fitted model{ranks}.": next_cohort,
        "Its variance along each cluster's markers was compared with that under random signs and "
        "on random variables, and its clusters were tested "
        "for gaps.": next_cohort and next_cohort.replication,
    }
    return [sentence for sentence, result in used.items() if result is not None]


def _preprocessing(findings: Findings) -> list[str]:
    study = findings.study
    n, p = len(study.data), study.matrix.data.shape[1]
    dropped = study.dropped_variables
    sentences = [f"The data were {counted(n, 'sample')} with {counted(p, 'variable')}."]
    transforms = {layer.name: layer.numbers.transform for layer in study.preprocessing.steps}
    for layer, transform in transforms.items():
        if transform != "none":
            of = f" of {layer}" if layer else ""
            sentences.append(f"Values{of} were transformed to {DESCRIPTIONS[transform]}.")
    if useless := len(dropped["constant"]) + len(dropped["all missing"]):
        sentences.append(
            f"Variables that were constant or never observed ({useless:,}) were removed."
        )
    if rare := dropped.get("rare"):
        sentences.append(f"Mutations below the least frequency ({len(rare):,}) were removed.")
    if dropped["less variable"]:
        ranked = "normal-scores" in transforms.values()
        where = " in their layer" * (len(transforms) > 1) + " before that transformation" * ranked
        sentences.append(f"The {study.data.shape[1]:,} with the largest variance{where} were kept.")
    if missing := study.data.isna().to_numpy().mean():
        treatment = findings.algorithm.missing_values
        sentences.append(f"Missing values ({100 * missing:.2g}%) were {treatment}.")
    return sentences


def _fit(findings: Findings) -> list[str]:
    method, settings = findings.algorithm.describe(findings.data)
    layers, covariates = findings.algorithm.layers, findings.model.covariates
    n_categorical = len(categorical(findings.data))
    further = {
        f"The layers ({', '.join(layers)}) were fitted in one model, each with a weight learnt "
        "from the data.": bool(layers),
        f"Categorical variables ({n_categorical:,}) had a likelihood of their own.": bool(
            n_categorical
        ),
        f"Additive effects of {', '.join(covariates)} were estimated together with the clusters, "
        "also in each refit, and removed before all further analyses.": bool(covariates),
    }
    return [
        f"Samples were clustered and variables selected with {method}.",
        f"{settings}; the random seed was {findings.options.seed}.",
        *(sentence for sentence, applies in further.items() if applies),
        "A variable counts as selected if its posterior inclusion probability is above 0.5.",
        f"Of the {counted(len(findings.variables), 'variable')}, "
        f"{findings.estimator.selected_.sum():,} were selected and {findings.n_assigning:,} "
        "count in assigning a sample.",
    ]


def command_line(findings: Findings) -> str:
    """The command that repeats the study. Files go by name: a report may be passed on."""
    words = ["vbvarsel", "fit", *as_arguments(findings.study.layers), "-o", "results"]
    for option, value in findings.options.changed().items():
        if isinstance(value, bool):
            words.append(flag(option if value else f"no_{option}"))
            continue
        if declared(StudyOptions)[option].count:
            words += [flag(option), *value]
            continue
        for item in value if isinstance(value, tuple) else [value]:
            text = Path(item).name if option in findings.options.files() else str(item)
            words += [f"{flag(option)}={text}"] if text.startswith("-") else [flag(option), text]
    return shlex.join(words)

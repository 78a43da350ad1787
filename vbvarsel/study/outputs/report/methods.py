"""The report's sections on what was done: what was read, the methods and the command."""

import shlex

from vbvarsel._helpers.text import p_equals
from vbvarsel.analysis.moments import categorical
from vbvarsel.auto.significance import CLOUD
from vbvarsel.io.errors import counted
from vbvarsel.study.fit.fitting import SUBSAMPLE
from vbvarsel.study.inputs.preprocessing import DESCRIPTIONS
from vbvarsel.study.inputs.reading import as_arguments
from vbvarsel.study.options import as_flags
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.report.section import Section
from vbvarsel.study.outputs.wording import which_gaps

CITATION = (
    "Prévot E, Toogood R, Pagani F, Kirk PDW (2024). Annealed variational mixtures for disease "
    "subtyping and biomarker discovery. arXiv:2411.19262."
)
RECURRENCE = (
    "To test recurrence, a new cohort was also clustered on its own, and the centre of each "
    "original cluster was correlated with the most similar centre in the new cohort, on shared "
    "variables standardised within each cohort. P-values came from 199 random groups of the first "
    "cohort, whose centres were drawn from the normal approximation to shuffling its labels."
)


def input_section(findings: Findings) -> Section:
    return Section("What was read", "What was read", {})


def methods_section(findings: Findings) -> Section:
    values = {
        "methods": methods_paragraph(findings),
        "citation": CITATION,
        "command": command_line(findings),
    }
    return Section("Methods", "Methods", values)


def methods_paragraph(findings: Findings) -> str:
    sentences = [*_preprocessing(findings), *_fit(findings)]
    test = findings.null_test
    null, resampling = (
        ("a single multivariate Gaussian", "rotations")
        if test.null == CLOUD
        else (test.null, "permutations")
    )
    sentences.append(
        f"The null hypothesis of {null} was tested by random {resampling} "
        f"({p_equals(test.p_value)})."
    )
    if findings.algorithm.has_structure:
        together = (
            " Samples in the same small group that was adjusted for, such as a pair or litter, "
            "were left out of that discriminant together."
        )
        sentences.append(
            "To test for a gap between two clusters, each sample was projected on a linear "
            "discriminant fitted without it, and the number of samples between the clusters was "
            "compared with the numbers at their medians by binomial tests, corrected for the "
            f"number of pairs of clusters.{together * findings.left_out_groups} "
            f"{which_gaps(findings)}"
        )
    if findings.has_repeats:
        sentences.append(
            f"The samples came from {counted(findings.n_patients, 'patient')}. Each patient "
            "counted once per cluster in tests and cross-validation, and once in the survival "
            "analysis."
        )
    if findings.stability is not None:
        sentences.append(
            "Stability is the mean Jaccard index over "
            f"{counted(len(findings.stability.ari), 'refit')} on {SUBSAMPLE:.0%} of the "
            f"preprocessed {'patients' if findings.has_repeats else 'samples'}, which also "
            "calibrated the probabilities (logistic regression)."
        )
        if findings.groupings:
            sentences.append(
                "Where a refit found several groupings, the one most like the reported clusters "
                "was used."
            )
    if len(findings.markers):
        sentences.append("Markers were ranked by Cohen's d against all other samples.")
    if findings.ari is not None:
        sentences.append(
            "Known labels, withheld from the fit, were compared by adjusted Rand index."
        )
    return " ".join([*sentences, *_further(findings)])


def _further(findings: Findings) -> list[str]:
    found, next_cohort = findings.follow_up, findings.follow_up.next_cohort
    ranks = ", after mapping each variable by its ranks" if findings.options.rescale else ""
    survival = found.survival
    permuted = " (by permutation, as events were few)" * bool(survival and survival.permuted)
    used = {
        "A linear discriminant signature was chosen by forward selection, repeated within "
        "five-fold cross-validation.": findings.signature,
        f"Survival, withheld from the fit, was compared by log-rank test{permuted} and unadjusted "
        "Cox regression.": survival,
        f"Cox models of {', '.join(findings.adjusted_for)} with and without the clusters were "
        "compared by likelihood-ratio test on complete cases, and proportional hazards were "
        "checked by Grambsch and Therneau's test.": survival and survival.adjusted,
        "Annotations were compared by chi-squared (permuted for small counts) or Kruskal-Wallis "
        "tests (Benjamini-Hochberg-corrected).": found.associations,
        f"Follow-up was censored at {findings.options.survival_limit or 0:g}.": survival
        and findings.options.survival_limit,
        "Pairs of clusters were compared by log-rank tests "
        "(Benjamini-Hochberg-corrected).": survival and survival.pairs,
        "Gene sets were tested in each cluster against the other fitted genes by CAMERA (Wu and "
        "Smyth 2012), with each set's correlation estimated within clusters "
        "(Benjamini-Hochberg-corrected in each cluster).": found.pathways,
        "Genes mutated in three or more samples were compared between each cluster and the rest by "
        "two-sided Fisher's exact tests (Benjamini-Hochberg-corrected).": found.mutations,
        f"A second cohort was assigned with the fitted model{ranks}.": next_cohort,
        RECURRENCE: next_cohort and next_cohort.replication,
    }
    return [sentence for sentence, result in used.items() if result is not None]


def _preprocessing(findings: Findings) -> list[str]:
    prepared = findings.prepared
    n, p = len(prepared.data), prepared.matrix.data.shape[1]
    dropped = prepared.dropped_variables
    sentences = [f"The data were {counted(n, 'sample')} with {counted(p, 'variable')}."]
    if prepared.excluded:
        kept = findings.options.keep
        ways = ["by name"] * bool(findings.options.exclude) + [
            f"by keeping only {', '.join(kept)}"
        ] * bool(kept)
        how = " and ".join(ways)
        sentences.append(f"Further samples ({len(prepared.excluded):,}) had been excluded {how}.")
    if unlisted := dropped.get("not listed"):
        sentences.append(
            f"Variables that were not on a given list ({len(unlisted):,}) were removed."
        )
    transforms = {layer.name: layer.numbers.transform for layer in prepared.preprocessing.steps}
    for layer, transform in transforms.items():
        if transform != "none":
            of = f" of {layer}" if layer else ""
            sentences.append(f"Values{of} were transformed to {DESCRIPTIONS[transform]}.")
    if useless := len(dropped["constant"]) + len(dropped["all missing"]):
        sentences.append(
            f"Variables that were constant or never observed ({useless:,}) were removed."
        )
    if rare := dropped.get("rare"):
        sentences.append(f"Mutations below the minimum frequency ({len(rare):,}) were removed.")
    if dropped["less variable"]:
        ranked = "normal-scores" in transforms.values()
        where = " in their layer" * (len(transforms) > 1) + " before that transformation" * ranked
        sentences.append(
            f"The {prepared.data.shape[1]:,} with the largest variance{where} were kept."
        )
    if missing := prepared.data.isna().to_numpy().mean():
        treatment = findings.algorithm.missing_values
        sentences.append(f"Missing values ({100 * missing:.2g}%) were {treatment}.")
    return sentences


def _fit(findings: Findings) -> list[str]:
    method, settings = findings.algorithm.describe(findings.data)
    layers, covariates = findings.algorithm.layers, findings.model.covariates
    n_categorical = len(categorical(findings.data))
    how = "together with the clusters"
    if findings.has_many_effects:
        how = "by least squares, minus their part along the residuals' leading principal components"
    further = {
        f"The layers ({', '.join(layers)}) were fitted in one model, each with a weight learnt "
        "from the data.": bool(layers),
        f"Categorical variables ({n_categorical:,}) had a likelihood of their own.": bool(
            n_categorical
        ),
        f"Additive effects of {', '.join(covariates)} were estimated {how}, "
        "also in each refit, and removed before all further analyses.": bool(covariates),
    }
    return [
        f"Samples were clustered and variables selected with {method}.",
        f"{settings}; the random seed was {findings.options.seed}.",
        *(sentence for sentence, applies in further.items() if applies),
        f"Of the variables, {findings.estimator.selected_.sum():,} were selected (inclusion "
        f"probability above 0.5) and {findings.n_assigning:,} had the most weight in assigning "
        "samples to clusters.",
    ]


def command_line(findings: Findings) -> str:
    """The command that repeats the study. Files go by name: a report may be passed on."""
    words = ["vbvarsel", "fit", *as_arguments(findings.prepared.layers), "-o", "results"]
    words += as_flags(findings.options.without_folders())
    revise = ["vbvarsel", "revise", "results", "-o", "named"]
    styling = [f"--name={k}={name}" for k, name in findings.names.items()]
    styling += [f"--colour={of}={colour}" for of, colour in findings.colours.items()]
    styling += [f"--bar={name}" for name in findings.bars]
    styling += [f"--order={','.join(map(str, findings.order))}"] * bool(findings.order)
    styling += [f"--heatmap-variable={name}" for name in findings.heatmap_variables]
    return shlex.join(words) + f"\n{shlex.join([*revise, *styling])}" * bool(styling)

"""The methods paragraph and the command, from the settings that were really used."""

import shlex
from pathlib import Path

from vbvarsel import __version__
from vbvarsel.io.errors import counted
from vbvarsel.study.fitting import SUBSAMPLE
from vbvarsel.study.options import flag
from vbvarsel.study.preprocessing import DESCRIPTIONS
from vbvarsel.study.results import Results

CITATION = (
    "Prévot E, Toogood R, Pagani F, Kirk PDW (2024). Annealed variational mixtures for disease "
    "subtyping and biomarker discovery. arXiv:2411.19262."
)


def methods_paragraph(results: Results) -> str:
    sentences = [*_preprocessing(results), *_fit(results)]
    if results.stability is not None:
        sentences.append(
            f"Stability was assessed by {counted(len(results.stability.ari), 'refit')}, each on "
            f"{SUBSAMPLE:.0%} of the preprocessed samples, and is given for a cluster as its mean "
            "Jaccard index with the most similar cluster of a refit."
        )
    if len(results.markers):
        sentences.append(
            "Markers are the selected variables with the largest standardised mean difference "
            "(Cohen's d) between a cluster and all other samples."
        )
    if results.ari is not None:
        sentences.append(
            "Known labels were withheld from the fit and compared with the clusters by the "
            "adjusted Rand index."
        )
    return " ".join(sentences)


def _preprocessing(results: Results) -> list[str]:
    study, options = results.study, results.options
    n, p = len(study.data), study.matrix.data.shape[1]
    dropped = study.dropped_variables
    sentences = [f"The data were {counted(n, 'sample')} with {counted(p, 'variable')}."]
    if options.transform != "none":
        sentences.append(f"Values were transformed to {DESCRIPTIONS[options.transform]}.")
    if useless := len(dropped["constant"]) + len(dropped["all missing"]):
        sentences.append(
            f"Variables that were constant or never observed ({useless:,}) were removed."
        )
    if dropped["less variable"]:
        before = " before that transformation" if options.transform == "normal-scores" else ""
        sentences.append(
            f"The {study.data.shape[1]:,} with the largest variance{before} were kept."
        )
    if missing := study.data.isna().to_numpy().mean():
        treatment = {
            "auto": "left out of the likelihood",
            "paper": "replaced by the variable's mean",
        }
        sentences.append(
            f"Missing values ({100 * missing:.2g}%) were {treatment[options.algorithm]}."
        )
    return sentences


def _fit(results: Results) -> list[str]:
    settings = results.estimator.get_params()
    software = f"vbvarsel-workflow {__version__}, an independent implementation"
    if results.options.algorithm == "auto":
        method = (
            f"AutoVBVarSel ({software}), which extends the variational mixture model with variable "
            "selection of Prévot et al. (2024) by a search over the number of clusters"
        )
        limit = f"The search allowed up to {settings['max_clusters']} clusters"
        if settings["n_clusters"]:
            limit = f"The number of clusters was set to {settings['n_clusters']}"
    else:
        method = f"the VBVarSel algorithm of Prévot et al. (2024), in {software}"
        settings["alpha0"] = settings["alpha0"] or 1 / settings["max_clusters"]
        priors = ", ".join(f"{n} = {settings[n]:g}" for n in ("alpha0", "beta0", "a0", "b0", "d0"))
        cooling = (
            ""
            if settings["schedule"] == "fixed"
            else f" over {settings['annealed_iterations']} iterations"
        )
        limit = (
            f"It ran on {'standardised' if settings['standardize'] else 'unscaled'} variables with "
            f"{counted(settings['max_clusters'], 'component')}, {priors} (b0 is the Gamma rate), "
            f"the {settings['null']} null model, a {settings['schedule']} temperature schedule "
            f"from {settings['t0']:g}{cooling}, and "
            f"{counted(settings['n_init'], settings['init'] + ' start')}"
        )
    return [
        f"Samples were clustered and variables selected with {method}.",
        f"{limit}; the random seed was {results.options.seed}.",
        "A variable counts as selected if its posterior inclusion probability is above 0.5.",
    ]


def command_line(results: Results) -> str:
    """The command that repeats the study. Files go by name: a report may be passed on."""
    name = Path(results.study.source).name
    words = ["vbvarsel", "fit", f"./{name}" if name.startswith("-") else name, "-o", "results"]
    for option, value in results.options.changed().items():
        if isinstance(value, bool):
            words.append(flag(option if value else f"no_{option}"))
            continue
        for item in value if isinstance(value, tuple) else [value]:
            text = Path(item).name if option == "labels" else str(item)
            words += [f"{flag(option)}={text}"] if text.startswith("-") else [flag(option), text]
    return shlex.join(words)

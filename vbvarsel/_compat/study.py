"""What programs, pickles and folders of earlier releases need from `vbvarsel.study`.

No import statement here names another part of vbvarsel. The workflow follows such statements to
decide what to run again, so an edit to the report would otherwise refit every method.
"""

from importlib import import_module
from typing import Any

# Offered by `study.labels` in 1.1.0, which is now this module, and by `study.inputs`.
HOMES = {
    "UNKNOWN": "io.samples.annotations",
    "labels_from_column": "study.inputs.annotations",
    "labels_from_file": "study.inputs.annotations",
    "PreparedStudy": "study.inputs.prepare",
    "prepare_study": "study.inputs.prepare",
}

# Releases up to 1.2.0 did not list the files that they wrote. For each of their tables: the key of
# summary.json that shows whether it was written, and its header, with spaces for tabs.
_ASSIGNED = "sample cluster probability( stability)?( label)?( atypical)?( model_probability)?"
_RATIO = "hazard_ratio lower upper p_value"
EARLIER_TABLES = {
    "clusters": ("format", _ASSIGNED),
    "variables": (
        "format",
        "variable inclusion selected rank variance_explained( log_bayes_factor)?( stability)?"
        "( layer)?( influence)?",
    ),
    "markers": (
        "format",
        "cluster variable direction effect mean_in_cluster mean_elsewhere( category)?( layer)?",
    ),
    "sample_checks": ("format", "sample check detail"),
    "crosstab": ("n_labelled", "cluster .*"),
    "covariates": ("covariates", "covariate kind n_values before after( effect p_value pattern)?"),
    "layers": ("layers", "layer n_samples n_variables n_selected units weight .*evidence_share"),
    "frequencies": ("format", r"variable category( \d+)+"),
    "gaps": ("structure", r"cluster( \d+)+"),
    "separation": ("format", "sample first second cluster position"),
    "resolutions": (
        "format",
        "n_clusters evidence n_selected bound( stability chosen_in_refits)?( ari)?",
    ),
    "clusters_by_k": ("format", r"sample( k\d+)+"),
    "signature": ("signature", "variable rank highest_in lowest_in agreement( term)?"),
    "signature_curve": ("signature", "length agreement"),
    "survival": ("survival", f"cluster size events median {_RATIO}"),
    "survival_curves": ("survival", "cluster time at_risk events censored survival"),
    "survival_adjusted": ("survival", f"term level {_RATIO} proportional_p_value"),
    "enrichment": ("format", "cluster direction gene_set overlap n_markers .* fdr variables"),
    "associations": ("format", "annotation n test effect p_value fdr pattern"),
    "next_clusters": ("next_cohort", _ASSIGNED),
    "replication": ("next_cohort", "cluster size in_group_proportion expected .*p_value"),
}


def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"this module of vbvarsel has no attribute {name!r}")
    return getattr(import_module(f"vbvarsel.{HOMES[name]}"), name)


def annotations_from_file(path: Any, samples: Any, journal: Any) -> Any:
    """A row for each sample and every column but the ids: text, NA where it is not known."""
    sheet = import_module("vbvarsel.io").read_annotations(path, samples)
    return import_module("vbvarsel.study.inputs.annotations").report_matching(sheet, journal)


class Origin:
    """A `Study` pickled by 1.2.0 holds one of these beside its `Findings`."""


def merged_findings(origin: Any, findings: Any) -> Any:
    """The one record that a `Study` has today, from the two in a pickle of 1.2.0."""
    vars(findings).update(
        prepared=origin.study,
        journal=findings.study.journal,
        comparison=type(origin.context)(**vars(origin.context)),  # later fields get defaults
        search=origin.search,
        first_refits=origin.stability,
    )
    return findings

"""What a study compares its clusters with. All is read before the fit, so mistakes show early."""

from dataclasses import dataclass, replace

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.errors import listed
from vbvarsel.study.gene_sets import GeneSets, load_gene_sets
from vbvarsel.study.inputs import PreparedStudy
from vbvarsel.study.layers.new_samples import read_new_samples
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outcome import Outcome, read_outcome


@dataclass(frozen=True)
class Context:
    outcome: Outcome | None = None
    gene_sets: GeneSets | None = None
    next_cohort: Matrix | None = None


def read_context(study: PreparedStudy, options: StudyOptions) -> Context:
    outcome = gene_sets = next_cohort = None
    if options.survival:
        outcome = read_outcome(study.annotations, options.survival, study.journal)
    if options.gene_sets is not None:
        names = study.matrix.variable_annotations.reindex(study.data.columns)
        plain = [name for layer in study.preprocessing.steps for name in layer.variables]
        names.insert(0, "", plain, allow_duplicates=True)
        layers = study.preprocessing.layers
        gene_sets = load_gene_sets(options.gene_sets, names, layers, study.journal)
    if options.next_cohort is not None:
        journal = replace(study.journal, prefix="Next cohort: ")
        next_cohort = read_new_samples(study.preprocessing, options.next_cohort, {}, journal)
        if not next_cohort.data.columns.isin(study.data.columns).any():
            raise InputError(
                f"{options.next_cohort}: none of its variables ({listed(next_cohort.data, 3)}) "
                f"is among those to fit ({listed(study.data, 3)})."
            )
    return Context(outcome, gene_sets, next_cohort)

"""Set a study's clusters against further annotations, outcomes, gene sets or mutations."""

from dataclasses import replace
from typing import Any

from vbvarsel.io.errors import listed
from vbvarsel.study.inputs.annotations import gather_annotations
from vbvarsel.study.inputs.context import PARTS, with_parts
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.variables import with_shown_names
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.options.declaration import each_path
from vbvarsel.study.options.study import OF_AN_ENDPOINT, REVISABLE
from vbvarsel.study.outputs.archive import Origin
from vbvarsel.study.outputs.findings import Findings
from vbvarsel.study.outputs.follow_up import cluster_called


def with_analyses(
    origin: Origin, earlier: Findings, settings: dict[str, Any]
) -> tuple[Origin, Findings]:
    if unknown := settings.keys() - set(REVISABLE):
        raise TypeError(
            f"{listed(sorted(unknown))} needs a new fit. These do not: {listed(REVISABLE, 20)}."
        )
    dropped: dict[str, Any] = dict.fromkeys(OF_AN_ENDPOINT) if "survival" in settings else {}
    options = replace(earlier.options, **dropped | settings)
    if (
        settings.get("survival_reference") is not None
    ):  # by its number, which a new name leaves as it is
        number = cluster_called(options.survival_reference, earlier.clusters.index, earlier.names)
        options = replace(options, survival_reference=str(number))
    parts = [part for part, (_, needs) in PARTS.items() if needs & settings.keys()]
    outdated = {message for part in parts for message in origin.context.messages.get(part, ())}
    study = replace(origin.study, journal=origin.study.journal.without(outdated))
    if "annotations" in settings:
        study = _with_annotations(study, options)
        sheets = [*each_path(earlier.options.annotations), *each_path(options.annotations)]
        options = replace(options, annotations=list(dict.fromkeys(sheets)))
    if "variable_names" in settings:
        (matrix,) = with_shown_names([study.matrix], options.variable_names, study.journal)
        study = replace(study, matrix=matrix)
    context = with_parts(origin.context, parts, study, options)
    told = study.with_own_journal()
    outdated |= {*earlier.follow_up.warnings, *told.journal.warnings}
    told.journal.warnings += earlier.study.journal.without(outdated).warnings
    findings = replace(earlier, study=told, options=options, context=context)
    return replace(origin, study=study, context=context), findings


def _with_annotations(study: PreparedStudy, options: StudyOptions) -> PreparedStudy:
    """A column that the study has stays, since the fit may have used it."""
    known = study.annotations
    bare = replace(study.matrix, data=study.data, annotations=known.iloc[:, :0])
    added = gather_annotations(bare, options.annotations, study.journal, options.missing)
    shared = added.columns.intersection(known.columns)
    for name in (
        n
        for n in shared
        if not added[n].fillna("").equals(known[n].fillna("").astype(added[n].dtype))
    ):
        added[f"{name} (new)"] = added[name]
        study.journal.warn(
            f"The study has another {name!r} already. The new one is {f'{name} (new)'!r}."
        )
    known = known.drop(columns=added.columns.difference(shared), errors="ignore")
    return replace(study, annotations=known.join(added.drop(columns=shared)))

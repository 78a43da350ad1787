"""What makes a study's clusters doubtful, whatever their gaps and their stability."""

from dataclasses import dataclass

import pandas as pd

from vbvarsel.analysis.stability import adjusted_rand
from vbvarsel.arrays import Integers
from vbvarsel.io.errors import quoted
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.inputs.covariates import covariate_values
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.outputs.confounders import suspects, tie

FOLLOWS, STILL_FOLLOWS, REMOVED = "clusters follow", "follow after adjusting", "removed with batch"
SAME_GROUPING = 0.9  # adjusted Rand index


@dataclass(frozen=True)
class Caution:
    check: str
    subject: str
    detail: str
    is_warning: bool = True


def what_clusters_follow(
    study: PreparedStudy, data: pd.DataFrame, model: StudyModel
) -> list[Caution]:
    found, clusters = [], model.estimator.labels_ + 1
    for suspect in suspects(study, data) if model.algorithm.has_structure else ():
        if (pattern := tie(suspect.values, clusters, study.patients)) is None:
            continue
        if suspect.values.name in model.covariates:
            detail = (
                f"The clusters go with {suspect.name} even after adjusting ({pattern}). Either "
                "the subtypes are unevenly spread over it, or its effect is more than a shift."
            )
            found.append(Caution(STILL_FOLLOWS, suspect.name, detail))
        else:
            default = " and the default algorithm" * (not model.algorithm.path)
            detail = (
                f"The clusters follow {suspect.name} ({pattern}). To look beneath it, repeat the "
                f"command{default} with {suspect.remedy}"
            )
            found.append(Caution(FOLLOWS, suspect.name, detail))
    return found


def what_adjusting_removed(
    study: PreparedStudy, model: StudyModel, unadjusted: Integers | None, *, has_gaps: bool
) -> list[Caution]:
    """Distinct groups that are left, and that cross the batches, make a shift the likelier."""
    labels, found = model.estimator.labels_, []
    if unadjusted is None or adjusted_rand(unadjusted, labels) >= SAME_GROUPING:
        return []
    for name, values in covariate_values(study.annotations, model.covariates).items():
        if tie(values, unadjusted + 1, study.patients) is not None:
            ties = tie(values, labels + 1, study.patients) is not None
            detail = (
                f"Without adjusting there are {unadjusted.max() + 1} clear groups that go with "
                f"{quoted(name)}. Adjusting {'changed' if ties else 'removed'} that grouping. A "
                "subtype that coincides with it would go too: no method can tell the two apart."
            )
            found.append(Caution(REMOVED, quoted(name), detail, is_warning=ties or not has_gaps))
    return found

"""Check whether the clusters follow a confounder: sex, depth, missing values or a batch."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Integers
from vbvarsel._helpers.samples import one_per_patient
from vbvarsel.analysis.association import associate
from vbvarsel.analysis.markers import find_markers
from vbvarsel.analysis.moments import are_codes, categorical
from vbvarsel.analysis.quality import sex_by_genes, sex_signs
from vbvarsel.analysis.stability import adjusted_rand
from vbvarsel.auto import Grouping
from vbvarsel.auto.constants import LEVEL
from vbvarsel.io.errors import as_argument, quoted
from vbvarsel.io.samples.tables import is_normal_tissue
from vbvarsel.io.vocabulary import GDC_AFFIX, SAMPLE_TYPE, key, words
from vbvarsel.study.fit.model import StudyModel
from vbvarsel.study.inputs.annotations import typed
from vbvarsel.study.inputs.covariates import covariate_values
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.sample_checks import MISSING_SHARE, reads_name, without_normal_tissue
from vbvarsel.study.inputs.transforms import FOR_COUNTS

LARGE_EFFECT = 0.5  # Cohen's convention
SEX = re.compile(r"\b(sex|gender)\b")
TECHNICAL = re.compile(
    r"batch|^(site|array|depth)( id| code)?$"
    r"|\b(plate|run|lane|flow ?cell|chip|slide|sentrix|plex|tmt|pool|lot|kit|protocol|platform"
    r"|instrument|machine|scanner|sequencer|operator|technician|lab|laboratory|hospital|institution"
    r"|(?<!germinal )cent(er|re)|study|cohort|data ?set|tss|(source|collection) site|rin|ffpe"
    r"|preservation|library|reads|(seq|sequencing|read) depth"
    r"|(scan|hybridi[sz]ation|extraction|processing|sequencing) (date|day))(id|no)?s?\d*\b"
)

FOLLOWS, STILL_FOLLOWS, REMOVED = "clusters follow", "follow after adjusting", "removed with batch"
SAME_GROUPING = 0.9  # adjusted Rand index


@dataclass(frozen=True)
class Suspect:
    name: str  # for the headline
    values: "pd.Series[Any]"
    remedy: str  # the options that remove its effect


@dataclass(frozen=True)
class OtherGrouping:
    number: int
    clusters: "pd.Series[int]"  # from 1
    p_value: float
    markers: pd.DataFrame
    follows: dict[str, str]  # for each associated annotation, the clearest difference


def describe_grouping(
    number: int,
    grouping: Grouping,
    prepared: PreparedStudy,
    data: pd.DataFrame,
    outcome: Sequence[str],
) -> OtherGrouping:
    """`outcome` names the columns of survival, which only the log-rank test can judge."""
    clusters = grouping.labels + 1
    known = {suspect.name: suspect.values for suspect in suspects(prepared, data)}
    columns = prepared.annotations.drop(columns=list(outcome)).items()
    others = {quoted(name): typed(text) for name, text in columns}
    if prepared.labels is not None:
        others.setdefault(quoted(prepared.labels.name or "the known labels"), prepared.labels)
    known |= {name: values for name, values in others.items() if name not in known}
    level = LEVEL / max(len(known), 1)  # Bonferroni's correction
    ties = {name: tie(values, clusters, prepared.patients, level) for name, values in known.items()}
    markers = find_markers(data.iloc[:, grouping.variables], clusters)
    follows = {name: pattern for name, pattern in ties.items() if pattern is not None}
    return OtherGrouping(
        number, pd.Series(clusters, data.index), grouping.p_value, markers, follows
    )


def tie(
    values: "pd.Series[Any]", clusters: Integers, patients: Any, level: float = LEVEL
) -> str | None:
    """The clearest difference in `values`, if they are strongly associated with the clusters."""
    once = one_per_patient(patients, clusters)
    column, clusters = values[once].to_frame(), clusters[once]
    if 2 * column.count().item() < len(column):
        return None
    names = np.unique(clusters)
    cuts = [clusters == k for k in names if len(names) > 2]
    whole = associate(column, clusters).iloc[0]
    found = chain([whole], (associate(column, cut).iloc[0] for cut in cuts))
    if any(row.effect >= LARGE_EFFECT and row.p_value * (1 + len(cuts)) <= level for row in found):
        return str(whole.pattern)
    return None


def suspects(prepared: PreparedStudy, data: pd.DataFrame) -> Iterator[Suspect]:
    """`data` are the values that were clustered."""
    # The known labels are never a suspect: TCGA's "cohort" is a cancer type.
    label = None if prepared.labels is None else prepared.labels.name
    for name, text in prepared.annotations.items():
        is_suspect = SEX.search(spaced := words(str(name))) or TECHNICAL.search(spaced)
        if is_suspect and name != label and name not in prepared.measures:
            column = typed(text)
            is_text = column is text or are_codes(column)
            yield Suspect(quoted(name), text if is_text else column, _adjust_for(str(name)))
    yield from _normal_tissue(prepared, label)
    if MISSING_SHARE in prepared.measures:
        shares = prepared.measures[MISSING_SHARE]
        yield Suspect("the share of missing values", shares, _adjust_for(MISSING_SHARE))
    for own in prepared.preprocessing.steps:
        if (name := reads_name(own.name)) in prepared.measures:
            scaled = f"--layer {as_argument(own.name)}:transform=" if own.name else "--transform "
            is_scaled = own.numbers.transform in FOR_COUNTS
            remedy = _adjust_for(name) if is_scaled else f"{scaled}log-counts"
            yield Suspect("sequencing depth", (2 ** prepared.measures[name]).round(), remedy)
    yield from _sex_genes(prepared, data)


def _normal_tissue(prepared: PreparedStudy, label: Any) -> Iterator[Suspect]:
    samples = prepared.data.index.to_series()
    is_normal, remedy = samples.map(is_normal_tissue), without_normal_tissue(samples)
    for name, text in prepared.annotations.items():
        if (
            not is_normal.any()
            and name != label
            and SAMPLE_TYPE.fullmatch(key(GDC_AFFIX.sub("", str(name))))
        ):
            is_normal = text.str.contains("normal", case=False, na=False)
            remedy = "--exclude for each normal sample"
    if is_normal.nunique() > 1:
        kinds = is_normal.map({True: "normal tissue", False: "tumour"}).rename("sample type")
        yield Suspect("tumour and normal tissue", kinds, remedy)


def _adjust_for(name: str) -> str:
    return f"--adjust-for {as_argument(name)}"


def _sex_genes(prepared: PreparedStudy, data: pd.DataFrame) -> Iterator[Suspect]:
    """A variable counts by its own name, or by any that the file gives it."""
    plain = pd.Series(
        [n for own in prepared.preprocessing.steps for n in own.variables], data.columns
    )
    signs = pd.Series(sex_signs(plain), data.columns)
    for _, names in prepared.matrix.variable_annotations.reindex(data.columns).items():
        # In a description, a gene may be named only as the partner of another.
        short = names.fillna("").astype(str).str.replace(r"(?s)^.{30,}$", "", regex=True)
        signs = signs.where(signs != 0, pd.Series(sex_signs(short), data.columns))
    signs = signs[signs != 0].drop(categorical(data), errors="ignore")
    if len(signs) > 1 and (sex := sex_by_genes(data[signs.index], list(signs))) is not None:
        remedy = " ".join(f"--set-aside {as_argument(name)}" for name in plain[signs.index])
        yield Suspect("sex, by X and Y genes", sex, remedy)


@dataclass(frozen=True)
class Caution:
    check: str
    subject: str
    detail: str
    is_warning: bool = True


def what_clusters_follow(
    prepared: PreparedStudy, data: pd.DataFrame, model: StudyModel
) -> list[Caution]:
    found, clusters = [], model.estimator.labels_ + 1
    for suspect in suspects(prepared, data) if model.algorithm.has_structure else ():
        if (pattern := tie(suspect.values, clusters, prepared.patients)) is None:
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
    prepared: PreparedStudy, model: StudyModel, unadjusted: Integers | None, *, has_gaps: bool
) -> list[Caution]:
    """Groups that adjusting removed. No warning if distinct groups remain across the batches."""
    labels, found = model.estimator.labels_, []
    if unadjusted is None or adjusted_rand(unadjusted, labels) >= SAME_GROUPING:
        return []
    for name, values in covariate_values(prepared.annotations, model.covariates).items():
        if tie(values, unadjusted + 1, prepared.patients) is not None:
            ties = tie(values, labels + 1, prepared.patients) is not None
            detail = (
                f"Without adjusting there are {unadjusted.max() + 1} clear groups that go with "
                f"{quoted(name)}. Adjusting {'changed' if ties else 'removed'} that grouping. A "
                "subtype that coincides with it would go too: no method can tell the two apart."
            )
            found.append(Caution(REMOVED, quoted(name), detail, is_warning=ties or not has_gaps))
    return found

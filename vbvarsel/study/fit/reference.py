"""What a model keeps of the fitted cohort, and the checks of new samples against it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel._helpers.samples import one_per_patient
from vbvarsel.analysis.moments import categorical
from vbvarsel.analysis.replication import Centroids, Scale, find_centroids, learn_scale
from vbvarsel.analysis.signature import Signature, find_signature
from vbvarsel.analysis.typicality import Calibration, Typicality, learn_typicality
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed
from vbvarsel.study.inputs.prepare import PreparedStudy
from vbvarsel.study.inputs.preprocessing import Preprocessing
from vbvarsel.study.inputs.reading import prefix
from vbvarsel.study.inputs.transforms import FOR_COUNTS, judge_scale
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions

MIN_SAMPLES = 10  # for cross-validation

MAX_ABSENT_SELECTED = 0.5
MAX_OUT_OF_RANGE = 0.4  # of new values; samples like the fitted ones put about 2 / N there
MANY_ATYPICAL = 0.25
RESCALE_ADVICE = "use --rescale, provided that they have a similar mix of subtypes."
RANKS_NEEDED, RANKS_ADVISED, RANKS_PER_CLUSTER = 10, 30, 5  # samples, for --rescale


@dataclass(frozen=True)
class View:
    """The clusters' centres and spread, on all variables or on the signature's."""

    typicality: Typicality | None
    centroids: Centroids


@dataclass(frozen=True)
class Reference:
    scale: Scale
    whole: View
    calibration: Calibration | None
    signature: Signature | None
    short: View | None  # on the signature's variables
    covariates: dict[str, str]  # the kind of each
    measured: Floats | None = None  # each variable's share of values; not kept up to release 1.2.0


def learn_reference(
    data: pd.DataFrame,
    clusters: Integers,
    prepared: PreparedStudy,
    options: StudyOptions,
    *,
    calibration: Calibration | None,
    covariates: dict[str, str],
    has_structure: bool,
) -> Reference:
    """`data` are the values that were clustered, after any adjustment for covariates."""
    measured = measured_shares(prepared.preprocessing, data)
    scale = learn_scale(data)
    # A held-out sample would be recognised by its patient's other samples.
    if not (once := one_per_patient(prepared.patients, clusters)).all():
        data, clusters = data[once], clusters[once]
    enough = len(data) >= MIN_SAMPLES

    def view(values: pd.DataFrame) -> View:
        typicality = None
        if enough:
            rate, seed = options.atypical_rate, options.seed
            typicality = learn_typicality(values, clusters, rate=rate, random_state=seed)
        return View(typicality, find_centroids(values, clusters))

    signature = short = None
    if has_structure and enough and options.signature_length != 0:
        length = options.signature_length
        signature = find_signature(data, clusters, max_length=length, random_state=options.seed)
        short = view(data[signature.variables])
    return Reference(
        scale=scale,
        whole=view(data),
        calibration=calibration,
        signature=signature,
        short=short,
        covariates=covariates,
        measured=measured,
    )


def check_ranks(n: int, n_clusters: int, journal: Journal) -> None:
    if n < RANKS_NEEDED:
        raise InputError(
            f"--rescale ranks the new samples against each other, so it needs at least "
            f"{RANKS_NEEDED}, and there are {n}."
        )
    journal.note(
        "Rescaled each variable by its ranks among the new samples. This assumes that they "
        "have a similar mix of subtypes: a cohort of one subtype would be spread over all."
    )
    if n < (advised := max(RANKS_ADVISED, RANKS_PER_CLUSTER * n_clusters)):
        journal.warn(
            f"Ranks among {n} samples are rough: --rescale works best with {advised} or more."
        )


def check_range(
    data: pd.DataFrame, ranges: Floats, needed: "pd.Index[str]", journal: Journal
) -> None:
    used = data.columns.get_indexer(needed.drop(categorical(data), errors="ignore"))
    values, (low, high) = data.iloc[:, used].to_numpy(), ranges[:, used]
    outside, observed = ((values < low) | (values > high)).sum(), (~np.isnan(values)).sum()
    if outside > MAX_OUT_OF_RANGE * observed:
        journal.warn(
            f"{outside / observed:.0%} of the values lie outside the range that the model was "
            f"fitted to. Give the new samples in the units of the first file, or {RESCALE_ADVICE}"
        )


def measured_shares(preprocessing: Preprocessing, data: pd.DataFrame) -> Floats:
    """For each fitted variable, the share with a value of the samples that have its layer."""
    n_samples = preprocessing.has_layer(data).sum().to_numpy()
    widths = [len(own.variables) for own in preprocessing.steps]
    return np.asarray(data.count().to_numpy() / np.maximum(n_samples, 1).repeat(widths))


def measured_cells(preprocessing: Preprocessing, values: pd.DataFrame) -> pd.DataFrame:
    """Which values can be used. A category that the fit never saw cannot."""
    usable = values.notna()
    for name, levels in preprocessing.categories.items():
        usable[name] = values[name].isin(levels)
    return usable


def check_variables(
    named: "pd.Index[str]", measured: "pd.Index[str]", usual: "pd.Series[float]", journal: Journal
) -> None:
    """`usual` is the share of fitted samples with a value, of each variable that is needed."""
    absent = usual.index.difference(named, sort=False)
    unmeasured = usual.index.difference(measured, sort=False)
    needed = f"{counted(len(usual), 'variable')} that the model relies on"
    if len(absent) > MAX_ABSENT_SELECTED * len(usual):
        raise InputError(
            f"The new data lack {len(absent):,} of the {needed}: {listed(absent, 3)}. They have "
            f"{listed(named, 3)}."
        )
    if len(usual) - len(unmeasured) < (1 - MAX_ABSENT_SELECTED) * usual.sum():
        raise InputError(
            f"The new data lack {len(unmeasured):,} of the {needed}: {listed(unmeasured, 3)}. A "
            "variable that is listed, but has no usable value in any sample, counts as lacking."
        )
    if len(unmeasured):
        journal.warn(
            f"Treated as missing, as the new data lack them: {len(unmeasured):,} of the {needed} "
            f"({listed(unmeasured)})."
        )


def have_few_values(
    cells: pd.DataFrame, usual: "pd.Series[float]", layers: "pd.Series[str]"
) -> "pd.Series[bool]":
    """The samples that have, in every layer, under half as many values as the fitted ones had."""
    enough = [
        cells[own.index].sum(axis=1) >= (1 - MAX_ABSENT_SELECTED) * own.sum()
        for _, own in usual.groupby(layers[usual.index])
    ]
    return ~pd.concat(enough, axis=1).any(axis=1)


def check_not_logged(
    preprocessing: Preprocessing, raw: pd.DataFrame, values: pd.DataFrame, means: "pd.Series[float]"
) -> None:
    """Refuse values that were logged twice: they are small, and their means hardly differ."""
    for own in preprocessing.steps:
        if own.numbers.transform not in ("log2", *FOR_COUNTS):
            continue
        largest = judge_scale(own.own(raw).select_dtypes("number")).largest_if_logged
        now = values[[prefix(own.name) + name for name in own.numbers.variables]].mean().dropna()
        if largest and now.std() < means[now.index].std() / 2:
            raise InputError(
                f"The new values{f' of {own.name}' * bool(own.name)} look like logarithms (the "
                f"largest is {largest:.3g}), but the model was fitted with --transform "
                f"{own.numbers.transform}, and takes logarithms itself. Give values that are not "
                f"logged, or {RESCALE_ADVICE}"
            )


def check_mix(faded: list[int], journal: Journal) -> None:
    if faded:
        journal.warn(
            "Do not rely on these clusters: the new samples seem to have another mix of subtypes, "
            f"which --rescale cannot handle. The markers of cluster {', '.join(map(str, faded))} "
            "hardly vary together in them, as when nearly all or none of the samples belong there. "
            "If they are in the units of the first file, leave out --rescale."
        )


def report_atypical(samples: pd.DataFrame, journal: Journal, *, rescaled: bool) -> None:
    if "atypical" not in samples or not (n := int(samples["atypical"].sum())):
        return
    message = f"Atypical, as they resemble no cluster: {n:,} of {counted(len(samples), 'sample')}."
    if n <= MANY_ATYPICAL * len(samples):
        journal.note(message)
    elif rescaled:
        journal.warn(
            f"{message} Another platform can do that, as it changes the correlations between "
            "genes. Judge by whether the clusters recur here, and do not exclude these samples "
            "for this reason alone."
        )
    else:
        journal.warn(
            f"{message} Their assignments are unreliable. If they are from another platform or "
            f"batch, {RESCALE_ADVICE}"
        )

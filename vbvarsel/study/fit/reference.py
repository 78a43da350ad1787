"""What a saved model keeps of the fitted cohort, in order to judge new samples."""

from dataclasses import dataclass

import pandas as pd

from vbvarsel.analysis.confidence import Calibration
from vbvarsel.analysis.replication import Centroids, Scale, find_centroids, learn_scale
from vbvarsel.analysis.signature import Signature, find_signature
from vbvarsel.analysis.typicality import Typicality, learn_typicality
from vbvarsel.arrays import Floats, Integers
from vbvarsel.patients import one_per_patient
from vbvarsel.study.options import StudyOptions

MIN_SAMPLES = 10  # to hold some out


@dataclass(frozen=True)
class View:
    """The clusters as some of the variables show them."""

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
    patients: "pd.Series[str] | None",
    calibration: Calibration | None,
    covariates: dict[str, str],
    options: StudyOptions,
    *,
    has_structure: bool,
) -> Reference:
    scale = learn_scale(data)
    # A held-out sample would be recognised by its patient's other samples.
    if not (once := one_per_patient(patients, clusters)).all():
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
    return Reference(scale, view(data), calibration, signature, short, covariates)

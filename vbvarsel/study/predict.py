"""Assign the samples of one file or several with a saved model: what `vbvarsel predict` does."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from vbvarsel.io import InputError
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fit.model import Prediction, StudyModel
from vbvarsel.study.inputs.annotations import NONE, find_patients
from vbvarsel.study.inputs.covariates import covariate_columns
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.inputs.reading import Files, layer_files
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.outputs.folder import settled


def predict_file(model_path: StrPath, path: Files, **options: Any) -> pd.DataFrame:
    """The same as `Study.load(folder).predict(path, **options)`, from the model alone."""
    return examine_file(model_path, path, replicate=False, **options).samples


def examine_file(model_path: StrPath, path: Files, **options: Any) -> Prediction:
    with settled(
        Path(model_path).parent if Path(model_path).suffix == ".npz" else Path(model_path)
    ):
        model = StudyModel.load(model_path)
    return examine_new(model, path, **options)


def examine_new(
    model: StudyModel,
    path: Files,
    *,
    rescale: bool = False,
    signature: bool = False,
    annotations: StrPath | Sequence[StrPath] | None = None,
    patient: str | None = None,
    replicate: bool = True,
    **reading: Any,
) -> Prediction:
    journal, annotations = Journal(), StudyOptions(annotations=annotations).annotations
    if model.reference is None:  # a model of 1.0.0 was fitted to zeros and decoys too
        reading["as_written"] = True
    if patient is not None and patient != NONE and annotations is None:  # it may hold numbers
        reading["set_aside"] = (*StudyOptions(**reading).set_aside, patient)
    matrix = read_new_samples(model.preprocessing, path, reading, journal, model.cluster_means)
    adjusts, missing = bool(model.covariates) and not rescale, StudyOptions(**reading).missing
    try:
        known = covariate_columns(matrix, annotations, model.covariates, journal, missing)
    except InputError:
        if adjusts or patient:  # otherwise the table is optional: it could only name patients
            raise
        known = covariate_columns(matrix, None, model.covariates, journal, missing)
    patients = find_patients(known, patient, journal) if replicate else None
    has_patients = patients is not None and patients.name is not None
    if annotations is not None and not (has_patients or adjusts):
        why = "--rescale uses only ranks" if model.covariates else "the fit had no --adjust-for"
        journal.warn(f"--annotations is not used, since {why}.")
    if model.reference is None:
        journal.note(
            "A model from vbvarsel 1.0.0 cannot flag atypical samples. Fit again to get this."
        )
    try:
        return model.examine(
            matrix.data,
            rescale=rescale,
            signature=signature,
            annotations=known,
            replicate=replicate,
            patients=patients,
            journal=journal,
        )
    except InputError as error:
        raise InputError(f"{', '.join(f.path for f in layer_files(path))}: {error}") from None

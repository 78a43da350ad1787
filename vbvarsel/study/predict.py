"""Assign the samples of a file with a saved model: what `vbvarsel predict` does."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import Journal, read_quietly
from vbvarsel.study.model import Prediction, StudyModel


def predict_file(model_path: StrPath, path: StrPath, **options: Any) -> pd.DataFrame:
    return examine_file(model_path, path, replicate=False, **options).samples


def examine_file(
    model_path: StrPath,
    path: StrPath,
    *,
    rescale: bool = False,
    signature: bool = False,
    replicate: bool = True,
    **reading: Any,
) -> Prediction:
    model, journal = StudyModel.load(model_path), Journal()
    matrix = read_like(model.preprocessing.variables, path, reading)
    journal.extend(matrix.describe(), matrix.warnings)
    if model.reference is None:
        journal.note("A model of vbvarsel 1.0.0 cannot mark atypical samples. A new fit can.")
    try:
        return model.examine(matrix.data, rescale=rescale, signature=signature, replicate=replicate)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_like(names: list[str], path: StrPath, reading: dict[str, Any]) -> Matrix:
    """The model's variable names are the best evidence of which way round the file is."""
    if reading.get("samples_in") is None:
        found: list[tuple[int, Matrix]] = []
        for samples_in in ("rows", "columns"):
            with suppress(InputError):
                matrix = read_quietly(path, **{**reading, "samples_in": samples_in})
                found.append((int(matrix.data.columns.isin(names).sum()), matrix))
                if found[-1][0] == len(names):
                    break
        matches, best = max(found, key=lambda pair: pair[0], default=(0, None))
        if best is not None and matches:
            return replace(best, reason="the model's variables are found that way")
    return read_quietly(path, **reading)

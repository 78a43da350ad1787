"""Assign the samples of a file with a saved model: what `vbvarsel predict` does."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from vbvarsel.io import InputError, Matrix
from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import Journal, read_quietly
from vbvarsel.study.model import StudyModel


def predict_file(model_path: StrPath, path: StrPath, **reading: Any) -> pd.DataFrame:
    model = StudyModel.load(model_path)
    matrix = _read_for(model, path, reading)
    Journal().extend(matrix.describe(), matrix.warnings)
    try:
        return model.predict(matrix.data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_for(model: StudyModel, path: StrPath, reading: dict[str, Any]) -> Matrix:
    """The model's variable names are the best evidence of which way round the file is."""
    if reading.get("samples_in") is None:
        names = model.preprocessing.variables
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

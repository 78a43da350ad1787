"""model.npz: a `StudyModel` as plain arrays, without pickle. See docs/outputs.md."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel.io import InputError
from vbvarsel.io.limits import available_memory
from vbvarsel.io.reader import StrPath
from vbvarsel.study.algorithms import BY_CLASS_NAME
from vbvarsel.study.model import StudyModel
from vbvarsel.study.options import TRANSFORMS
from vbvarsel.study.packing import pack, unpack
from vbvarsel.study.preprocessing import LayerSteps, Preprocessing
from vbvarsel.study.reference import Reference
from vbvarsel.study.transforms import Transformation

FORMAT, FORMAT_VERSION = "vbvarsel-model", 3


def save_model(model: StudyModel, path: StrPath) -> None:
    arrays: dict[str, Any] = {}
    header = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "estimator": type(model.estimator).__name__,
        "parameters": model.estimator.get_params(),
        "layers": [
            pack(layer, f"layers.{k}", arrays) for k, layer in enumerate(model.preprocessing.steps)
        ],
        "reference": pack(model.reference, "reference", arrays),
    }
    arrays |= {
        "header": np.frombuffer(json.dumps(header).encode(), dtype=np.uint8),
        "means": model.means,
        "ranges": model.ranges,
        **{f"state.{name}": value for name, value in model.estimator.state().items()},
    }
    with Path(path).open("wb") as file:
        np.savez_compressed(file, **arrays)


def load_model(path: StrPath) -> StudyModel:
    path = Path(path, "model.npz") if Path(path).is_dir() else Path(path)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > available_memory():
                raise InputError(f"{path}: the model unpacks to more than the free memory.")
        with np.load(path, allow_pickle=False) as arrays:
            return _from_arrays(arrays, path)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: the model cannot be read ({error.strerror}).") from None
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        LookupError,
        AttributeError,
        TypeError,
        ValueError,
    ):
        raise InputError(
            f"{path}: this is not a model written by `vbvarsel fit`, or it is damaged."
        ) from None


def _preprocessing(header: dict[str, Any], arrays: Any) -> Preprocessing:
    if header["format_version"] == 1:  # one layer of numbers
        numbers = Transformation(
            *(header[name] for name in ("transform", "variables", "library")),
            *(arrays[name] for name in ("library_shares", "quantiles")),
        )
        steps = [LayerSteps("", numbers)]
    else:
        layers = enumerate(header["layers"])
        steps = [unpack(LayerSteps, rest, f"layers.{k}", arrays) for k, rest in layers]
    if any(layer.numbers.transform not in TRANSFORMS for layer in steps):
        raise ValueError("an unknown transform")
    return Preprocessing(steps)


def _from_arrays(arrays: Any, path: Path) -> StudyModel:
    header = json.loads(arrays["header"].tobytes())
    if header["format"] != FORMAT:
        raise ValueError("another format")
    if header["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path}: the model has format version {header['format_version']!r}, and this "
            f"vbvarsel reads up to version {FORMAT_VERSION}. Install a newer vbvarsel."
        )
    state = {name[6:]: arrays[name] for name in arrays if name.startswith("state.")}
    estimator_class = BY_CLASS_NAME[header["estimator"]].estimator_class
    estimator = estimator_class(**header["parameters"]).restore(state)
    steps = _preprocessing(header, arrays)
    reference = unpack(Reference, header.get("reference"), "reference", arrays)
    model = StudyModel(estimator, steps, arrays["means"], arrays["ranges"], reference)
    if model.ranges.shape != (2, len(steps.variables)):
        raise ValueError("names and arrays of different sizes")
    average = pd.DataFrame(model.means[None], columns=steps.variables)
    for name, levels in steps.categories.items():
        average[name] = pd.Categorical(levels[:1], levels)
    for signature in {False, reference is not None and reference.signature is not None}:
        model.assign(average, signature=signature)  # fails now, not later, if arrays do not fit
    return model

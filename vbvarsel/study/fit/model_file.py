"""model.npz: a `StudyModel` as plain arrays, without pickle. See docs/outputs.md."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from vbvarsel.arrays import Floats
from vbvarsel.base import SelectingMixture
from vbvarsel.io.reader import StrPath
from vbvarsel.study.fit.algorithms import BY_CLASS_NAME
from vbvarsel.study.fit.packing import header_array, opened, pack, unpack
from vbvarsel.study.fit.reference import Reference
from vbvarsel.study.inputs.preprocessing import LayerSteps, Preprocessing
from vbvarsel.study.inputs.transforms import Transformation
from vbvarsel.study.options import TRANSFORMS

FORMAT_VERSION = 4


@dataclass(frozen=True)
class ModelParts:
    estimator: SelectingMixture
    preprocessing: Preprocessing
    means: Floats  # of the fitted variables, after preprocessing
    ranges: Floats  # their minima and maxima, 2 x variables
    reference: Reference | None = None  # None in a model of format version 1
    names: dict[int, str] = field(default_factory=dict)  # the user's, by cluster number


def save_model(model: ModelParts, path: StrPath) -> None:
    arrays: dict[str, Any] = {}
    header = {
        "estimator": type(model.estimator).__name__,
        "parameters": model.estimator.get_params(),
        "layers": [
            pack(layer, f"layers.{k}", arrays) for k, layer in enumerate(model.preprocessing.steps)
        ],
        "reference": pack(model.reference, "reference", arrays),
        "names": model.names,
    }
    arrays |= {
        "header": header_array("model", FORMAT_VERSION, header),
        "means": model.means,
        "ranges": model.ranges,
        **{f"state.{name}": value for name, value in model.estimator.state().items()},
    }
    with Path(path).open("wb") as file:
        np.savez_compressed(file, **arrays)


@contextmanager
def open_model(path: StrPath) -> Iterator[ModelParts]:
    """An error inside counts as damage to the file."""
    path = Path(path, "model.npz") if Path(path).is_dir() else Path(path)
    with opened(path, "model", FORMAT_VERSION) as (header, arrays):
        state = {name[6:]: arrays[name] for name in arrays if name.startswith("state.")}
        estimator_class = BY_CLASS_NAME[header["estimator"]].estimator_class
        estimator = estimator_class(**header["parameters"]).restore(state)
        steps, ranges = _preprocessing(header, arrays), arrays["ranges"]
        if ranges.shape != (2, len(steps.variables)):
            raise ValueError("names and arrays of different sizes")
        reference = unpack(Reference, header.get("reference"), "reference", arrays)
        names = {int(k): str(name) for k, name in header.get("names", {}).items()}
        yield ModelParts(estimator, steps, arrays["means"], ranges, reference, names)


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

"""A fitted estimator with its preprocessing, saved without pickle. See docs/file-formats.md."""

import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils import get_tags

from vbvarsel import __version__
from vbvarsel.arrays import Floats
from vbvarsel.auto import AutoVBVarSel
from vbvarsel.base import SelectingMixture
from vbvarsel.estimator import VBVarSel
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed
from vbvarsel.io.limits import available_memory
from vbvarsel.io.reader import StrPath
from vbvarsel.study.journal import log
from vbvarsel.study.options import TRANSFORMS
from vbvarsel.study.preprocessing import Preprocessing

FORMAT, FORMAT_VERSION = "vbvarsel-model", 1
ESTIMATORS: dict[str, type[SelectingMixture]] = {"AutoVBVarSel": AutoVBVarSel, "VBVarSel": VBVarSel}
MAX_ABSENT_SELECTED = 0.5
MAX_ABSENT_COUNTS = 0.05
MAX_OUT_OF_RANGE = 0.4  # of new values; samples like the fitted ones put about 2 / N there


def estimator_input(estimator: SelectingMixture, data: pd.DataFrame, means: Floats) -> Floats:
    """The values, with each variable's mean for what is missing if the estimator needs that."""
    values = data.to_numpy(np.float64)
    if get_tags(estimator).input_tags.allow_nan or not np.isnan(values).any():
        return values
    return np.where(np.isnan(values), means, values)


@dataclass(frozen=True)
class StudyModel:
    """`StudyModel.load(path).predict(read_matrix(file).data)` assigns new samples."""

    estimator: SelectingMixture
    preprocessing: Preprocessing
    means: Floats  # of the fitted variables, after preprocessing
    ranges: Floats  # their minima and maxima, 2 x variables

    def predict(self, data: pd.DataFrame) -> pd.DataFrame:
        """Each sample's `cluster`, from 1, and its `probability`. Variables are found by name."""
        used = self.estimator.selected_ if self.estimator.selected_.any() else slice(None)
        self._check_variables(data.columns, pd.Index(self.preprocessing.variables)[used])
        data = self.preprocessing.apply(data)
        values, (low, high) = data.to_numpy()[:, used], self.ranges[:, used]
        observed = ~np.isnan(values)
        if (
            outside := ((values < low) | (values > high)).sum()
        ) > MAX_OUT_OF_RANGE * observed.sum():
            log.warning(
                f"{outside / observed.sum():.0%} of the values lie outside the range that the "
                "model was fitted to. Give the new samples in the same units as the first file."
            )
        r = self.estimator.predict_proba(estimator_input(self.estimator, data, self.means))
        columns = {"cluster": pd.array(r.argmax(axis=1) + 1, "Int64"), "probability": r.max(axis=1)}
        assigned = pd.DataFrame(columns, index=data.index.rename("sample"))
        if (empty := ~observed.any(axis=1)).any():
            log.warning(f"No cluster for samples without values: {listed(data.index[empty])}.")
            assigned.loc[empty] = np.nan
        return assigned

    def _check_variables(self, present: "pd.Index[str]", needed: "pd.Index[str]") -> None:
        absent = needed.difference(present, sort=False)
        lack = f"{len(absent):,} of the {counted(len(needed), 'variable')} that the model relies on"
        if len(absent) > MAX_ABSENT_SELECTED * len(needed):
            raise InputError(
                f"The new data lack {lack}: {listed(absent, 3)}. They have {listed(present, 3)}."
            )
        if len(absent):
            log.warning(
                f"Treated as missing, as the new data lack them: {lack} ({listed(absent)})."
            )
        steps = self.preprocessing
        lost = steps.library_shares[~pd.Index(steps.library).isin(present)].sum()
        if lost > MAX_ABSENT_COUNTS:
            raise InputError(
                f"Counts per million need the whole table, and the new data lack variables that "
                f"held {lost:.0%} of the counts in the first file."
            )

    def save(self, path: StrPath) -> None:
        steps = self.preprocessing
        header = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "written_by": __version__,
            "estimator": type(self.estimator).__name__,
            "parameters": self.estimator.get_params(),
            "transform": steps.transform,
            "variables": steps.variables,
            "library": steps.library,
        }
        arrays: dict[str, Any] = {
            "header": np.frombuffer(json.dumps(header).encode(), dtype=np.uint8),
            "library_shares": steps.library_shares,
            "quantiles": steps.quantiles,
            "means": self.means,
            "ranges": self.ranges,
            **{f"state.{name}": value for name, value in self.estimator.state().items()},
        }
        with Path(path).open("wb") as file:
            np.savez_compressed(file, **arrays)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Load `model.npz`, or the one in a folder of results."""
        path = Path(path, "model.npz") if Path(path).is_dir() else Path(path)
        try:
            with zipfile.ZipFile(path) as archive:
                if sum(member.file_size for member in archive.infolist()) > available_memory():
                    raise InputError(f"{path}: the model unpacks to more than the free memory.")
            with np.load(path, allow_pickle=False) as arrays:
                return cls._from_arrays(arrays, path)
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"{path}: the model cannot be read ({error.strerror}).") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError):
            raise InputError(
                f"{path}: this is not a model written by `vbvarsel fit`, or it is damaged."
            ) from None

    @classmethod
    def _from_arrays(cls, arrays: Any, path: Path) -> Self:
        header = json.loads(arrays["header"].tobytes())
        if header["format"] != FORMAT:
            raise ValueError("another format")
        if header["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"{path}: the model has format version {header['format_version']!r}, and this "
                f"vbvarsel reads version {FORMAT_VERSION}. Install a newer vbvarsel."
            )
        if header["transform"] not in TRANSFORMS:
            raise ValueError("an unknown transform")
        state = {name[6:]: arrays[name] for name in arrays if name.startswith("state.")}
        estimator = ESTIMATORS[header["estimator"]](**header["parameters"]).restore(state)
        steps = Preprocessing(
            *(header[name] for name in ("transform", "variables", "library")),
            *(arrays[name] for name in ("library_shares", "quantiles")),
        )
        model = cls(estimator, steps, arrays["means"], arrays["ranges"])
        if model.ranges.shape != (2, len(steps.variables)):
            raise ValueError("names and arrays of different sizes")
        estimator.predict(model.means[None])  # fails now, not later, if the arrays do not fit
        return model

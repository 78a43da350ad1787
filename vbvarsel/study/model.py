"""A fitted estimator with its preprocessing, which assigns new samples."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vbvarsel.arrays import Floats
from vbvarsel.base import SelectingMixture
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed
from vbvarsel.io.reader import StrPath
from vbvarsel.study.algorithms import Algorithm, algorithm_of
from vbvarsel.study.journal import log
from vbvarsel.study.preprocessing import Preprocessing

MAX_ABSENT_SELECTED = 0.5
MAX_ABSENT_COUNTS = 0.05
MAX_OUT_OF_RANGE = 0.4  # of new values; samples like the fitted ones put about 2 / N there


@dataclass(frozen=True)
class StudyModel:
    """`StudyModel.load(path).predict(read_matrix(file).data)` assigns new samples."""

    estimator: SelectingMixture
    preprocessing: Preprocessing
    means: Floats  # of the fitted variables, after preprocessing
    ranges: Floats  # their minima and maxima, 2 x variables

    @property
    def algorithm(self) -> Algorithm:
        return algorithm_of(self.estimator)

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
        r = self.estimator.predict_proba(self.algorithm.values(data, self.means))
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
        from vbvarsel.study.model_file import save_model

        save_model(self, path)

    @classmethod
    def load(cls, path: StrPath) -> "StudyModel":
        """Load `model.npz`, or the one in a folder of results."""
        from vbvarsel.study.model_file import load_model

        return load_model(path)

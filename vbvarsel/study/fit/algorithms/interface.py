"""What a study may ask of an estimator, beyond what `SelectingMixture` offers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel.analysis.categories import categorical
from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto import Candidate, Grouping
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.replay import SearchRecord
from vbvarsel.auto.significance import CloudTest
from vbvarsel.base import SelectingMixture
from vbvarsel.study.options import StudyOptions

SOFTWARE = f"vbvarsel-workflow {__version__}, an independent implementation"


@dataclass(frozen=True)
class Algorithm(ABC):
    estimator: SelectingMixture

    estimator_class: ClassVar[type[SelectingMixture]]
    missing_values: ClassVar[str]  # completes "Missing values were ..."

    @classmethod
    @abstractmethod
    def from_options(cls, options: StudyOptions) -> Self:
        """With an estimator that is not fitted yet."""

    @abstractmethod
    def fit(self, X: Any, given: dict[str, Any], *, progress: bool) -> SearchRecord | None:
        """`X` is from `values`, and `given` has the further arguments of `AutoVBVarSel.fit`.

        Returns what a switch to another number of clusters needs.
        """

    @abstractmethod
    def cloud_test(self, X: Any, patients: Any) -> CloudTest:
        """The test for "no clusters" on the fitted values."""

    @abstractmethod
    def gaps(self, X: Any, patients: Any) -> Floats:
        """The p-value of "no gap" for each pair of clusters, on the fitted values."""

    @abstractmethod
    def ranking(self, explained: Floats) -> Integers:
        """The variables from best to worst. `explained` is their share between clusters."""

    @abstractmethod
    def describe(self, data: pd.DataFrame) -> tuple[str, str]:
        """For a methods section: the method's name, and a sentence on its settings."""

    @abstractmethod
    def why_no_structure(self) -> str: ...

    def values(self, data: pd.DataFrame, means: Floats) -> Any:
        """The data as the estimator takes them. `means` are those of the fitted samples."""
        if categorical(data):
            return data
        values = data.to_numpy()
        return values if values.dtype == np.float32 else values.astype(np.float64, copy=False)

    def adjust(self, data: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
        """Less the effects of the covariates, if the estimator fits such."""
        return data

    def notes(self, data: pd.DataFrame) -> list[str]:
        """What the estimator decided that its user should know."""
        return []

    @property
    def influence(self) -> Floats:
        """How much each variable counts in assigning a sample."""
        return self.estimator.selected_.astype(np.float64)

    @property
    def examined(self) -> Mask:
        """The variables among which gaps were looked for."""
        return np.ones(len(self.estimator.selected_), dtype=bool)

    @property
    def units(self) -> str | Mapping[str, str] | None:
        return None

    @property
    def layers(self) -> Mapping[str, Layer]:
        """Empty unless there are several."""
        return {}

    @property
    def has_structure(self) -> bool:
        return self.estimator.n_clusters_ > 1 and bool(self.estimator.selected_.any())

    @property
    def log_bayes_factor(self) -> Floats | None:
        return None

    @property
    def groupings(self) -> Sequence[Grouping]:
        return ()

    @property
    def path(self) -> Mapping[int, Candidate]:
        """The best fit at each number of clusters, if numbers were compared."""
        return {}

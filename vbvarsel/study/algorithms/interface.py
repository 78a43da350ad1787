"""What a study may ask of an estimator, beyond what `SelectingMixture` offers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto import Candidate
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
    def fit(self, X: Floats, *, progress: bool) -> None: ...

    @abstractmethod
    def ranking(self, explained: Floats) -> Integers:
        """The variables from best to worst. `explained` is their share between clusters."""

    @abstractmethod
    def describe(self) -> tuple[str, str]:
        """For a methods section: the method's name, and a sentence on its settings."""

    @abstractmethod
    def why_no_structure(self) -> str: ...

    def values(self, data: pd.DataFrame, means: Floats) -> Floats:
        """The data as the estimator takes them. `means` are those of the fitted samples."""
        return data.to_numpy(np.float64)

    @property
    def has_structure(self) -> bool:
        return self.estimator.n_clusters_ > 1 and bool(self.estimator.selected_.any())

    @property
    def log_bayes_factor(self) -> Floats | None:
        return None

    @property
    def path(self) -> Mapping[int, Candidate]:
        """The best fit at each number of clusters, if numbers were compared."""
        return {}

"""The two estimators, behind the one interface that a study uses."""

import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from vbvarsel import __version__
from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.analysis.moments import categorical
from vbvarsel.analysis.separation import cloud_test, gap_test
from vbvarsel.auto import AutoVBVarSel, Candidate, Grouping
from vbvarsel.auto.constants import LEADING_VARIABLES, LEVEL, SEARCHED_VARIABLES
from vbvarsel.auto.layers import Layer
from vbvarsel.auto.replay import SearchRecord, fit_and_record
from vbvarsel.auto.significance import CloudTest
from vbvarsel.base import SelectingMixture
from vbvarsel.io.errors import counted, listed
from vbvarsel.paper.estimator import VBVarSel
from vbvarsel.study.journal import clock, progress_bar
from vbvarsel.study.options import PAPER_SETTINGS, StudyOptions, flag

SOFTWARE = f"vbvarsel-workflow {__version__}, an independent implementation"

UNITS = {
    "shared": "taken to share a unit, so that those with a larger variance can have more weight",
    "separate": "taken to have units of their own, so that only their ranks were used",
}

SEARCH = (
    "Splits of the samples were proposed by fitting two Gaussians with a shared covariance to the "
    "leading principal components, from many starts. Splits with a gap (a significant dip in "
    "density between the two groups) were kept, and each cluster was searched again in the same "
    "way"
)
SEARCH_OF_1_2 = (
    "Partitions were proposed by k-means and by sparse splits of a mixture. In each, clusters "
    "without a gap between them were merged, and the finest result was kept"
)

ANNEALING_T0 = 2.0  # a schedule that started from the estimator's t0 = 1 would not anneal
NULL_MODELS = {"mle": "the paper's equations", "release": "the authors' code"}
RECIPE = "--warm-up 13 --n-init 5 --max-clusters 5"

__all__ = ["BY_CLASS_NAME", "BY_OPTION", "Algorithm", "algorithm_of"]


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
    def null_test(self, X: Any, patients: Any) -> CloudTest:
        """The test for "no clusters" on the fitted values."""

    @abstractmethod
    def gaps(self, X: Any, patients: Any) -> Floats:
        """The p-value of "no gap" for each pair of clusters, on the fitted values."""

    @abstractmethod
    def ranking(self, explained: Floats) -> Integers:
        """The variables from best to worst. `explained` is the variance between clusters."""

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
        """The data minus the effects of the covariates, if the estimator fitted any."""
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


class Auto(Algorithm):
    estimator: AutoVBVarSel
    estimator_class = AutoVBVarSel
    missing_values = "left out of the likelihood"

    @classmethod
    def from_options(cls, options: StudyOptions) -> Self:
        settings = options.given(("max_clusters", "n_clusters", "units", "grouping"))
        return cls(AutoVBVarSel(random_state=options.seed, **settings))

    def fit(self, X: Any, given: dict[str, Any], *, progress: bool) -> SearchRecord:
        with progress_bar(progress, bar_format="Searching: step {n}{postfix} [{elapsed}]") as bar:

            def step(n_clusters: int, elbo: float) -> None:
                bar.set_postfix_str(f"K = {n_clusters}, bound {elbo:,.0f}", refresh=False)
                bar.update()

            return fit_and_record(self.estimator, X, **given, progress=step)

    def null_test(self, X: Any, patients: Any) -> CloudTest:
        return CloudTest(self.estimator.p_value_, self.estimator.null_)

    def gaps(self, X: Any, patients: Any) -> Floats:
        return self.estimator.gaps_

    def adjust(self, data: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
        adjusted = self.estimator.adjust(self.values(data, np.empty(0)), covariates)
        return pd.DataFrame(adjusted, data.index, data.columns, copy=False)

    def notes(self, data: pd.DataFrame) -> list[str]:
        how = " (--units overrides this)" if self.estimator.units == "auto" else ", as asked"
        return [f"{sentence}{how}." for sentence in self._about_units(data)]

    def _about_units(self, data: pd.DataFrame) -> list[str]:
        if len(categorical(data)) == data.shape[1]:
            return []
        units = self.estimator.units_
        if isinstance(units, str):
            return [f"The numeric variables were {UNITS[units]}"]
        names = {kind: listed(n for n in units if units[n] == kind) for kind in UNITS}
        return [f"The variables within {names[kind]} were {UNITS[kind]}" for kind in UNITS]

    @property
    def influence(self) -> Floats:
        return self.estimator.influence_

    @property
    def units(self) -> str | Mapping[str, str]:
        return self.estimator.units_

    @property
    def layers(self) -> Mapping[str, Layer]:
        return self.estimator.layers_ if len(self.estimator.layers_) > 1 else {}

    @property
    def examined(self) -> Mask:
        return self.estimator.influence_ > 0

    def ranking(self, explained: Floats) -> Integers:
        return self.estimator.ranking_

    @property
    def log_bayes_factor(self) -> Floats:
        return self.estimator.log_bayes_factor_

    @property
    def path(self) -> Mapping[int, Candidate]:
        return self.estimator.path_

    @property
    def groupings(self) -> Sequence[Grouping]:
        return tuple(self.estimator.groupings_)

    def describe(self, data: pd.DataFrame) -> tuple[str, str]:
        fit, sentences = self.estimator, self._about_units(data)
        is_current = fit._search_version > 1
        if fit.profiles_:
            wider = f", and up to {SEARCHED_VARIABLES:,} to find and test gaps" * is_current
            sentences.append(
                "Among variables in a shared unit, those with the widest spread on one side of "
                f"their median were used: up to {LEADING_VARIABLES} per layer{wider}. Each "
                "sample's overall level was subtracted"
            )
        sentences += self._search() if is_current else [SEARCH_OF_1_2]
        method = f"AutoVBVarSel ({SOFTWARE})"
        return method, ". ".join([*sentences, self._number_of_clusters(), self._role_of_mixture()])

    def _search(self) -> list[str]:
        fit, sentences = self.estimator, [SEARCH]
        if fit.groupings_:
            which = (
                f"Other grouping {fit.grouping} was chosen for this report"
                if fit.grouping
                else "The grouping with most clusters, and then the clearest gap, is reported, "
                "unless it is a two-way split based on very few variables"
            )
            sentences.append(
                f"Splits that crossed each other were kept as separate groupings. {which}"
            )
        return sentences

    @property
    def _is_held(self) -> bool:
        return bool(self.estimator.correlated_ or self.estimator.groupings_)

    def _number_of_clusters(self) -> str:
        fit = self.estimator
        if fit.n_clusters:
            return (
                f"The number of clusters was set to {fit.n_clusters}, and reached by merging the "
                "closest of those groups or by cutting within them by k-means"
            )
        if not self._is_held:
            return (
                "Further clusters were added if the mixture's evidence, discounted for correlated "
                "variables, supported them"
            )
        if (fit.gaps_ <= LEVEL).any():
            return f"That gave the {counted(fit.n_clusters_, 'cluster')} reported"
        return "As no gap was found, k-means cut the samples in two along their main gradient"

    def _role_of_mixture(self) -> str:
        mixture = "A variational mixture with variable selection, after Prévot et al. (2024),"
        if not self._is_held:
            return f"{mixture} was fitted from this partition, and was free to move samples"
        assigner = "its best variables, as many as reproduced the partition most closely"
        if self.estimator._classifier.discriminant is not None:
            assigner = "linear discriminant analysis, with a factor model of the covariance"
        return (
            f"{mixture} was fitted with this partition held fixed, and gave each variable's "
            "evidence of differing between the clusters. Each sample was then assigned by "
            f"{assigner}"
        )

    def why_no_structure(self) -> str:
        if self.estimator.n_clusters_ > 1:
            return "No variable tells the clusters apart, so they should not be interpreted."
        return (
            "The data support one group rather than any split that was tried, and no variable was "
            "selected. Rare subtypes, or ones with small differences, may still have been missed."
        )


def with_flags(message: str) -> str:
    """The estimator's message, with the command's flags in place of its arguments."""

    def as_flag(setting: re.Match[str]) -> str:
        return f"{flag(setting[1])} {setting[2]}"

    message = message.replace("max_iter or tol", "--max-iter").replace(
        "standardize=True", "--standardize"
    )
    return re.sub(rf'\b({"|".join(PAPER_SETTINGS)})="?(\w+)"?', as_flag, message)


class Paper(Algorithm):
    estimator: VBVarSel
    estimator_class = VBVarSel
    missing_values = "replaced by the variable's mean"

    @classmethod
    def from_options(cls, options: StudyOptions) -> Self:
        settings = {"standardize": True, **options.given(("max_clusters", *PAPER_SETTINGS))}
        if options.schedule not in (None, "fixed"):
            settings.setdefault("t0", ANNEALING_T0)
        return cls(VBVarSel(random_state=options.seed, **settings))

    def values(self, data: pd.DataFrame, means: Floats) -> Floats:
        values = data.to_numpy(np.float64)
        return np.where(np.isnan(values), means, values) if np.isnan(values).any() else values

    def fit(self, X: Any, given: dict[str, Any], *, progress: bool) -> None:
        with clock(progress), warnings.catch_warnings(record=True) as caught:
            try:
                self.estimator.fit(X)
            except ValueError as error:
                raise ValueError(with_flags(str(error))) from None
        for warning in caught:
            warnings.warn(with_flags(str(warning.message)), warning.category, stacklevel=2)

    def null_test(self, X: Any, patients: Any) -> CloudTest:
        return cloud_test(X, random_state=self.estimator.random_state, patients=patients)

    def gaps(self, X: Any, patients: Any) -> Floats:
        return gap_test(X, self.estimator.labels_, patients=patients).to_numpy()

    def ranking(self, explained: Floats) -> Integers:
        return np.lexsort((-explained, -self.estimator.inclusion_.round(6)))

    def describe(self, data: pd.DataFrame) -> tuple[str, str]:
        settings = self.estimator.get_params()
        settings["alpha0"] = settings["alpha0"] or 1 / settings["max_clusters"]
        priors = ", ".join(f"{n} = {settings[n]:g}" for n in ("alpha0", "beta0", "a0", "b0", "d0"))
        cooling = (
            ""
            if settings["schedule"] == "fixed"
            else f" over {settings['annealed_iterations']} iterations"
        )
        used = (
            f"It ran on {'standardised' if settings['standardize'] else 'unscaled'} variables "
            f"with {counted(settings['max_clusters'], 'component')}, {priors} (b0 is the Gamma "
            f"rate), the null model as in {NULL_MODELS[settings['null']]}, a "
            f"{settings['schedule']} temperature schedule from {settings['t0']:g}{cooling}, and "
            f"{counted(settings['n_init'], settings['init'] + ' start')}"
        )
        if settings["warm_up"]:
            used += (
                f". Unlike in the paper, no variable could be dropped in the first "
                f"{counted(settings['warm_up'], 'iteration')} of a start"
            )
        return f"the VBVarSel algorithm of Prévot et al. (2024), in {SOFTWARE}", used

    def why_no_structure(self) -> str:
        advice = "" if self.estimator.warm_up else f"{RECIPE}, and "
        return (
            "The fit ended with one cluster or no selected variable. The paper's algorithm "
            f"depends strongly on its priors and its start, so try {advice}the default algorithm "
            "too."
        )


BY_OPTION: dict[str, type[Algorithm]] = {"auto": Auto, "paper": Paper}
BY_CLASS_NAME = {kind.estimator_class.__name__: kind for kind in BY_OPTION.values()}


def algorithm_of(estimator: SelectingMixture) -> Algorithm:
    kind = next(kind for kind in BY_OPTION.values() if isinstance(estimator, kind.estimator_class))
    return kind(estimator)

"""`VBVarSel`, the paper's algorithm, in a study."""

import re
import warnings
from typing import Any, Self

import numpy as np
import pandas as pd

from vbvarsel.analysis.separation import gap_test
from vbvarsel.analysis.significance import cloud_test
from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.significance import CloudTest
from vbvarsel.io.errors import counted
from vbvarsel.paper.estimator import VBVarSel
from vbvarsel.study.fit.algorithms.interface import SOFTWARE, Algorithm
from vbvarsel.study.journal import clock
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.options.declaration import flag
from vbvarsel.study.options.study import PAPER_SETTINGS

ANNEALING_T0 = 2.0  # a schedule that started from the estimator's t0 = 1 would not anneal
RECIPE = "--warm-up 13 --n-init 5 --max-clusters 5"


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

    def cloud_test(self, X: Any, patients: Any) -> CloudTest:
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
            f"It ran on {'standardised' if settings['standardize'] else 'unscaled'} variables with "
            f"{counted(settings['max_clusters'], 'component')}, {priors} (b0 is the Gamma rate), "
            f"the {settings['null']} null model, a {settings['schedule']} temperature schedule "
            f"from {settings['t0']:g}{cooling}, and "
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

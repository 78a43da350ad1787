"""The two estimators, behind the one interface that a study asks."""

from vbvarsel.base import SelectingMixture
from vbvarsel.study.fit.algorithms.auto import Auto
from vbvarsel.study.fit.algorithms.interface import Algorithm
from vbvarsel.study.fit.algorithms.paper import Paper

__all__ = ["BY_CLASS_NAME", "BY_OPTION", "Algorithm", "algorithm_of"]

BY_OPTION: dict[str, type[Algorithm]] = {"auto": Auto, "paper": Paper}
BY_CLASS_NAME = {kind.estimator_class.__name__: kind for kind in BY_OPTION.values()}


def algorithm_of(estimator: SelectingMixture) -> Algorithm:
    kind = next(kind for kind in BY_OPTION.values() if isinstance(estimator, kind.estimator_class))
    return kind(estimator)

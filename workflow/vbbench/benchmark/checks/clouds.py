"""How often the test for "no clusters" rejects: on real sets, and on clouds shaped like them."""

from collections.abc import Callable, Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import with_fixed_signs
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis.separation import cloud_test

Shape = Callable[[Floats, np.random.Generator], Floats]


def leading(factors: Floats, values: Floats) -> Floats:
    return np.column_stack([values, factors[:, 1:]])


# Each turns independent standard normal factors into others with mean 0 and variance 1.
SHAPES: dict[str, Shape] = {
    "gaussian": lambda z, rng: z,
    "gamma": lambda z, rng: leading(z, (rng.gamma(4, size=len(z)) - 4) / 2),
    "t": lambda z, rng: z * np.sqrt(3 / rng.chisquare(5, size=(len(z), 1))),
    "uniform": lambda z, rng: leading(z, rng.uniform(-1, 1, len(z)) * np.sqrt(3)),
}


def loadings_of(X: Floats) -> Floats:
    """Factors x variables, the largest first: L with L'L the covariance of X."""
    centred = X - X.mean(axis=0)
    directions = np.linalg.eigh(centred @ centred.T)[1][:, ::-1]
    return with_fixed_signs(directions.T @ centred / np.sqrt(len(X) - 1))


def cloud(X: Floats, loadings: Floats, shape: str, rng: np.random.Generator) -> Floats:
    factors = SHAPES[shape](rng.standard_normal((len(X), len(loadings))), rng)
    return np.asarray(X.mean(axis=0) + factors @ loadings)


def measure(check: Check) -> Iterator[Json]:
    """`repeats` Gaussian clouds for each set, half as many Gamma and t, and one uniform."""
    half = (check.repeats + 1) // 2
    counts = {"gaussian": check.repeats, "gamma": half, "t": half, "uniform": 1}

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X = store.matrix(dataset, 0)
        yield {"shape": "real", "p": cloud_test(X, random_state=check.seed(dataset)).p_value}
        loadings = loadings_of(X)
        for shape, count in counts.items():
            for repeat in range(count):
                rng = np.random.default_rng(check.seed(dataset, shape, repeat))
                test = cloud_test(cloud(X, loadings, shape, rng), random_state=rng)
                yield {"shape": shape, "p": test.p_value}

    return check.each("development", rows)

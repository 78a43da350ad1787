"""Measurements of AutoVBVarSel beyond a fit's ARI: error rates, speed, and use on new samples."""

import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from vbbench.datasets.known_truth import (
    GAPLESS,
    LARGE_COHORTS,
    WITH_SUBTYPES,
    backgrounds,
    forty_clusters,
    large_cohort,
    with_fixed_signs,
)
from vbbench.datasets.recipes import derive_seed
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import Store
from vbbench.files import Json, write_json
from vbbench.fitting import TimedOut, time_limit
from vbbench.methods.auto import fitted, has_gap
from vbbench.scoring import adjusted_rand
from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel.analysis import (
    assess_replication,
    assess_stability,
    calibrate,
    find_centroids,
    find_signature,
    learn_scale,
    learn_typicality,
)
from vbvarsel.analysis.replication import MIN_SAMPLES, Centroids, faded_clusters
from vbvarsel.analysis.separation import cloud_test
from vbvarsel.auto.constants import LEVEL

Shape = Callable[[Floats, np.random.Generator], Floats]
ENOUGH_SECONDS = 3  # a slower fit is not repeated


@dataclass(frozen=True)
class Check:
    """What each `measure_` function is given."""

    stores: Mapping[str, Store]  # by experiment
    repeats: int
    base_seed: int
    limit: float

    def seed(self, *identity: str | int) -> int:
        return derive_seed(self.base_seed, "check", *identity)

    def seeds(self, dataset: str) -> list[int]:
        return [self.seed(dataset, repeat) for repeat in range(self.repeats)]

    def each(
        self, experiment: str, rows: Callable[[Store, str], Iterator[Json]], *only: str
    ) -> Iterator[Json]:
        """The rows of each data set, or one that says why it has none."""
        store = self.stores.get(experiment)
        for dataset, entry in store.datasets.items() if store else ():
            if store and (dataset in only or not only):
                found = [{"reason": entry["reason"]}]
                if not entry["reason"]:
                    found = self.attempt(rows(store, dataset))
                print(dataset, *found, sep="\t", flush=True)
                yield from ({"dataset": dataset, "reason": None} | row for row in found)

    def attempt(self, rows: Iterator[Json]) -> list[Json]:
        try:
            with time_limit(self.limit):
                return list(rows)
        except TimedOut:
            return [{"reason": f"it passed the time limit of {self.limit:g} s"}]
        except Exception as error:
            traceback.print_exc()
            return [{"reason": f"it failed with {type(error).__name__}: {error}"}]


def run_check(job: Json, stores: Mapping[str, Store], path: str | Path) -> None:
    check = Check(stores, job["repeats"], job["seed"], job["time_limit"])
    rows = list(resolve_name(job["maker"])(check)) if job["enabled"] else []
    write_json(path, {"rows": rows})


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


def unclustered_like(X: Floats, loadings: Floats, shape: str, rng: np.random.Generator) -> Floats:
    factors = SHAPES[shape](rng.standard_normal((len(X), len(loadings))), rng)
    return np.asarray(X.mean(axis=0) + factors @ loadings)


def measure_null_test(check: Check) -> Iterator[Json]:
    """The test for clusters on each real set, and on unclustered data with its covariance.

    Each set gets `repeats` Gaussian data sets, half as many Gamma and t, and one uniform.
    """
    half = (check.repeats + 1) // 2
    counts = {"gaussian": check.repeats, "gamma": half, "t": half, "uniform": 1}

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X = store.matrix(dataset, 0)
        yield {"shape": "real", "p": cloud_test(X, random_state=check.seed(dataset)).p_value}
        loadings = loadings_of(X)
        for shape, count in counts.items():
            for repeat in range(count):
                rng = np.random.default_rng(check.seed(dataset, shape, repeat))
                test = cloud_test(unclustered_like(X, loadings, shape, rng), random_state=rng)
                yield {"shape": shape, "p": test.p_value}

    return check.each("development", rows)


def measure_known_truth(check: Check) -> Iterator[Json]:
    """Fit `repeats` simulated cohorts of each kind, and check that X and -X give the same fit."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        seed = check.seed(dataset)
        yield recovery("negative", seed, -X, fitted(X, seed, n_rotations=0).labels_)
        for background, rng in backgrounds(X, classes, check.seeds(dataset)):
            for kind, plant in WITH_SUBTYPES.items():
                yield recovery(kind, seed, *plant(background, rng))
            for kind, draw in GAPLESS.items():
                yield recovery(kind, seed, draw(background, rng))

    def real(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        yield recovery("accepted subtypes", check.seed(dataset), X, classes)

    yield from check.each("development", rows)
    yield from check.each("subtypes", real)


def recovery(kind: str, seed: int, X: Floats, truth: NDArray[Any] | None = None) -> Json:
    model = fitted(X, seed, n_rotations=0)
    row: Json = {"kind": kind, "ari": None, "gap": has_gap(model) or bool(model.groupings_)}
    if truth is not None:
        partitions = [model.labels_, *(grouping.labels for grouping in model.groupings_)]
        row["ari"] = adjusted_rand(truth, model.labels_)
        row["recovered"] = [is_recovered(truth == name, partitions) for name in np.unique(truth)]
    return row


def is_recovered(subtype: Mask, partitions: list[Integers]) -> bool:
    """Whether a cluster of some partition has a Jaccard index of 0.75 or more with it."""
    clusters = (labels == k for labels in partitions for k in range(labels.max() + 1))
    return any((subtype & c).sum() >= 0.75 * (subtype | c).sum() for c in clusters)


def measure_large_cohorts(check: Check) -> Iterator[Json]:
    """Thousands of simulated samples: four subtypes under strong factors, or forty clusters."""
    for seed in check.seeds("large"):
        rng = np.random.default_rng(seed)
        cohorts = [("large", *large_cohort(rng, n)) for n in LARGE_COHORTS]
        for kind, X, labels in (*cohorts, ("forty", *forty_clusters(rng))):
            yield {"dataset": kind, "reason": None} | recovery(kind, seed, X, labels)


def measure_speed(check: Check) -> Iterator[Json]:
    """CPU seconds of a default fit on one thread, including the test for clusters."""

    def seconds(X: Floats, **known: Any) -> float:
        times: list[float] = []
        with threadpool_limits(1):
            while len(times) < check.repeats and sum(times) < ENOUGH_SECONDS:
                start = time.process_time()
                fitted(X, check.seed(len(times)), **known)
                times.append(time.process_time() - start)
        return median(times)

    def alone(store: Store, dataset: str) -> Iterator[Json]:
        yield {"seconds": seconds(store.matrix(dataset, 0))}

    def against_one_matrix(store: Store, dataset: str) -> Iterator[Json]:
        X = store.matrix(dataset, 0)
        yield {"as_layers": seconds(X, **store.known(dataset)), "as_one": seconds(X)}

    X = simulate(Scenario(n=1000, n_relevant=20), check.seed()).X
    fitted(X[:50], check.seed())  # so that no import is timed
    yield {"dataset": "simulated", "reason": None, "seconds": seconds(X)}
    yield from check.each("tcpa", alone)
    yield from check.each("development", alone, "gordon-2002-full")
    yield from check.each("layers", against_one_matrix)


def measure_signature(check: Check) -> Iterator[Json]:
    """How well a short list of variables reproduces each development set's clusters."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, seed = store.matrix(dataset, 0), check.seed(dataset)
        model = fitted(X, seed, n_rotations=0)
        if model.n_clusters_ > 1:
            signature = find_signature(X, model.labels_, random_state=seed)
            length = len(signature.variables) / model.n_clusters_
            yield {"agreement": signature.agreement, "per_cluster": length}

    return check.each("development", rows)


def on_another_platform(X: Floats, rng: np.random.Generator) -> Floats:
    """Each variable gets a gain, an offset, a curve, and noise of a fifth of its spread."""
    p, spread = X.shape[1], X.std(axis=0)
    z = (X - X.mean(axis=0)) / np.where(spread > 0, spread, 1) + rng.normal(0, 0.2, X.shape)
    return np.asarray(np.exp(z / 3) * rng.lognormal(1, 0.5, p) + rng.normal(5, 2, p))


def measure_next_cohort(check: Check) -> Iterator[Json]:
    """Fit half of each development set, and treat the other half as a new cohort."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        rng = np.random.default_rng(check.seed(dataset))
        first, second = np.array_split(rng.permutation(store.matrix(dataset, 0)), 2)
        model = fitted(first, check.seed(dataset), n_rotations=0)
        if model.n_clusters_ < 2:
            return
        wanted, moved = model.predict(second), on_another_platform(second, rng)
        scale = learn_scale(first)
        rescaled = scale.rescale(moved).to_numpy()
        typicality = learn_typicality(first, model.labels_)
        centroids = find_centroids(first, model.labels_)

        def tested(X: Floats, of: Centroids = centroids) -> pd.DataFrame:
            return assess_replication(of, X, rescale=True, random_state=rng).fillna(1)

        def passed(table: pd.DataFrame) -> list[bool]:
            return [bool(p <= LEVEL) for p in table["pattern_p_value"].iloc[:-1]]

        real, random = tested(moved), find_centroids(first, rng.permutation(model.labels_))
        gaussian = unclustered_like(second, loadings_of(second), "gaussian", rng)

        def warns(X: Floats) -> bool | None:
            if len(X) < MIN_SAMPLES:
                return None
            return bool(faded_clusters(centroids, scale.rescale(X)))

        yield {
            "n": len(second),
            "unscaled": float(np.mean(model.predict(moved) == wanted)),
            "rescaled": float(np.mean(model.predict(rescaled) == wanted)),
            "real": passed(real),
            "random groups": passed(tested(moved, random)),
            "shuffled genes": passed(tested(rng.permutation(moved, axis=1))),
            "correlation": float(real["correlation"].iloc[-1]),
            "pattern_p": float(real["pattern_p_value"].iloc[-1]),
            "gap_p": float(real["gap_p_value"].iloc[-1]),
            "cloud_gap_p": float(tested(gaussian)["gap_p_value"].iloc[-1]),
            "warned_of_one": warns(moved[wanted == 0]),
            "warned_of_all": warns(moved),
            "ordinary_marked": float(typicality.atypical(second).mean()),
            "shuffled_marked": float(typicality.atypical(rng.permuted(second, axis=0)).mean()),
        }

    return check.each("development", rows)


def measure_pair(check: Check) -> Iterator[Json]:
    """Fit each of two cohorts and test its clusters in the other, also with genes shuffled."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        first, rng = store.matrix(dataset, 0), np.random.default_rng(check.seed(dataset))
        centroids = find_centroids(first, fitted(first, check.seed(dataset), n_rotations=0).labels_)
        for other in (name for name in store.datasets if name != dataset):
            second = store.matrix(other, 0)
            for repeat in range(1 + check.repeats):
                genes = rng.permutation(second, axis=1) if repeat else second
                tests = assess_replication(centroids, genes, rescale=True, random_state=rng)
                whole = tests.iloc[-1]
                yield {
                    "shuffled": repeat > 0,
                    "pattern_p": float(whole["pattern_p_value"]),
                    "gap_p": float(np.nan_to_num(whole["gap_p_value"], nan=1)),
                }

    return check.each("pair", rows)


def measure_atypical(check: Check) -> Iterator[Json]:
    """Leave each TCPA tissue out of the fit, and count its samples that are marked atypical.

    Half of the other tissues' samples are fitted. The other half are the ordinary ones.
    """

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, tissues = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        assert tissues is not None
        for tissue in np.unique(tissues).tolist():
            seed = check.seed(tissue)
            others = np.random.default_rng(seed).permutation(X[tissues != tissue])
            known, ordinary = np.array_split(others, 2)
            typicality = learn_typicality(known, fitted(known, seed, n_rotations=0).labels_)
            yield {
                "tissue": tissue,
                "n": int(np.sum(tissues == tissue)),
                "marked": float(typicality.atypical(X[tissues == tissue]).mean()),
                "ordinary_marked": float(typicality.atypical(ordinary).mean()),
            }

    return check.each("tcpa", rows)


def measure_calibration(check: Check) -> Iterator[Json]:
    """Whether samples keep their cluster in `repeats` new refits as often as predicted."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X = store.matrix(dataset, 0)
        model = fitted(X, check.seed(dataset), n_rotations=0)
        if model.n_clusters_ < 2:
            return
        log_proba = model.predict_log_proba(X)
        refits = assess_stability(model, X, random_state=check.seed(dataset, "calibrate"))
        others = assess_stability(
            model, X, n_resamples=check.repeats, random_state=check.seed(dataset, "judge")
        )
        yield {
            "probability": calibrate(log_proba, refits).probability(log_proba).round(4).tolist(),
            "stayed": others.stays(model.labels_).tolist(),
            "drawn": np.sum(others.labels >= 0, axis=0).tolist(),
        }

    return check.each("development", rows)

"""Measure whether a study is misled by bad samples, repeated patients, batches or chance."""

import time
import tracemalloc
from collections.abc import Iterator
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.stats import chi2
from threadpoolctl import threadpool_limits

from vbbench.benchmark.checks import Check
from vbbench.datasets.known_truth import (
    CLEAN,
    GAPLESS,
    GROUP_SIZES,
    N_PLANTED,
    N_SAMPLES,
    N_VARIABLES,
    WITH_SUBTYPES,
    Background,
    backgrounds,
    composition,
    confounded,
    measured_twice,
    near_copies,
    noisy_samples,
    planted,
)
from vbbench.datasets.store import Store
from vbbench.files import Json
from vbbench.methods.auto import has_gap
from vbbench.scoring import adjusted_rand
from vbvarsel import AutoVBVarSel
from vbvarsel._helpers.arrays import Floats
from vbvarsel.analysis import assess_replication, check_samples, find_centroids
from vbvarsel.analysis.survival import log_rank
from vbvarsel.study import Study
from vbvarsel.study.inputs.transforms import FOR_COUNTS, learn_transformation
from vbvarsel.study.journal import Journal

SIZES = (500, 5000)
N_FACTORS = 50
# The subtype's share of the cohort, and the batch's share of the other samples.
DESIGNS = {"half": (1 / 2, 0.15), "fifth": (1 / 5, 0.5)}


def measure_sample_checks(check: Check) -> Iterator[Json]:
    """Which samples are flagged in real sets, and in simulations with and without faults."""

    def named(kind: str, X: Floats, fault: str) -> Json:
        found = check_samples(X)
        caught = found["sample"][found["check"] == fault].isin(range(N_PLANTED)).sum()
        return {"kind": kind, "n_named": found["sample"].nunique(), "caught": caught / N_PLANTED}

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        found = check_samples(X).astype({"sample": int})
        found["class"] = "" if classes is None else np.asarray(classes)[found["sample"]]
        yield {"kind": "real", "n": len(X), "found": found.to_dict("records")}
        for base, rng in backgrounds(X, classes, check.seeds(dataset)):
            yield named("noisy", noisy_samples(base, rng), "noisy")
            yield named("copies", near_copies(base, rng), "near copy")
            yield named("rare subtype", WITH_SUBTYPES["subtype of 5%"](base, rng)[0], "")
            yield from (named(kind, GAPLESS[kind](base, rng), "") for kind in CLEAN)

    return check.each("development", rows)


def measure_checking_cost(check: Check) -> Iterator[Json]:
    """How the time and memory of the sample checks grow, and their share of a study's time."""
    rng = np.random.default_rng(check.seed())
    loadings = rng.normal(size=(N_FACTORS, N_VARIABLES)) / np.arange(2, N_FACTORS + 2)[:, None]
    X = rng.normal(rng.normal(size=(max(SIZES), N_FACTORS)) @ loadings)
    data = pd.DataFrame(X).add_prefix("gene").rename(index="sample{}".format)

    def seconds(some: pd.DataFrame) -> float:
        start = time.process_time()
        check_samples(some)
        return time.process_time() - start

    def peak(some: pd.DataFrame) -> int:
        tracemalloc.start()
        check_samples(some)
        held = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return held

    with threadpool_limits(1), TemporaryDirectory() as folder:
        few, many = (min(seconds(data[:n]) for _ in range(check.repeats)) for n in SIZES)
        start = time.process_time()
        Study.fit(data[: SIZES[0]], jobs=1, progress=False).write(folder)
        share = few / (time.process_time() - start)
    ratios = {"time": many / few, "memory": peak(data) / peak(data[: SIZES[0]])}
    yield {"dataset": "simulated", "reason": None, "share": share, **ratios}


def measure_traps(check: Check) -> Iterator[Json]:
    """Repeated patients, confounded batches and composition effects, in simulated cohorts."""

    def rows(store: Store, dataset: str) -> Iterator[Json]:
        X, classes = store.matrix(dataset, 0), store.truth(dataset, 0).labels
        for base, rng in backgrounds(X, classes, check.seeds(dataset)):
            parts = (trap(base, rng) for trap in (patients, batches, counts, small_groups))
            yield {key: value for part in parts for key, value in part.items()}

    return check.each("development", rows)


def patients(base: Background, rng: Generator) -> Json:
    model = AutoVBVarSel(n_rotations=0)
    X, who = measured_twice(GAPLESS["Gaussian"](base, rng), base, rng)
    row: Json = {"gap as samples": has_gap(model.fit(X))}
    row["gap as patients"] = has_gap(model.fit(X, patients=who))
    centroids = find_centroids(X, model.labels_)
    X, who = measured_twice(GAPLESS["Gaussian"](base, rng), base, rng)
    tested = assess_replication(centroids, X, patients=who).iloc[-1]
    row |= {"in-group p": float(tested["p_value"]), "next gap p": float(tested["gap_p_value"])}
    X, labels = planted(base, rng, shares=(0.5,), shift=5)
    X, who = measured_twice(X, base, rng)
    found = model.fit_predict(X, patients=who)
    return row | {"ari as patients": adjusted_rand(labels[who], found)}


def batches(base: Background, rng: Generator) -> Json:
    model, row = AutoVBVarSel(n_rotations=0), Json()
    for name, (share, of_others) in DESIGNS.items():
        X, labels, batch = confounded(base, rng, share=share, of_subtype=0.85, of_others=of_others)
        row[name] = adjusted_rand(labels, model.fit_predict(X, covariates={"batch": batch}))
    X = GAPLESS["flat gradient"](base, rng)
    X += np.outer(batch, rng.normal(scale=base.sd, size=X.shape[1]))
    return row | {"gap when adjusted": has_gap(model.fit(X, covariates={"batch": batch}))}


def small_groups(base: Background, rng: Generator) -> Json:
    """Pairs and litters, each with a shift that has the covariance of the samples themselves."""
    model, row = AutoVBVarSel(n_rotations=0), Json()
    for size in GROUP_SIZES:
        group = np.arange(N_SAMPLES) // size
        X, covariates = base.draw(rng) + base.draw(rng)[group], {"group": group.astype(str)}
        row[f"gap in groups of {size}"] = has_gap(model.fit(X, covariates=covariates))
    subtypes, labels = planted(base, rng, shares=(0.5,), shift=5)
    pair = np.arange(N_SAMPLES) // 2
    model.fit(subtypes + base.draw(rng)[pair], covariates={"pair": pair.astype(str)})
    return row | {"ari in pairs": adjusted_rand(labels, model.labels_)}


def counts(base: Background, rng: Generator) -> Json:
    reads, genes = composition(base, rng)
    frame, row = pd.DataFrame(reads, dtype=float).rename(columns=str), Json()
    for transform in FOR_COUNTS:
        data = learn_transformation(frame, transform, None, Journal(is_quiet=True))[0].apply(frame)
        selected = data.columns[AutoVBVarSel(n_rotations=0).fit(data).selected_].astype(int)
        row[transform] = float(np.mean(~selected.isin(genes))) if len(selected) else 1.0
    return row


def measure_small_cluster(check: Check) -> Iterator[Json]:
    """The log-rank test with a cluster of four and no true effect, at 20% to 80% of events."""
    rng, clusters = np.random.default_rng(check.seed()), (np.arange(N_SAMPLES) < 4) * 1
    for _ in range(check.repeats):
        death = rng.exponential(size=N_SAMPLES)
        end = rng.uniform(0, rng.uniform(0.5, 5), N_SAMPLES)
        statistic, freedom, p, _ = log_rank(clusters, np.minimum(death, end), death < end, rng)
        p_values = {"p": p, "chi-squared p": float(chi2.sf(statistic, freedom))}
        yield {"dataset": "simulated", "reason": None, **p_values}
